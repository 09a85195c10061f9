//! Asks the cluster a round of questions in one `_msearch`, and remembers its replies for a while.
//!
//! Every question is a search. So the filter of an alias holds for it, it needs no other permission,
//! and its answer is true whoever has written to the index.
//!
//! | Question | Search |
//! |---|---|
//! | How many documents have a term or a phrase? | A `filters` aggregation for many of them |
//! | Which terms fit a pattern? | The terms of a page of the documents that a `regexp` finds |

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use foldhash::{HashMap, HashSet};
use serde_json::{Value, json};

use super::dsl;
use super::facts::{Facts, Limits, Totals};
use super::mapping::SEARCHED;
use super::reply::{Fault, count, hits, total};
use super::terms::{GAP, escape, unescape};
use crate::query::corpus::{Anchor, Pattern};
use crate::query::deadline::Deadline;
use crate::{Error, Result};

/// All is forgotten after so long, or once the replies take so much.
pub const MAX_AGE: Duration = Duration::from_secs(10);
const MAX_BYTES: usize = 8 << 20;
/// No query is read more often than this.
const MAX_ROUNDS: usize = 24;
/// An aggregation tries each of its tests on each document that passes any.
const TESTS_A_SEARCH: usize = 32;
/// So many documents tell how long the others are.
const SAMPLED_DOCS: usize = 6;
/// A page has at most so many documents, and about so many bytes.
const PAGE_DOCS: u64 = 128;
const PAGE_BYTES: u64 = 1 << 20;
const FEWEST_CLAUSES: usize = 8;

/// What the cluster has said.
#[derive(Default)]
pub struct Memory {
    since: Option<Instant>,
    pub limits: Limits,
    /// By the body of a search.
    replies: HashMap<String, String>,
    bytes: usize,
}

/// Someone to ask. `post` sends the lines of an `_msearch`, and gives the reply if that is whole.
pub struct Inquiry<'a> {
    pub post: &'a dyn Fn(&str) -> Result<Value>,
    pub memory: &'a Mutex<Memory>,
    pub deadline: Deadline,
}

/// A search, and what to do with its reply.
type Question<'a> = (Value, Box<dyn FnOnce(&mut Facts, Value) + 'a>);

/// What it guards is sound whatever a panicking thread was doing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inquiry<'_> {
    fn memory(&self) -> MutexGuard<'_, Memory> {
        let mut memory = lock(self.memory);
        if memory.since.is_none_or(|since| since.elapsed() > MAX_AGE) || memory.bytes > MAX_BYTES {
            *memory = Memory { since: Some(Instant::now()), ..Memory::default() };
        }
        memory
    }

    /// Does some work, and again within lower limits whenever the cluster names one.
    pub fn within_limits<T>(&self, mut work: impl FnMut(Limits) -> Result<T>) -> Result<T> {
        let mut limits = self.memory().limits;
        loop {
            let (outcome, before) = (work(limits), limits);
            let Err(Error::Cluster { cause, .. }) = &outcome else { return outcome };
            if cause.contains("maxClauseCount") && limits.clauses > FEWEST_CLAUSES {
                limits.clauses /= 2;
            } else if cause.contains("_window]") {
                let said =
                    cause.split("less than").nth(1).and_then(|it| it.split(['[', ']']).nth(1));
                let said = said.and_then(|it| it.parse().ok()).filter(|&it| it < limits.window);
                limits.window = said.unwrap_or(limits.window / 2).max(1);
            } else if cause.contains("allow_expensive_queries") {
                limits.has_regexp = false;
            }
            if limits == before {
                return outcome;
            }
            self.memory().limits = limits;
        }
    }

    /// Repeats some work on the documents of a filter until it has needed no guess.
    pub fn settle<T>(
        &self,
        filter: Option<Value>,
        work: impl Fn(&Facts) -> Result<T>,
    ) -> Result<T> {
        self.within_limits(|limits| {
            let (deadline, filter) = (self.deadline, filter.clone());
            let mut facts = Facts { limits, deadline, filter, ..Facts::default() };
            loop {
                deadline.check()?;
                // An error too may rest on a guess.
                let outcome = work(&facts);
                if facts.rounds == MAX_ROUNDS || !self.ask(&mut facts)? {
                    return outcome;
                }
                facts.rounds += 1;
            }
        })
    }

    pub fn search(&self, body: &Value) -> Result<Value> {
        Ok(self.run(std::slice::from_ref(body), &[])?.remove(0))
    }

    /// The replies to some searches, and then to some questions, which may be remembered ones.
    pub fn run(&self, searches: &[Value], questions: &[String]) -> Result<Vec<Value>> {
        let recall = |body| serde_json::from_str(self.memory().replies.get(body)?).ok();
        let known = Vec::<Option<Value>>::from_iter(questions.iter().map(recall));
        let new =
            questions.iter().zip(&known).filter_map(|(it, known)| known.is_none().then_some(it));
        let mut lines = String::from_iter(searches.iter().map(|body| {
            // Scores take the statistics of all shards, and each page comes from the same replicas.
            let same = crc32fast::hash(body["query"].to_string().as_bytes()).to_string();
            format!(
                "{}\n{body}\n",
                json!({"search_type": "dfs_query_then_fetch", "preference": same})
            )
        }));
        lines.extend(new.clone().map(|body| format!("{{}}\n{body}\n")));
        let mut reply = if lines.is_empty() { json!({}) } else { (self.post)(&lines)? };
        let mut replies = reply["responses"].as_array_mut().map(std::mem::take).unwrap_or_default();
        replies.retain(|it| it["hits"]["hits"].is_array());
        if replies.len() != searches.len() + new.clone().count() {
            return Err(Fault::strange().at("_msearch"));
        }
        let (answers, mut memory) = (replies.split_off(searches.len()), self.memory());
        for (body, answer) in new.zip(answers.iter().map(Value::to_string)) {
            memory.bytes += body.len() + answer.len();
            memory.replies.insert(body.clone(), answer);
        }
        let mut answers = answers.into_iter();
        replies.extend(known.into_iter().flat_map(|known| known.or_else(|| answers.next())));
        Ok(replies)
    }

    /// Asks the open questions. Returns false if there were none.
    fn ask(&self, facts: &mut Facts) -> Result<bool> {
        let mut open = facts.open.take();
        if open.is_empty() && open.search.is_none() {
            return Ok(false);
        }
        let (mut searches, mut questions) = (Vec::<Question>::new(), Vec::<Question>::new());
        let parse = |json: &String| serde_json::from_str::<Value>(json).unwrap_or_default();
        let counting = |test| json!({"query": facts.within(dsl::unscored(test)), "size": 0});
        if facts.totals.is_none() && !open.is_empty() {
            let mut body = counting(dsl::everything());
            body["size"] = SAMPLED_DOCS.min(facts.limits.window).into();
            (body["_source"], body["track_total_hits"]) = (json!(SEARCHED), true.into());
            questions.push((body, Box::new(|facts, reply| facts.totals = Some(totals(&reply)))));
            // The size of a page depends on them.
            open.patterns.clear();
        }
        let counts = Vec::from_iter(open.counts);
        for tests in counts.chunks(TESTS_A_SEARCH.min(facts.limits.clauses / 8).max(1)) {
            let (tests, filters) = (tests.to_vec(), Vec::from_iter(tests.iter().map(parse)));
            let mut body = counting(dsl::any(filters.clone()));
            body["aggs"] = json!({"each": {"filters": {"filters": filters}}});
            let learn = |facts: &mut Facts, reply: Value| {
                let buckets = &reply["aggregations"]["each"]["buckets"];
                let counts = (0..).map(|i: usize| count(&buckets[i]["doc_count"]));
                facts.counts.extend(tests.into_iter().zip(counts));
            };
            questions.push((body, Box::new(learn)));
        }
        for (test, most) in open.matches {
            let mut body = counting(parse(&test));
            body["track_total_hits"] = if most == 1 { json!(1) } else { json!(true) };
            questions.push((body, Box::new(|it, reply| _ = it.counts.insert(test, total(&reply)))));
        }
        for body in open.texts {
            questions
                .push((parse(&body), Box::new(|it, reply| _ = it.replies.insert(body, reply))));
        }
        for patterns in groups(open.patterns) {
            let body = page(facts, &patterns, &open.topic);
            questions.push((body, Box::new(|facts, reply| list(facts, patterns, &reply))));
        }
        if facts.limits.has_titles.map_or(facts.rounds == 0, |has| !has && facts.rounds == 1) {
            let body = json!({"query": {"exists": {"field": SEARCHED[1]}}, "size": 0, "terminate_after": 1});
            let learn = |facts: &mut Facts, reply: Value| {
                self.memory().limits.has_titles = Some(total(&reply) > 0);
                facts.limits.has_titles = facts.limits.has_titles.map(|_| total(&reply) > 0);
            };
            searches.push((body, Box::new(learn)));
        }
        if let Some((body, test)) = open.search {
            let key = body.to_string();
            let learn = |facts: &mut Facts, reply: Value| {
                facts.hoped.set(facts.hoped.get().filter(|_| total(&reply) > 0));
                facts.counts.insert(test, total(&reply));
                facts.replies.insert(key, reply);
            };
            searches.push((body, Box::new(learn)));
        }
        let live = Vec::from_iter(searches.iter().map(|it| it.0.clone()));
        let replies =
            self.run(&live, &Vec::from_iter(questions.iter().map(|it| it.0.to_string())))?;
        let all = searches.into_iter().chain(questions);
        all.zip(replies).for_each(|((_, learn), reply)| learn(facts, reply));
        Ok(true)
    }
}

/// The terms of a hit, of which only those were fetched.
fn terms_of(hit: &Value) -> impl Iterator<Item = &str> {
    let texts = SEARCHED.iter().flat_map(|field| hit["_source"][field].as_str());
    texts.flat_map(|text| text.split([' ', '|'])).filter(|term| *term != GAP)
}

fn totals(reply: &Value) -> Totals {
    let terms = || hits(reply).iter().flat_map(terms_of);
    let sums = [terms().count(), terms().map(str::len).sum()];
    let [tokens, bytes] = sums.map(|sum| (sum / hits(reply).len().max(1)) as u64);
    Totals { docs: total(reply), tokens, bytes }
}

/// The patterns that share a page. Each prefix has its own, and the speller's long patterns stand
/// apart from its short ones, which many more documents fit.
fn groups(patterns: BTreeSet<Pattern>) -> impl Iterator<Item = Vec<Pattern>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for pattern in patterns {
        let is_long =
            pattern.end.as_ref().map(|end| pattern.start.chars().chain(end.chars()).count() > 1);
        let prefix =
            (pattern.anchor == Anchor::Start && is_long.is_none()).then(|| pattern.start.clone());
        groups.entry((is_long, prefix)).or_default().push(pattern);
    }
    groups.into_values()
}

/// The search for documents that have a term which fits, and none that is listed already.
fn page(facts: &Facts, patterns: &[Pattern], topic: &[String]) -> Value {
    let regexp = Vec::from_iter(patterns.iter().map(expression)).join("|");
    let fits = SEARCHED.map(|field| match (patterns, facts.limits.has_regexp) {
        ([Pattern { end: Some(_), .. }, ..], false) => dsl::nothing(),
        ([Pattern { start, anchor: Anchor::Start, .. }], false) => {
            json!({"match_phrase_prefix": {field: {"query": escape(start), "max_expansions": facts.limits.clauses / 4}}})
        }
        _ => json!({"regexp": {field: {"value": regexp, "max_determinized_states": 1_000_000}}}),
    });
    let is_known =
        |term: &&String| patterns.iter().any(|it| facts.pages.contains_key(it) && it.fits(term));
    let known = Vec::from_iter(facts.listed.keys().filter(is_known).map(|term| escape(term)));
    let topic =
        Vec::from_iter(topic.iter().take(facts.limits.clauses / 8).map(|term| escape(term)))
            .join(" ");
    let query = json!({"bool": {
        "filter": dsl::any(fits),
        "must_not": SEARCHED.map(|field| json!({"terms": {field: known}})),
        "should": SEARCHED.map(|field| json!({"match": {field: topic}})),
    }});
    let size = (PAGE_BYTES / facts.totals.map_or(1, |it| it.bytes + 1)).clamp(2, PAGE_DOCS);
    json!({"query": facts.within(query), "size": facts.limits.window.min(size as usize), "_source": SEARCHED})
}

/// Takes the terms that fit from a page.
fn list(facts: &mut Facts, patterns: Vec<Pattern>, reply: &Value) {
    let (hits, mut docs) = (hits(reply), HashMap::<_, u64>::default());
    let terms = hits.iter().flat_map(|hit| HashSet::from_iter(terms_of(hit)));
    terms.for_each(|term| *docs.entry(term).or_default() += 1);
    // The documents of the speller's topic are no fair sample.
    let is_spellers = patterns[0].end.is_some();
    let each = if is_spellers { 1 } else { total(reply).div_ceil(hits.len().max(1) as u64) };
    let terms = docs.into_iter().filter_map(|(term, docs)| Some((unescape(term)?, docs * each)));
    for (term, docs) in terms.filter(|it| patterns.iter().any(|any| any.fits(&it.0))) {
        facts.listed.entry(term).or_insert(docs);
    }
    facts.spelled = facts.spelled.or(is_spellers.then_some(facts.rounds));
    for pattern in patterns {
        let read = facts.pages.entry(pattern).or_default();
        *read = if hits.len() as u64 >= total(reply) { usize::MAX } else { *read + 1 };
    }
}

/// A pattern in the syntax of Lucene, where a backslash before a letter may have a meaning.
fn expression(Pattern { start, end, anchor }: &Pattern) -> String {
    let literal = |text: &str| {
        let quote = |c: char| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c]);
        String::from_iter(escape(text).chars().flat_map(quote))
    };
    let (start, end) = (literal(start), end.as_deref().map_or("*".into(), literal));
    match anchor {
        Anchor::Start => format!("{start}.{end}"),
        Anchor::End => format!(".*{start}"),
        Anchor::Anywhere => format!(".*{start}.*"),
    }
}
