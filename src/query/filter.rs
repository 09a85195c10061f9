//! Keeps a search to some of the documents.
//!
//! Reading one query asks the index hundreds of questions, and each must be answered from those
//! documents alone. So a filter is run once for each segment, into a bit set.

mod bits;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use tantivy::index::SegmentId;
use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::{DocId, DocSet, Result, Score, Searcher, SegmentReader, TantivyError};

pub use bits::DocBits;

/// If fewer than one document in so many pass, it is faster to skip to those than to prune by scores.
const SPARSE: u32 = 16;

type Select = dyn Fn(Option<&Searcher>, &SegmentReader) -> Result<DocBits> + Send + Sync;

/// The documents that pass a filter. It remembers them for the segments of the latest searcher.
pub struct Selection {
    /// No other selection has it.
    pub id: u64,
    select: Box<Select>,
    known: Mutex<foldhash::HashMap<SegmentId, Arc<DocBits>>>,
}

impl Selection {
    pub fn new(
        select: impl Fn(Option<&Searcher>, &SegmentReader) -> Result<DocBits> + Send + Sync + 'static,
    ) -> Selection {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let id = MADE.fetch_add(1, Ordering::Relaxed);
        Selection { id, select: Box::new(select), known: Mutex::default() }
    }

    /// The documents that a query matches.
    pub fn of(query: Box<dyn Query>) -> Selection {
        Selection::new(move |searcher, segment| {
            let scoring =
                EnableScoring::Disabled { schema: segment.schema(), searcher_opt: searcher };
            let mut bits = DocBits::none(segment);
            query.weight(scoring)?.for_each_no_score(segment, &mut |docs| bits.insert(docs))?;
            Ok(bits)
        })
    }

    pub fn get(
        &self,
        searcher: Option<&Searcher>,
        segment: &SegmentReader,
    ) -> Result<Arc<DocBits>> {
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(bits) = known().get(&segment.segment_id()) {
            return Ok(bits.clone());
        }
        let bits = Arc::new((self.select)(searcher, segment)?);
        let (mut known, current) = (known(), searcher.map_or(&[][..], Searcher::segment_readers));
        known.retain(|id, _| current.iter().any(|segment| segment.segment_id() == *id));
        known.insert(segment.segment_id(), bits.clone());
        Ok(bits)
    }
}

impl fmt::Debug for Selection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Selection").field("id", &self.id).finish_non_exhaustive()
    }
}

/// The selected matches of a query, with the scores that they have without the filter.
#[derive(Debug)]
pub struct FilteredQuery(pub Box<dyn Query>, pub Arc<Selection>);

impl Clone for FilteredQuery {
    fn clone(&self) -> Self {
        FilteredQuery(self.0.box_clone(), self.1.clone())
    }
}

impl Query for FilteredQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> Result<Box<dyn Weight>> {
        let (selection, searcher) = (self.1.clone(), scoring.searcher().cloned());
        Ok(Box::new(FilteredWeight { inner: self.0.weight(scoring)?, selection, searcher }))
    }
}

struct FilteredWeight {
    inner: Box<dyn Weight>,
    selection: Arc<Selection>,
    searcher: Option<Searcher>,
}

impl FilteredWeight {
    fn bits(&self, segment: &SegmentReader) -> Result<Arc<DocBits>> {
        self.selection.get(self.searcher.as_ref(), segment)
    }
}

impl Weight for FilteredWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> Result<Box<dyn Scorer>> {
        let (bits, mut inner) = (self.bits(segment)?, self.inner.scorer(segment, boost)?);
        bits.meet(&mut inner, 0);
        Ok(Box::new(FilteredScorer { inner, bits }))
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> Result<Explanation> {
        match self.bits(segment)?.contains(doc) {
            true => self.inner.explain(segment, doc),
            false => {
                Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match")))
            }
        }
    }

    fn for_each_pruning(
        &self,
        mut threshold: Score,
        segment: &SegmentReader,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> Result<()> {
        let (bits, first) = (self.bits(segment)?, threshold);
        let mut offer = |doc, score| {
            if score > threshold && bits.contains(doc) {
                threshold = collect(doc, score);
            }
            threshold
        };
        match bits.count() < segment.max_doc() / SPARSE {
            true => self.for_each(segment, &mut |doc, score| _ = offer(doc, score)),
            false => self.inner.for_each_pruning(first, segment, &mut offer),
        }
    }
}

struct FilteredScorer {
    inner: Box<dyn Scorer>,
    bits: Arc<DocBits>,
}

impl DocSet for FilteredScorer {
    fn advance(&mut self) -> DocId {
        self.seek(self.doc() + 1)
    }

    fn seek(&mut self, target: DocId) -> DocId {
        self.bits.meet(&mut self.inner, target)
    }

    fn doc(&self) -> DocId {
        self.inner.doc()
    }

    fn size_hint(&self) -> u32 {
        self.inner.size_hint()
    }
}

impl Scorer for FilteredScorer {
    fn score(&mut self) -> Score {
        self.inner.score()
    }
}
