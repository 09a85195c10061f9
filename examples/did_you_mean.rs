//! Searches with misspelled queries, and shows what may have been meant.
//!
//! `cargo run --release --example did_you_mean [QUERY]...`

use tantivy::collector::TopDocs;
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::{Index, doc};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer};

const TEXTS: [&str; 4] = [
    "地球温暖化の対策を話し合った。",
    "国土地理院が地図を更新した。",
    "図書館でプログラミングを学ぶ。",
    "東北を旅行した。",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer("linky")
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    let mut schema = Schema::builder();
    let body = schema.add_text_field("body", TextOptions::default().set_indexing_options(indexing));
    let (index, tokenizer) =
        (Index::create_in_ram(schema.build()), LinkyTokenizer::new(Edition::V3));
    index.tokenizers().register("linky", tokenizer.clone());
    let mut writer = index.writer_with_num_threads(1, 50_000_000)?;
    for text in TEXTS {
        writer.add_document(doc!(body => text))?;
    }
    writer.commit()?;
    let searcher = index.reader()?.searcher();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[body])?;

    let mut queries: Vec<String> = std::env::args().skip(1).collect();
    if queries.is_empty() {
        queries =
            ["地球温段化 対策", "国士地理院", "プログラミンク", "東京"].map(String::from).into();
    }
    for typed in queries {
        println!("{typed}");
        let query = parser.parse(&searcher, &typed)?;
        for suggestion in query.suggestions() {
            println!("  did you mean {}? ({:.2})", suggestion.query, suggestion.probability);
        }
        for (_, address) in searcher.search(&query, &TopDocs::with_limit(3).order_by_score())? {
            println!("  {}", query.snippet(TEXTS[address.doc_id as usize], 40).to_html());
        }
    }
    Ok(())
}
