//! Stale indexes, and rebuilding them.
#![cfg(feature = "query")]

use std::path::Path;

use tantivy::collector::Count;
use tantivy::query::QueryParser;
use tantivy::schema::{FAST, INDEXED, STORED, Schema, TEXT, TextOptions};
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexWriter, Term, doc};
use tantivy_linky::{Error, Freshness, LinkyTokenizer};

/// Three documents in two segments, one of them deleted, with a payload on the commit.
fn make_index(dir: &Path, tokenizer: &LinkyTokenizer, text_options: TextOptions) -> Index {
    let mut schema = Schema::builder();
    let id = schema.add_u64_field("id", INDEXED | FAST | STORED);
    let english = schema.add_text_field("english", TEXT | STORED);
    let text = schema.add_text_field("text", text_options);
    let index = Index::create_in_dir(dir, schema.build()).unwrap();
    tokenizer.register(&index);
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 20_000_000).unwrap();
    writer.add_document(doc!(id => 1u64, text => "星見台に登る", english => "Hill")).unwrap();
    writer.add_document(doc!(id => 2u64, text => "猫を消す")).unwrap();
    writer.commit().unwrap();
    writer.add_document(doc!(id => 3u64, text => "猫がいる", text => "犬もいる")).unwrap();
    writer.delete_term(Term::from_field_u64(id, 2));
    let mut commit = writer.prepare_commit().unwrap();
    commit.set_payload("offset 42");
    commit.commit().unwrap();
    index
}

fn count(index: &Index, query: &str) -> usize {
    let query = QueryParser::for_index(index, vec![]).parse_query(query).unwrap();
    index.reader().unwrap().searcher().search(&query, &Count).unwrap()
}

fn reindex(tokenizer: &LinkyTokenizer, dir: &Path) -> Result<Index, Error> {
    tokenizer.reindex(dir, &TokenizerManager::default(), |_, _| {})
}

fn store_files(dir: &Path) -> usize {
    let paths = dir.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_dir() || path.extension().is_some_and(|e| e == "store")).count()
}

#[test]
fn a_stale_index_searches_and_reindexing_makes_it_fresh() {
    let dir = tempfile::tempdir().unwrap();
    let old = LinkyTokenizer::morphemes();
    make_index(dir.path(), &old, old.text_options() | STORED);
    let new = LinkyTokenizer::default();
    let index = Index::open_in_dir(dir.path()).unwrap();
    let Freshness::Stale { built_with, .. } = new.register(&index) else { panic!("not stale") };
    assert_eq!(built_with, old.fingerprint());
    assert_eq!(count(&index, "text:猫"), 1);

    let readings =
        LinkyTokenizer::builder().term_form(tantivy_linky::TermForm::Reading).build().unwrap();
    readings.register(&index);
    assert_eq!(count(&index, "text:猫"), 0);
    let mut last = (0, 0);
    let others = TokenizerManager::default();
    let index = readings.reindex(dir.path(), &others, |done, total| last = (done, total)).unwrap();
    assert_eq!(last, (2, 2));
    assert_eq!(readings.register(&index), Freshness::Fresh);
    for (query, hits) in [("text:ネコ", 1), ("text:犬", 1), ("english:hill", 1), ("id:[1 TO 3]", 2)]
    {
        assert_eq!(count(&index, query), hits, "{query}");
    }
    assert_eq!(index.load_metas().unwrap().payload.as_deref(), Some("offset 42"));
    assert_eq!(store_files(dir.path()), index.searchable_segment_ids().unwrap().len());
    assert!(index.validate_checksum().unwrap().is_empty());
}

#[test]
fn a_plain_name_has_no_fingerprint_until_it_is_reindexed() {
    let (dir, tokenizer) = (tempfile::tempdir().unwrap(), LinkyTokenizer::default());
    let indexing = TEXT.get_indexing_options().unwrap().clone().set_tokenizer("linky");
    let index = make_index(dir.path(), &tokenizer, TEXT.set_indexing_options(indexing) | STORED);
    assert_eq!(tokenizer.register(&index), Freshness::Unrecorded);
    assert_eq!(tokenizer.register(&reindex(&tokenizer, dir.path()).unwrap()), Freshness::Fresh);
}

#[test]
fn reindexing_refuses_to_lose_a_field_or_to_race_a_writer() {
    let (dir, tokenizer) = (tempfile::tempdir().unwrap(), LinkyTokenizer::default());
    let index = make_index(dir.path(), &tokenizer, tokenizer.text_options());
    let message = reindex(&tokenizer, dir.path()).unwrap_err().to_string();
    assert!(message.contains("`text` is not stored"), "{message}");
    assert_eq!(count(&index, "text:猫"), 1);

    let dir = tempfile::tempdir().unwrap();
    let index = make_index(dir.path(), &tokenizer, tokenizer.text_options() | STORED);
    let _writer: IndexWriter = index.writer(20_000_000).unwrap();
    assert!(reindex(&tokenizer, dir.path()).unwrap_err().to_string().contains("another writer"));
}

#[test]
fn a_failed_or_interrupted_reindex_leaves_the_old_index() {
    let (dir, old) = (tempfile::tempdir().unwrap(), LinkyTokenizer::morphemes());
    make_index(dir.path(), &old, old.text_options() | STORED);
    let new = LinkyTokenizer::default();
    // The English field's tokenizer is missing.
    assert!(new.reindex(dir.path(), &TokenizerManager::new(), |_, _| {}).is_err());
    let crash = || new.reindex(dir.path(), &TokenizerManager::default(), |_, _| panic!("crash"));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(crash)).is_err());

    let index = Index::open_in_dir(dir.path()).unwrap();
    assert_eq!((old.register(&index), count(&index, "text:猫")), (Freshness::Fresh, 1));
    assert_eq!(count(&reindex(&new, dir.path()).unwrap(), "text:猫"), 1);
}
