//! An index that holds the terms of two analyses is never called fresh.
#![cfg(feature = "query")]

use std::fs;
use std::path::Path;

use tantivy::collector::Count;
use tantivy::query::QueryParser;
use tantivy::schema::{Field, STORED, Schema};
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexWriter, doc};
use tantivy_linky::{Edition, Freshness, LinkyTokenizer};
use tempfile::TempDir;

const TEXT: Field = Field::from_field_id(0);
const LEDGER: &str = ".linky-analyses.json";

fn old() -> LinkyTokenizer {
    LinkyTokenizer::default()
}

fn new() -> LinkyTokenizer {
    LinkyTokenizer::new(Edition::V2)
}

fn schema() -> Schema {
    let mut schema = Schema::builder();
    schema.add_text_field("text", old().text_options() | STORED);
    schema.build()
}

fn add(index: &Index, text: &str) {
    let mut writer: IndexWriter = index.writer_with_num_threads(2, 40_000_000).unwrap();
    writer.add_document(doc!(TEXT => text)).unwrap();
    writer.commit().unwrap();
}

/// An index of one document, by the old tokenizer.
fn old_index() -> (TempDir, Index) {
    let dir = tempfile::tempdir().unwrap();
    let index = Index::create_in_dir(&dir, schema()).unwrap();
    old().register(&index);
    add(&index, "猫がいる");
    (dir, index)
}

/// The fingerprint that makes the index stale for the next program to open it.
fn stale_by(tokenizer: LinkyTokenizer, dir: impl AsRef<Path>) -> Option<String> {
    match tokenizer.register(&Index::open_in_dir(dir).unwrap()) {
        Freshness::Fresh => None,
        Freshness::Stale { built_with, .. } => Some(built_with),
        other => panic!("{other:?}"),
    }
}

fn reindex(tokenizer: LinkyTokenizer, dir: &TempDir) -> Index {
    tokenizer.reindex(dir, &TokenizerManager::default(), |_, _| {}).unwrap()
}

#[test]
fn documents_added_while_stale_are_noticed_when_the_old_tokenizer_returns() {
    let (dir, index) = old_index();
    new().register(&index);
    add(&index, "犬がいる");
    old().register(&index);
    add(&index, "鳥がいる");
    assert_eq!(stale_by(old(), &dir).unwrap(), new().fingerprint());
    assert_eq!(stale_by(new(), &dir).unwrap(), old().fingerprint());

    assert_eq!(reindex(old(), &dir).reader().unwrap().searcher().num_docs(), 3);
    assert_eq!(stale_by(old(), &dir), None);
}

#[test]
fn an_index_in_memory_notices_them_too() {
    let index = Index::create_in_ram(schema());
    new().register(&index);
    add(&index, "犬がいる");
    assert_ne!(old().register(&index), Freshness::Fresh);
}

#[test]
fn searching_a_stale_index_leaves_no_trace() {
    let (dir, index) = old_index();
    let _writer: IndexWriter = index.writer(20_000_000).unwrap();
    new().register(&index);
    let query = QueryParser::for_index(&index, vec![TEXT]).parse_query("猫").unwrap();
    assert_eq!(index.reader().unwrap().searcher().search(&query, &Count).unwrap(), 1);
    assert_eq!(stale_by(old(), &dir), None);
    assert!(!dir.path().join(LEDGER).exists());
}

#[test]
fn a_commit_through_a_handle_from_before_reindexing_is_noticed_and_mended() {
    let (dir, outdated) = old_index();
    reindex(new(), &dir);
    assert_eq!(stale_by(new(), &dir), None);
    // Asking again tells the handle's owner, before any harm is done.
    assert_ne!(old().register(&outdated), Freshness::Fresh);

    add(&outdated, "犬がいる");
    assert_eq!(stale_by(old(), &dir).unwrap(), new().fingerprint());
    assert_eq!(stale_by(new(), &dir).unwrap(), old().fingerprint());

    let bystander = dir.path().join("0123456789abcdef0123456789abcdef.txt");
    fs::write(&bystander, "").unwrap();
    let index = reindex(new(), &dir);
    assert_eq!(stale_by(new(), &dir), None);
    assert_eq!(index.reader().unwrap().searcher().num_docs(), 2);
    fs::remove_file(bystander).unwrap();
    let living = index.load_metas().unwrap().list_segment_files();
    for entry in dir.path().read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_used = name.starts_with('.') || name == "meta.json";
        assert!(is_used || living.contains(Path::new(&name)), "{name} is left behind");
    }
}

#[test]
fn an_emptied_index_starts_afresh() {
    let (dir, index) = old_index();
    new().register(&index);
    add(&index, "犬がいる");
    let mut writer: IndexWriter = index.writer(20_000_000).unwrap();
    writer.delete_all_documents().unwrap();
    writer.commit().unwrap();
    drop(writer);
    assert_eq!(old().register(&index), Freshness::Fresh);
    add(&index, "鳥がいる");
    assert_eq!(stale_by(old(), &dir), None);
}

#[test]
fn a_ledger_that_cannot_be_read_counts_as_stale_until_reindexing() {
    let (dir, _) = old_index();
    for ledger in ["", "{", r#"{"version":2,"analyses":[]}"#] {
        fs::write(dir.path().join(LEDGER), ledger).unwrap();
        assert_eq!(stale_by(old(), &dir).as_deref(), Some("unknown"), "{ledger}");
    }
    reindex(old(), &dir);
    assert_eq!(stale_by(old(), &dir), None);
    let stored = fs::read_to_string(dir.path().join(LEDGER)).unwrap();
    assert_eq!(stored, r#"{"version":1,"analyses":["linky@5e632cfd"]}"#);
}
