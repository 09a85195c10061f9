//! The documents that a query is read against: those of a searcher, or of a cluster. Under a
//! filter it knows of no others.

mod lists;
mod local;
mod masks;
mod part;
mod pattern;

use std::cell::Cell;

use tantivy::schema::Field;

use super::deadline::Deadline;
use super::plan::Plan;
use crate::Result;
pub use local::LocalCorpus;
pub use masks::Masks;
pub use pattern::{Anchor, Pattern};

/// How many steps through positions one task may take.
pub const CURSORY: u64 = 1500;

/// A number of documents, and the steps that it took to count them.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub docs: u64,
    pub steps: u64,
}

pub trait Corpus {
    /// Differs once the documents do. `None` if no answer may be remembered.
    fn version(&self) -> Option<u64>;

    /// Whether the likely words of a keyword, or of a sentence, are to be taken as they are typed.
    /// A cluster searches first, and doubts them only if that finds nothing.
    fn is_hasty(&self, _is_keyword: bool) -> bool {
        false
    }

    fn docs(&self) -> u64;

    /// How many tokens some fields hold.
    fn tokens(&self, fields: &[Field]) -> u64;

    /// In how many documents a term stands, counting each field apart. Deleted ones may count.
    fn doc_freq(&self, fields: &[Field], term: &str) -> Result<u64>;

    /// How many live documents have some terms side by side. Past `most` it may be an estimate.
    fn count_phrase(&self, fields: &[Field], terms: &[&str], most: usize) -> Result<Count>;

    /// How many live documents have both terms.
    fn count_both(&self, fields: &[Field], terms: [&str; 2]) -> Result<u64>;

    /// The terms that fit any of the patterns, each with its [`doc_freq`](Self::doc_freq). It may
    /// stop after `most` for each.
    fn terms_matching(
        &self,
        fields: &[Field],
        patterns: &[Pattern],
        most: usize,
    ) -> Result<Vec<(String, u64)>>;

    /// What up to `most` documents that match have stored in a field.
    fn sample_texts(&self, field: Field, plan: &Plan, most: usize) -> Result<Vec<String>>;

    /// How many live documents match. Past `most` it may be an estimate.
    fn count_matches(&self, plan: &Plan, most: usize) -> Result<u64>;

    /// Whether any live document matches.
    fn has_match(&self, plan: &Plan) -> Result<bool> {
        Ok(self.count_matches(plan, 1)? > 0)
    }
}

/// Some fields of a corpus, with an account of the work that is done in them.
pub struct Vocabulary<'a> {
    pub corpus: &'a dyn Corpus,
    pub fields: &'a [Field],
    deadline: Deadline,
    steps: Cell<u64>,
}

/// Bounds a task that looks for many phrases, whatever the size of the index.
pub struct Effort<'a> {
    steps: &'a Cell<u64>,
    limit: u64,
}

impl Effort<'_> {
    pub fn is_left(&self) -> bool {
        self.steps.get() < self.limit
    }
}

impl<'a> Vocabulary<'a> {
    pub fn new(corpus: &'a dyn Corpus, fields: &'a [Field], deadline: Deadline) -> Self {
        Vocabulary { corpus, fields, deadline, steps: Cell::new(0) }
    }

    /// Starts a task.
    pub fn effort(&self, steps: u64) -> Effort<'_> {
        Effort { steps: &self.steps, limit: self.steps.get() + steps }
    }

    pub fn tokens(&self) -> f64 {
        self.corpus.tokens(self.fields) as f64
    }

    pub fn doc_freq(&self, term: &str) -> Result<u64> {
        self.corpus.doc_freq(self.fields, term)
    }

    /// See [`Corpus::count_phrase`].
    pub fn count(&self, terms: &[&str], most: usize) -> Result<u64> {
        if terms.len() > 1 {
            self.deadline.check()?;
        }
        let Count { docs, steps } = self.corpus.count_phrase(self.fields, terms, most)?;
        self.steps.set(self.steps.get() + steps);
        Ok(docs)
    }

    /// Whether a live document has some terms side by side.
    pub fn has_phrase(&self, terms: &[&str]) -> Result<bool> {
        Ok(self.count(terms, 1)? > 0)
    }

    pub fn contains(&self, term: &str) -> Result<bool> {
        self.has_phrase(&[term])
    }

    /// See [`Corpus::terms_matching`].
    pub fn terms_matching(&self, patterns: &[Pattern], most: usize) -> Result<Vec<(String, u64)>> {
        self.deadline.check()?;
        self.corpus.terms_matching(self.fields, patterns, most)
    }
}
