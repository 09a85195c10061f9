//! Notices a fall in ranking or in the recovery from typos, with no outside data.
//!
//! The passages and questions of data/questions.tsv are model-written. They come in groups on one
//! subject, so that the words of a question are spread over rivals. Each floor lies a little under
//! today's score.
#![cfg(feature = "query")]

mod common;

use common::{Library, analyses};
use tantivy_linky::MatchMode;

/// A passage, a question about it, its keywords, and those with a slip.
fn rows() -> Vec<Vec<&'static str>> {
    let lines = include_str!("data/questions.tsv").lines().skip(1);
    lines.map(|line| line.split('\t').collect()).collect()
}

/// The mean reciprocal rank of each row's passage for the query in a column.
fn score(library: &Library, mode: MatchMode, column: usize) -> f64 {
    let (parser, rows) = (library.parser.clone().match_mode(mode), rows());
    let reciprocal = |row: &Vec<&str>| {
        let hits = library.run(&parser.parse(&library.searcher, row[column]).unwrap());
        hits.iter().position(|&hit| hit == row[0]).map_or(0.0, |rank| 1.0 / (rank + 1) as f64)
    };
    rows.iter().map(reciprocal).sum::<f64>() / rows.len() as f64
}

#[test]
fn questions_keywords_and_slips_find_their_passages() {
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &Vec::from_iter(rows().iter().map(|row| row[0])));
        let scores =
            [(MatchMode::Auto, 1), (MatchMode::Auto, 2), (MatchMode::Auto, 3), (MatchMode::All, 3)]
                .map(|(mode, column)| score(&library, mode, column));
        let floors = [0.83, 0.98, 0.95, 0.8];
        assert!(scores.iter().zip(floors).all(|(it, floor)| *it >= floor), "{name}: {scores:?}");
    }
}
