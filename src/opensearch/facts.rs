//! What one search has learned of the cluster's documents, and what it still wants to know.
//!
//! The parser asks hundreds of small questions, and a round trip for each would be too slow. So
//! a question that is new gets a guess for an answer, and is noted. The notes are then asked all
//! at once, and the query is read again, until it has been read without a guess.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io;

use foldhash::HashMap;
use serde_json::{Value, json};
use tantivy::schema::Field;

use super::dsl;
use super::mapping::{TEXT, TITLE, stored};
use crate::spelling::{Pattern, RemoteTerms};

/// For so many rounds the guess is yes, so that a clean query never reaches the speller. Then it is
/// no, which makes the speller show all of its candidates at once.
const HOPEFUL_ROUNDS: usize = 2;
/// A hopeful guess of how many documents there are, have a term, and have several together.
const GUESSED_DOCS: u64 = 1_000_000;
const GUESSED_DOC_FREQ: u64 = 1000;
const GUESSED_COUNT: u64 = 100;
/// A run of terms is counted up to here, if it is not merely looked for.
const MAX_COUNTED: usize = 1000;

/// A number for each field of the schema.
pub type ByField = [u64; 3];

#[derive(Default)]
pub struct Facts {
    pub rounds: usize,
    /// The most clauses of one query.
    pub max_clauses: usize,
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

    /// Whether a live document passes a test, which may rest on any guess about a term.
    pub fn has_match(&self, test: Value) -> bool {
        let is_guessed = !self.open.borrow().terms.is_empty();
        0 < if is_guessed { self.guess(1) } else { self.count(test, &[], Some(1)) }
    }

    /// Whether a field has each of some terms. It notes all of those that are not known.
    pub fn has_all(&self, field: Field, terms: &[&str]) -> bool {
        terms.iter().map(|term| self.doc_freq(field, term)).min() > Some(0)
    }

    /// The texts of the first documents, by id, that pass a test of some terms.
    pub fn texts(&self, field: Field, test: Value, terms: &[&str], most: usize) -> Vec<String> {
        let body = json!({
            "query": {"bool": {"filter": test}}, "size": most, "sort": ["id"],
            "_source": [stored(field)], "track_total_hits": false,
        });
        let hits = self.has_all(field, terms).then(|| self.search(body, terms)?["hits"].as_array());
        let text = |hit: &Value| Some(hit["_source"][stored(field)].as_str()?.to_owned());
        hits.flatten().into_iter().flatten().filter_map(text).collect()
    }
}

/// The facts about some fields.
pub struct FieldFacts<'a>(pub &'a Facts, pub Vec<Field>);

impl FieldFacts<'_> {
    /// Each field that has a term.
    fn holders(&self, term: &str) -> Value {
        let fields = self.1.iter().filter(|&&field| self.0.doc_freq(field, term) > 0);
        dsl::any(fields.map(|&field| dsl::run(field, &[&[term]])))
    }
}

impl RemoteTerms for FieldFacts<'_> {
    fn tokens(&self) -> u64 {
        self.1.iter().map(|&field| self.0.tokens(field)).sum()
    }

    fn doc_freq(&self, term: &str) -> u64 {
        self.1.iter().map(|&field| self.0.doc_freq(field, term)).sum()
    }

    fn count_run(&self, terms: &[&str], most: usize) -> u64 {
        let FieldFacts(facts, fields) = self;
        let most = Some(if most == 1 { 1 } else { MAX_COUNTED });
        if let [term] = terms {
            let deleted = facts.totals.as_ref().map_or(0, |it| facts.all_docs() - it.live_docs);
            return match fields.iter().any(|&field| facts.doc_freq(field, term) > deleted) {
                true => self.doc_freq(term),
                false => facts.count(self.holders(term), terms, most),
            };
        }
        let fields = fields.iter().filter(|&&field| facts.has_all(field, terms));
        facts.count(dsl::any(fields.map(|&field| dsl::phrase(field, terms, 1.0))), terms, most)
    }

    fn count_both(&self, terms: [&str; 2]) -> u64 {
        // A document counts for each field that has the first, as it does in `doc_freq`.
        let in_field = |&field| {
            let first = FieldFacts(self.0, vec![field]).holders(terms[0]);
            self.0.count(dsl::all([first, self.holders(terms[1])]), &terms, None)
        };
        self.1.iter().map(in_field).sum()
    }

    fn matching(&self, patterns: Vec<Pattern>) -> io::Result<Vec<String>> {
        let new = patterns.into_iter().filter(|it| !self.0.patterns.contains(it));
        self.0.open.borrow_mut().patterns.extend(new);
        Ok(self.0.listed.iter().cloned().collect())
    }
}
