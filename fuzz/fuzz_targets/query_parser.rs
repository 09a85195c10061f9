//! Any query parses, searches and highlights, in each mode.
#![no_main]

use std::sync::LazyLock;

use tantivy::collector::TopDocs;
use tantivy::schema::Schema;
use tantivy::{Index, Searcher, doc};
use tantivy_linky::{LinkyQueryParser, LinkyTokenizer, MatchMode};

const TEXTS: [&str; 3] = [
    "関西国際空港で山田太郎さんに手を貸した。",
    "東京都の高等学校で地球温暖化のテスト",
    "New YorkのC++とコーヒー",
];

static LIBRARY: LazyLock<(Searcher, LinkyQueryParser)> = LazyLock::new(|| {
    let builder = LinkyTokenizer::builder().user_word("a b").synonyms(["高校", "高等学校", "x y"]);
    let (tokenizer, mut schema) = (builder.build().unwrap(), Schema::builder());
    let field = schema.add_text_field("text", tokenizer.text_options());
    let index = Index::create_in_ram(schema.build());
    tokenizer.register(&index);
    let mut writer = index.writer_with_num_threads(1, 20_000_000).unwrap();
    for text in TEXTS {
        writer.add_document(doc!(field => text)).unwrap();
    }
    writer.commit().unwrap();
    (
        index.reader().unwrap().searcher(),
        LinkyQueryParser::new(&index, &tokenizer, &[field]).unwrap(),
    )
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let (typed, (searcher, parser)) =
        (tantivy_linky_fuzz::text(&bytes[..bytes.len().min(1000)]), &*LIBRARY);
    let mode = if options & 1 == 0 { MatchMode::All } else { MatchMode::Any };
    let parser = parser.clone().match_mode(mode).prefix(options & 2 != 0);
    let query = parser.parse(searcher, &typed).unwrap();
    let hits = searcher.search(&query, &TopDocs::with_limit(2).order_by_score()).unwrap();
    assert!(hits.iter().all(|(score, _)| score.is_finite()));
    let max_chars = usize::from(options >> 2);
    let snippet = query.snippet(&typed, max_chars);
    assert!(snippet.text.chars().count() <= max_chars);
    assert!(snippet.to_html().len() >= snippet.text.len());
});
