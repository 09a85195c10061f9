//! What a real cluster does when it is short of something.

use std::time::Duration;

use serde_json::{Value, json};
use tantivy_linky::opensearch::{ClusterIndex, Connection};
use tantivy_linky::{Error, MatchMode, SearchOptions, Settings};

use crate::commands::find;
use crate::common::Folder;
use crate::{ids, index, open, port, put, request, script, table, texts, unused, url};

/// Does something when a test ends, however it ends.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

fn set(key: &str, value: Value) {
    put("_cluster/settings", json!({"transient": {key: value}}));
}

fn records(ids: &[&str]) -> String {
    ids.iter().map(|id| format!("{}\n", json!({"id": id, "text": "猫"}))).collect()
}

fn unwritten(outcome: tantivy_linky::Result<()>) -> Vec<(String, String)> {
    match outcome {
        Err(Error::NotWritten { failures, .. }) => failures,
        other => panic!("{other:?}"),
    }
}

#[test]
#[ignore = "needs a cluster"]
fn each_failed_item_is_named_and_a_second_run_repairs() {
    let url = unused("items");
    let long = "長".repeat(200);
    let folder = Folder::with(&[
        ("none.jsonl", ""),
        ("all.jsonl", &records(&["a", "b1", "b2", "c"])),
        ("long.jsonl", &records(&["d", &long])),
        ("broken.jsonl", &(records(&["e"]) + "{\n" + &records(&["f"]))),
    ]);
    folder.ok(&format!("index {url} none.jsonl --shards 2"));
    let fail = json!({"if": "ctx.id.startsWith('b')", "message": "no b"});
    put("_ingest/pipeline/picky", json!({"processors": [{"fail": fail}]}));
    put("items/_settings", json!({"default_pipeline": "picky"}));
    let error = folder.error(&format!("index {url} all.jsonl"));
    assert!(
        error.contains("2 documents were not written") && error.contains("no b: `b1` `b2`"),
        "{error}"
    );
    assert_eq!(find(&folder, &url, "猫"), "a c");
    put("items/_settings", json!({"default_pipeline": null}));
    folder.ok(&format!("index {url} all.jsonl"));
    assert!(
        folder.error(&format!("index {url} long.jsonl")).contains(&format!("512 bytes: `{long}`"))
    );
    assert!(folder.error(&format!("index {url} broken.jsonl")).contains("broken.jsonl:2"));
    assert_eq!(find(&folder, &url, "猫"), "a b1 b2 c d e");
}

#[test]
#[ignore = "needs a cluster"]
fn too_many_requests_are_sent_again_until_patience_ends() {
    let mut patient = index("busy", Settings::default(), [2, 0], &[]);
    let connection = Connection::new(&url("busy")).unwrap().timeout(Duration::from_secs(1));
    let mut hasty = ClusterIndex::open(&connection).unwrap();
    // A full disk's block refuses each item with 429, and this breaker the whole request.
    let block =
        |on: bool| put("busy/_settings", json!({"index.blocks.read_only_allow_delete": on}));
    let breaker =
        |on: bool| set("network.breaker.inflight_requests.limit", json!(on.then_some("50kb")));
    let _restore = Finally(|| breaker(false));
    let text = "猫が鳴く。".repeat(5000);
    let jams: [(&str, &(dyn Fn(bool) + Sync)); 2] = [("block", &block), ("breaking", &breaker)];
    for (id, jam) in jams {
        jam(true);
        hasty.add(id, &text, None).unwrap();
        let failures = unwritten(hasty.commit());
        assert!(
            failures.len() == 1 && failures[0].0 == id && failures[0].1.contains(id),
            "{failures:?}"
        );
        patient.add(id, &text, None).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_secs(1));
                jam(false);
            });
            patient.commit().unwrap();
        });
        assert!(patient.contains(id).unwrap());
    }
}

/// `.ci/run` lowers `http.max_content_length` to 1 MB.
#[test]
#[ignore = "needs a cluster"]
fn a_request_that_is_too_large_is_split() {
    let text = "猫が庭で鳴いている。".repeat(2000);
    let mut index = index("large", Settings::default(), [1, 0], &[&*text; 30]);
    assert_eq!(index.count().unwrap(), 30);
    index.add("huge", &text.repeat(20), None).unwrap();
    index.add("small", "犬", None).unwrap();
    let failures = unwritten(index.commit());
    assert!(
        failures.len() == 1 && failures[0].0 == "huge" && failures[0].1.contains("413"),
        "{failures:?}"
    );
    assert_eq!(index.count().unwrap(), 31);
}

#[test]
#[ignore = "needs a cluster"]
fn a_long_query_keeps_within_the_limit_of_clauses() {
    let words = Vec::from_iter((0..1200).map(|i| format!("{}", 1000 + i)));
    let index =
        index("clauses", Settings::default(), [2, 0], &[&words.join(" "), &words[..9].join(" ")]);
    let search = |count: usize, mode| {
        index.search_with(&words[..count].join(" "), &SearchOptions::default().match_mode(mode))
    };
    assert_eq!(ids(search(1200, MatchMode::Any).unwrap()), ["0", "1"]);
    assert_eq!(ids(search(300, MatchMode::All).unwrap()), ["0"]);
    assert!(search(1200, MatchMode::All).unwrap_err().to_string().contains("limit of clauses"));

    let _restore = Finally(|| set("indices.query.bool.max_clause_count", Value::Null));
    set("indices.query.bool.max_clause_count", json!(100));
    assert_eq!(ids(search(300, MatchMode::Any).unwrap()), ["0", "1"]);
    assert!(search(300, MatchMode::All).unwrap_err().to_string().contains("limit of clauses"));
}

#[test]
#[ignore = "needs a cluster"]
fn without_expensive_queries_only_a_leading_wildcard_fails() {
    let index = index(
        "frugal",
        Settings::default(),
        [2, 0],
        &["地球温暖化の対策", "プログラミングの国際空港"],
    );
    let _restore = Finally(|| set("search.allow_expensive_queries", Value::Null));
    set("search.allow_expensive_queries", json!(false));
    for (query, id) in [("地球温段化", "0"), ("ゾルミナ 対策", "0"), ("空*", "1")] {
        assert_eq!(ids(index.search(query).unwrap()), [id], "{query}");
    }
    assert_eq!(index.complete("プログ", 1).unwrap()[0].text, "プログラミング");
    assert!(index.search("*暖化").unwrap_err().to_string().contains("allow_expensive_queries"));
}

#[test]
#[ignore = "needs a cluster"]
fn a_low_result_window_only_takes_more_requests() {
    let url = unused("narrow");
    let names = Vec::from_iter((0..45).map(|i| format!("docs/{i}.txt")));
    let texts = Vec::from_iter(
        (0..45).map(|i| format!("{}地球温暖化{}", "猫と".repeat(i % 7), "と犬".repeat(i / 7))),
    );
    let folder = Folder::with(&Vec::from_iter(names.iter().zip(&texts).map(|(a, b)| (&**a, &**b))));
    folder.ok(&format!("index {url} docs --shards 2"));
    put("narrow/_settings", json!({"max_result_window": 8}));
    std::fs::remove_file(folder.0.path().join("docs/44.txt")).unwrap();
    assert!(folder.run(&format!("index {url} docs --sync"), 0).1.contains("now has 44"));
    let page = |offset, limit| {
        ids(open("narrow")
            .search_with("地球温段化", &SearchOptions::default().offset(offset).limit(limit))
            .unwrap())
    };
    let all = page(0, 100);
    assert_eq!(std::collections::BTreeSet::from_iter(&all).len(), 44);
    assert_eq!(Vec::from_iter((0..9).flat_map(|i| page(5 * i, 5))), all);
}

#[test]
#[ignore = "needs a cluster"]
fn an_index_that_vanishes_during_a_run_is_noticed() {
    let mut index = index("vanishing", Settings::default(), [1, 0], &[]);
    index.add("a", "猫", None).unwrap();
    unused("vanishing");
    assert!(index.commit().unwrap_err().to_string().contains("was replaced"));
}

#[test]
#[ignore = "needs a cluster"]
fn with_a_node_stopped_answers_stay_the_same_or_fail() {
    let rows = table("typos");
    drop(index("copied", Settings::default(), [3, 1], &texts(&rows)));
    unused("bare");
    let layout = json!({
        "number_of_shards": 3, "number_of_replicas": 0, "routing.allocation.total_shards_per_node": 1,
    });
    let connection = Connection::new(&url("bare")).unwrap().timeout(Duration::from_secs(6));
    let mut bare =
        ClusterIndex::open_or_create_with(&connection, Settings::default(), &layout).unwrap();
    assert_eq!(
        request("GET", "_cluster/health/copied,bare?wait_for_status=green", "")["status"],
        "green"
    );
    // The node that is asked first is the one to stop.
    let nodes = format!("http://127.0.0.1:{},127.0.0.1:{}/copied", port() + 2, port());
    let mut copied = ClusterIndex::open(&Connection::new(&nodes).unwrap()).unwrap();
    let answers = |index: &ClusterIndex| {
        let hits = rows.iter().step_by(3).flat_map(|row| index.search(&row[2]).unwrap().hits);
        // Replicas may break ties in other ways.
        Vec::from_iter(hits.map(|hit| hit.score))
    };
    let before = answers(&copied);
    assert!(before.len() > 10);

    let _restore = Finally(|| script(&["start"]));
    script(&["stop", "3"]);
    assert_eq!(answers(&copied), before);
    copied.add("new", "猫", None).unwrap();
    copied.commit().unwrap();
    assert!(copied.contains("new").unwrap());

    let error = bare.search("猫").unwrap_err().to_string();
    assert!(error.contains("only 2 of 3 shards answered"), "{error}");
    let lost = unwritten(
        (0..30).try_for_each(|i| bare.add(&i.to_string(), "猫", None)).and_then(|()| bare.commit()),
    );
    assert!(!lost.is_empty());
    for id in (0..30).map(|i| i.to_string()).filter(|id| lost.iter().all(|it| it.0 != *id)) {
        assert_eq!(request("GET", &format!("bare/_doc/{id}"), "")["found"], true);
    }
}
