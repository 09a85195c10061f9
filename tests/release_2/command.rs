//! The subcommands, flags and output that it added.

use serde_json::Value;

use crate::common::Folder;
use crate::common::pins::without_scores;

/// It has the index `command`.
fn folder() -> Folder {
    Folder::of_fixture("edition-2")
}

#[test]
fn edition_and_no_join() {
    let folder = Folder::with(&[("a.txt", "議 事 録\n")]);
    let terms = |options: &str| folder.ok(&format!("tokenize a.txt --format terms {options}"));
    assert!(terms("--edition 2").contains("議事"));
    assert!(!terms("--edition 2 --no-join").contains("議事"));
    let edition = || {
        serde_json::from_str::<Value>(&folder.read("ix/linky.json")).unwrap()["settings"]["edition"]
            .take()
    };
    folder.ok("index ix a.txt --edition 1");
    assert_eq!(edition(), Value::Null);
    folder.ok("reindex ix --edition 2 --no-join");
    assert_eq!(edition(), 2);
    for command in ["index other a.txt", "learn a.txt --keywords 1", "explain 猫"] {
        folder.ok(&format!("{command} --edition 2 --no-join"));
        folder.run(&format!("{command} --edition 0"), 2);
    }
}

#[test]
fn index_formats_and_columns() {
    let folder = Folder::with(&[]);
    let columns = " --id key --title name --text a --text b";
    for (format, content, options, expected) in [
        ("text", "猫", "", "file null"),
        ("markdown", "---\ntitle: 題\n---\n猫", "", r#"file "題""#),
        ("html", "<title>題</title><p>猫</p>", "", r#"file "題""#),
        ("json", r#"[{"_id": 7, "本文": "猫", "件名": "題"}]"#, "", r#"7 "題""#),
        ("jsonl", r#"{"key": "k", "name": "題", "a": "犬", "b": "猫"}"#, columns, r#"k "題""#),
        ("csv", "key,name,a,b\nk,題,猫,犬", columns, r#"k "題""#),
        ("tsv", "id\ttext\nk\t猫", "", "k null"),
    ] {
        folder.write("file", content);
        folder.ok(&format!("index {format} file --format {format}{options}"));
        let hit = folder.ok(&format!("search {format} 猫 --format jsonl"));
        let hit: Value = serde_json::from_str(&hit).unwrap();
        assert_eq!(
            format!("{} {}", hit["id"].as_str().unwrap(), hit["title"]),
            expected,
            "{format}"
        );
    }
}

#[test]
fn folders_standard_input_deleting_and_checking() {
    let folder = Folder::with(&[("in/a.txt", "猫"), ("in/b.md", "犬"), ("in/c.jsonl", "{")]);
    let note = |args: &str| folder.run(args, 0).1.lines().last().unwrap().to_owned();
    folder.error("index ix in");
    assert_eq!(note("index ix in --keep-going"), "indexed 2 documents, skipped 1; ix now has 2");
    for gone in ["in/b.md", "in/c.jsonl"] {
        std::fs::remove_file(folder.0.path().join(gone)).unwrap();
    }
    assert_eq!(note("index ix in --sync"), "indexed 1 documents, deleted 1; ix now has 1");

    folder.write("piped", r#"{"id": "bird", "text": "鳥"}"#);
    let piped = std::fs::File::open(folder.0.path().join("piped")).unwrap();
    assert!(folder.command("index ix -").stdin(piped).output().unwrap().status.success());
    assert_eq!(note("check ix"), "ix is whole, and has 2 documents");
    assert_eq!(note("delete ix in/a.txt bird absent"), "deleted 2 documents; ix now has 0");
    folder.error("check in");
}

#[test]
fn pages_and_counts() {
    let folder = folder();
    folder.write("queries.tsv", "query\tid\n空港\ta\n火星\tb\n");
    let run = |options: &str| folder.run(&format!("search command {options}"), 0);
    assert_eq!(run("空港 OR 入試 --count").0, "2\n");
    assert_eq!(run("--queries queries.tsv --count").0, "a\t1\nb\t0\n");
    let (first, note) = run("空港 OR 入試 --limit 1");
    assert!(
        first.starts_with("1. ") && note == "hits 1 to 1 of 2; --offset 1 shows more\n",
        "{note}"
    );
    let (second, note) = run("空港 OR 入試 --offset 1");
    assert!(second.starts_with("2. ") && note == "hits 2 to 2 of 2\n", "{note}");
}

#[test]
fn search_options() {
    let folder = Folder::with(&[("a", "空港のPC"), ("b", "空港の混雑")]);
    folder.ok("index ix a b");
    assert_eq!(folder.find("空港 -混雑 --k1 1.2 --b 0.75"), ["a"]);
    assert!(folder.error("search ix 空港 --b 2").starts_with("error: "));
    assert!(folder.find("パソコン --no-builtin-synonyms").is_empty());
    assert_eq!(folder.find("空港 混雑 --match auto"), ["b"]);
    let relaxed = folder.ok("search ix 混雑 火星 --match auto");
    let notice = "Showing the best matches, which may lack some words. No document has: 火星";
    assert!(relaxed.lines().any(|line| line == notice), "{relaxed}");
}

#[test]
fn a_match_in_a_file_has_its_line() {
    let folder = Folder::with(&[("in/a b.txt", "犬。\n猫。")]);
    folder.ok("index ix in");
    let run = |format: &str| folder.ok(&format!("search ix 猫 --format {format}"));
    let text = without_scores(&run("text"));
    assert!(text.starts_with("1. in/a b.txt (#)\n   line 2: "), "{text}");
    assert_eq!(serde_json::from_str::<Value>(&run("jsonl")).unwrap()["line"], 2);
    assert_eq!(without_scores(&run("trec")), "1 Q0 in/a%20b.txt 1 # linky\n");
}

#[test]
fn complete() {
    let folder = folder();
    assert_eq!(folder.ok("complete command 銀"), "銀河\n");
    assert_eq!(folder.ok("complete command 銀 --counts --limit 1"), "銀河\t1\n");
    assert_eq!(folder.ok("complete command 銀 --limit 0"), "");
}
