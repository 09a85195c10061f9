//! The weighted terms that score a query.

use foldhash::{HashSet, HashSetExt};
use serde::Serialize;

/// The most terms that score one query. Those of least weight go first.
const MAX_TERMS: usize = 1024;

/// An index term, and its share in a document's score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WeightedTerm {
    /// The term.
    pub text: String,
    /// The factor on its BM25 score: 1 for a content word as typed.
    pub weight: f32,
    /// The term that it stands in for. It never counts as rarer than that one.
    #[serde(skip)]
    pub(crate) rival: Option<String>,
}

impl WeightedTerm {
    pub(crate) fn new(text: &str, weight: f32) -> WeightedTerm {
        WeightedTerm { text: text.to_owned(), weight, rival: None }
    }
}

/// Each term once, with its greatest weight, heaviest first.
pub fn merge<'a>(terms: impl IntoIterator<Item = &'a WeightedTerm>) -> Vec<&'a WeightedTerm> {
    let mut terms: Vec<_> = terms.into_iter().collect();
    terms.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut seen = HashSet::with_capacity(terms.len());
    terms.retain(|term| seen.insert(&term.text));
    terms.truncate(MAX_TERMS);
    terms
}
