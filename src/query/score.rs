//! Runs a [`Plan`] in tantivy.

pub mod bm25;
mod cursors;
pub mod evidence;
mod guard;
mod matcher;
mod ranker;
mod scorer;
mod search;
mod stacked;
mod sum;
mod wordings;

use tantivy::query::{
    AllQuery, BooleanQuery, BoostQuery, ConstScoreQuery, EnableScoring, Occur, PhraseQuery, Query,
    TermQuery,
};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocSet, Searcher, TERMINATED, Term};

use super::plan::{Foreign, Joint, Plan, Role};
use guard::GuardedQuery;
use search::SearchQuery;
use sum::Sum;

pub fn query(plan: Plan) -> Box<dyn Query> {
    match plan {
        Plan::Search(search) => Box::new(SearchQuery::new(search)),
        Plan::Foreign(foreign) => foreign_query(foreign),
        Plan::Values(query) => Box::new(GuardedQuery(query)),
        Plan::Everything => Box::new(ConstScoreQuery::new(Box::new(AllQuery), 1.0)),
        Plan::Clauses(clauses) => {
            let is_union = clauses.iter().all(|(role, _)| *role == Role::Optional);
            let ends_in_search = matches!(clauses[..], [_, .., (_, Plan::Search(_))]);
            let mut clauses =
                Vec::from_iter(clauses.into_iter().map(|it| (occur(it.0), query(it.1))));
            match clauses.pop_if(|_| is_union && ends_in_search) {
                Some((_, search)) => Box::new(Sum { search, rare: combine(clauses) }),
                None => combine(clauses),
            }
        }
    }
}

/// Whether any live document matches.
pub fn has_match(searcher: &Searcher, query: &dyn Query) -> tantivy::Result<bool> {
    let weight = query.weight(EnableScoring::disabled_from_searcher(searcher))?;
    for segment in searcher.segment_readers() {
        let mut docs = weight.scorer(segment, 1.0)?;
        while docs.doc() != TERMINATED {
            if !segment.is_deleted(docs.doc()) {
                return Ok(true);
            }
            docs.advance();
        }
    }
    Ok(false)
}

fn occur(role: Role) -> Occur {
    match role {
        Role::Required => Occur::Must,
        Role::Optional => Occur::Should,
        Role::Excluded => Occur::MustNot,
    }
}

fn foreign_query(Foreign { field, boost, terms, joint }: Foreign) -> Box<dyn Query> {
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
