//! Steps through the documents of one segment that match a search.

use std::io;

use tantivy::query::Scorer;
use tantivy::{DocId, DocSet, Score, TERMINATED};

use super::clock::Ticker;
use super::cursors::Cursors;
use super::matcher::{Matcher, shared_candidate};
use super::ranker::{ALL_WORDS, Addend, Ranker};

pub struct SearchScorer {
    cursors: Cursors,
    /// Of the required clauses, rarest first. Without any, the ranker says what matches.
    matchers: Vec<Matcher>,
    ranker: Option<Ranker>,
    /// A factor on the ranker's scores.
    boost: Score,
    ticker: Ticker,
    most_docs: u32,
    doc: DocId,
}

impl SearchScorer {
    /// It has no document until it is [opened](Self::open_at).
    pub fn new(
        cursors: Cursors,
        mut matchers: Vec<Matcher>,
        mut ranker: Option<Ranker>,
        boost: Score,
        ticker: Ticker,
    ) -> Self {
        matchers.sort_by_key(Matcher::most_docs);
        let most_docs = matchers.first().map(Matcher::most_docs);
        let most_docs = most_docs.or_else(|| ranker.as_mut().map(Ranker::most_docs)).unwrap_or(0);
        SearchScorer { cursors, matchers, ranker, boost, ticker, most_docs, doc: 0 }
    }

    /// Goes to the first match from `target` on. It opens all that it may need, because a
    /// [`DocSet`] cannot report an error later.
    pub fn open_at(&mut self, target: DocId) -> io::Result<DocId> {
        if self.most_docs > 0 {
            self.cursors.open_all()?;
        }
        Ok(self.find(target))
    }

    /// Gives `collect` each match that scores more than the threshold that it last returned.
    pub fn for_each_above(
        mut self,
        mut threshold: Score,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> io::Result<()> {
        let Self { cursors, matchers, ranker, boost, ticker, .. } = &mut self;
        // A score that is not the ranker's times a positive number has no useful bound.
        let floor = |threshold: Score| if *boost > 0.0 { threshold / *boost } else { Score::MIN };
        let mut offer = |doc, score: Option<Score>, holds: &mut dyn FnMut() -> bool| {
            if let Some(score) = score.map(|it| *boost * it).filter(|&it| it > threshold && holds())
            {
                threshold = collect(doc, score);
            }
            floor(threshold)
        };
        let mut least = offer(0, None, &mut || false);
        match ranker {
            Some(ranker) if matchers.is_empty() => {
                ranker.for_each_candidate(cursors, least, |ranker, cursors, doc, words| {
                    let score = ranker.score(cursors, (doc, words), least, |_, _| {});
                    least = offer(doc, score, &mut || ranker.holds(cursors, doc));
                    if ticker.is_late() { Score::INFINITY } else { least }
                });
            }
            _ => {
                let mut doc = shared_candidate(matchers, cursors, 0);
                while doc != TERMINATED && !ticker.is_late() {
                    let score = match ranker {
                        Some(ranker) => ranker.score(cursors, (doc, ALL_WORDS), least, |_, _| {}),
                        None => Some(0.0),
                    };
                    let holds = &mut || matchers.iter_mut().all(|it| it.holds(cursors, doc));
                    least = offer(doc, score, holds);
                    doc = shared_candidate(matchers, cursors, doc + 1);
                }
            }
        }
        self.cursors.check()
    }

    /// Goes to the first match from `target` on.
    fn find(&mut self, mut target: DocId) -> DocId {
        let Self { cursors, matchers, ranker, ticker, .. } = self;
        while target != TERMINATED {
            let (doc, is_match) = match ranker {
                _ if ticker.is_late() => (TERMINATED, false),
                Some(ranker) if matchers.is_empty() => {
                    let doc = ranker.first_candidate(cursors, target);
                    (doc, doc == target && ranker.holds(cursors, doc))
                }
                _ => {
                    let doc = shared_candidate(matchers, cursors, target);
                    (doc, doc != TERMINATED && matchers.iter_mut().all(|it| it.holds(cursors, doc)))
                }
            };
            target = if is_match { doc } else { doc.max(target + 1) };
            if is_match {
                break;
            }
        }
        self.doc = target;
        target
    }

    /// The document's score. It tells `note` each part.
    pub fn score_with(&mut self, mut note: impl FnMut(Addend, Score)) -> Score {
        let Self { cursors, ranker, boost, doc, .. } = self;
        let note = |addend, score| note(addend, *boost * score);
        *boost
            * ranker
                .as_mut()
                .and_then(|it| it.score(cursors, (*doc, ALL_WORDS), Score::MIN, note))
                .unwrap_or(0.0)
    }
}

impl DocSet for SearchScorer {
    fn advance(&mut self) -> DocId {
        self.seek((self.doc + 1).min(TERMINATED))
    }

    fn seek(&mut self, target: DocId) -> DocId {
        if target <= self.doc { self.doc } else { self.find(target) }
    }

    fn doc(&self) -> DocId {
        self.doc
    }

    fn size_hint(&self) -> u32 {
        self.most_docs
    }
}

impl Scorer for SearchScorer {
    fn score(&mut self) -> Score {
        self.score_with(|_, _| {})
    }
}
