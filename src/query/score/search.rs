//! The tantivy query of a [`Search`]. Its graphs and terms share their look-ups and postings.

use std::sync::Arc;

use tantivy::fieldnorm::FieldNormReader;
use tantivy::index::SegmentId;
use tantivy::postings::TermInfo;
use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::{DocId, Score, SegmentReader, TantivyError, Term};

use super::bm25::{Factors, Ranked, Ranker, Scored};
use super::cursors::Finder;
use super::matcher::Matcher;
use super::scorer::SearchScorer;
use crate::query::plan::{Ranking, Requirement, Search, WeightedTerm};

#[derive(Debug)]
struct Compiled {
    required: Vec<Requirement>,
    ranked: Vec<Ranked>,
}

impl Compiled {
    /// What a segment has for each ranked term.
    fn look_up(&self, segment: &SegmentReader) -> tantivy::Result<Vec<Option<TermInfo>>> {
        let mut infos = Vec::with_capacity(self.ranked.len());
        for terms in self.ranked.chunk_by(Ranked::shares_field) {
            let index = segment.inverted_index(terms[0].term.field())?;
            for Ranked { term, .. } in terms {
                infos.push(index.get_term_info(term)?);
            }
        }
        Ok(infos)
    }
}

#[derive(Clone, Debug)]
pub struct SearchQuery(Arc<Compiled>);

impl SearchQuery {
    pub fn new(Search { required, rankings }: Search) -> SearchQuery {
        let mut ranked = Vec::new();
        for Ranking { field, boost, terms } in rankings {
            let term = |text: &str| Term::from_field_text(field, text);
            ranked.extend(terms.iter().map(|WeightedTerm { text, weight, rival }| Ranked {
                term: term(text),
                weight: weight * boost,
                rival: rival.as_deref().map(term),
            }));
        }
        SearchQuery(Arc::new(Compiled { required, ranked }))
    }
}

impl Query for SearchQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let search = self.0.clone();
        let EnableScoring::Enabled { searcher, statistics_provider: provider } = scoring else {
            return Ok(Box::new(SearchWeight { search, found: Vec::new(), factors: Vec::new() }));
        };
        let look_up =
            |segment: &SegmentReader| Ok((segment.segment_id(), search.look_up(segment)?));
        let found = searcher.segment_readers().iter().map(look_up);
        let found: Vec<_> = found.collect::<tantivy::Result<_>>()?;
        let doc_freq = |i: usize| match std::ptr::addr_eq(provider, searcher) {
            true => {
                let infos = found.iter().filter_map(|(_, infos)| infos[i].as_ref());
                Ok(infos.map(|info| u64::from(info.doc_freq)).sum())
            }
            false => provider.doc_freq(&search.ranked[i].term),
        };
        let factors = Factors::of(&search.ranked, provider, doc_freq)?;
        Ok(Box::new(SearchWeight { search, found, factors }))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        self.0.ranked.iter().for_each(|ranked| visitor(&ranked.term, false));
    }
}

struct SearchWeight {
    search: Arc<Compiled>,
    /// The look-ups that were made for the statistics.
    found: Vec<(SegmentId, Vec<Option<TermInfo>>)>,
    /// Those of each ranked term. Empty if scores are not wanted.
    factors: Vec<Factors>,
}

impl SearchWeight {
    fn start(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<SearchScorer> {
        let Compiled { required, ranked } = &*self.search;
        let infos = match self.found.iter().find(|(id, _)| *id == segment.segment_id()) {
            Some((_, infos)) => infos,
            None if self.factors.is_empty() && !required.is_empty() => &Vec::new(),
            None => &self.search.look_up(segment)?,
        };
        let edges = required.iter().map(|it| it.graph.edges().len() * it.fields.len());
        let mut finder = Finder::new(segment, ranked.len() + edges.sum::<usize>());
        let mut scored = Vec::with_capacity(infos.len());
        let mut terms = ranked.iter().zip(infos).enumerate();
        for in_field in ranked.chunk_by(Ranked::shares_field) {
            let stored = segment.fieldnorms_readers().get_field(in_field[0].term.field())?;
            let lengths = stored.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1));
            for (i, (Ranked { term, .. }, info)) in terms.by_ref().take(in_field.len()) {
                let factors = self.factors.get(i).copied().unwrap_or_default();
                let cursor = finder.add(term, info.clone())?;
                scored.extend(cursor.map(|it| Scored::new(i, it, factors, lengths.clone())));
            }
        }
        let mut matchers = Vec::with_capacity(required.len());
        for Requirement { graph, fields } in required {
            matchers.push(Matcher::new(graph, fields, &mut finder)?);
            if matchers.last().is_some_and(|matcher| matcher.most_docs() == 0) {
                break;
            }
        }
        Ok(SearchScorer::new(finder.into_cursors(), matchers, Ranker::new(scored, boost), boost))
    }
}

impl Weight for SearchWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let mut scorer = self.start(segment, boost)?;
        scorer.open_at(0)?;
        Ok(Box::new(scorer))
    }

    fn for_each_pruning(
        &self,
        threshold: Score,
        segment: &SegmentReader,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> tantivy::Result<()> {
        Ok(self.start(segment, 1.0)?.for_each_above(threshold, collect)?)
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let mut scorer = self.start(segment, 1.0)?;
        if scorer.open_at(doc)? != doc {
            return Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match")));
        }
        let mut explanation = Explanation::new("sum of weighted BM25 scores", scorer.score());
        for (i, score) in scorer.term_scores() {
            let name = format!("{:?}", self.search.ranked[i].term);
            explanation.add_detail(Explanation::new_with_string(name, score));
        }
        Ok(explanation)
    }
}
