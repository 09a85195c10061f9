//! Any query parses, searches, highlights and completes, in each edition and mode. Pruning changes
//! no hit.
#![no_main]

use std::sync::LazyLock;

use tantivy::collector::{Count, TopDocs};
use tantivy::query::Query;
use tantivy::schema::{FAST, INDEXED, STORED, Schema, TEXT};
use tantivy::{Index, Searcher, TantivyDocument};
use tantivy_linky::{Edition, Error, LinkyQueryParser, LinkyTokenizer, MatchMode};
use tantivy_linky_fuzz::{EDITIONS, text};

const DOCUMENTS: [&str; 4] = [
    r#"{"text": "関西国際空港で山田太郎さんに手を貸した。", "year": 2020, "meta": {"a": "京都", "b": 3}}"#,
    r#"{"text": "東京都の高等学校で地球温暖化のテスト", "en": "lord of the rings"}"#,
    r#"{"text": "New YorkのC++とコーヒー。ls -la。NOT NULL のリクエスト"}"#,
    r#"{"text": "2024年4月1日10時30分、佐々木さんは3丁目5番2号でスマートフォンを買った。"}"#,
];
const MODES: [MatchMode; 3] = [MatchMode::All, MatchMode::Any, MatchMode::Auto];

static LIBRARIES: LazyLock<[(Searcher, LinkyQueryParser); EDITIONS.len()]> =
    LazyLock::new(|| EDITIONS.map(library));

fn library(edition: Edition) -> (Searcher, LinkyQueryParser) {
    let builder = LinkyTokenizer::builder().edition(edition).user_word("a b");
    let tokenizer = builder.synonyms(["高校", "高等学校", "x y"]).build().unwrap();
    let mut schema = Schema::builder();
    let text = schema.add_text_field("text", tokenizer.text_options() | STORED);
    let english = schema.add_text_field("en", TEXT);
    schema.add_u64_field("year", INDEXED | FAST);
    schema.add_json_field("meta", TEXT | FAST);
    let index = Index::create_in_ram(schema.build());
    tokenizer.register(&index);
    let mut writer = index.writer_with_num_threads(1, 20_000_000).unwrap();
    for json in DOCUMENTS {
        writer.add_document(TantivyDocument::parse_json(&index.schema(), json).unwrap()).unwrap();
    }
    writer.commit().unwrap();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[text, english]).unwrap();
    (index.reader().unwrap().searcher(), parser)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let (options, typed) = (usize::from(options), text(&bytes[..bytes.len().min(1000)]));
    let (searcher, parser) = &LIBRARIES[bytes.len() % EDITIONS.len()];
    let parser = parser.clone().match_mode(MODES[options % 3]).prefix(options & 2 != 0);
    let query = match parser.parse(searcher, &typed) {
        Err(Error::QueryTooDeep { .. }) => return,
        parsed => parsed.unwrap(),
    };
    let top = || TopDocs::with_limit(2).order_by_score();
    let hits = searcher.search(&query, &top()).unwrap();
    let (unpruned, _) = searcher.search(&query, &(top(), Count)).unwrap();
    assert_eq!(hits.len(), unpruned.len());
    for ((score, address), (other, _)) in hits.into_iter().zip(unpruned) {
        let explained = query.explain(searcher, address).unwrap().value();
        assert!([other, explained].iter().all(|it| (it - score).abs() <= 1e-4 * score.max(1.0)));
    }
    let max_chars = options >> 2;
    let snippet = query.snippet(&typed, max_chars);
    assert!(snippet.text.chars().count() <= max_chars);
    assert!(snippet.to_html().len() >= snippet.text.len());
    assert!(parser.complete(searcher, &typed, 3).unwrap().len() <= 3);
});
