//! Translates what ranks in one field into weighted clauses.
//!
//! The weights are those of a search in tantivy, worked out from the statistics of all shards. Each
//! boost also divides out Lucene's own idf, so that the cluster supplies only BM25's saturation.

use serde_json::{Value, json};
use tantivy::Term;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;

use super::dsl;
use super::facts::Facts;
use crate::query::plan::{Bm25, Closeness};
use crate::query::score::bm25::lead;
use crate::query::score::evidence::Evidence;
use crate::{Error, Result};

/// What a word earns by standing early falls in steps: before the second of these positions, it
/// earns as if it stood at the first.
const LEAD_STEPS: [(u32, u32); 2] = [(3, 8), (18, 36)];

/// A clause that only adds to scores, after the most that it can add.
pub type Addend = (f32, Value);

/// The test of which documents some evidence finds. With `scoring`, it also adds what scores them.
pub fn rank(
    evidence: &Evidence,
    facts: &Facts,
    scoring: Option<(Bm25, &mut Vec<Addend>)>,
) -> Result<Value> {
    let Evidence { field, texts, words, stand_ins, wordings } = evidence;
    let (field, text) = (*field, |id: usize| &*texts[id]);
    let narrow = |count: u64| u32::try_from(count).unwrap_or(u32::MAX);
    let counts = Vec::from_iter(texts.iter().map(|it| narrow(facts.doc_freq(field, it))));
    let docs = narrow(facts.all_docs());
    let mut worth = evidence.sought(&counts, docs, scoring.is_some());

    let members = |i: usize| Vec::from_iter(wordings[i].members.iter().copied().map(text));
    let without = |id: usize, query: Value| match counts[id] {
        0 => query,
        _ => json!({"bool": {"must": query, "must_not": dsl::run(field, &[&[text(id)]])}}),
    };
    let wording = |i: usize, boost: f32| match wordings[i].kind {
        _ if !worth.is_sought[i] || !facts.has_all(field, &members(i)) => dsl::nothing(),
        Closeness::Near(reach) => dsl::near(field, &members(i), reach),
        Closeness::Pieces => without(wordings[i].word, dsl::phrase(field, &members(i), boost)),
        _ => dsl::phrase(field, &members(i), boost),
    };
    let finding = (0..words.len()).filter(|&id| !words[id].is_grammar);
    let finding = finding.chain(worth.matching.iter().copied()).filter(|&id| counts[id] > 0);
    let tests = Vec::from_iter((0..wordings.len()).map(|i| wording(i, 1.0)));
    let pieces = tests.iter().zip(wordings).filter(|(_, it)| it.kind == Closeness::Pieces);
    let terms = dsl::run(field, &[&Vec::from_iter(finding.map(text))]);
    let finder = dsl::any(pieces.map(|(test, _)| test.clone()).chain([terms]));
    let Some((bm25, addends)) = scoring else { return Ok(finder) };

    let count = |(i, test): (usize, &Value)| narrow(facts.count(test.clone(), &members(i), None));
    let together = Vec::from_iter(tests.iter().enumerate().map(count));
    let rated = evidence.rate(&mut worth, &counts, docs, |i| together[i], (facts, bm25));
    rated.map_err(Error::index)?;
    let idf = |id: usize| {
        let (all, own) = (facts.docs(field) as f64, f64::from(counts[id]));
        (((all - own).max(0.0) + 0.5) / (own + 0.5)).ln_1p() as f32
    };
    let term = |id: usize, limit: f32| dsl::term(field, text(id), limit / idf(id));
    // A span has no bound on its score, which would stop Lucene from skipping documents.
    let term_if = |id, limit, test| json!({"bool": {"must": term(id, limit), "filter": test}});
    for (id, (word, &limit)) in words.iter().zip(&worth.words).enumerate() {
        let others = stand_ins.iter().zip(&worth.stand_ins);
        let others =
            others.filter(|&(it, &limit)| it.word == id && counts[it.text] > 0 && limit > 0.0);
        if let Some(best) = others.clone().map(|(_, &limit)| limit).reduce(f32::max) {
            let queries = Vec::from_iter(others.map(|(it, &limit)| term(it.text, limit)));
            addends.push((best, without(id, json!({"dis_max": {"queries": queries}}))));
        }
        if counts[id] > 0 {
            addends.push((limit, term(id, limit)));
            let mut later = 0.0;
            for &(position, end) in LEAD_STEPS.iter().rev().filter(|_| !word.is_grammar) {
                let limit =
                    limit * (lead(position) - std::mem::replace(&mut later, lead(position)));
                addends.push((limit, term_if(id, limit, dsl::early(field, text(id), end))));
            }
        }
    }
    for (i, test) in tests.into_iter().enumerate().filter(|&(i, _)| together[i] > 0) {
        let (group, limit) = (&wordings[i], worth.wordings[i]);
        let boost = limit / group.members.iter().copied().map(idf).sum::<f32>();
        let clause = match group.kind {
            Closeness::Near(_) => term_if(group.word, limit, test),
            Closeness::Pieces => without(group.word, dsl::phrase(field, &members(i), boost)),
            _ => dsl::phrase(field, &members(i), boost),
        };
        addends.push((limit, clause));
    }
    Ok(finder)
}

impl Bm25StatisticsProvider for Facts {
    fn total_num_tokens(&self, field: Field) -> tantivy::Result<u64> {
        Ok(self.tokens(field))
    }

    fn total_num_docs(&self) -> tantivy::Result<u64> {
        Ok(self.all_docs())
    }

    fn doc_freq(&self, term: &Term) -> tantivy::Result<u64> {
        Ok(self.doc_freq(term.field(), term.value().as_str().unwrap_or_default()))
    }
}
