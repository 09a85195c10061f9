//! Translates a [`Plan`] into the query DSL.
//!
//! The weights are those of a search in tantivy, worked out from the statistics of all shards. Each
//! boost also divides out Lucene's own idf, so that the cluster supplies only BM25's saturation.

use serde_json::{Value, json};
use tantivy::Term;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;

use super::facts::{Facts, FieldFacts};
use super::mapping::{TEXT, TITLE};
use super::{dsl, paths};
use crate::query::corpus::Engine;
use crate::query::plan::{Bm25, Closeness, Foreign, Joint, Plan, Role, Search};
use crate::query::score::bm25::lead;
use crate::query::score::evidence::Evidence;
use crate::spelling::RemoteTerms;
use crate::{Error, Result};

/// What a word earns by standing early falls in steps: before the second of these positions, it
/// earns as if it stood at the first.
const LEAD_STEPS: [(u32, u32); 2] = [(3, 8), (18, 36)];

/// A clause that only adds to scores, after the most that it can add.
type Addend = (f32, Value);

struct Translation<'a> {
    facts: &'a Facts,
    /// Addends of this weight or less are left out. `None` if no scores are wanted.
    floor: Option<f32>,
    /// The weight and the size of each addend.
    addends: Vec<(f32, usize)>,
}

/// If the query would have too many clauses, it goes without the lightest of those that only rank.
pub fn query(plan: &Plan, facts: &Facts) -> Result<Value> {
    let mut translation = Translation { facts, floor: Some(0.0), addends: Vec::new() };
    let query = translation.plan(plan)?;
    let mut size = dsl::size(&query);
    if size <= facts.max_clauses {
        return Ok(query);
    }
    translation.addends.sort_by(|a, b| b.0.total_cmp(&a.0));
    while size > facts.max_clauses {
        let (weight, clauses) = translation.addends.pop().ok_or_else(dsl::too_many_clauses)?;
        (translation.floor, size) = (Some(weight), size - clauses);
    }
    translation.plan(plan)
}

impl Translation<'_> {
    fn plan(&mut self, plan: &Plan) -> Result<Value> {
        Ok(match plan {
            Plan::Search(search) => self.search(search)?,
            Plan::Foreign(foreign) => foreign_query(foreign),
            Plan::Values(_) => {
                return Err(Error::Invalid("a cluster is not searched by ranges".into()));
            }
            Plan::Everything => dsl::everything(),
            Plan::Clauses(clauses) => {
                let (mut must, mut should, mut must_not) = (Vec::new(), Vec::new(), Vec::new());
                for (role, plan) in clauses {
                    let query = self.plan(plan)?;
                    match role {
                        Role::Required => must.push(query),
                        Role::Optional => should.push(query),
                        Role::Excluded => must_not.push(query),
                    }
                }
                should.retain(|query| *query != dsl::nothing());
                match (must.len() + should.len(), must_not.len()) {
                    (0, _) => dsl::nothing(),
                    _ if must.contains(&dsl::nothing()) => dsl::nothing(),
                    (1, 0) => must.pop().or(should.pop()).unwrap_or_default(),
                    _ => json!({"bool": {"must": must, "should": should, "must_not": must_not}}),
                }
            }
        })
    }

    fn search(&mut self, Search { required, rankings, bm25 }: &Search) -> Result<Value> {
        let facts = self.facts;
        let is_indexed = |field, term: &str| facts.doc_freq(field, term) > 0;
        let tests = required.iter().map(|it| paths::filter(it, is_indexed, facts.max_clauses));
        let mut filter = dsl::all(tests.collect::<Result<Vec<_>>>()?);
        let (mut finders, mut addends) = (Vec::new(), Vec::new());
        for ranking in rankings.iter().filter(|_| filter != dsl::nothing()) {
            let scoring = self.floor.map(|_| (*bm25, &mut addends));
            finders.push(rank(&Evidence::new(ranking), facts, scoring)?);
        }
        if required.is_empty() {
            filter = dsl::any(finders);
        }
        if filter == dsl::nothing() {
            return Ok(filter);
        }
        addends.retain(|&(weight, _)| Some(weight) > self.floor);
        self.addends.extend(addends.iter().map(|(weight, it)| (*weight, dsl::size(it))));
        let should = Vec::from_iter(addends.into_iter().map(|(_, clause)| clause));
        Ok(json!({"bool": {"filter": [filter], "should": should}}))
    }
}

/// The test of which documents some evidence finds. With `scoring`, it also adds what scores them.
fn rank(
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

fn foreign_query(Foreign { field, boost, terms, joint }: &Foreign) -> Value {
    let is_analysed = [TEXT, TITLE].contains(field);
    let each = terms.iter().map(|(_, text)| match is_analysed {
        true => dsl::term(*field, text, *boost),
        false => json!({"term": {"id": {"value": text, "boost": boost}}}),
    });
    match joint {
        Joint::InPlace if is_analysed => {
            dsl::placed(*field, terms.iter().map(|(at, text)| (at - terms[0].0, &**text)), *boost)
        }
        Joint::Any => json!({"bool": {"should": Vec::from_iter(each)}}),
        _ => json!({"bool": {"must": Vec::from_iter(each)}}),
    }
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

impl Engine for Facts {
    fn terms(&self, fields: &[Field]) -> Box<dyn RemoteTerms + '_> {
        Box::new(FieldFacts(self, fields.to_vec()))
    }

    fn has_match(&self, plan: &Plan) -> Result<bool> {
        let test = Translation { facts: self, floor: None, addends: Vec::new() }.plan(plan);
        // What is too long to ask about is too long to be a keyword.
        let test = test.ok().filter(|test| dsl::size(test) <= self.max_clauses);
        Ok(test.is_some_and(|test| self.has_match(test)))
    }

    fn texts(&self, field: Field, terms: &[&str], joint: Joint, most: usize) -> Vec<String> {
        let placed = terms.iter().map(|&term| term.to_owned()).enumerate().collect();
        let test = foreign_query(&Foreign { field, boost: 1.0, terms: placed, joint });
        self.texts(field, test, terms, most)
    }
}
