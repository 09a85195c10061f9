//! Choosing an edition, and moving an index from one to another.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use tantivy::Index;
use tantivy_linky::{Edition, Freshness, LinkyTokenizer, LinkyTokenizerBuilder, Settings};

/// The first release's indexes and files, and a few more files.
fn folder() -> Folder {
    let folder = Folder::of_fixture("edition-1");
    folder.write("more.txt", "猫が鳴く");
    for edition in ["1", "2", "9"] {
        folder.write(&format!("{edition}.toml"), format!("# settings\nedition = {edition}"));
    }
    folder
}

fn open(folder: &Folder, index: &str) -> Index {
    Index::open_in_dir(folder.0.path().join(index)).unwrap()
}

/// Runs a command on an index, and returns the edition in which it is then served.
fn edition_after(folder: &Folder, command: &str) -> Edition {
    folder.ok(command);
    let index = command.split(' ').nth(1).unwrap();
    let (hits, notes) = folder.run(&format!("search {index} 関西国際空港 --format trec"), 0);
    assert!(hits.starts_with("1 Q0 airport 1 ") && notes.is_empty(), "{command}: {hits}{notes}");
    Edition::of(&open(folder, index)).unwrap().unwrap()
}

#[test]
fn code_and_settings_that_name_no_edition_get_the_first() {
    let folder = folder();
    let load = |name: &str| {
        let settings = Settings::load(folder.0.path().join(name), None).unwrap();
        LinkyTokenizerBuilder::from(settings).build().unwrap()
    };
    let (first, second) = (LinkyTokenizer::new(Edition::V1), LinkyTokenizer::new(Edition::V2));
    assert_eq!([first.fingerprint(), load("1.toml").fingerprint()], ["5e632cfd"; 2]);
    assert_eq!(load("linky.toml").edition(), Edition::V1);
    let built = LinkyTokenizer::builder().edition(Edition::V2).build().unwrap();
    assert_eq!([built.fingerprint(), load("2.toml").fingerprint()], [second.fingerprint(); 2]);

    let index = open(&folder, "library");
    assert_eq!(Edition::of(&index).unwrap(), Some(Edition::V1));
    assert_eq!(first.register(&index), Freshness::Fresh);
    let Freshness::Stale { built_with, .. } = second.register(&index) else { panic!("not stale") };
    assert_eq!(built_with, "5e632cfd");
}

#[test]
fn a_new_index_is_of_the_newest_edition_unless_told_otherwise() {
    let folder = folder();
    for (i, (options, edition)) in [
        ("", Edition::V3),
        (" --user-dict words.csv", Edition::V3),
        (" --edition 1", Edition::V1),
        (" --settings linky.toml", Edition::V1),
        (" --settings 2.toml", Edition::V2),
        (" --settings 2.toml --edition 1", Edition::V1),
    ]
    .into_iter()
    .enumerate()
    {
        let made = edition_after(&folder, &format!("index ix{i} documents.jsonl{options}"));
        let added_to = edition_after(&folder, &format!("index ix{i} more.txt"));
        assert_eq!([made, added_to], [edition; 2], "{options}");
    }
    assert_eq!(folder.read("ix2/linky.json"), folder.read("command/linky.json"));
    assert_eq!(folder.read("ix3/linky.json"), folder.read("command-settings/linky.json"));
}

#[test]
fn reindexing_keeps_the_edition_unless_told_otherwise() {
    let folder = folder();
    for (options, edition) in [
        ("", Edition::V1),
        (" --settings linky.toml", Edition::V1),
        (" --edition 2", Edition::V2),
        ("", Edition::V2),
        (" --settings linky.toml", Edition::V2),
        (" --edition 3", Edition::V3),
        (" --settings 1.toml", Edition::V1),
        (" --settings 2.toml", Edition::V2),
        (" --edition 1", Edition::V1),
    ] {
        assert_eq!(edition_after(&folder, &format!("reindex command{options}")), edition);
        // The first release refuses the key.
        assert_eq!(folder.read("command/linky.json").contains("edition"), edition != Edition::V1);
    }
    assert_eq!(LinkyTokenizer::default().register(&open(&folder, "command")), Freshness::Fresh);
}

#[test]
fn moving_up_keeps_user_words_and_synonyms() {
    let folder = folder();
    assert_eq!(edition_after(&folder, "reindex command-words --edition 2"), Edition::V2);
    assert!(folder.ok("search command-words 高校 --match all").contains("school"));
    let words = LinkyTokenizer::builder().user_dictionary(folder.0.path().join("words.csv"));
    let tokenizer = words.edition(Edition::V2).build().unwrap();
    assert_eq!(tokenizer.register(&open(&folder, "command-words")), Freshness::Fresh);

    std::fs::remove_file(folder.0.path().join("command-words/linky.json")).unwrap();
    assert_eq!(edition_after(&folder, "reindex command-words --settings linky.toml"), Edition::V2);
}

#[test]
fn an_index_takes_no_documents_of_another_edition() {
    let folder = folder();
    let before = folder.read("command/meta.json");
    for options in ["--edition 2", "--settings 2.toml"] {
        let error = folder.error(&format!("index command more.txt {options}"));
        assert!(error.contains("`linky reindex command --edition 2`"), "{error}");
    }
    assert_eq!(folder.read("command/meta.json"), before);
}

#[test]
fn an_unknown_edition_is_an_error_that_names_the_known_ones() {
    let folder = folder();
    let unknown = "unknown edition `9`; this release has the editions 1 to ";
    for command in [
        "tokenize more.txt",
        "index ix more.txt",
        "reindex command",
        "explain 猫",
        "learn more.txt -o table",
    ] {
        assert!(folder.run(&format!("{command} --edition 9"), 2).1.contains(unknown));
        let error = folder.error(&format!("{command} --settings 9.toml"));
        assert!(error.contains(&format!("9.toml:2: {unknown}")), "{error}");
    }
    assert!(!folder.0.path().join("ix").exists());

    // An index from a later release.
    let meta = folder.read("command/meta.json").replace("linky@", "linky@9:");
    folder.write("command/meta.json", &meta);
    for command in ["search command 猫", "index command more.txt", "reindex command"] {
        assert!(folder.error(command).contains(unknown), "{command}");
    }
    assert_eq!(folder.read("command/meta.json"), meta);
}
