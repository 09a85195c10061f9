//! The terms of an index that another engine holds.

use std::io;

/// What a [`Vocabulary`](super::Vocabulary) asks of some fields when it has no segments to read.
pub trait RemoteTerms {
    /// How many tokens the fields hold.
    fn tokens(&self) -> u64;

    /// In how many documents a term stands, counting each field apart. Deleted ones may count.
    fn doc_freq(&self, term: &str) -> u64;

    /// How many live documents have some terms side by side. It may stop counting at `most`.
    fn count_run(&self, terms: &[&str], most: usize) -> u64;

    /// How many live documents have both terms.
    fn count_both(&self, terms: [&str; 2]) -> u64;

    /// The terms that fit any of the patterns, and perhaps others.
    fn matching(&self, patterns: Vec<Pattern>) -> io::Result<Vec<String>>;
}

/// The terms that start in one way.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern {
    pub start: String,
    /// What follows one more character. `None` if anything may follow the start.
    pub end: Option<String>,
}
