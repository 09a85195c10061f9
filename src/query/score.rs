//! Runs a [`Plan`] in tantivy.

mod clock;
mod cursors;
mod guard;
pub mod lookups;
mod matcher;
mod proximity;
mod ranker;
pub mod sample;
mod scale;
mod scorer;
mod search;
mod stacked;
mod statistics;
mod titles;
#[cfg(feature = "train")]
pub mod trial;

use std::sync::Arc;

use tantivy::query::{
    AllQuery, BooleanQuery, BoostQuery, ConstScoreQuery, EnableScoring, Occur, PhraseQuery, Query,
    TermQuery, Weight,
};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocAddress, DocSet, Searcher, TERMINATED, Term};

use super::deadline::Deadline;
use super::filter::FilteredQuery;
use super::plan::{Foreign, Joint, Plan, Role};
use clock::{Clock, TimedWeight};
use guard::GuardedQuery;
use lookups::SharedLookups;
use search::SearchQuery;

pub fn weight(
    plan: &Plan,
    scoring: EnableScoring,
    lookups: &SharedLookups,
    deadline: Deadline,
) -> tantivy::Result<Box<dyn Weight>> {
    let clock = Clock::new(deadline);
    Ok(Box::new(TimedWeight(query(plan, lookups, &clock).weight(scoring)?, clock)))
}

/// The first `most` live documents of each segment that match, and an estimate of how many do. If
/// one is wanted, it looks no further than the first.
pub fn first_matches(
    plan: &Plan,
    searcher: &Searcher,
    lookups: &SharedLookups,
    deadline: Deadline,
    most: usize,
) -> tantivy::Result<(Vec<DocAddress>, u64)> {
    let (clock, scoring) = (Clock::new(deadline), EnableScoring::disabled_from_searcher(searcher));
    let weight = query(plan, lookups, &clock).weight(scoring)?;
    clock.watch(|| {
        let (mut found, mut estimate) = (Vec::new(), 0);
        for (number, segment) in (0..).zip(searcher.segment_readers()) {
            let (mut docs, before) = (weight.scorer(segment, 1.0)?, found.len());
            while docs.doc() != TERMINATED {
                found.extend(
                    (!segment.is_deleted(docs.doc())).then(|| DocAddress::new(number, docs.doc())),
                );
                if found.len() - before >= most {
                    break;
                }
                docs.advance();
            }
            let read = u64::from(segment.max_doc().min(docs.doc() + 1)).max(1);
            estimate += (found.len() - before) as u64 * u64::from(segment.max_doc()) / read;
            if most == 1 && estimate > 0 {
                break;
            }
        }
        Ok((found, estimate))
    })
}

/// Adds the terms that a plan looks for in fields with other analysers.
pub fn add_foreign_terms(plan: &Plan, terms: &mut Vec<Term>) {
    let mut add = |query: &dyn Query| query.query_terms(&mut |term, _| terms.push(term.clone()));
    match plan {
        Plan::Foreign(foreign) => add(&*foreign_query(foreign)),
        Plan::Values(query) => add(&**query),
        Plan::Filtered(plan, _) => add_foreign_terms(plan, terms),
        Plan::Clauses(clauses) => clauses.iter().for_each(|it| add_foreign_terms(&it.1, terms)),
        Plan::Search(_) | Plan::Everything => {}
    }
}

fn query(plan: &Plan, lookups: &SharedLookups, clock: &Arc<Clock>) -> Box<dyn Query> {
    match plan {
        Plan::Search(search) => {
            let (search, lookups, clock) = (search.clone(), lookups.clone(), clock.clone());
            Box::new(SearchQuery { search, lookups, clock })
        }
        Plan::Foreign(foreign) => foreign_query(foreign),
        Plan::Values(query) => Box::new(GuardedQuery(query.box_clone())),
        Plan::Filtered(plan, selection) => {
            Box::new(FilteredQuery(query(plan, lookups, clock), selection.clone()))
        }
        Plan::Everything => Box::new(ConstScoreQuery::new(Box::new(AllQuery), 1.0)),
        Plan::Clauses(clauses) => {
            combine(clauses.iter().map(|it| (occur(it.0), query(&it.1, lookups, clock))).collect())
        }
    }
}

fn occur(role: Role) -> Occur {
    match role {
        Role::Required => Occur::Must,
        Role::Optional => Occur::Should,
        Role::Excluded => Occur::MustNot,
    }
}

fn foreign_query(&Foreign { field, boost, ref terms, joint }: &Foreign) -> Box<dyn Query> {
    let terms = terms.iter().map(|(at, text)| (*at, Term::from_field_text(field, text)));
    let query: Box<dyn Query> = if joint == Joint::InPlace && terms.len() > 1 {
        Box::new(PhraseQuery::new_with_offset(terms.collect()))
    } else {
        let occur = if joint == Joint::Any { Occur::Should } else { Occur::Must };
        let query = |term| Box::new(TermQuery::new(term, IndexRecordOption::WithFreqs));
        combine(terms.map(|(_, term)| (occur, query(term) as Box<dyn Query>)).collect())
    };
    Box::new(GuardedQuery(Box::new(BoostQuery::new(query, boost))))
}

/// A boolean query, or its only clause: wrapping that would turn pruning off.
fn combine(mut clauses: Vec<(Occur, Box<dyn Query>)>) -> Box<dyn Query> {
    match clauses.pop() {
        Some((Occur::Must | Occur::Should, only)) if clauses.is_empty() => only,
        last => {
            let all = BooleanQuery::new(clauses.into_iter().chain(last).collect());
            Box::new(GuardedQuery(Box::new(all)))
        }
    }
}
