//! Makes tantivy's own queries safe to explain. Some of them seek backwards for a document that
//! lies before their first match, which panics in a debug build.

use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::{DocId, DocSet, Result, Score, SegmentReader, TantivyError, Term};

#[derive(Debug)]
pub struct GuardedQuery(pub Box<dyn Query>);

impl Clone for GuardedQuery {
    fn clone(&self) -> Self {
        GuardedQuery(self.0.box_clone())
    }
}

impl Query for GuardedQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> Result<Box<dyn Weight>> {
        Ok(Box::new(GuardedWeight(self.0.weight(scoring)?)))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        self.0.query_terms(visitor);
    }
}

struct GuardedWeight(Box<dyn Weight>);

impl Weight for GuardedWeight {
    fn explain(&self, segment: &SegmentReader, doc: DocId) -> Result<Explanation> {
        match self.0.scorer(segment, 1.0)?.doc() > doc {
            true => Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match"))),
            false => self.0.explain(segment, doc),
        }
    }

    fn scorer(&self, segment: &SegmentReader, boost: Score) -> Result<Box<dyn Scorer>> {
        self.0.scorer(segment, boost)
    }

    fn for_each_pruning(
        &self,
        threshold: Score,
        segment: &SegmentReader,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> Result<()> {
        self.0.for_each_pruning(threshold, segment, collect)
    }
}
