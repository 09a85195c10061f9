//! Steps through the documents of one segment that match a search.

use std::io;

use tantivy::query::Scorer;
use tantivy::{DocId, DocSet, Score, TERMINATED};

use super::cursors::Cursors;
use super::matcher::Matcher;
use super::ranker::{Origin, Ranker, Source};

/// What it scores to match the graphs, which a document may do without any ranked term.
const MATCH_SCORE: Score = 1e-3;

pub struct SearchScorer {
    cursors: Cursors,
    /// Rarest first.
    matchers: Vec<Matcher>,
    ranker: Ranker,
    match_score: Score,
    doc: DocId,
    score: Score,
}

impl SearchScorer {
    /// It has no document until it is [opened](Self::open_at).
    pub fn new(cursors: Cursors, mut matchers: Vec<Matcher>, ranker: Ranker, boost: Score) -> Self {
        matchers.sort_by_key(Matcher::most_docs);
        let match_score = if matchers.is_empty() { 0.0 } else { MATCH_SCORE * boost };
        SearchScorer { cursors, matchers, ranker, match_score, doc: 0, score: 0.0 }
    }

    /// Goes to the first match from `target` on. It opens all that it may need, because a
    /// [`DocSet`] cannot report an error later.
    pub fn open_at(&mut self, target: DocId) -> io::Result<DocId> {
        let tight = self.matchers.iter().flat_map(Matcher::tight_cursors);
        self.cursors.open(tight.chain(self.ranker.placed_cursors()))?;
        Ok(self.find(target, Score::MIN))
    }

    /// Gives `collect` each match that scores more than the threshold that it last returned.
    pub fn for_each_above(
        mut self,
        mut threshold: Score,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> io::Result<()> {
        if self.matchers.is_empty() {
            self.ranker.for_each_above(&mut self.cursors, threshold, collect);
        } else {
            let mut target = 0;
            while self.find(target, threshold) != TERMINATED {
                (threshold, target) = (collect(self.doc, self.score), self.doc + 1);
            }
        }
        self.cursors.check()
    }

    /// Goes to the first match from `target` on that scores more than `threshold`.
    fn find(&mut self, mut target: DocId, threshold: Score) -> DocId {
        self.doc = loop {
            target = self.first_candidate(target, threshold - self.match_score);
            if target == TERMINATED {
                break target;
            }
            let Self { cursors, matchers, ranker, .. } = self;
            self.score =
                ranker.add_scores(self.match_score, cursors, target, threshold, |_, _, _| {});
            if self.score > threshold && matchers.iter_mut().all(|it| it.holds(cursors, target)) {
                break target;
            }
            target += 1;
        };
        self.doc
    }

    /// Tells `note` each part of the document's score.
    pub fn note_parts(&mut self, note: impl FnMut(Source, Origin, Score)) {
        self.ranker.add_scores(0.0, &mut self.cursors, self.doc, Score::MIN, note);
    }

    /// The first document from `target` on that has the terms to match, and to score `threshold`.
    #[inline]
    fn first_candidate(&mut self, mut target: DocId, threshold: Score) -> DocId {
        let Self { cursors, matchers, ranker, .. } = self;
        while target != TERMINATED {
            if matchers.is_empty() || ranker.needs_a_term(threshold) {
                target = ranker.first_candidate(cursors, target, threshold);
            }
            let mut bounds = matchers.iter_mut().map(|it| it.first_candidate(cursors, target));
            match bounds.find(|&bound| bound > target) {
                Some(bound) => target = bound,
                None => break,
            }
        }
        target
    }
}

impl DocSet for SearchScorer {
    fn advance(&mut self) -> DocId {
        self.seek((self.doc + 1).min(TERMINATED))
    }

    fn seek(&mut self, target: DocId) -> DocId {
        if target <= self.doc { self.doc } else { self.find(target, Score::MIN) }
    }

    fn doc(&self) -> DocId {
        self.doc
    }

    fn size_hint(&self) -> u32 {
        let rarest = self.matchers.first();
        rarest.map_or_else(|| self.ranker.most_docs(&self.cursors), Matcher::most_docs)
    }
}

impl Scorer for SearchScorer {
    fn score(&mut self) -> Score {
        self.score
    }
}
