//! The time from a typed query to its ten best documents.

use anyhow::Result;
use tantivy::collector::TopDocs;
use tantivy::query::{BooleanQuery, Occur, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::tokenizer::{TokenStream, Tokenizer};
use tantivy::{Searcher, Term};
use tantivy_linky::{Edition, LinkyQueryParser, LinkyTokenizer, MatchMode};

use super::index::build;
use crate::adapter::LinderaTokenizer;
use crate::engine::{Name, PeerFolder};
use crate::measure::{interleave, median, print_table, quantile, ratio, timed};

const TOP_DOCUMENTS: usize = 10;

/// In pairs, each with the base of its ratio first.
const CASES: [(Name, MatchMode); 4] = [
    (Name::Lindera, MatchMode::All),
    (Name::Default, MatchMode::All),
    (Name::Lindera, MatchMode::Any),
    (Name::Default, MatchMode::Any),
];

/// `LinkyQueryParser` against Lindera's tokens in a plain term query, each on its own index.
pub fn run(peers: &PeerFolder, texts: &[String], queries: &[String], rounds: usize) -> Result<()> {
    let mut lindera = LinderaTokenizer::new(&peers.segmenter()?, true);
    let (tokenizer, field) = (LinkyTokenizer::new(Edition::V2), Field::from_field_id(0));
    let lindera_index = build(&[lindera.clone().into()], texts)?;
    let index = build(&[tokenizer.clone().into()], texts)?;
    let results = interleave(&CASES, rounds, |&(name, mode)| {
        if name == Name::Lindera {
            let searcher = lindera_index.reader()?.searcher();
            pass(&searcher, queries, |text| Ok(term_query(&mut lindera, field, mode, text)))
        } else {
            let searcher = index.reader()?.searcher();
            let parser = LinkyQueryParser::new(&index, &tokenizer, &[field])?;
            let parser = parser.match_mode(mode);
            pass(&searcher, queries, |text| Ok(parser.parse(&searcher, text)?))
        }
    })?;
    let micros =
        |case: usize, figure: fn(&Pass) -> f64| 1e6 * median(results[case].iter().map(figure));
    print_table(
        &format!(
            "Search: {} queries on {} documents, top {TOP_DOCUMENTS}",
            queries.len(),
            texts.len()
        ),
        ["tokens", "match", "median, µs", "× lindera", "parsing, µs", "95%, µs", "with hits"],
        CASES.iter().enumerate().map(|(case, (name, mode))| {
            let middle = micros(case, |pass| pass.median_seconds);
            [
                name.to_string(),
                format!("{mode:?}").to_lowercase(),
                format!("{middle:.1}"),
                ratio(middle, Some(micros(case - case % 2, |pass| pass.median_seconds))),
                format!("{:.1}", micros(case, |pass| pass.parsing_seconds)),
                format!("{:.1}", micros(case, |pass| pass.slow_seconds)),
                format!("{:.1}%", 100.0 * results[case][0].share_with_hits),
            ]
        }),
    );
    Ok(())
}

/// The figures of one pass over the queries.
pub struct Pass {
    pub median_seconds: f64,
    /// The median of parsing alone.
    parsing_seconds: f64,
    /// The 95th percentile.
    slow_seconds: f64,
    share_with_hits: f64,
}

pub fn pass<Q: Query>(
    searcher: &Searcher,
    queries: &[String],
    mut parse: impl FnMut(&str) -> Result<Q>,
) -> Result<Pass> {
    let collector = TopDocs::with_limit(TOP_DOCUMENTS).order_by_score();
    let (mut parsing, mut whole, mut with_hits) = (Vec::new(), Vec::new(), 0);
    for text in queries {
        let (parse_seconds, query) = timed(|| parse(text));
        let (search_seconds, hits) = timed(|| anyhow::Ok(searcher.search(&query?, &collector)?));
        with_hits += usize::from(!hits?.is_empty());
        parsing.push(parse_seconds);
        whole.push(parse_seconds + search_seconds);
    }
    Ok(Pass {
        median_seconds: median(whole.iter().copied()),
        parsing_seconds: median(parsing),
        slow_seconds: quantile(whole, 0.95),
        share_with_hits: with_hits as f64 / queries.len() as f64,
    })
}

/// A flat intersection or union of terms, the shapes that tantivy prunes with block-WAND.
fn term_query(
    lindera: &mut LinderaTokenizer,
    field: Field,
    mode: MatchMode,
    text: &str,
) -> BooleanQuery {
    let occur = if mode == MatchMode::All { Occur::Must } else { Occur::Should };
    let mut clauses: Vec<(Occur, Box<dyn Query>)> = Vec::new();
    lindera.token_stream(text).process(&mut |token| {
        let term = Term::from_field_text(field, &token.text);
        clauses.push((occur, Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs))));
    });
    BooleanQuery::new(clauses)
}
