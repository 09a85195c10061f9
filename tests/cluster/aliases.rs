//! Aliases, and indexes that others have a part in.

use serde_json::{Value, json};
use tantivy_linky::opensearch::{ClusterIndex, Connection};
use tantivy_linky::{Document, Edition, MatchMode, SearchOptions, Settings};

use crate::commands::find;
use crate::common::{Folder, fixture};
use crate::{ids, index, open, put, request, unused, url};

fn point(alias: &str, from: &str, to: &str) {
    let actions = json!([{"remove": {"index": from, "alias": alias}}, {"add": {"index": to, "alias": alias}}]);
    assert_eq!(request("POST", "_aliases", json!({"actions": actions}))["acknowledged"], true);
}

fn of_edition(edition: Edition) -> Settings {
    let mut settings = Settings::default();
    settings.edition = Some(edition);
    settings
}

#[test]
#[ignore = "needs a cluster"]
fn nothing_comes_from_outside_the_filter_of_an_alias() {
    let mut all = index("tenants", Settings::default(), [3, 0], &[]);
    for (id, tenant, text) in
        [("a", "a", "地球の裏側の国際会議"), ("b", "b", "地球温暖化と国際空港の対策")]
    {
        all.add_document(Document::new(id, text).field("tenant", tenant)).unwrap();
    }
    all.commit().unwrap();
    let [a, b] = ["a", "b"].map(|tenant| {
        let filter = json!({"filter": {"term": {"fields.tenant": tenant}}});
        put(&format!("tenants/_alias/tenant-{tenant}"), filter);
        open(&format!("tenant-{tenant}"))
    });
    let options = SearchOptions::default().match_mode(MatchMode::All);
    for query in ["空港", "地球温段化", "くうこう", "空*", "*暖化"] {
        let [theirs, ours] = [&b, &a].map(|it| it.search_with(query, &options).unwrap());
        assert_eq!(ids(theirs), ["b"], "{query}");
        assert!(ours.hits.is_empty() && ours.suggestions().is_empty(), "{query}");
    }
    let completed = |index: &ClusterIndex| {
        String::from_iter(index.complete("国際", 9).unwrap().into_iter().map(|it| it.text))
    };
    assert!(
        completed(&b).contains("空港")
            && completed(&a).contains("会議")
            && !completed(&a).contains("空港")
    );
    let relaxed = a.search("地球 対策").unwrap();
    assert!(relaxed.query().absent_words() == ["対策"] && relaxed.why("b").is_err());
    assert_eq!(
        (a.count().unwrap(), a.contains("b").unwrap(), a.get("b").unwrap()),
        (1, false, None)
    );

    // An alias that shows no document must not take the index for empty.
    put("tenants/_alias/tenant-c", json!({"filter": {"term": {"fields.tenant": "c"}}}));
    let empty = Connection::new(&url("tenant-c")).unwrap();
    assert!(
        ClusterIndex::open_or_create_with(&empty, of_edition(Edition::V1), &json!({})).is_err()
    );
}

#[test]
#[ignore = "needs a cluster"]
fn an_alias_routes_what_is_written_through_it() {
    drop(index("routed", Settings::default(), [3, 0], &[]));
    put("routed/_alias/route", json!({"routing": "7"}));
    let mut alias = open("route");
    (0..30).for_each(|i| alias.add(&i.to_string(), "地球温暖化", None).unwrap());
    alias.commit().unwrap();
    assert_eq!(request("GET", "route/_count", "")["count"], 30);
    assert_eq!(alias.search("地球温段化").unwrap().total().unwrap(), 30);
}

#[test]
#[ignore = "needs a cluster"]
fn a_running_client_follows_an_alias_to_another_analysis() {
    drop(index("before", of_edition(Edition::V1), [1, 0], &["古い猫"]));
    drop(index("after", of_edition(Edition::V2), [1, 0], &["新しい猫"]));
    put("before/_alias/moving", json!({}));
    let (reader, mut writer, mut midway) = (open("moving"), open("moving"), open("moving"));
    midway.add("midway", "犬", None).unwrap();
    point("moving", "before", "after");
    assert_eq!(reader.search("猫").unwrap().hits[0].text, "新しい猫");
    writer.add("late", "鳥", None).unwrap();
    writer.commit().unwrap();
    assert_eq!(writer.translator().tokenizer().edition(), Edition::V2);
    assert_eq!([open("before").count().unwrap(), open("after").count().unwrap()], [1, 2]);
    assert!(midway.commit().unwrap_err().to_string().contains("add them again"));

    put("before/_alias/moving", json!({}));
    let error = ClusterIndex::open(&Connection::new(&url("moving")).unwrap()).unwrap_err();
    assert!(error.to_string().contains("before: its analysis is not that of after"), "{error}");
}

#[test]
#[ignore = "needs a cluster"]
fn an_alias_of_several_indexes_is_searched_as_one() {
    for (name, text) in [("year-1", "地球温暖化の対策"), ("year-2", "地球の国際空港")]
    {
        drop(index(name, Settings::default(), [2, 0], &[text]));
        put(&format!("{name}/_alias/years"), json!({"is_write_index": name == "year-2"}));
    }
    let mut years = open("years");
    years.add_document(Document::new("new", "地球の裏側").field("price", 3)).unwrap();
    years.commit().unwrap();
    let total = |query| years.search(query).unwrap().total().unwrap();
    assert_eq!([total("地球"), total("地球温段化"), total("くうこう")], [3, 1, 1]);
    assert_eq!(open("year-2").count().unwrap(), 2);
}

#[test]
#[ignore = "needs a cluster"]
fn the_fields_and_the_settings_of_others_stay() {
    let connection = Connection::new(&unused("shared")).unwrap();
    let create =
        |own: Value| ClusterIndex::open_or_create_with(&connection, Settings::default(), &own);
    for name in ["analysis.analyzer.linky.tokenizer", "index.analysis.filter.linky_gaps.type"] {
        assert!(create(json!({name: "standard"})).unwrap_err().to_string().contains("must leave"));
    }
    let analysis = json!({"analyzer": {"mine": {"tokenizer": "keyword"}}});
    let mut index =
        create(json!({"analysis": analysis, "index": {"similarity.linky.k1": 2}})).unwrap();
    let settings = request("GET", "shared/_settings", "")["shared"]["settings"]["index"].take();
    assert_eq!(
        [&settings["similarity"]["linky"]["k1"], &settings["similarity"]["linky"]["type"]],
        ["2", "BM25"]
    );
    put(
        "shared/_mapping",
        json!({"properties": {"notes": {"type": "nested"}, "code": {"type": "text", "analyzer": "mine"}}}),
    );
    index.add_document(Document::new("a.txt", "古い話").title("題").field("kind", "本")).unwrap();
    index.commit().unwrap();
    let theirs = json!({"doc": {"code": "x 1", "notes": [{"by": "me"}]}});
    assert_eq!(request("POST", "shared/_update/a.txt", theirs)["result"], "updated");

    let folder = Folder::with(&[("a.txt", "地球温暖化と国際空港")]);
    folder.ok(&format!("index {connection} a.txt"));
    let source = request("GET", "shared/_doc/a.txt", "")["_source"].take();
    assert_eq!([&source["code"], &source["notes"][0]["by"]], ["x 1", "me"]);
    let ours = index.get("a.txt").unwrap().unwrap();
    assert!(ours.title.is_none() && ours.fields.is_empty(), "{ours:?}");
    for (query, expected) in
        [("地球温段化", "a.txt"), ("国際空 --prefix", "a.txt"), ("題", ""), ("古い", "")]
    {
        assert_eq!(find(&folder, &url("shared"), query), expected, "{query}");
    }
    assert_eq!(index.complete("くう", 1).unwrap()[0].text, "空港");
}

/// The files are OpenSearch's replies to `_settings`, `_mapping` and `_search`.
#[test]
#[ignore = "needs a cluster"]
fn an_index_of_the_last_release_keeps_working_and_takes_fields() {
    let read = |name| -> Value {
        serde_json::from_slice(&std::fs::read(fixture("edition-2/cluster").join(name)).unwrap())
            .unwrap()
    };
    let mut body = read("mapping.json").as_object().unwrap().values().next().unwrap().clone();
    body["settings"] = read("settings.json");
    unused("released");
    put("released", body);
    for hit in read("documents.json")["hits"]["hits"].as_array().unwrap() {
        put(
            &format!("released/_doc/{}?refresh", hit["_id"].as_str().unwrap()),
            hit["_source"].clone(),
        );
    }
    let mut index = open("released");
    let airport = ids(index.search("関西国際空港").unwrap());
    assert_eq!(airport.len(), 1);
    for query in ["関西国際空巷", "かんさいこくさいくうこう", "関西国*"] {
        assert_eq!(ids(index.search(query).unwrap()), airport, "{query}");
    }
    assert!(index.complete("かんさ", 3).unwrap()[0].text.starts_with("関西"));
    let new = Document::new(&*airport[0], "猫が鳴く").field("price", 5);
    index.add_document(new.clone()).unwrap();
    index.commit().unwrap();
    assert_eq!((index.get(&new.id).unwrap(), index.count().unwrap()), (Some(new), 6));
}
