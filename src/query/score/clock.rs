//! Ends a search at its deadline.
//!
//! A scorer cannot report an error, so at the deadline it just ends. The weight at the top then
//! turns that into the error. Inside somebody else's query nothing would, and hits would be missing
//! in silence. So there the deadline is checked only as each segment begins.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tantivy::query::{Explanation, Scorer, Weight};
use tantivy::{DocId, Result, Score, SegmentReader};

use crate::query::deadline::Deadline;

/// The clock is read once for so many documents.
const TICKS: u32 = 64;

#[derive(Debug, Default)]
pub struct Clock {
    deadline: Deadline,
    /// Whether a [`TimedWeight`] will report that a scorer has ended early.
    is_watched: AtomicBool,
}

impl Clock {
    pub fn new(deadline: Deadline) -> Arc<Clock> {
        Arc::new(Clock { deadline, is_watched: AtomicBool::new(false) })
    }

    /// The error holds the crate's own, which [`Error::index`](crate::Error) takes out again.
    pub fn check(&self) -> Result<()> {
        Ok(self.deadline.check().map_err(|error| io::Error::new(io::ErrorKind::TimedOut, error))?)
    }

    pub fn ticker(&self) -> Ticker {
        let is_watched = self.is_watched.load(Ordering::Relaxed);
        Ticker { deadline: if is_watched { self.deadline } else { Deadline::default() }, ticks: 0 }
    }

    /// Runs a search of a segment, whose scorers may end early.
    pub fn watch<T>(&self, search: impl FnOnce() -> Result<T>) -> Result<T> {
        self.is_watched.store(true, Ordering::Relaxed);
        self.check()?;
        search().and_then(|found| self.check().map(|()| found))
    }
}

pub struct Ticker {
    deadline: Deadline,
    ticks: u32,
}

impl Ticker {
    #[inline]
    pub fn is_late(&mut self) -> bool {
        let is_late = self.ticks >= TICKS && self.deadline.check().is_err();
        self.ticks = if is_late { TICKS } else { self.ticks % TICKS + 1 };
        is_late
    }
}

pub struct TimedWeight(pub Box<dyn Weight>, pub Arc<Clock>);

impl Weight for TimedWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> Result<Box<dyn Scorer>> {
        self.1.check()?;
        self.1.is_watched.store(false, Ordering::Relaxed);
        self.0.scorer(segment, boost)
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> Result<Explanation> {
        self.0.explain(segment, doc)
    }

    fn count(&self, segment: &SegmentReader) -> Result<u32> {
        self.1.watch(|| self.0.count(segment))
    }

    fn for_each(&self, segment: &SegmentReader, visit: &mut dyn FnMut(DocId, Score)) -> Result<()> {
        self.1.watch(|| self.0.for_each(segment, visit))
    }

    fn for_each_no_score(
        &self,
        segment: &SegmentReader,
        visit: &mut dyn FnMut(&[DocId]),
    ) -> Result<()> {
        self.1.watch(|| self.0.for_each_no_score(segment, visit))
    }

    fn for_each_pruning(
        &self,
        threshold: Score,
        segment: &SegmentReader,
        collect: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> Result<()> {
        self.1.watch(|| self.0.for_each_pruning(threshold, segment, collect))
    }
}
