//! Notices a fall in ranking or in the recovery from typos, and a rise in false hits, with no outside data.
//!
//! The passages and questions of data/questions.tsv are model-written. They come in groups on one
//! subject, so that the words of a question are spread over rivals. Each floor lies a little under
//! today's score.
#![cfg(feature = "query")]

mod common;

use common::{Library, analyses};
use tantivy_linky::{LinkyTokenizer, MatchMode};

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

/// How many of a table's `hit` rows are found, and how many of its `miss` rows.
fn found(tokenizer: LinkyTokenizer, table: &str, mode: MatchMode) -> [f64; 2] {
    let rows = Vec::from_iter(table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))));
    let texts = rows.iter().map(|row| row[1]).chain(self::rows().into_iter().map(|row| row[0]));
    let library = Library::with(tokenizer, &Vec::from_iter(texts));
    let parser = library.parser.clone().match_mode(mode);
    ["hit", "miss"].map(|expected| {
        let rows = rows.iter().filter(|row| row[3] == expected);
        let is_found = |row: &&Vec<&str>| {
            library.run(&parser.parse(&library.searcher, row[2]).unwrap()).contains(&row[1])
        };
        rows.clone().filter(is_found).count() as f64 / rows.count() as f64
    })
}

/// `Auto` has more, since it relaxes wherever nothing else is found.
#[test]
fn false_hits_stay_rare_among_other_passages() {
    for (name, tokenizer) in analyses() {
        for (mode, ceiling) in [(MatchMode::All, 0.03), (MatchMode::Auto, 0.33)] {
            let [right, false_hits] =
                found(tokenizer.clone(), include_str!("data/precision.tsv"), mode);
            assert!(
                right >= 0.97 && false_hits <= ceiling,
                "{name} in {mode:?}: {right}, {false_hits}"
            );
        }
    }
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
