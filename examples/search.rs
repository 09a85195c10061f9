//! Indexes a few dozen sentences and searches them: `cargo run --release --example search [QUERY]`.

use std::io::IsTerminal;

use tantivy::collector::TopDocs;
use tantivy::schema::{Schema, Value};
use tantivy::{Index, TantivyDocument, doc};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer, MatchMode};

const SAMPLE_QUERIES: [&str; 6] = [
    "関西国際空港",
    "京都の紅葉",
    "手を貸す",
    "ばいおりん",
    "地球温段化",
    "京都の紅葉はいつが見頃ですか",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let tokenizer = LinkyTokenizer::new(Edition::V3);
    let mut schema = Schema::builder();
    let body = schema.add_text_field("body", tokenizer.text_options().set_stored());
    let index = Index::create_in_ram(schema.build());
    tokenizer.register(&index);
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[body])?.match_mode(MatchMode::Auto);

    let mut writer = index.writer(50_000_000)?;
    for text in include_str!("documents.txt").lines() {
        writer.add_document(doc!(body => text))?;
    }
    writer.commit()?;
    let searcher = index.reader()?.searcher();

    let typed = std::env::args().skip(1).collect::<Vec<_>>().join(" ");
    let inputs = if typed.is_empty() { SAMPLE_QUERIES.to_vec() } else { vec![typed.as_str()] };
    for input in inputs {
        let query = parser.parse(&searcher, input)?;
        let hits = searcher.search(&query, &TopDocs::with_limit(5).order_by_score())?;
        println!("{input}: {} found", hits.len());
        for (score, address) in hits {
            let document: TantivyDocument = searcher.doc(address)?;
            let text = document.get_first(body).and_then(|value| value.as_str());
            let snippet = query.snippet(text.unwrap_or_default(), 40);
            let shown =
                if std::io::stdout().is_terminal() { snippet.to_ansi() } else { snippet.to_html() };
            println!("  {score:5.2}  {shown}");
        }
    }
    Ok(())
}
