//! The tantivy query of a [`Search`]. Its graphs and its ranking share their postings.

use std::sync::Arc;

use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::Field;
use tantivy::{DocId, Score, Searcher, SegmentReader, TantivyError};

use super::clock::Clock;
use super::cursors::Finder;
use super::lookups::SharedLookups;
use super::matcher::{Matcher, Overlaps};
use super::ranker::{Addend, Ranker};
use super::scale::Scale;
use super::scorer::SearchScorer;
use super::statistics::SearcherStatistics;
use super::titles::{self, TitleKind};
use crate::query::lattice::Source;
use crate::query::plan::Search;
use crate::query::ranking::{Ranking, Reach};

#[derive(Clone, Debug)]
pub struct SearchQuery {
    pub search: Arc<Search>,
    pub lookups: SharedLookups,
    pub clock: Arc<Clock>,
}

impl Query for SearchQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let provider = match scoring {
            EnableScoring::Enabled { statistics_provider, .. } => Some(statistics_provider),
            EnableScoring::Disabled { .. } => None,
        };
        let (search, fields) = (&*self.search, self.search.fields());
        let (scale, mut ranking) = (Scale::new(search, &fields, provider)?, None);
        // Where graphs decide what matches, the ranking serves only for scores.
        if search.required.is_empty() || provider.is_some() && !search.ranked.is_empty() {
            let (segments, lookups) =
                (scoring.searcher().map(Searcher::segment_readers), &mut self.lookups.lock());
            let mut statistics = SearcherStatistics::new(segments, provider, &fields, lookups)?;
            let weighed = Ranking::new(search, &mut statistics, provider.is_some());
            ranking = Some(Arc::new(weighed.map_err(std::io::Error::other)?));
        }
        Ok(Box::new(SearchWeight { query: self.clone(), fields, scale, ranking }))
    }
}

struct SearchWeight {
    query: SearchQuery,
    fields: Vec<Field>,
    scale: Scale,
    ranking: Option<Arc<Ranking>>,
}

impl SearchWeight {
    fn start(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<SearchScorer> {
        let SearchQuery { search, lookups, clock } = &self.query;
        let lookups = &mut lookups.lock();
        let titles = titles::find(search, &self.scale, segment, lookups)?;
        let (mut finder, mut matchers) = (Finder::new(segment, &self.fields, lookups)?, Vec::new());
        let mut ranking = self.ranking.clone();
        for clause in &search.required {
            let overlaps = if clause.is_quoted { Overlaps::Ignored } else { Overlaps::Long };
            matchers.push(Matcher::new(clause.graph(), &clause.fields, overlaps, &mut finder)?);
            if matchers.last().is_some_and(|matcher| matcher.most_docs() == 0) {
                ranking = None;
                break;
            }
        }
        let ranker =
            ranking.map(|it| Ranker::new(search, it, &self.scale, (segment, titles), &mut finder));
        let (ranker, boost) = (ranker.transpose()?, boost * self.scale.boost);
        Ok(SearchScorer::new(finder.cursors, matchers, ranker, boost, clock.ticker()))
    }

    /// Names a part of a score.
    fn describe(&self, ranking: &Ranking, addend: Addend) -> String {
        let search = &self.query.search;
        let form = |choice: usize| &ranking.forms[ranking.choices[choice].form];
        let path = |choice: usize| &form(choice).edge(search).path;
        match addend {
            Addend::Word(choice) => match form(choice).edge(search) {
                edge if edge.source == Source::Typed => edge.path.to_string(),
                edge => {
                    let typed = search.ranked[form(choice).clause]
                        .lattice
                        .phrase
                        .spelling(edge.words.clone());
                    format!("{} for {typed} ({})", edge.path, edge.source)
                }
            },
            Addend::Early(choice) => format!("how early {} stands", path(choice)),
            Addend::Pair([a, b], Reach::Next) => format!("{} before {}", path(a), path(b)),
            Addend::Pair([a, b], Reach::Within(_)) => format!("{} near {}", path(a), path(b)),
            Addend::Lacking => "the words that it lacks".to_owned(),
            Addend::Title(TitleKind::Whole(_)) => "a title with all the words".to_owned(),
            Addend::Title(TitleKind::Exact) => "the very title".to_owned(),
        }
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
        let (mut scorer, mut parts) = (self.start(segment, 1.0)?, Vec::<(String, Score)>::new());
        if scorer.open_at(doc)? != doc {
            return Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match")));
        }
        let score = scorer.score_with(|addend, score| {
            let Some(ranking) = self.ranking.as_ref().filter(|_| score != 0.0) else { return };
            // An edge over several words earns for each.
            let name = self.describe(ranking, addend);
            match parts.iter_mut().find(|part| part.0 == name) {
                Some(part) => part.1 += score,
                None => parts.push((name, score)),
            }
        });
        let mut explanation = Explanation::new("sum of weighted BM25 scores", score);
        for (name, score) in parts {
            explanation.add_detail(Explanation::new_with_string(name, score));
        }
        Ok(explanation)
    }
}
