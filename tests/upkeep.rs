//! Keeping the command's index in step with folders, and reading what it finds.
#![cfg(feature = "cli")]

mod common;

use std::fs;

use common::Folder;
use tantivy_linky::LinkyIndex;

fn sorted(folder: &Folder, query: &str) -> String {
    let mut ids = folder.find(&format!("{query} --limit 99"));
    ids.sort();
    ids.join(" ")
}

fn rows(ids: &[&str]) -> String {
    ids.iter().map(|id| format!("{{\"id\": \"{id}\", \"text\": \"猫\"}}\n")).collect()
}

#[test]
fn a_file_keeps_its_id_however_it_is_named() {
    let folder = Folder::with(&[("docs/a.txt", "猫"), ("docs/sub/b.md", "猫")]);
    let absolute = folder.0.path().join("docs").display().to_string();
    folder.ok(&format!("index ix {absolute} ./docs"));
    folder.write("docs/a.txt", "犬");
    folder.ok(&format!("index ix {absolute} docs/sub/../a.txt"));
    let inside =
        folder.command("index ../../ix ..").current_dir(format!("{absolute}/sub")).output();
    assert!(inside.unwrap().status.success());
    assert_eq!([sorted(&folder, "犬"), sorted(&folder, "猫")], ["docs/a.txt", "docs/sub/b.md"]);
    folder.ok(&format!("delete ix {absolute}/a.txt"));
    assert_eq!(sorted(&folder, "犬"), "");
}

/// Like release 0.1, the library stores no sources.
#[test]
fn documents_without_a_source_are_known_by_their_ids() {
    let folder = Folder::with(&[("docs/a.txt", "犬")]);
    let absolute = folder.0.path().canonicalize().unwrap().join("docs").display().to_string();
    let mut index = LinkyIndex::open_or_create(folder.0.path().join("ix")).unwrap();
    for id in ["docs/a.txt", &format!("{absolute}/a.txt"), "docs/gone.txt", "7", "../far.txt"] {
        index.add(id, "猫", None).unwrap();
    }
    index.commit().unwrap();
    folder.ok("index ix docs");
    assert_eq!(
        [sorted(&folder, "犬"), sorted(&folder, "猫")],
        ["docs/a.txt", "../far.txt 7 docs/gone.txt"]
    );
    folder.ok("index ix . --sync");
    assert_eq!([sorted(&folder, "犬"), sorted(&folder, "猫")], ["docs/a.txt", "../far.txt 7"]);
}

#[cfg(target_os = "linux")]
#[test]
fn names_in_shift_jis_are_read_and_never_collide() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Folder::with(&[("docs/日記.txt", "猫")]);
    let names =
        ["報告.txt", "議事.txt", "日記.txt"].map(|it| encoding_rs::SHIFT_JIS.encode(it).0.to_vec());
    for name in names.into_iter().chain([b"\xFF.txt".into()]) {
        fs::write(folder.0.path().join("docs").join(std::ffi::OsStr::from_bytes(&name)), "猫")
            .unwrap();
    }
    let mut index = LinkyIndex::open_or_create(folder.0.path().join("ix")).unwrap();
    index.add("docs/\u{fffd}.txt", "猫", None).unwrap();
    index.commit().unwrap();
    for options in ["", " --sync"] {
        folder.ok(&format!("index ix docs{options}"));
        let expected = "docs/%93%FA%8BL.txt docs/%FF.txt docs/報告.txt docs/日記.txt docs/議事.txt";
        assert_eq!(sorted(&folder, "猫"), expected);
    }
}

#[test]
fn sync_removes_what_the_folder_has_lost_and_nothing_else() {
    let files = ["docs/a.txt", "docs/b.txt", "docs/c.txt", "docs/sub/d.txt", "docs2/e.txt"];
    let folder = Folder::with(&files.map(|name| (name, "猫")));
    folder.write("docs/rows.jsonl", rows(&["1", "2"]));
    folder.write("other.jsonl", rows(&["3", "docs/f.txt"]));
    folder.ok("index ix docs docs2 other.jsonl");
    folder.ok("reindex ix");
    fs::remove_dir_all(folder.0.path().join("docs/sub")).unwrap();
    folder.write("docs/b.txt", "");
    folder.write("docs/rows.jsonl", rows(&["2"]));
    folder.ok("index ix docs");
    assert_eq!(
        sorted(&folder, "猫"),
        "1 2 3 docs/a.txt docs/c.txt docs/f.txt docs/sub/d.txt docs2/e.txt"
    );

    folder.write("docs/c.txt", [0xFF, 0, 0xFF]);
    let (_, report) = folder.run("index ix docs --sync --keep-going", 0);
    assert!(
        report.ends_with("indexed 2 documents, deleted 2, skipped 1; ix now has 6\n"),
        "{report}"
    );
    assert_eq!(sorted(&folder, "猫"), "2 3 docs/a.txt docs/c.txt docs/f.txt docs2/e.txt");
    assert!(folder.error("index ix nowhere --sync").contains("nowhere"));
}

#[test]
fn sync_follows_a_project_that_has_moved() {
    let folder = Folder::with(&[("old/docs/a.txt", "猫"), ("old/docs/b.txt", "猫")]);
    let run = |place: &str| {
        let mut command = folder.command("index ../ix docs --sync");
        assert!(
            command.current_dir(folder.0.path().join(place)).output().unwrap().status.success()
        );
    };
    run("old");
    fs::rename(folder.0.path().join("old"), folder.0.path().join("new")).unwrap();
    fs::remove_file(folder.0.path().join("new/docs/b.txt")).unwrap();
    run("new");
    assert_eq!(sorted(&folder, "猫"), "docs/a.txt");
}

#[test]
fn keep_going_names_what_it_skips() {
    let broken = rows(&["1"]) + "{\"id\": 2\n" + &rows(&["3", "3"]);
    let folder = Folder::with(&[("d/a.txt", "猫"), ("d/sales.csv", "月,売上\n1,2")]);
    assert!(folder.run("index ix d", 0).1.contains("skipped d/sales.csv:1: missing field"));
    folder.write("d/rows.jsonl", broken);
    folder.write("d/z.txt", [0xFF, 0, 0xFF]);
    assert!(folder.error("index ix d").contains("--keep-going"));
    assert_eq!(sorted(&folder, "猫"), "d/a.txt");
    let (_, report) = folder.run("index ix d nowhere --keep-going", 0);
    for part in
        ["skipped d/rows.jsonl:2: ", "skipped d/z.txt:1: ", "skipped nowhere: ", "such as `3`"]
    {
        assert!(report.contains(part), "{report}");
    }
    assert_eq!(sorted(&folder, "猫"), "1 3 d/a.txt");
}

#[test]
fn delete_names_the_ids_that_it_does_not_find() {
    let folder = Folder::with(&[("a.jsonl", &rows(&["1", "2", "3"]))]);
    folder.ok("index ix a.jsonl");
    let (_, report) = folder.run("delete ix 1 3 3 9", 0);
    assert_eq!(report, "warning: no document has the id `9`\ndeleted 2 documents; ix now has 1\n");
    assert_eq!(sorted(&folder, "猫"), "2");
}

#[test]
fn a_new_index_among_other_files_gets_a_warning_and_is_no_document() {
    let folder = Folder::with(&[("docs/a.txt", "猫")]);
    assert!(folder.run("index docs docs", 0).1.contains("not empty: it holds a.txt"));
    assert!(folder.run("index docs docs --sync", 0).1.ends_with("docs now has 1\n"));
}

#[test]
fn search_takes_words_and_gives_counts_pages_and_lines() {
    let folder = Folder::with(&[
        ("a.txt", "序\n\n京都の紅葉\n"),
        ("b.txt", "京都の紅葉は混雑"),
        ("c.txt", "京都"),
    ]);
    folder.ok("index ix a.txt b.txt c.txt");
    assert_eq!(
        [sorted(&folder, "京都 紅葉"), sorted(&folder, "京都 紅葉 -混雑")],
        ["a.txt b.txt", "a.txt"]
    );
    assert_eq!(folder.ok("search ix 京都 --count --limit 1"), "3\n");
    let (hits, notes) = folder.run("search ix 京都 --offset 1 --limit 1", 0);
    assert!(hits.starts_with(&format!("2. {} (", folder.find("京都")[1])), "{hits}");
    assert_eq!(notes, "hits 2 to 2 of 3; --offset 2 shows more\n");
    assert!(folder.ok("search ix 紅葉 序").contains("\n   line 1: 序"));
    assert!(folder.ok("search ix 紅葉 -混雑 --format jsonl").contains("\"line\":3"));
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let document = r#"{"id": "a\u001b[2J\u009b", "title": "\u0007猫", "text": "猫\u001b[2Jだ"}"#;
    let folder = Folder::with(&[("a.jsonl", document), ("q.tsv", "q\x1b\t猫\x1b[2J")]);
    folder.ok("index ix a.jsonl");
    assert_eq!(folder.find("猫"), ["a%1B[2J%C2%9B"]);
    for args in [
        "search ix --queries q.tsv --match any --explain",
        "search ix --queries q.tsv --match any --explain --format trec",
        "explain 猫\x1b[2J\u{9b}だ",
        "delete ix b\x1b",
    ] {
        let (out, notes) = folder.run(args, 0);
        assert!(!(out + &notes).contains(|c: char| c.is_control() && c != '\n'), "{args}");
    }
}

#[test]
fn explain_has_a_legend_and_fits_the_terminal() {
    let output = Folder::with(&[])
        .command("explain 関西国際空港で友人に手を貸した")
        .env("COLUMNS", "30")
        .output();
    let picture = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(picture.lines().all(|line| unicode_width::UnicodeWidthStr::width(line) <= 30));
    let (_, legend) = picture.split_once("Legend").unwrap();
    assert!(legend.contains("locution: a fixed") && legend.contains("valley:"), "{legend}");
}

/// A superuser may write anywhere, so there the command runs as nobody.
#[cfg(unix)]
#[test]
fn an_index_that_cannot_be_written_is_searched() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    let folder = Folder::with(&[("a.txt", "猫")]);
    folder.ok("index ix a.txt");
    let (top, binary) = (folder.0.path(), folder.0.path().join("linky"));
    let original = env!("CARGO_BIN_EXE_linky");
    fs::hard_link(original, &binary).or_else(|_| fs::copy(original, &binary).map(drop)).unwrap();
    let set_mode = |path: &std::path::Path, mode| {
        fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap()
    };
    top.join("ix").read_dir().unwrap().for_each(|entry| set_mode(&entry.unwrap().path(), 0o444));
    set_mode(&top.join("ix"), 0o555);
    set_mode(top, 0o755);
    let run = |args: [&str; 3]| {
        let mut command = std::process::Command::new(&binary);
        if top.metadata().unwrap().uid() == 0 {
            command.uid(65534);
        }
        let output = command.current_dir(top).args(args).output().unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert!(run(["search", "ix", "猫"]).starts_with("1. a.txt"));
    assert!(run(["delete", "ix", "a.txt"]).contains("ix: cannot write to the index"));
    set_mode(&top.join("ix/meta.json"), 0);
    assert!(run(["search", "ix", "猫"]).contains("chmod -R a+rX ix"));
    set_mode(&top.join("ix"), 0o755);
}
