//! Translates a [`Plan`] into the query DSL.

use serde_json::{Value, json};

use super::facts::Facts;
use super::mapping::{TEXT, TITLE};
use super::ranking::Ranker;
use super::{dsl, paths};
use crate::query::lattice::{Edge, Source};
use crate::query::plan::{Clause, Foreign, Joint, Plan, Role, Search};
use crate::query::ranking::Ranking;
use crate::{Error, Result};

struct Translation<'a> {
    facts: &'a Facts,
    max_paths: usize,
    /// Whether a graph keeps its other segmentations.
    has_other_cuts: bool,
    /// Whether each graph had a filter of an allowed size.
    fits: bool,
    /// Addends of this weight or less are left out. `None` if no scores are wanted.
    floor: Option<f32>,
    /// The weight and the size of each addend.
    addends: Vec<(f32, usize)>,
}

/// If the query would have too many clauses, it goes without the lightest of those that only rank.
/// If those that match are too many, long phrases are cut up, and at last lose their other cuts.
fn translate(plan: &Plan, facts: &Facts, floor: Option<f32>) -> Result<Option<Value>> {
    for (max_paths, has_other_cuts, quarters) in
        [(32, true, 3), (4, true, 3), (1, true, 3), (1, false, 4)]
    {
        let mut translation = Translation {
            facts,
            max_paths,
            has_other_cuts,
            floor,
            addends: Vec::new(),
            fits: true,
        };
        let query = translation.plan(plan)?;
        let mut addends = std::mem::take(&mut translation.addends);
        let mut size = dsl::size(&query);
        if !translation.fits
            || 4 * (size - addends.iter().map(|it| it.1).sum::<usize>())
                > quarters * facts.max_clauses
        {
            continue;
        } else if size <= facts.max_clauses {
            return Ok(Some(query));
        }
        addends.sort_by(|a, b| b.0.total_cmp(&a.0));
        while let Some((weight, clauses)) = addends.pop().filter(|_| size > facts.max_clauses) {
            (translation.floor, size) = (Some(weight), size - clauses);
        }
        return translation.plan(plan).map(Some);
    }
    Ok(None)
}

pub fn query(plan: &Plan, facts: &Facts) -> Result<Value> {
    translate(plan, facts, Some(0.0))?.ok_or_else(dsl::too_many_clauses)
}

/// The same without scores. `None` if it has too many clauses.
pub fn test(plan: &Plan, facts: &Facts) -> Result<Option<Value>> {
    translate(plan, facts, None)
}

impl Translation<'_> {
    fn plan(&mut self, plan: &Plan) -> Result<Value> {
        Ok(match plan {
            Plan::Search(search) => self.search(search)?,
            Plan::Foreign(foreign) => foreign_query(foreign),
            Plan::Values(_) | Plan::Filtered(..) => {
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

    fn search(&mut self, search @ Search { required, .. }: &Search) -> Result<Value> {
        let (facts, max_paths) = (self.facts, self.max_paths);
        let is_indexed = |field, term: &str| facts.doc_freq(field, term) > 0;
        let test = |Clause { lattice, level, needs, fields, .. }: &Clause| {
            let is_kept = |edge: &Edge| self.has_other_cuts || edge.source != Source::Segmentation;
            let graph = lattice.graph(needs, |edge| level.matches(edge) && is_kept(edge));
            paths::filter(&graph, fields, is_indexed, max_paths, facts.max_clauses)
        };
        let mut filter = required.iter().map(test).collect::<Option<Vec<_>>>().map(dsl::all);
        let mut addends = Vec::new();
        if required.is_empty() || self.floor.is_some() && filter != Some(dsl::nothing()) {
            let ranking = &Ranking::new(search, &mut { facts }, self.floor.is_some())?;
            let ranker = Ranker { search, ranking, facts };
            addends.extend(self.floor.into_iter().flat_map(|_| ranker.addends(max_paths)));
            filter = if required.is_empty() { ranker.finder(max_paths) } else { filter };
        }
        self.fits &= filter.is_some();
        let Some(filter) = filter.filter(|filter| *filter != dsl::nothing()) else {
            return Ok(dsl::nothing());
        };
        let offered = addends.len();
        addends.retain(|&(weight, _)| Some(weight) > self.floor);
        // Whatever finds a document also scores it. Saying so lets Lucene skip more of them.
        let least = u8::from(required.is_empty() && offered > 0 && addends.len() == offered);
        self.addends.extend(addends.iter().map(|(weight, it)| (*weight, dsl::size(it))));
        let should = Vec::from_iter(addends.into_iter().map(|(_, clause)| clause));
        Ok(json!({"bool": {"filter": [filter], "should": should, "minimum_should_match": least}}))
    }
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
