//! What one search has learned of the cluster's documents, and what it still wants to know.
//!
//! The parser asks hundreds of small questions, and a round trip for each would be too slow. So
//! a question that is new gets a guess for an answer, and is noted. The notes are then asked all
//! at once, and the query is read again, until it has been read without a guess.

use std::cell::RefCell;
use std::collections::BTreeSet;

use foldhash::HashMap;
use serde_json::{Value, json};
use tantivy::schema::Field;

use super::dsl;
use super::mapping::{TEXT, TITLE, stored};
use crate::query::corpus::Pattern;
use crate::query::deadline::Deadline;

/// For so many rounds the guess is yes, so that a clean query never reaches the speller. Then it is
/// no, which makes the speller show all of its candidates at once.
const HOPEFUL_ROUNDS: usize = 2;
/// A hopeful guess of how many documents there are, have a term, and have several together.
const GUESSED_DOCS: u64 = 1_000_000;
const GUESSED_DOC_FREQ: u64 = 1000;
const GUESSED_COUNT: u64 = 100;

/// A number for each field of the schema.
pub type ByField = [u64; 3];

#[derive(Default)]
pub struct Facts {
    pub rounds: usize,
    /// The most clauses of one query.
    pub max_clauses: usize,
    pub deadline: Deadline,
    pub totals: Option<Totals>,
    pub doc_freqs: HashMap<String, ByField>,
    /// The `hits` of each search, by its body.
    pub searches: HashMap<String, Value>,
    /// The patterns that were asked about, and the terms that fit them.
    pub patterns: BTreeSet<Pattern>,
    pub listed: BTreeSet<String>,
    pub open: RefCell<Questions>,
}

#[derive(Default)]
pub struct Totals {
    pub shards: u64,
    pub live_docs: u64,
    /// These count deleted documents too, until the cluster has merged them away.
    pub docs: ByField,
    pub tokens: ByField,
}

#[derive(Default, PartialEq)]
pub struct Questions {
    pub terms: BTreeSet<String>,
    pub searches: BTreeSet<String>,
    pub patterns: BTreeSet<Pattern>,
}

pub fn slot(field: Field) -> usize {
    field.field_id() as usize
}

impl Facts {
    pub fn new(max_clauses: usize, deadline: Deadline) -> Facts {
        Facts { max_clauses, deadline, ..Facts::default() }
    }

    fn guess(&self, hopeful: u64) -> u64 {
        if self.rounds < HOPEFUL_ROUNDS { hopeful } else { 0 }
    }

    /// The fields that a query searches unless it names one.
    pub fn fields(&self) -> &'static [Field] {
        if self.tokens(TITLE) > 0 { &[TEXT, TITLE] } else { &[TEXT] }
    }

    pub fn docs(&self, field: Field) -> u64 {
        self.totals.as_ref().map_or(GUESSED_DOCS, |it| it.docs[slot(field)])
    }

    /// How many documents there are, as near as the statistics tell.
    pub fn all_docs(&self) -> u64 {
        self.docs(TEXT).max(self.docs(TITLE)).max(self.totals.as_ref().map_or(0, |it| it.live_docs))
    }

    pub fn tokens(&self, field: Field) -> u64 {
        self.totals.as_ref().map_or(100 * GUESSED_DOCS, |it| it.tokens[slot(field)])
    }

    pub fn doc_freq(&self, field: Field, term: &str) -> u64 {
        self.doc_freqs.get(term).map(|it| it[slot(field)]).unwrap_or_else(|| {
            self.open.borrow_mut().terms.insert(term.to_owned());
            self.guess(GUESSED_DOC_FREQ)
        })
    }

    /// The `hits` of a search, if they are known. It is not worth asking while its `terms` are not.
    pub fn search(&self, body: Value, terms: &[&str]) -> Option<&Value> {
        let body = body.to_string();
        let hits = self.searches.get(&body);
        if hits.is_none() && terms.iter().all(|&term| self.doc_freqs.contains_key(term)) {
            self.open.borrow_mut().searches.insert(body);
        }
        hits
    }

    /// How many live documents pass a test, up to `most`.
    pub fn count(&self, test: Value, terms: &[&str], most: Option<usize>) -> u64 {
        if test == dsl::nothing() {
            return 0;
        }
        let tracked = most.map_or(json!(true), Value::from);
        let body =
            json!({"query": {"bool": {"filter": test}}, "size": 0, "track_total_hits": tracked});
        let count = self.search(body, terms).and_then(|hits| hits["total"]["value"].as_u64());
        count.unwrap_or_else(|| self.guess(GUESSED_COUNT))
    }

    /// The same for a test that may rest on any guess about a term.
    pub fn count_matches(&self, test: Value, most: Option<usize>) -> u64 {
        if self.is_guessing() { self.guess(1) } else { self.count(test, &[], most) }
    }

    fn is_guessing(&self) -> bool {
        !self.open.borrow().terms.is_empty()
    }

    /// Whether a field has each of some terms. It notes all of those that are not known.
    pub fn has_all(&self, field: Field, terms: &[&str]) -> bool {
        terms.iter().map(|term| self.doc_freq(field, term)).min() > Some(0)
    }

    /// The texts of the first documents, by id, that pass a test.
    pub fn texts(&self, field: Field, test: Value, most: usize) -> Vec<String> {
        let body = json!({
            "query": {"bool": {"filter": test}}, "size": most, "sort": ["id"],
            "_source": [stored(field)], "track_total_hits": false,
        });
        let hits = (!self.is_guessing()).then(|| self.search(body, &[])?["hits"].as_array());
        let text = |hit: &Value| Some(hit["_source"][stored(field)].as_str()?.to_owned());
        hits.flatten().into_iter().flatten().filter_map(text).collect()
    }
}
