//! The union of a search with a few rare clauses, such as the other ways to write a date. In
//! tantivy's own union the search could not prune.

use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::{DocId, DocSet, Result, Score, SegmentReader, TERMINATED, TantivyError, Term};

/// Queries, their weights or their scorers.
#[derive(Debug)]
pub struct Sum<T> {
    pub search: T,
    pub rare: T,
}

impl<T> Sum<T> {
    fn map<U>(&self, make: impl Fn(&T) -> Result<U>) -> Result<Sum<U>> {
        Ok(Sum { search: make(&self.search)?, rare: make(&self.rare)? })
    }
}

impl Clone for Sum<Box<dyn Query>> {
    fn clone(&self) -> Self {
        Sum { search: self.search.box_clone(), rare: self.rare.box_clone() }
    }
}

impl Query for Sum<Box<dyn Query>> {
    fn weight(&self, scoring: EnableScoring<'_>) -> Result<Box<dyn Weight>> {
        Ok(Box::new(self.map(|query| query.weight(scoring))?))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        self.search.query_terms(visitor);
        self.rare.query_terms(visitor);
    }
}

impl Weight for Sum<Box<dyn Weight>> {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> Result<Box<dyn Scorer>> {
        Ok(Box::new(self.map(|weight| weight.scorer(segment, boost))?))
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> Result<Explanation> {
        let parts = [&self.search, &self.rare].map(|weight| weight.explain(segment, doc).ok());
        let Some(score) = parts.iter().flatten().map(Explanation::value).reduce(|a, b| a + b)
        else {
            return Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match")));
        };
        let mut explanation = Explanation::new("sum of:", score);
        parts.into_iter().flatten().for_each(|part| explanation.add_detail(part));
        Ok(explanation)
    }

    /// The search prunes, and the documents of the rare clauses are scored on the way.
    fn for_each_pruning(
        &self,
        mut threshold: Score,
        segment: &SegmentReader,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> Result<()> {
        let rare = self.rare.scorer(segment, 1.0)?;
        if rare.doc() == TERMINATED {
            return self.search.for_each_pruning(threshold, segment, collect);
        }
        let (mut both, first) =
            (Sum { search: self.search.scorer(segment, 1.0)?, rare }, threshold);
        let mut catch_up = |found: DocId, score: Score| {
            let mut offer = |doc, score| {
                threshold = if score > threshold { collect(doc, score) } else { threshold };
            };
            let mut is_offered = found == TERMINATED;
            while let doc @ ..TERMINATED = both.rare.doc()
                && doc <= found
            {
                both.seek(doc);
                offer(doc, both.score());
                both.rare.advance();
                is_offered |= doc == found;
            }
            if !is_offered {
                offer(found, score);
            }
            threshold
        };
        self.search.for_each_pruning(first, segment, &mut catch_up)?;
        catch_up(TERMINATED, 0.0);
        Ok(())
    }
}

impl DocSet for Sum<Box<dyn Scorer>> {
    fn advance(&mut self) -> DocId {
        self.seek((self.doc() + 1).min(TERMINATED))
    }

    fn seek(&mut self, target: DocId) -> DocId {
        for scorer in [&mut self.search, &mut self.rare] {
            if scorer.doc() < target {
                scorer.seek(target);
            }
        }
        self.doc()
    }

    fn doc(&self) -> DocId {
        self.search.doc().min(self.rare.doc())
    }

    fn size_hint(&self) -> u32 {
        self.search.size_hint().saturating_add(self.rare.size_hint())
    }
}

impl Scorer for Sum<Box<dyn Scorer>> {
    fn score(&mut self) -> Score {
        let (doc, both) = (self.doc(), [&mut self.search, &mut self.rare]);
        both.into_iter().filter(|it| it.doc() == doc).map(|it| it.score()).sum()
    }
}
