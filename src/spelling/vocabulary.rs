//! The terms of some fields, over all segments of an index.

use std::io;
use std::sync::Arc;

use tantivy::fastfield::AliveBitSet;
use tantivy::index::SegmentId;
use tantivy::postings::BlockSegmentPostings;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, InvertedIndexReader, Searcher, TERMINATED};

/// One field of one segment.
pub(super) struct SegmentField<'a> {
    pub id: (SegmentId, Field),
    /// The segment's place in the searcher.
    pub segment: usize,
    pub reader: Arc<InvertedIndexReader>,
    alive: Option<&'a AliveBitSet>,
}

impl SegmentField<'_> {
    pub fn postings(&self, term: &str) -> io::Result<Option<BlockSegmentPostings>> {
        let read =
            |info| self.reader.read_block_postings_from_terminfo(&info, IndexRecordOption::Basic);
        self.reader.terms().get(term)?.map(read).transpose()
    }

    /// Visits the live documents that hold a term, until `visit` returns false.
    pub fn for_each_doc(&self, term: &str, mut visit: impl FnMut(DocId) -> bool) -> io::Result<()> {
        let Some(mut postings) = self.postings(term)? else {
            return Ok(());
        };
        let is_alive =
            |&doc: &DocId| doc != TERMINATED && self.alive.is_none_or(|set| set.is_alive(doc));
        while !postings.docs().is_empty()
            && postings.docs().iter().copied().filter(is_alive).all(&mut visit)
        {
            postings.advance();
        }
        Ok(())
    }

    /// Whether a live document holds the term.
    fn contains(&self, term: &str) -> io::Result<bool> {
        if self.alive.is_none() {
            return Ok(self.reader.terms().term_ord(term)?.is_some());
        }
        let mut is_alive = false;
        self.for_each_doc(term, |_| {
            is_alive = true;
            false
        })?;
        Ok(is_alive)
    }

    /// Counts deleted documents as tantivy does, but is zero if no other holds the term.
    fn doc_freq(&self, term: &str) -> io::Result<u32> {
        if self.alive.is_some() && !self.contains(term)? {
            return Ok(0);
        }
        Ok(self.reader.terms().get(term)?.map_or(0, |info| info.doc_freq))
    }
}

pub(super) struct Vocabulary<'a> {
    pub parts: Vec<SegmentField<'a>>,
    pub segments: usize,
    /// How many tokens and documents the fields hold.
    pub tokens: f64,
    pub docs: f64,
}

impl<'a> Vocabulary<'a> {
    pub fn open(searcher: &'a Searcher, fields: &[Field]) -> tantivy::Result<Self> {
        let mut parts = Vec::new();
        for (segment, reader) in searcher.segment_readers().iter().enumerate() {
            for &field in fields {
                parts.push(SegmentField {
                    id: (reader.segment_id(), field),
                    segment,
                    reader: reader.inverted_index(field)?,
                    alive: reader.alive_bitset(),
                });
            }
        }
        Ok(Self {
            segments: searcher.segment_readers().len(),
            tokens: parts.iter().map(|part| part.reader.total_num_tokens() as f64).sum(),
            docs: searcher.segment_readers().iter().map(|reader| f64::from(reader.max_doc())).sum(),
            parts,
        })
    }

    pub fn doc_freq(&self, term: &str) -> io::Result<u64> {
        self.parts.iter().map(|part| part.doc_freq(term).map(u64::from)).sum()
    }

    pub fn contains(&self, term: &str) -> io::Result<bool> {
        for part in &self.parts {
            if part.contains(term)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
