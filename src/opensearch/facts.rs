//! What one search has learned of the cluster's documents, and what it still wants to know.
//!
//! The parser asks hundreds of small questions, and a round trip for each would be too slow. So a
//! new question gets a guess for an answer, and is noted. The notes are asked all at once, and the
//! query is read again, until it has been read without a guess.
//!
//! The first guess is that the documents have what was typed, and the search itself goes along with
//! the first notes. So a clean query takes one request. Later guesses are that the documents lack
//! what is asked for, which makes the speller show all of its candidates at once.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use serde_json::{Value, json};
use tantivy::schema::Field;

use super::mapping::stored;
use super::reply::hits;
use super::{dsl, plan};
use crate::query::corpus::{Corpus, Count, Pattern};
use crate::query::deadline::Deadline;
use crate::query::plan::Plan;
use crate::query::score::sample::OPENING_STEPS;
use crate::{LinkyQuery, MatchMode, Result};

/// The first guess of how many documents there are, how long they are, and how many have a term.
const GUESSED: Totals = Totals { docs: 1_000_000, tokens: 100, bytes: 1000 };
const GUESSED_COUNT: u64 = 1000;
/// The terms of a prefix or a wildcard are listed in up to so many rounds, or until there are so many.
const MAX_PAGES: usize = 4;
const MAX_LISTED: usize = 200;

/// What the cluster allows, which it says only when it refuses a request.
#[derive(Clone, Copy, PartialEq)]
pub struct Limits {
    /// `indices.query.bool.max_clause_count`, less a quarter for the filters of others.
    pub clauses: usize,
    /// `index.max_result_window`.
    pub window: usize,
    /// `search.allow_expensive_queries`.
    pub has_regexp: bool,
    /// Without titles a query has half the clauses. A search that finds nothing looks for one.
    pub has_titles: Option<bool>,
}

/// How many documents there are, and the mean length of their terms.
#[derive(Clone, Copy)]
pub struct Totals {
    pub docs: u64,
    pub tokens: u64,
    pub bytes: u64,
}

#[derive(Default)]
pub struct Facts {
    pub limits: Limits,
    pub deadline: Deadline,
    /// The documents of which it knows, unless those are all.
    pub filter: Option<Value>,
    /// The mode of the search that goes along with the questions, until it has found nothing.
    pub hoped: Cell<Option<MatchMode>>,
    pub rounds: usize,
    pub totals: Option<Totals>,
    /// How many documents pass each test.
    pub counts: HashMap<String, u64>,
    /// The reply to each search, by its body.
    pub replies: HashMap<String, Value>,
    /// How many pages of documents were read for each pattern, or `usize::MAX` after the last.
    pub pages: BTreeMap<Pattern, usize>,
    /// The terms of those that fit, each with about how many documents have it.
    pub listed: BTreeMap<String, u64>,
    /// The round in which the speller's patterns were first listed.
    pub spelled: Option<usize>,
    pub open: RefCell<Questions>,
}

#[derive(Default)]
pub struct Questions {
    /// Tests of terms and phrases.
    pub counts: BTreeSet<String>,
    /// Tests of whole plans, each with the count at which it is enough.
    pub matches: BTreeMap<String, usize>,
    /// Bodies of searches.
    pub texts: BTreeSet<String>,
    pub patterns: BTreeSet<Pattern>,
    /// The body of the search itself, and its test.
    pub search: Option<(Value, String)>,
    /// The typed words, whose documents are the first to be read for a pattern.
    pub topic: Vec<String>,
    /// Whether this reading has met a plan that finds nothing.
    is_relaxing: bool,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { clauses: 768, window: 10_000, has_regexp: true, has_titles: None }
    }
}

impl Questions {
    /// Whether the reading has needed no guess.
    pub fn is_empty(&self) -> bool {
        self.counts.len() + self.matches.len() + self.texts.len() + self.patterns.len() == 0
    }
}

impl Facts {
    /// The documents of the filter that match a query.
    pub fn within(&self, query: Value) -> Value {
        let Some(filter) = &self.filter else { return query };
        json!({"bool": {"must": query, "filter": filter}})
    }

    /// Notes the words of a reading. Where it has asked whether two make one term, this asks what the
    /// next reading will if they do not.
    pub fn foresee(&self, query: &LinkyQuery) {
        for clause in query.0.reading.pieces.iter().map(|piece| &piece.clause) {
            let (phrase, fields) = (&clause.lattice.phrase, &clause.fields);
            let content = phrase.words.iter().filter(|word| !word.is_function);
            self.open.borrow_mut().topic.extend(content.map(|word| word.term.clone()));
            for pair in phrase.words.windows(2) {
                let terms = [&*pair[0].term, &pair[1].term];
                let joined = dsl::anywhere(fields, &[&terms.concat()]).to_string();
                if self.open.borrow().counts.contains(&joined) {
                    self.count(fields, &terms);
                    let content = pair.iter().filter(|word| !word.is_function);
                    content.for_each(|word| _ = self.count(fields, &[&word.term]));
                }
            }
        }
    }

    /// The reply to the search of a reading, if that is known. It is sent with the first notes, and
    /// after the last. If the search then finds something, two rounds of the speller's are enough for
    /// a query that `is_mended`, and three for any.
    pub fn search(&self, plan: &Plan, body: &Value, is_mended: bool) -> Result<Option<&Value>> {
        let test = plan::test(plan, self.limits.clauses)?.unwrap_or_default().to_string();
        let open = &mut *self.open.borrow_mut();
        open.matches.remove(&test);
        let is_spelled =
            self.spelled.is_some_and(|round| self.rounds > round + 2 - usize::from(is_mended));
        if is_spelled && open.matches.is_empty() && self.counts.get(&test) != Some(&0) {
            *open = Questions::default();
        }
        let is_due = open.is_empty() || self.rounds == 0 && open.patterns.is_empty();
        let reply = self.replies.get(&body.to_string());
        open.search = (is_due && reply.is_none()).then(|| (body.clone(), test));
        Ok(reply)
    }

    fn ask(&self, test: Value, later_guess: u64) -> u64 {
        let test = test.to_string();
        self.counts.get(&test).copied().unwrap_or_else(|| {
            self.open.borrow_mut().counts.insert(test);
            if self.rounds == 0 { GUESSED_COUNT } else { later_guess }
        })
    }

    fn count(&self, fields: &[Field], terms: &[&str]) -> u64 {
        let known = |term: &&str| self.counts.get(&dsl::anywhere(fields, &[term]).to_string());
        if terms.is_empty() || terms.iter().any(|term| known(term) == Some(&0)) {
            return 0;
        }
        self.ask(dsl::anywhere(fields, terms), self.listed.get(&terms.concat()).map_or(0, |it| *it))
    }
}

impl Corpus for Facts {
    /// An answer may rest on a guess.
    fn version(&self) -> Option<u64> {
        None
    }

    /// Any word makes a match in `Any`, so hits there do not show that keywords are spelled right.
    fn is_hasty(&self, is_keyword: bool) -> bool {
        self.hoped.get().is_some_and(|mode| !is_keyword || mode != MatchMode::Any)
    }

    fn docs(&self) -> u64 {
        self.totals.unwrap_or(GUESSED).docs
    }

    fn tokens(&self, _: &[Field]) -> u64 {
        self.docs() * self.totals.unwrap_or(GUESSED).tokens
    }

    fn doc_freq(&self, fields: &[Field], term: &str) -> Result<u64> {
        Ok(self.count(fields, &[term]))
    }

    fn count_phrase(&self, fields: &[Field], terms: &[&str], _: usize) -> Result<Count> {
        let steps = if terms.len() > 1 { OPENING_STEPS * terms.len() as u64 } else { 0 };
        Ok(Count { docs: self.count(fields, terms), steps })
    }

    fn count_both(&self, fields: &[Field], terms: [&str; 2]) -> Result<u64> {
        Ok(self.ask(dsl::all(terms.map(|term| dsl::anywhere(fields, &[term]))), 0))
    }

    fn terms_matching(
        &self,
        _: &[Field],
        patterns: &[Pattern],
        most: usize,
    ) -> Result<Vec<(String, u64)>> {
        let fitting = self.listed.iter().filter(|it| patterns.iter().any(|any| any.fits(it.0)));
        let fitting = Vec::from_iter(fitting.map(|(term, docs)| (term.clone(), *docs)));
        let wants_more = fitting.len() < most.min(MAX_LISTED);
        let is_open = |it: &&Pattern| {
            self.pages
                .get(it)
                .is_none_or(|&read| wants_more && it.end.is_none() && read < MAX_PAGES)
        };
        self.open.borrow_mut().patterns.extend(patterns.iter().filter(is_open).cloned());
        Ok(fitting)
    }

    fn sample_texts(&self, field: Field, plan: &Plan, most: usize) -> Result<Vec<String>> {
        let Some(test) = plan::test(plan, self.limits.clauses)? else { return Ok(Vec::new()) };
        let (query, size) = (self.within(dsl::unscored(test)), most.min(self.limits.window));
        let body =
            json!({"query": query, "size": size, "sort": ["id"], "_source": [stored(field)]});
        let Some(reply) = self.replies.get(&body.to_string()) else {
            self.open.borrow_mut().texts.insert(body.to_string());
            return Ok(Vec::new());
        };
        let texts = hits(reply).iter().flat_map(|hit| hit["_source"][stored(field)].as_str());
        Ok(texts.map(Into::into).collect())
    }

    fn count_matches(&self, plan: &Plan, most: usize) -> Result<u64> {
        // What is too long to ask about is too long to be keywords.
        let Some(test) = plan::test(plan, self.limits.clauses)? else { return Ok(0) };
        let (test, open) = (test.to_string(), &mut *self.open.borrow_mut());
        // The other plans are of a few words, which the speller mends if no document has them.
        let is_whole = matches!(plan, Plan::Clauses(_));
        if let Some(&count) = self.counts.get(&test) {
            open.is_relaxing |= is_whole && count == 0;
            return Ok(count);
        }
        let is_spelling = self.spelled.is_some() || open.patterns.iter().any(|it| it.end.is_some());
        let is_hopeful = match is_whole {
            true => most == 1 && !open.is_relaxing,
            false => !is_spelling && !open.counts.is_empty(),
        };
        open.matches.insert(test, most);
        Ok(u64::from(is_hopeful))
    }
}
