//! Translates a [`Plan`] into the query DSL.

use serde_json::{Value, json};

use super::mapping::{TEXT, TITLE};
use super::ranking::{Addend, Ranker};
use super::{dsl, paths};
use crate::query::lattice::{Edge, Source};
use crate::query::plan::{Clause, Foreign, Joint, Plan, Role, Search};
use crate::{Error, Result};

const BARE_FORM_CLAUSES: usize = 8;

#[derive(Default)]
pub struct Translation {
    /// It matches, and scores by the words.
    pub query: Value,
    /// Clauses whose scores are to be added: pairs, positions, and forms that only rank.
    pub refinements: Vec<Value>,
    /// The addends of both.
    pub addends: Vec<Addend>,
    max_clauses: usize,
    max_paths: usize,
    /// Whether a graph loses its other segmentations.
    is_bare: bool,
    /// Whether a graph had no filter of an allowed size.
    overflows: bool,
    /// Addends of this priority or less are left out. `None` if no scores are wanted.
    floor: Option<f32>,
}

/// If the query would have too many clauses, it goes without the lightest of those that only rank.
/// If those that match are too many, long phrases are cut up, and at last lose their other cuts,
/// and a word that does not score then finds nothing.
fn translate(plan: &Plan, max_clauses: usize, floor: Option<f32>) -> Result<Option<Translation>> {
    for (max_paths, is_bare) in [(32, false), (4, false), (1, false), (1, true)] {
        let mut it = Translation { max_clauses, max_paths, is_bare, floor, ..Default::default() };
        loop {
            (it.refinements, it.addends) = Default::default();
            it.query = it.plan(plan, Role::Required)?;
            let mut size =
                dsl::size(&it.query) + it.refinements.iter().map(dsl::size).sum::<usize>();
            let ranking = it.addends.iter().map(|it| dsl::size(&it.clause)).sum::<usize>();
            if it.overflows
                || size.saturating_sub(ranking) > max_clauses * if is_bare { 4 } else { 3 } / 4
            {
                break;
            } else if size <= max_clauses {
                return Ok(Some(it));
            }
            it.addends.sort_by(|a, b| b.priority.total_cmp(&a.priority));
            while let Some(lightest) = it.addends.pop().filter(|_| size > max_clauses) {
                (it.floor, size) = (Some(lightest.priority), size - dsl::size(&lightest.clause));
            }
        }
    }
    Ok(None)
}

pub fn query(plan: &Plan, max_clauses: usize) -> Result<Translation> {
    let cause = "the query requires more words than the cluster's limit of clauses allows; shorten \
                 it, or let any word match";
    translate(plan, max_clauses, Some(0.0))?.ok_or_else(|| Error::Invalid(cause.into()))
}

/// The same without scores. `None` if it has too many clauses.
pub fn test(plan: &Plan, max_clauses: usize) -> Result<Option<Value>> {
    Ok(translate(plan, max_clauses, None)?.map(|it| it.query))
}

impl Translation {
    /// One query for all that scores.
    pub fn whole(&self) -> Value {
        json!({"bool": {"must": self.query, "should": self.refinements}})
    }

    fn plan(&mut self, plan: &Plan, role: Role) -> Result<Value> {
        let clauses = match plan {
            Plan::Search(search) => return self.search(search, role),
            Plan::Foreign(foreign) => return Ok(foreign_query(foreign)),
            Plan::Everything => return Ok(dsl::everything()),
            Plan::Clauses(clauses) => clauses,
            _ => return Err(Error::Invalid("a cluster takes a range only in a filter".into())),
        };
        let [mut must, mut should, mut must_not] = [const { Vec::new() }; 3];
        for (role, plan) in clauses {
            let query = self.plan(plan, *role)?;
            match role {
                Role::Required => must.push(query),
                Role::Optional => should.extend((query != dsl::nothing()).then_some(query)),
                Role::Excluded => must_not.push(query),
            }
        }
        Ok(match (must.len() + should.len(), must_not.len()) {
            (0, _) => dsl::nothing(),
            (1, 0) => must.pop().or(should.pop()).unwrap_or_default(),
            _ => json!({"bool": {"must": must, "should": should, "must_not": must_not}}),
        })
    }

    fn search(&mut self, search @ Search { required, .. }: &Search, role: Role) -> Result<Value> {
        let ranker = || {
            let mut ranker = Ranker::new(search, self.max_paths, self.max_clauses)?;
            ranker.max_form_clauses = if self.is_bare { BARE_FORM_CLAUSES } else { usize::MAX };
            Ok::<_, Error>(ranker)
        };
        let mut addends = if self.floor.is_some() { ranker()?.addends() } else { Vec::new() };
        let words = |all: &[Addend]| all.iter().filter(|it| it.is_word).count();
        let offered = words(&addends);
        addends.retain(|it| Some(it.priority) > self.floor);
        let test = |Clause { lattice, level, needs, fields, .. }: &Clause| {
            let is_kept = |edge: &Edge| !self.is_bare || edge.source != Source::Segmentation;
            let graph = lattice.graph(needs, |edge| level.matches(edge) && is_kept(edge));
            paths::filter(&graph, fields, self.max_paths, self.max_clauses)
        };
        // If any word makes a match, the clauses that score the words also find the documents.
        let needs_no_filter = required.is_empty()
            && words(&addends) > 0
            && (words(&addends) == offered || self.is_bare);
        let filter = match required.is_empty() {
            true if needs_no_filter => Some(dsl::everything()),
            true => ranker()?.finder(),
            false => required.iter().map(test).collect::<Option<Vec<_>>>().map(dsl::all),
        };
        self.overflows |= filter.is_none();
        let Some(filter) = filter.filter(|it| *it != dsl::nothing()) else {
            return Ok(dsl::nothing());
        };
        // An optional quotation must not score the documents that have its words apart.
        let is_refined = required.is_empty() || role == Role::Required;
        let mut should = Vec::new();
        for addend in addends {
            let place =
                if addend.is_word || !is_refined { &mut should } else { &mut self.refinements };
            place.push(addend.clause.clone());
            self.addends.push(addend);
        }
        Ok(match needs_no_filter {
            true => json!({"bool": {"should": should}}),
            false => json!({"bool": {"filter": [filter], "should": should}}),
        })
    }
}

fn foreign_query(Foreign { field, boost, terms, joint }: &Foreign) -> Value {
    let is_analysed = [TEXT, TITLE].contains(field);
    let each = terms.iter().map(|(_, text)| match is_analysed {
        true => dsl::scored(*field, &[text], *boost),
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
