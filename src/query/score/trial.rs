//! Scores a few documents under many weights at once, for fitting them.

use std::sync::Arc;

use tantivy::schema::Field;
use tantivy::{DocId, Score, Searcher};

use super::cursors::Finder;
use super::lookups::Lookups;
use super::ranker::{ALL_WORDS, Ranker};
use super::scale::Scale;
use super::statistics::SearcherStatistics;
use super::titles;
use crate::query::plan::Search;
use crate::query::policy::Weights;
use crate::query::ranking::{Ranking, Reach, Statistics};
use crate::{Error, Result};

/// Each document's score under each of the weights. `docs` ascend, in an index of one segment.
pub fn scores(
    search: &Search,
    trials: &[Weights],
    searcher: &Searcher,
    docs: &[DocId],
) -> Result<Vec<Vec<Score>>> {
    let (mut search, fields, mut lookups) = (search.clone(), search.fields(), Lookups::default());
    let (segments, mut pairs) = (searcher.segment_readers(), Vec::new());
    let statistics = SearcherStatistics::new(Some(segments), Some(searcher), &fields, &mut lookups);
    let mut statistics = Counted(statistics.map_err(Error::index)?, &mut pairs);
    let mut rankings = Vec::new();
    for weights in trials {
        Arc::make_mut(&mut search.scoring).weights = *weights;
        rankings.push(Arc::new(Ranking::new(&search, &mut statistics, true)?));
    }
    let score = || -> tantivy::Result<_> {
        let scale = Scale::new(&search, &fields, Some(searcher))?;
        let titles = titles::find(&search, &scale, &segments[0], &mut lookups)?;
        let (mut finder, mut rankers) = (Finder::new(&segments[0], &fields, &mut lookups)?, vec![]);
        for (weights, ranking) in trials.iter().zip(rankings) {
            Arc::make_mut(&mut search.scoring).weights = *weights;
            let scale = Scale::new(&search, &fields, Some(searcher))?;
            let segment = (&segments[0], titles.clone());
            rankers.push(Ranker::new(&search, ranking, &scale, segment, &mut finder)?);
        }
        let cursors = &mut finder.cursors;
        let scores = Vec::from_iter(docs.iter().map(|&doc| {
            let score =
                |it: &mut Ranker| it.score(cursors, (doc, ALL_WORDS), Score::MIN, |_, _| {});
            Vec::from_iter(rankers.iter_mut().map(score).map(Option::unwrap_or_default))
        }));
        Ok(cursors.check().map(|()| scores)?)
    };
    score().map_err(Error::index)
}

/// Counts each pair once.
struct Counted<'a>(SearcherStatistics<'a>, &'a mut Vec<([String; 2], Reach, f32)>);

impl Statistics for Counted<'_> {
    fn docs(&self) -> f32 {
        self.0.docs()
    }

    fn doc_freq(&mut self, fields: &[Field], term: &str) -> Result<f32> {
        self.0.doc_freq(fields, term)
    }

    fn pair_freq(&mut self, fields: &[Field], terms: [&str; 2], reach: Reach) -> Result<f32> {
        if let Some(known) = self.1.iter().find(|it| it.0 == terms && it.1 == reach) {
            return Ok(known.2);
        }
        let count = self.0.pair_freq(fields, terms, reach)?;
        self.1.push((terms.map(str::to_owned), reach, count));
        Ok(count)
    }
}
