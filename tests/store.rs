//! What was acknowledged is stored, and a call that fails changes nothing. The test that makes each
//! write fail is in src/cli/tests.rs.
#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::path::Path;
use std::sync::Barrier;

use common::Folder;
use tantivy_linky::{Edition, Error, ErrorKind, LinkyIndex, SearchOptions, Settings};

fn project() -> Folder {
    let folder = Folder::with(&[
        ("a.jsonl", "{\"id\": 1, \"text\": \"林檎\"}\n{\"id\": 2, \"text\": \"大根\"}"),
        ("bad.jsonl", "{\"id\": 3, \"text\": \"林檎\"}\n{\"id\":"),
        ("old", "ほげほげ,林檎"),
        ("new", "ふがふが,林檎"),
        ("words", "星見台駅"),
    ]);
    folder.ok("index ix a.jsonl --synonyms old");
    folder
}

fn finds(index: &LinkyIndex, query: &str) -> usize {
    index.search_with(query, &SearchOptions::default().typos(false)).unwrap().hits.len()
}

fn with_synonym(word: &str, mut settings: Settings) -> Settings {
    settings.synonyms.push(vec![word.into(), "林檎".into()]);
    settings
}

fn names(dir: &Path) -> Vec<String> {
    let entries = dir.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let mut names = Vec::from_iter(entries.map(|name| name.into_string().unwrap()));
    names.retain(|name| !name.ends_with("meta.lock"));
    names.sort();
    names
}

#[test]
fn workers_that_open_a_new_folder_at_once_keep_each_other_s_settings_and_documents() {
    let (dir, start) = (tempfile::tempdir().unwrap(), Barrier::new(4));
    let dir = dir.path().join("new/ix");
    let work = |id: &str| {
        start.wait();
        let amend = |old: Option<Settings>| Ok(with_synonym(id, old.unwrap_or_default()));
        let mut index = LinkyIndex::open_amending(&dir, amend).unwrap();
        while let Err(error) = index.add(id, "林檎", None) {
            assert_eq!(error.kind(), ErrorKind::Locked);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        index.commit().unwrap();
    };
    let words = ["ほげほげ", "ふがふが", "ぴよぴよ", "もげもげ"];
    std::thread::scope(|scope| words.iter().for_each(|word| _ = scope.spawn(|| work(word))));
    let index = LinkyIndex::open(&dir).unwrap();
    assert_eq!(words.map(|word| finds(&index, word)), [4; 4]);
}

#[test]
fn a_first_run_holds_the_folder_and_makes_no_index_if_it_fails() {
    use std::io::Write;
    use std::process::Stdio;
    let folder = project();
    folder.error("index new-ix bad.jsonl --user-dict words");
    assert!(folder.error("search new-ix 林檎").contains("no index here"));

    let mut first = folder.command("index new-ix -").stdin(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so the command is at work when the write returns.
    let rows = "{\"id\": 9, \"text\": \"猫\"}\n".repeat(8000);
    first.stdin.as_mut().unwrap().write_all(rows.as_bytes()).unwrap();
    assert!(folder.error("index new-ix a.jsonl --user-dict words").contains("another writer"));
    assert!(first.wait().unwrap().success());
    assert!(folder.run("index new-ix a.jsonl", 0).1.ends_with("now has 3\n"));
}

#[test]
fn a_run_that_fails_or_is_refused_leaves_every_file_as_it_was() {
    let folder = project();
    let dir = folder.0.path().join("ix");
    let state = || (names(&dir), names(&dir.join("linky-files")), folder.read("ix/linky.json"));
    let before = state();
    folder.error("index ix bad.jsonl --synonyms new");
    let mut writer = LinkyIndex::open(&dir).unwrap();
    writer.delete("1").unwrap();
    for command in ["index ix a.jsonl --synonyms new", "reindex ix --synonyms new"] {
        assert!(folder.error(command).contains("another writer"));
    }
    writer.rollback();
    let stopped = LinkyIndex::reindex_amending(
        &dir,
        |old| Ok(with_synonym("ふがふが", old?)),
        |done, total| if done < total { Ok(()) } else { Err(Error::Invalid("stop".into())) },
    );
    assert_eq!(stopped.unwrap_err().to_string(), "stop");
    assert_eq!(state(), before);
}

#[test]
fn a_run_that_is_refused_during_a_reindexing_does_it_no_harm() {
    let folder = project();
    let mut settings = Settings::default();
    settings.user_dictionaries.push(folder.0.path().join("words"));
    LinkyIndex::reindex(folder.0.path().join("ix"), Some(settings), |_, _| {
        assert!(folder.error("index ix a.jsonl --synonyms new").contains("another writer"));
    })
    .unwrap();
    folder.ok("check ix");
    assert_eq!(folder.run("search ix 林檎 --count", 0), ("1\n".into(), String::new()));
}

#[test]
fn a_delete_that_was_killed_can_be_repeated() {
    let (folder, rows) =
        (project(), (0..50).map(|i| format!("{{\"id\": {i}, \"text\": \"猫\"}}\n")));
    folder.write("many.jsonl", String::from_iter(rows));
    folder.ok("index ix many.jsonl");
    let (ix, done) = (folder.0.path().join("ix"), folder.0.path().join("done"));
    common::copy_folder(&ix, &done);
    // Two threads share the documents, so that one of two ids leaves a segment with others.
    folder.ok("delete done 7 30");
    let deletions = Vec::from_iter(names(&done).into_iter().filter(|it| it.ends_with(".del")));
    assert!(!deletions.is_empty());
    deletions.iter().for_each(|name| _ = fs::copy(done.join(name), ix.join(name)).unwrap());
    assert!(folder.run("delete ix 7 30", 0).1.ends_with("now has 48\n"));
}

#[test]
fn reload_gets_new_synonyms_and_a_snapshot_stays_at_its_commit() {
    let folder = project();
    let mut index = LinkyIndex::open(folder.0.path().join("ix")).unwrap();
    let snapshot = index.snapshot();
    let settings = with_synonym("ふがふが", Settings::default());
    LinkyIndex::open_or_create_with(folder.0.path().join("ix"), settings).unwrap();
    index.reload().unwrap();
    assert_eq!([finds(&index, "ふがふが"), finds(&index, "ほげほげ")], [1, 0]);
    index.delete("1").unwrap();
    index.commit().unwrap();
    assert_eq!([finds(&index, "林檎"), finds(&snapshot, "ほげほげ")], [0, 1]);
}

#[test]
fn opening_with_the_remembered_settings_needs_no_lock() {
    let (dir, settings) = (tempfile::tempdir().unwrap(), with_synonym("ほげ", Settings::default()));
    let mut writer = LinkyIndex::open_or_create_with(&dir, settings.clone()).unwrap();
    writer.add("a", "林檎", None).unwrap();
    LinkyIndex::open_or_create_with(&dir, settings).unwrap();
}

#[test]
fn a_damaged_copy_is_named_and_mended_by_its_original() {
    let folder = project();
    let index = LinkyIndex::open(folder.0.path().join("ix")).unwrap();
    let copy = format!("ix/linky-files/{}", names(&folder.0.path().join("ix/linky-files"))[0]);
    folder.write(&copy, folder.read(&copy).replace("林檎", "大根"));
    assert!(matches!(index.check(), Err(Error::Corrupt { .. })));
    for command in ["check ix", "reindex ix", "index ix a.jsonl"] {
        let error = folder.error(command);
        assert!(error.contains(&copy) && error.contains("reindex --synonyms"), "{error}");
    }
    folder.ok("reindex ix --synonyms old");
    assert_eq!(folder.find("ほげほげ"), ["1"]);
}

#[test]
fn a_user_s_file_with_the_name_of_an_index_s_is_left_alone() {
    for name in ["meta.json", "linky.json"] {
        let folder = Folder::with(&[(&format!("site/{name}"), "{}"), ("a.txt", "猫")]);
        for command in ["index site a.txt", "search site 猫", "reindex site", "check site"] {
            let error = folder.error(command);
            assert!(
                error.contains(&format!("no index but other files, such as {name}")),
                "{error}"
            );
        }
        assert_eq!(names(&folder.0.path().join("site")), [name]);
    }
}

#[test]
fn a_locked_a_stale_and_a_missing_index_are_invalid_and_of_their_own_kinds() {
    let folder = project();
    let dir = folder.0.path().join("ix");
    let mut errors = vec![LinkyIndex::open(folder.0.path().join("absent")).unwrap_err()];
    let (mut words, mut edition) = (Settings::default(), Settings::default());
    (words.names, edition.edition) = (false, Some(Edition::V1));
    errors
        .extend([words, edition].map(|it| LinkyIndex::open_or_create_with(&dir, it).unwrap_err()));
    let [mut one, mut two] = [&dir; 2].map(|dir| LinkyIndex::open(dir).unwrap());
    one.delete("1").unwrap();
    errors.extend([two.delete("1").unwrap_err(), one.delete(" ").unwrap_err()]);
    assert!(errors.iter().all(|error| matches!(error, Error::Invalid(_))));
    use ErrorKind::{Locked, Missing, Other, Stale};
    assert_eq!(
        Vec::from_iter(errors.iter().map(Error::kind)),
        [Missing, Stale, Stale, Locked, Other]
    );
}

#[cfg(unix)]
#[test]
fn pending_changes_never_reach_an_index_that_has_taken_the_folder_s_place() {
    let folder = project();
    let mut orphan = LinkyIndex::open(folder.0.path().join("ix")).unwrap();
    orphan.delete("1").unwrap();
    fs::remove_dir_all(folder.0.path().join("ix")).unwrap();
    folder.ok("index ix a.jsonl");
    assert!(orphan.commit().unwrap_err().to_string().contains("was removed"));
    drop(orphan);
    assert_eq!(folder.find("林檎"), ["1"]);
}
