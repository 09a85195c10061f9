//! `linky index --sync` deletes what is known to be gone, and reads only what has changed.
#![cfg(all(feature = "cli", unix))]

mod common;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use common::{Folder, copy_folder};
use tantivy_linky::{LinkyIndex, SearchOptions};

fn at(folder: &Folder, name: &str) -> PathBuf {
    folder.0.path().join(name)
}

/// What a run from another working folder reports.
fn run_in(folder: &Folder, place: &str, args: &str) -> String {
    let output = folder.command(args).current_dir(at(folder, place)).output().unwrap();
    let report = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{report}");
    report
}

/// The ids of the documents with a word.
fn ids(folder: &Folder, index: &str, word: &str) -> String {
    let (index, all) = (LinkyIndex::open(at(folder, index)).unwrap(), SearchOptions::default());
    let hits = index.search_with(word, &all.limit(99).typos(false)).unwrap().hits;
    let mut ids = Vec::from_iter(hits.into_iter().map(|hit| hit.id));
    ids.sort();
    ids.join(" ")
}

#[test]
fn what_cannot_be_reached_or_was_indexed_by_name_stays_until_it_is_gone() {
    let files = ["docs/a.txt", "docs/notes.log", "docs/.draft.txt", "nas/b.txt", "nas/c.txt"];
    let folder = Folder::with(&files.map(|name| (name, "猫")));
    symlink("../nas", at(&folder, "docs/share")).unwrap();
    symlink("../nas/c.txt", at(&folder, "docs/link.txt")).unwrap();
    folder.ok("index ix docs docs/notes.log docs/.draft.txt");
    fs::rename(at(&folder, "nas"), at(&folder, "offline")).unwrap();
    let report = folder.run("index ix docs --sync", 0).1;
    assert!(
        report.contains("warning: kept 3 documents") && report.ends_with("has 6\n"),
        "{report}"
    );

    for name in ["docs/share", "docs/link.txt", "docs/notes.log"] {
        fs::remove_file(at(&folder, name)).unwrap();
    }
    assert!(!folder.run("index ix docs --sync", 0).1.contains("warning"));
    assert_eq!(ids(&folder, "ix", "猫"), "docs/.draft.txt docs/a.txt");
}

#[test]
fn a_folder_that_loses_all_its_documents_gets_a_warning() {
    let folder = Folder::with(&["docs/a.txt", "docs/disk/x/b.txt"].map(|name| (name, "猫")));
    folder.ok("index ix docs");
    fs::remove_dir_all(at(&folder, "docs/disk/x")).unwrap();
    let emptied = || {
        let report = folder.run("index ix docs --sync", 0).1;
        let line = report.lines().find(|it| it.starts_with("warning: deleted all the documents"));
        line.map(|line| line.rsplit('/').next().unwrap().to_owned())
    };
    assert_eq!(emptied().as_deref(), Some("disk"));
    assert_eq!(emptied(), None);
    folder.write("docs/a.txt", "");
    assert_eq!(emptied().as_deref(), Some("docs"));
}

/// In `p`, with its index at `index`. 秘密 is in a file and in a row that [`thin`] removes.
fn project(index: &str) -> Folder {
    let folder =
        Folder::with(&[("p/docs/t.csv", "id,text\n1,空港\n2,秘密\n"), ("p/docs/old.txt", "秘密")]);
    run_in(&folder, "p", &format!("index {index} docs"));
    folder
}

fn thin(folder: &Folder, docs: &str) {
    folder.write(&format!("{docs}/t.csv"), "id,text\n1,空港\n");
    fs::remove_file(at(folder, &format!("{docs}/old.txt"))).unwrap();
}

#[test]
fn a_project_that_is_copied_or_moved_with_its_index_is_followed() {
    let folder = project("ix");
    copy_folder(&at(&folder, "p"), &at(&folder, "copy"));
    for place in ["copy", "moved"] {
        if place == "moved" {
            fs::rename(at(&folder, "p"), at(&folder, place)).unwrap();
        }
        thin(&folder, &format!("{place}/docs"));
        let report = run_in(&folder, place, "index ix docs --sync");
        assert_eq!(report, "indexed 1 documents, deleted 2; ix now has 1\n");
    }
}

#[test]
fn without_its_index_a_move_is_followed_and_a_copy_gets_a_warning() {
    let folder = project("../ix");
    copy_folder(&at(&folder, "p"), &at(&folder, "copy"));
    thin(&folder, "copy/docs");
    for _ in 0..2 {
        let report = run_in(&folder, "copy", "index ../ix docs --sync");
        assert!(report.contains("warning: kept 2 documents that came by the same"), "{report}");
    }

    let folder = project("../ix");
    fs::rename(at(&folder, "p"), at(&folder, "moved")).unwrap();
    // Another folder of the same name, which shares no document, is not where it went.
    folder.write("other/docs/new.txt", "秘密");
    assert!(run_in(&folder, "other", "index ../ix docs --sync").ends_with("now has 4\n"));
    thin(&folder, "moved/docs");
    run_in(&folder, "moved", "index ../ix docs --sync");
    assert_eq!(ids(&folder, "ix", "秘密"), "docs/new.txt");
}

#[test]
fn a_link_that_is_switched_is_followed() {
    for is_absolute in [false, true] {
        let folder = project("other");
        copy_folder(&at(&folder, "p/docs"), &at(&folder, "next"));
        thin(&folder, "next");
        let link = at(&folder, "current");
        let name = if is_absolute { link.to_str().unwrap() } else { "current" };
        for (target, found) in [("p/docs", format!("{name}/old.txt")), ("next", String::new())] {
            let _ = fs::remove_file(&link);
            symlink(target, &link).unwrap();
            assert!(!folder.run(&format!("index ix {name} --sync"), 0).1.contains("warning"));
            assert_eq!(ids(&folder, "ix", "秘密").replace("2 ", "").replace(" 2", ""), found);
        }
    }
}

#[test]
fn a_file_that_replaces_its_namesake_gets_a_warning() {
    let folder = Folder::with(&[("a/report.txt", "猫"), ("b/report.txt", "犬")]);
    for (place, warns) in [("a", false), ("a", false), ("b", true), ("b", false)] {
        let report = run_in(&folder, place, "index ../ix report.txt");
        assert_eq!(report.contains("`report.txt`, which was /"), warns, "{report}");
    }
}

#[test]
fn only_what_has_changed_is_read_again() {
    let rows = "{\"id\": 1, \"text\": \"猫\", \"alt\": \"鳥\"}\n{\"id\": 2, \"text\": \"猫\", \"alt\": \"鳥\"}";
    let folder = Folder::with(&[("docs/a.txt", "猫"), ("docs/rows.jsonl", rows)]);
    let unchanged = |options: &str| {
        let report = folder.run(&format!("index ix docs --sync{options}"), 0).1;
        assert!(report.ends_with("indexed 3 documents; ix now has 3\n"), "{report}");
        report.split_once(" documents had not changed").map_or(0, |it| it.0.parse().unwrap())
    };
    assert_eq!(unchanged(""), 0);
    folder.ok("reindex ix");
    let meta = folder.read("ix/meta.json");
    assert_eq!((unchanged(""), folder.read("ix/meta.json")), (3, meta));

    // Neither its size nor its time of modification tells.
    let path = at(&folder, "docs/a.txt");
    let modified = path.metadata().unwrap().modified().unwrap();
    folder.write("docs/a.txt", "犬");
    fs::File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
    assert_eq!((unchanged(""), ids(&folder, "ix", "犬")), (2, "docs/a.txt".into()));

    for id in ["1", "2"] {
        folder.ok(&format!("delete ix {id}"));
        assert_eq!(unchanged(""), 1);
    }
    assert_eq!((unchanged(" --text alt"), ids(&folder, "ix", "鳥")), (0, "1 2".into()));
}

#[test]
fn an_id_of_two_files_is_the_later_one_s_whichever_has_changed() {
    let row = |text: &str| format!("{{\"id\": 1, \"text\": \"{text}\"}}");
    let folder = Folder::with(&[("docs/a.jsonl", &row("猫")), ("docs/b.jsonl", &row("犬"))]);
    for _ in 0..2 {
        folder.ok("index ix docs --sync");
        assert_eq!(ids(&folder, "ix", "犬"), "1");
    }
    fs::remove_file(at(&folder, "docs/b.jsonl")).unwrap();
    folder.ok("index ix docs --sync");
    assert_eq!(ids(&folder, "ix", "猫"), "1");
}

#[test]
fn a_file_with_a_bad_row_is_read_and_named_each_time() {
    let folder = Folder::with(&[("docs/a.jsonl", "{\"id\": 1\n{\"id\": 2, \"text\": \"猫\"}")]);
    for _ in 0..2 {
        assert!(folder.run("index ix docs --sync --keep-going", 0).1.contains("skipped docs/a"));
    }
}
