//! Asks the cluster a round of questions. Nothing is kept for this but the index itself, so the
//! answers are true whoever has written to it.
//!
//! | Question | API |
//! |---|---|
//! | In how many documents does a term stand? | `_termvectors` of a made-up document, on each shard |
//! | Do some terms stand together, and how often? | `_msearch` |
//! | Which terms fit a pattern? | `_validate/query`, which shows a regular expression's terms |

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use serde_json::{Value, json};

use super::dsl;
use super::facts::{Facts, Questions, Totals, slot};
use super::mapping::{TEXT, TITLE, searched};
use super::reply::{Fault, count, items};
use super::terms::{escape, unescape};
use crate::Result;
use crate::query::corpus::{Anchor, Pattern};

/// Posts a body to a path under the index, and gives the reply if that is whole.
pub type Post<'a> = &'a (dyn Fn(&str, &str) -> Result<Value> + Sync);

const MAX_REQUESTS_AT_ONCE: usize = 8;
const MAX_SEARCHES_A_REQUEST: usize = 256;
const MAX_PATTERNS_A_REQUEST: usize = 128;
/// The most terms that a shard lists for one request.
const MAX_LISTED: usize = dsl::MAX_CLAUSES;

/// The replies to some paths and bodies, in their order.
fn post_all(post: Post, requests: Vec<(String, String)>) -> Result<Vec<Value>> {
    let helpers = requests.len().min(MAX_REQUESTS_AT_ONCE).saturating_sub(1);
    let queue = Mutex::new(requests.into_iter().enumerate());
    let work = || {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let ask = |(i, (path, body)): (usize, (String, String))| Ok((i, post(&path, &body)?));
        std::iter::from_fn(next).map(ask).collect::<Result<BTreeMap<_, _>>>()
    };
    std::thread::scope(|scope| {
        let helpers = Vec::from_iter((0..helpers).map(|_| scope.spawn(work)));
        let mut replies = work()?;
        for helper in helpers {
            replies.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(replies.into_values().collect())
    })
}

fn unexpected(path: &str) -> crate::Error {
    Fault::strange().at(path)
}

/// How many shards and live documents the index has.
pub fn size(post: Post) -> Result<(u64, u64)> {
    let reply = post("_count", "{}")?;
    reply["_shards"]["total"]
        .as_u64()
        .zip(reply["count"].as_u64())
        .ok_or_else(|| unexpected("_count"))
}

impl Facts {
    /// Asks the open questions. Returns false if there were none.
    pub fn inquire(&mut self, post: Post) -> Result<bool> {
        let Questions { terms, searches, patterns } = match self.open.take() {
            open if open == Questions::default() => return Ok(false),
            open => open,
        };
        self.rounds += 1;
        let listed = self.list(post, Vec::from_iter(&patterns))?;
        let new = listed.iter().filter(|term| !self.doc_freqs.contains_key(*term));
        self.count_terms(post, terms.iter().chain(new).cloned().collect())?;
        self.listed.extend(listed);
        self.patterns.extend(patterns);

        let searches = Vec::from_iter(searches);
        let batches = || searches.chunks(MAX_SEARCHES_A_REQUEST);
        let lines = |batch: &[String]| batch.iter().flat_map(|it| ["{}\n", it, "\n"]).collect();
        let replies = post_all(post, batches().map(|it| ("_msearch".into(), lines(it))).collect())?;
        for (batch, reply) in batches().zip(replies) {
            let hits =
                Vec::from_iter(items(&reply["responses"]).iter().map(|it| it["hits"].clone()));
            if hits.len() != batch.len() {
                return Err(unexpected("_msearch"));
            }
            self.searches.extend(batch.iter().cloned().zip(hits));
        }
        Ok(true)
    }

    /// The first time, it learns the totals too.
    fn count_terms(&mut self, post: Post, terms: BTreeSet<String>) -> Result<()> {
        let (shards, live_docs) = match &self.totals {
            Some(_) if terms.is_empty() => return Ok(()),
            Some(totals) => (totals.shards, totals.live_docs),
            None => size(post)?,
        };
        // A field without a term would not report its totals.
        let text = Vec::from_iter(terms.iter().map(|term| escape(term))).join(" ") + " a";
        let fields = self.fields().iter().map(|&field| (searched(field), &text));
        let body = json!({
            "doc": BTreeMap::from_iter(fields),
            "term_statistics": true, "positions": false, "offsets": false, "payloads": false,
        });
        let ask = |shard| (format!("_termvectors?preference=_shards:{shard}"), body.to_string());
        let replies = post_all(post, (0..shards).map(ask).collect())?;
        if replies.iter().any(|reply| reply["term_vectors"].get(searched(TEXT)).is_none()) {
            return Err(unexpected("_termvectors"));
        }
        let sum = |part: &str, key: &str, number: &dyn Fn(&Value) -> &Value| {
            let mut sums = [0; 3];
            for field in [TEXT, TITLE] {
                let of = |reply: &Value| {
                    count(number(&reply["term_vectors"][searched(field)][part][key]))
                };
                sums[slot(field)] = replies.iter().map(of).sum();
            }
            sums
        };
        let [docs, tokens] =
            ["doc_count", "sum_ttf"].map(|key| sum("field_statistics", key, &|it| it));
        self.totals.get_or_insert(Totals { shards, live_docs, docs, tokens });
        for term in terms {
            let doc_freqs = sum("terms", &escape(&term), &|it| &it["doc_freq"]);
            self.doc_freqs.insert(term, doc_freqs);
        }
        Ok(())
    }

    /// The terms that fit any of some patterns. Patterns that fill a reply are asked about again
    /// in halves, and of a single one only the first terms are taken.
    fn list(&self, post: Post, patterns: Vec<&Pattern>) -> Result<BTreeSet<String>> {
        let groups = patterns.chunks(MAX_PATTERNS_A_REQUEST);
        let fields = self.fields().iter().map(|&field| searched(field));
        let mut open =
            Vec::from_iter(fields.flat_map(|it| groups.clone().map(move |all| (it, all))));
        let mut listed = BTreeSet::new();
        while !open.is_empty() {
            let ask = |&(field, group): &(&str, &[&Pattern])| {
                let body = json!({"query": {"regexp": {field: {
                    "value": Vec::from_iter(group.iter().copied().map(expression)).join("|"),
                    "rewrite": format!("top_terms_boost_{MAX_LISTED}"),
                    "max_determinized_states": 1_000_000,
                }}}});
                ("_validate/query?rewrite=true&all_shards=true".into(), body.to_string())
            };
            let replies = post_all(post, open.iter().map(ask).collect())?;
            for ((field, group), reply) in std::mem::take(&mut open).into_iter().zip(replies) {
                if reply["valid"] != true {
                    let cause = reply.pointer("/explanations/0/error").unwrap_or(&reply["error"]);
                    return Err(
                        Fault::new(400, format!("terms cannot be listed: {cause}")).at("_validate")
                    );
                }
                let start = format!("ConstantScore({field}:");
                let shards = items(&reply["explanations"]).iter();
                let clauses =
                    shards.flat_map(|it| it["explanation"].as_str().unwrap_or("").split(' '));
                let terms = clauses.filter_map(|it| it.strip_prefix(&start)?.strip_suffix(')'));
                let terms = BTreeSet::from_iter(terms);
                if terms.len() >= MAX_LISTED && group.len() > 1 {
                    open.extend(group.chunks(group.len().div_ceil(2)).map(|half| (field, half)));
                } else {
                    listed.extend(terms.into_iter().take(MAX_LISTED).filter_map(unescape));
                }
            }
        }
        Ok(listed)
    }
}

/// A pattern in the syntax of Lucene, where a backslash before a letter may have a meaning.
fn expression(Pattern { start, end, anchor }: &Pattern) -> String {
    let literal = |text: &str| {
        let quote = |c: char| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c]);
        String::from_iter(escape(text).chars().flat_map(quote))
    };
    match anchor {
        Anchor::Start => {
            format!("{}.{}", literal(start), end.as_deref().map_or("*".into(), literal))
        }
        Anchor::End => format!(".*{}", literal(start)),
        Anchor::Anywhere => format!(".*{}.*", literal(start)),
    }
}
