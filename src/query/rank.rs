//! BM25 over weighted terms, as a flat union so that tantivy can prune it by block-WAND.

use serde::Serialize;
use tantivy::Term;
use tantivy::query::{
    Bm25StatisticsProvider, BooleanWeight, BoostWeight, EnableScoring, Occur, Query, SumCombiner,
    TermQuery, Weight,
};
use tantivy::schema::{Field, IndexRecordOption};

/// The most terms that score one query. Those of least weight go first.
const MAX_TERMS: usize = 1024;
/// tantivy fixes BM25 at k1 = 1.2 and b = 0.75. Overstating the mean field length by this factor
/// gives the order of k1 = 0.6 and b = 0.5, where having every word counts more than repeating one.
const LENGTH_STRETCH: u64 = 3;
/// Overstating the number of documents adds to every idf, so that no word is quite worthless.
const COUNT_STRETCH: u64 = 2;

/// An index term, and its share in a document's score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WeightedTerm {
    /// The term.
    pub text: String,
    /// The factor on its BM25 score: 1 for a content word as typed.
    pub weight: f32,
    /// The term that it stands in for. It never counts as rarer than that one.
    #[serde(skip)]
    pub(super) rival: Option<String>,
}

impl WeightedTerm {
    pub(super) fn new(text: &str, weight: f32) -> WeightedTerm {
        WeightedTerm { text: text.to_owned(), weight, rival: None }
    }
}

/// Each term once, with its greatest weight, heaviest first.
pub fn merge<'a>(terms: impl IntoIterator<Item = &'a WeightedTerm>) -> Vec<WeightedTerm> {
    let mut terms: Vec<_> = terms.into_iter().collect();
    terms.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut seen = foldhash::HashSet::default();
    terms.into_iter().filter(|term| seen.insert(&term.text)).take(MAX_TERMS).cloned().collect()
}

/// The sum of the terms' weighted BM25 scores.
#[derive(Clone, Debug, Default)]
pub struct RankQuery {
    terms: Vec<(TermQuery, f32, Option<Term>)>,
}

impl RankQuery {
    pub fn add(&mut self, field: Field, boost: f32, terms: &[WeightedTerm]) {
        let term = |text: &str| Term::from_field_text(field, text);
        self.terms.extend(terms.iter().map(|WeightedTerm { text, weight, rival }| {
            (
                TermQuery::new(term(text), IndexRecordOption::WithFreqs),
                weight * boost,
                rival.as_deref().map(term),
            )
        }));
    }
}

impl Query for RankQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let mut weights = Vec::with_capacity(self.terms.len());
        for (query, boost, rival) in &self.terms {
            let weight = match scoring {
                EnableScoring::Enabled { searcher, statistics_provider: all } => {
                    let own = all.doc_freq(query.term())?;
                    if own == 0 {
                        continue;
                    }
                    let doc_freq =
                        own.max(rival.as_ref().map_or(Ok(0), |rival| all.doc_freq(rival))?);
                    let statistics = Statistics { all, doc_freq };
                    query.weight(EnableScoring::enabled_from_statistics_provider(
                        &statistics,
                        searcher,
                    ))?
                }
                EnableScoring::Disabled { .. } => query.weight(scoring)?,
            };
            weights.push((
                Occur::Should,
                Box::new(BoostWeight::new(weight, *boost)) as Box<dyn Weight>,
            ));
        }
        Ok(Box::new(BooleanWeight::with_minimum_number_should_match(
            weights,
            1,
            scoring.is_scoring_enabled(),
            Box::new(SumCombiner::default),
        )))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        self.terms.iter().for_each(|(query, ..)| query.query_terms(visitor));
    }
}

/// The index's statistics, with one term's document frequency given.
struct Statistics<'a> {
    all: &'a dyn Bm25StatisticsProvider,
    doc_freq: u64,
}

impl Bm25StatisticsProvider for Statistics<'_> {
    fn total_num_tokens(&self, field: Field) -> tantivy::Result<u64> {
        Ok(self.all.total_num_tokens(field)? * LENGTH_STRETCH * COUNT_STRETCH)
    }

    fn total_num_docs(&self) -> tantivy::Result<u64> {
        Ok(self.all.total_num_docs()? * COUNT_STRETCH)
    }

    fn doc_freq(&self, _: &Term) -> tantivy::Result<u64> {
        Ok(self.doc_freq)
    }
}
