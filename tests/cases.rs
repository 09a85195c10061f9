//! Model-written documents and queries with the right answer, one file to an index.
#![cfg(feature = "query")]

mod common;

use common::cases::{EVERYWHERE, check};

/// It has no term for % or ℃.
const FIRST: &[&str] = &["edition 1"];

#[test]
fn faults_reported_of_other_tokenizers() {
    check(include_str!("data/search.tsv"), &[]);
}

#[test]
fn words_that_only_look_like_hits() {
    check(include_str!("data/precision.tsv"), &[("50%", FIRST)]);
}

#[test]
fn more_words_that_only_look_like_hits() {
    check(include_str!("data/more-precision.tsv"), &[("30%", FIRST), ("5℃", FIRST)]);
}

#[test]
fn more_of_each_kind() {
    check(include_str!("data/more-search.tsv"), &[]);
}

#[test]
fn misspellings_and_words_that_only_look_like_them() {
    // The speller only suggests what the known failure means.
    check(include_str!("data/typos.tsv"), &[("マートフォン", EVERYWHERE)]);
}
