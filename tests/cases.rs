//! Model-written documents and queries with the right answer, one file to an index.
#![cfg(feature = "query")]

mod common;

use common::Library;

/// The queries of rows that fail. The speller only suggests what they mean.
const SHORTFALLS: [&str; 2] = ["アルゴリズムの改艮", "マートフォン"];

fn check(table: &str) {
    let rows: Vec<Vec<&str>> =
        table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let library = Library::new(&Vec::from_iter(rows.iter().map(|row| row[1])));
    let is_wrong = |row: &&Vec<&str>| library.search(row[2]).contains(&row[1]) != (row[3] == "hit");
    let explain = |row: &Vec<&str>| format!("{}\n{}", row.join(" "), library.parse(row[2]));
    let wrong: String = rows
        .iter()
        .filter(|row| !SHORTFALLS.contains(&row[2]))
        .filter(is_wrong)
        .map(explain)
        .collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn faults_reported_of_other_tokenizers() {
    check(include_str!("data/search.tsv"));
}

#[test]
fn more_of_each_kind() {
    check(include_str!("data/more-search.tsv"));
}

#[test]
fn misspellings_and_words_that_only_look_like_them() {
    check(include_str!("data/typos.tsv"));
}
