//! The documents of one segment that count: those that are not deleted, and pass the filter.

use std::io;
use std::sync::Arc;

use tantivy::postings::TermInfo;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, SegmentReader, TERMINATED};

use crate::query::filter::DocBits;
use crate::query::score::lookups::Dictionary;
use crate::query::score::sample::extrapolate;

/// Under a filter, so many of a term's documents are counted, and the rest are estimated.
const COUNTED_DOCS: usize = 32;

#[derive(Clone)]
pub struct Part<'a> {
    pub segment: &'a SegmentReader,
    /// `None` without a filter.
    pub selected: Option<Arc<DocBits>>,
    /// About what share of the segment's documents is selected. It is 0 only if none is.
    share: f64,
}

impl<'a> Part<'a> {
    pub fn new(segment: &'a SegmentReader, selected: Option<Arc<DocBits>>) -> Self {
        let share =
            selected.as_ref().map(|it| f64::from(it.count()) / f64::from(segment.max_doc()));
        Part { segment, selected, share: share.unwrap_or(1.0) }
    }

    pub fn has(&self, doc: DocId) -> bool {
        !self.segment.is_deleted(doc) && self.selected.as_ref().is_none_or(|it| it.contains(doc))
    }

    /// Its share of something that the whole segment has so many of.
    pub fn share_of(&self, whole: u64) -> u64 {
        (whole as f64 * self.share).ceil() as u64
    }

    /// It is 0 only if none of its documents has the term. Without a filter, deleted ones count too,
    /// as they do for tantivy.
    pub fn doc_freq(&self, dictionary: &Dictionary, term: &TermInfo) -> io::Result<u64> {
        if self.selected.is_none() && term.doc_freq > self.segment.num_deleted_docs() {
            return Ok(term.doc_freq.into());
        }
        let mut docs =
            dictionary.reader.read_postings_from_terminfo(term, IndexRecordOption::Basic)?;
        let Some(selected) = &self.selected else {
            while docs.doc() != TERMINATED && self.segment.is_deleted(docs.doc()) {
                docs.advance();
            }
            return Ok(if docs.doc() == TERMINATED { 0 } else { term.doc_freq.into() });
        };
        let (mut found, mut next) = (0, 0);
        while found < COUNTED_DOCS && selected.meet(&mut docs, next) != TERMINATED {
            found += usize::from(!self.segment.is_deleted(docs.doc()));
            next = docs.doc() + 1;
        }
        // The selected documents may all lie early in the segment.
        let most = u64::from(term.doc_freq).min(self.share_of(self.segment.max_doc().into()));
        Ok((extrapolate(found, docs.doc(), self.segment) as u64).min(most).max(found as u64))
    }
}
