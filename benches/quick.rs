//! `cargo bench`: tokenizing, indexing and searching beside tantivy's character bigrams.
//!
//! The documents are the repository's sample sentences in a seeded order. Their vocabulary is small
//! and fits the processor's caches, so the figures serve to compare two commits. The crate in
//! benches/src measures real text and real peers: see docs/performance.md.

use std::hint::black_box;
use std::time::Instant;

use tantivy::collector::TopDocs;
use tantivy::query::{Query, QueryParser};
use tantivy::schema::{Field, Schema, TEXT};
use tantivy::tokenizer::{NgramTokenizer, TextAnalyzer};
use tantivy::{Index, IndexWriter, Searcher, doc};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const DOCUMENT_COUNT: usize = 5_000;
const ROUNDS: usize = 5;
const QUERIES: [&str; 6] =
    ["関西国際空港", "京都 紅葉", "新幹線", "手を貸す", "天気予報", "会議室"];
const QUERY_REPEATS: usize = 50;
const COLUMNS: [&str; 4] = ["tokenize, ms/MB", "index, ms/MB", "index, kB", "query, µs"];

fn main() -> Result<()> {
    let documents = documents();
    let all = LinkyTokenizer::builder().edition(Edition::V3);
    let morphemes = all.clone().linky(false).locutions(false).names(false);
    let contenders = [
        ("character bigrams", None),
        ("morphemes", Some(morphemes.build()?)),
        ("all tokens", Some(all.build()?)),
    ];
    // The contenders take turns, so that a busy spell of the machine slows them alike.
    let mut best = [[f64::MAX; COLUMNS.len()]; 3];
    for _ in 0..ROUNDS {
        for ((_, tokenizer), best) in contenders.iter().zip(&mut best) {
            for (cost, best) in costs(tokenizer.as_ref(), &documents)?.into_iter().zip(best) {
                *best = best.min(cost);
            }
        }
    }
    println!("{DOCUMENT_COUNT} documents, best of {ROUNDS} rounds. Less is better; bigrams = 1.");
    println!("{:18}{}", "", COLUMNS.map(|column| format!("{column:>18}")).concat());
    for ((name, _), costs) in contenders.iter().zip(best) {
        let cell = |(cost, base): (&f64, f64)| format!("{cost:>11.1} ({:.2})", cost / base);
        println!("{name:18}{}", String::from_iter(costs.iter().zip(best[0]).map(cell)));
    }
    Ok(())
}

fn documents() -> Vec<String> {
    let samples =
        [include_str!("../examples/documents.txt"), include_str!("../tests/fixtures/texts.txt")];
    let is_prose = |line: &&str| line.ends_with('。') && !line.contains('\\');
    let sentences = Vec::from_iter(samples.into_iter().flat_map(str::lines).filter(is_prose));
    let mut rng = fastrand::Rng::with_seed(1);
    let document = |_| (0..6).map(|_| sentences[rng.usize(..sentences.len())]).collect();
    (0..DOCUMENT_COUNT).map(document).collect()
}

/// One round's figures for [`COLUMNS`]. Without a tokenizer, they are those of bigrams.
fn costs(tokenizer: Option<&LinkyTokenizer>, documents: &[String]) -> Result<[f64; 4]> {
    let mut analyzer: TextAnalyzer = match tokenizer {
        Some(tokenizer) => tokenizer.clone().into(),
        None => NgramTokenizer::all_ngrams(2, 2)?.into(),
    };
    let megabytes = documents.iter().map(String::len).sum::<usize>() as f64 / 1e6;
    let start = Instant::now();
    for document in documents {
        analyzer.token_stream(document).process(&mut |token| _ = black_box(token));
    }
    let tokenizing = start.elapsed().as_secs_f64() * 1e3 / megabytes;

    let start = Instant::now();
    let (index, field) = build_index(analyzer, documents)?;
    let indexing = start.elapsed().as_secs_f64() * 1e3 / megabytes;

    let searcher = index.reader()?.searcher();
    let kilobytes = searcher.space_usage()?.total().get_bytes() as f64 / 1e3;
    let searching = match tokenizer {
        Some(tokenizer) => {
            let parser = LinkyQueryParser::new(&index, tokenizer, &[field])?;
            query_micros(&searcher, |query| Ok(parser.parse(&searcher, query)?))?
        }
        None => {
            let parser = QueryParser::for_index(&index, vec![field]);
            query_micros(&searcher, |query| Ok(parser.parse_query(query)?))?
        }
    };
    Ok([tokenizing, indexing, kilobytes, searching])
}

fn build_index(analyzer: TextAnalyzer, documents: &[String]) -> Result<(Index, Field)> {
    let mut schema = Schema::builder();
    let field = schema.add_text_field("text", TEXT);
    let index = Index::create_in_ram(schema.build());
    index.tokenizers().register("default", analyzer);
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 100_000_000)?;
    for document in documents {
        writer.add_document(doc!(field => document.as_str()))?;
    }
    writer.commit()?;
    Ok((index, field))
}

/// The mean time to parse a query and find its ten best documents.
fn query_micros<Q: Query>(searcher: &Searcher, parse: impl Fn(&str) -> Result<Q>) -> Result<f64> {
    let start = Instant::now();
    for query in QUERIES.repeat(QUERY_REPEATS) {
        let hits = searcher.search(&parse(query)?, &TopDocs::with_limit(10).order_by_score())?;
        assert!(!hits.is_empty(), "{query} finds nothing, so its time means nothing");
    }
    Ok(start.elapsed().as_secs_f64() * 1e6 / (QUERIES.len() * QUERY_REPEATS) as f64)
}
