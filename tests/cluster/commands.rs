//! The commands, with a URL in place of a folder.

use std::fs::remove_file;

use serde_json::json;

use crate::common::Folder;
use crate::server::Server;
use crate::{put, request, unused, url};

pub fn find(folder: &Folder, url: &str, query: &str) -> String {
    let hits = folder.ok(&format!("search {url} {query} --format trec"));
    let ids = std::collections::BTreeSet::from_iter(
        hits.lines().map(|hit| hit.split(' ').nth(2).unwrap()),
    );
    Vec::from_iter(ids).join(" ")
}

#[test]
#[ignore = "needs a cluster"]
fn files_are_indexed_searched_synced_and_deleted() {
    let url = unused("files");
    let folder = Folder::with(&[
        ("docs/a.md", "---\ntitle: 環境\n---\n地球温暖化の対策を話し合った。"),
        ("docs/b.txt", "空港に着いた。"),
        (
            "docs/c.jsonl",
            "{\"id\":\"x/1 ?\",\"text\":\"古い話\"}\n{\"id\":\"x/1 ?\",\"text\":\"新しい話\"}",
        ),
    ]);
    assert!(folder.error(&format!("search {url} 空港")).contains("no such index"));
    assert!(folder.run(&format!("index {url} docs --shards 3"), 0).1.contains("now has 3"));
    assert_eq!(request("GET", "files/_count", "")["_shards"]["total"], 3);
    let shown = folder.ok(&format!("search {url} 地球温段化 対策 --match auto"));
    assert!(
        shown.contains("Did you mean: 地球温暖化 対策") && shown.contains("line 4: "),
        "{shown}"
    );
    assert_eq!(find(&folder, &url, "title:環境"), "docs/a.md");
    assert_eq!([find(&folder, &url, "古い"), find(&folder, &url, "新しい")], ["", "x/1%20?"]);
    assert_eq!(folder.ok(&format!("search {url} --count 対策 OR 空港")), "2\n");
    assert_eq!(folder.ok(&format!("complete {url} くう")), "空港\n");
    assert!(
        folder.ok(&format!("search {url} 空港 対策 --why docs/b.txt")).contains("it lacks 対策")
    );
    assert!(folder.error(&format!("search {url} 空港 --k1 3")).contains("similarity.linky"));

    // The same file under another spelling is the same document.
    let note = folder.run(&format!("index {url} ./docs/../docs/a.md --shards 2"), 0).1;
    assert!(note.contains("now has 3") && note.contains("keeps its 3 shards"), "{note}");
    remove_file(folder.0.path().join("docs/b.txt")).unwrap();
    assert!(folder.run(&format!("index {url} docs --sync"), 0).1.contains("deleted 1"));
    let note = folder.run(&format!("delete {url} ./docs/a.md none"), 0).1;
    assert!(
        note.contains("deleted 1") && note.contains("now has 1") && note.contains("`none`"),
        "{note}"
    );
}

#[test]
#[ignore = "needs a cluster"]
fn any_client_gets_the_analysis_from_the_cluster() {
    let url = unused("words");
    let writer = Folder::with(&[
        ("a.txt", "朝青龍山へ登る。"),
        ("corpus.txt", &"量子もつれ通信の実験をした。\n".repeat(30)),
        ("words.txt", "朝青龍山\n"),
        ("old.txt", "朝青龍山,霊峰\n"),
        ("new.txt", "朝青龍山,名山\n"),
        ("bad.csv", "朝青龍山,朝 青,アサ,名詞\n"),
    ]);
    assert!(writer.error(&format!("index {url} a.txt --user-dict bad.csv")).contains("bad.csv:1"));
    writer.ok("learn corpus.txt --output strings.bin");
    let files = "--user-dict words.txt --synonyms old.txt --linky-strings strings.bin";
    writer.ok(&format!("index {url} a.txt {files} --edition 1"));
    let reader = Folder::with(&[("b.txt", "霊峰を望む。")]);
    let (read, warnings) = reader.run(&format!("search {url} 朝青龍山 --explain"), 0);
    assert!(read.contains("words: 朝青竜山\n") && !warnings.contains("stale"), "{read}{warnings}");
    assert_eq!(find(&reader, &url, "霊峰"), "a.txt");
    assert_eq!(find(&writer, &url, "名山 --synonyms new.txt"), "a.txt");
    reader.ok(&format!("index {url} b.txt"));

    writer.ok(&format!("index {url} a.txt --synonyms new.txt"));
    assert_eq!([find(&reader, &url, "名山"), find(&reader, &url, "霊峰")], ["a.txt", "b.txt"]);
    for other in ["--edition 2", "--morphemes"] {
        assert!(writer.error(&format!("index {url} a.txt {other}")).contains("cannot mix"));
    }
}

#[test]
#[ignore = "needs a cluster"]
fn an_index_that_is_not_ours_is_left_alone() {
    let (theirs, ours) = (unused("theirs"), unused("ours"));
    let folder = Folder::with(&[("a.txt", "猫"), ("secret.txt", "犬")]);
    put("theirs/_doc/a.txt?refresh", json!({"text": "mine"}));
    for command in ["index", "delete", "search"] {
        assert!(
            folder
                .error(&format!("{command} {theirs} a.txt"))
                .contains("not an index made by linky")
        );
    }
    assert_eq!(request("GET", "theirs/_doc/a.txt", "")["_source"], json!({"text": "mine"}));

    folder.ok(&format!("index {ours} a.txt"));
    put("ours/_alias/alias", json!({}));
    assert_eq!(find(&folder, &url("alias"), "猫"), "a.txt");
    put("theirs/_alias/alias", json!({}));
    assert!(folder.error(&format!("search {} 猫", url("alias"))).contains("theirs: not an index"));

    let meta = request("GET", "ours/_mapping", "")["ours"]["mappings"]["_meta"].take();
    let with = |pointer: &str, value| {
        let mut meta = meta.clone();
        *meta["linky"].pointer_mut(pointer).unwrap() = value;
        put("ours/_mapping", json!({"_meta": meta}));
    };
    with("/version", json!(2));
    assert!(folder.error(&format!("search {ours} 猫")).contains("format version 2"));
    with("/settings/synonym_files", json!(["secret.txt"]));
    assert!(folder.error(&format!("index {ours} a.txt")).contains("copy is lost"));
    with("/fingerprint", json!("00000000"));
    assert!(folder.run(&format!("search {ours} 猫"), 0).1.contains("is stale"));
    assert!(folder.error(&format!("index {ours} a.txt")).contains("cannot mix"));
}

#[test]
fn a_wrong_url_is_explained_and_shows_no_password() {
    let (folder, server) = (Folder::with(&[("a.txt", "猫")]), Server::start(None, |_| None));
    for (args, code, expected) in [
        ("search http://HOST 猫", 1, "must end in the name of an index"),
        ("search http://HOST/Big 猫", 1, "no capitals"),
        ("delete http://HOST/a* x", 1, "no capitals"),
        ("search http://127.0.0.1:x/a 猫", 1, "port is not valid"),
        ("index ftp://HOST/a a.txt", 1, "starts with http"),
        ("index https://me:hunter2@HOST/a a.txt", 1, "LINKY_OPENSEARCH_PASSWORD"),
        ("check https://me:hunter2@HOST/a", 1, "only on a folder"),
        ("reindex https://me:hunter2@HOST/a", 1, "only on a folder"),
        ("index ix https://me:hunter2@HOST/a", 1, "https://***@127"),
        ("https://me:hunter2@HOST/a", 2, "https://***@127"),
        ("index ix a.txt --shards 3", 1, "need a cluster's URL"),
    ] {
        let error = folder.run(&args.replace("HOST", &server.host), code).1;
        assert!(error.contains(expected) && !error.contains("hunter2"), "{args}: {error}");
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 1);
}
