//! Stale indexes, and rebuilding them.
#![cfg(feature = "query")]

use std::path::Path;

use tantivy::collector::Count;
use tantivy::query::QueryParser;
use tantivy::schema::{
    FAST, FacetOptions, INDEXED, OwnedValue, STORED, STRING, Schema, TEXT, TextOptions,
};
use tantivy::tokenizer::{PreTokenizedString, Stemmer, TextAnalyzer, Token, TokenizerManager};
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

/// An index of one document, whose field `text` has `analyzer` under `name`.
fn index_one(name: &str, analyzer: TextAnalyzer, value: OwnedValue) -> tempfile::TempDir {
    let (dir, mut schema) = (tempfile::tempdir().unwrap(), Schema::builder());
    let indexing = TEXT.get_indexing_options().unwrap().clone().set_tokenizer(name);
    let text = schema.add_text_field("text", TEXT.set_indexing_options(indexing) | STORED);
    schema.add_text_field("other", LinkyTokenizer::default().text_options() | STORED);
    let index = Index::create_in_dir(&dir, schema.build()).unwrap();
    LinkyTokenizer::default().register(&index);
    index.tokenizers().register(name, analyzer);
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 20_000_000).unwrap();
    writer.add_document(doc!(text => value)).unwrap();
    writer.commit().unwrap();
    dir
}

fn stamped_name() -> String {
    format!("linky@{}", LinkyTokenizer::default().fingerprint())
}

#[test]
fn filters_are_kept_if_they_are_given_and_never_lost() {
    let stemmed =
        |it: &LinkyTokenizer| TextAnalyzer::builder(it.clone()).filter(Stemmer::default()).build();
    let (old, new) = (LinkyTokenizer::default(), LinkyTokenizer::morphemes());
    for name in ["linky", &stamped_name()] {
        let dir = index_one(name, stemmed(&old), "猫がrunning".into());
        let (others, meta) =
            (TokenizerManager::default(), std::fs::read(dir.path().join("meta.json")).unwrap());
        if name != "linky" {
            assert!(reindex(&new, dir.path()).unwrap_err().to_string().contains("filters"));
        }
        others.register(name, stemmed(&old));
        assert!(new.reindex(&dir, &others, |_, _| {}).unwrap_err().to_string().contains("filters"));
        assert_eq!(std::fs::read(dir.path().join("meta.json")).unwrap(), meta);

        // The field `other` shares a stamped name, and so its filters.
        others.register("linky", stemmed(&new));
        let index = new.reindex(&dir, &others, |_, _| {}).unwrap();
        assert_eq!([count(&index, "text:runs"), count(&index, "text:猫")], [1, 1], "{name}");
        assert_eq!(others.get("linky").unwrap().token_stream("runs").next().unwrap().text, "run");
    }
}

#[test]
fn pre_tokenized_values_are_not_tokenized_again() {
    let tokenizer = LinkyTokenizer::default();
    let token = Token { text: "neko".into(), position: 0, offset_to: 3, ..Token::default() };
    let value = PreTokenizedString { text: "猫".into(), tokens: vec![token] };
    for (name, analyzer) in [
        (&*stamped_name(), tokenizer.clone().into()),
        ("raw", TokenizerManager::default().get("raw").unwrap()),
    ] {
        let dir = index_one(name, analyzer, value.clone().into());
        for new in [&tokenizer, &LinkyTokenizer::morphemes()] {
            let message = reindex(new, dir.path()).unwrap_err().to_string();
            assert!(message.contains("`text`") && message.contains("pre-tokenized"), "{message}");
        }
    }
}

#[test]
fn a_tie_breaker_is_numbered_anew() {
    let (dir, tokenizer, mut schema) =
        (tempfile::tempdir().unwrap(), LinkyTokenizer::default(), Schema::builder());
    let text = schema.add_text_field("text", tokenizer.text_options() | STORED);
    schema.add_tie_breaker_field("tie");
    let index = Index::create_in_dir(&dir, schema.build()).unwrap();
    tokenizer.register(&index);
    let mut writer: IndexWriter = index.writer(20_000_000).unwrap();
    writer.add_document(doc!(text => "猫")).unwrap();
    writer.commit().unwrap();
    drop(writer);
    let index = reindex(&LinkyTokenizer::morphemes(), dir.path()).unwrap();
    let searcher = index.reader().unwrap().searcher();
    assert!(searcher.segment_reader(0).fast_fields().i64("tie").unwrap().first(0).is_some());
    assert_eq!(count(&index, "text:猫"), 1);
}

#[test]
fn tantivy_clears_up_the_segments_of_a_reindexing() {
    let (dir, tokenizer) = (tempfile::tempdir().unwrap(), LinkyTokenizer::default());
    make_index(dir.path(), &tokenizer, tokenizer.text_options() | STORED);
    reindex(&tokenizer, dir.path()).unwrap();
    let mut writer: IndexWriter = Index::open_in_dir(&dir).unwrap().writer(20_000_000).unwrap();
    writer.delete_all_documents().unwrap();
    writer.commit().unwrap();
    writer.garbage_collect_files().wait().unwrap();
    assert_eq!(store_files(dir.path()), 0);
}

#[test]
fn fast_fields_keep_their_values_and_tokenizers() {
    let (dir, tokenizer, mut schema) =
        (tempfile::tempdir().unwrap(), LinkyTokenizer::default(), Schema::builder());
    schema.add_text_field("text", (tokenizer.text_options() | STORED).set_fast("linky"));
    schema.add_text_field("label", (TEXT | STORED).set_fast("own"));
    schema.add_text_field("tag", STRING | FAST);
    schema.add_u64_field("size", FAST);
    schema.add_i64_field("rank", INDEXED | FAST);
    schema.add_f64_field("price", FAST);
    schema.add_bool_field("sold", INDEXED | FAST);
    schema.add_date_field("day", FAST);
    schema.add_ip_addr_field("host", FAST);
    schema.add_bytes_field("code", INDEXED | FAST);
    schema.add_facet_field("kind", FacetOptions::default());
    let index = Index::create_in_dir(&dir, schema.build()).unwrap();
    tokenizer.register(&index);
    let others = TokenizerManager::default();
    index.fast_field_tokenizer().register("own", others.get("en_stem").unwrap());
    index.fast_field_tokenizer().register("linky", tokenizer.clone());
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 20_000_000).unwrap();
    for json in [
        r#"{"tag": "gone", "size": 9}"#,
        r#"{"text": "犬"}"#,
        r#"{"text": "猫", "label": "Cats", "tag": ["b", "a"], "size": [1, 2], "rank": -3, "price": 2.0, "sold": true,
            "day": "2020-01-01T00:00:00Z", "host": "192.0.2.1", "code": "YWJj", "kind": "/a/b"}"#,
    ] {
        writer
            .add_document(tantivy::TantivyDocument::parse_json(&index.schema(), json).unwrap())
            .unwrap();
    }
    writer.delete_term(Term::from_field_text(index.schema().get_field("tag").unwrap(), "gone"));
    writer.commit().unwrap();
    drop(writer);

    assert!(
        reindex(&tokenizer, dir.path())
            .unwrap_err()
            .to_string()
            .contains("`own`, which was not given")
    );
    others.register("own", others.get("en_stem").unwrap());
    let index = tokenizer.reindex(&dir, &others, |_, _| {}).unwrap();
    let all = "+text:猫 +tag:a +tag:b +size:[1 TO 1] +size:[2 TO 2] +rank:-3 +price:[2 TO 2] +sold:true +code:YWJj \
               +day:[2020-01-01T00:00:00Z TO *] +host:[192.0.2.1 TO 192.0.2.1] +kind:\"/a/b\" +label:[cat TO cat]";
    assert_eq!([count(&index, all), count(&index, "size:[0 TO 9]"), count(&index, "*")], [1, 1, 2]);
}
