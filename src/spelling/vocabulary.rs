//! The terms of some fields, over all segments of an index.

use std::cell::Cell;
use std::hash::Hash;
use std::io;
use std::sync::Arc;

use tantivy::fastfield::AliveBitSet;
use tantivy::index::SegmentId;
use tantivy::postings::{BlockSegmentPostings, Postings};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocAddress, DocId, DocSet, InvertedIndexReader, Searcher, TERMINATED};

use super::remote::RemoteTerms;

/// How many steps through positions one task may take: one that the user has asked for, one at each
/// keystroke, and one on suspicion. Opening a term's positions counts as several.
pub const THOROUGH: u64 = 12_000;
pub const BRISK: u64 = 3000;
pub const CURSORY: u64 = 1500;
const OPENING_STEPS: u64 = 20;

/// One field of one segment.
pub struct SegmentField<'a> {
    pub id: (SegmentId, Field),
    /// The segment's place in the searcher.
    pub segment: usize,
    pub reader: Arc<InvertedIndexReader>,
    alive: Option<&'a AliveBitSet>,
    max_doc: DocId,
}

/// Where some terms stand side by side.
#[derive(Default)]
pub struct Occurrences {
    /// The first live documents.
    pub docs: Vec<(DocAddress, Field)>,
    /// How many there are. If the search stopped early, this is extrapolated.
    pub count: u64,
    /// How many documents the search stepped through.
    steps: u64,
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

    /// Adds up to `most` documents to `found`.
    fn find(&self, terms: &[&str], most: usize, found: &mut Occurrences) -> io::Result<()> {
        let (mut infos, mut lists) = (Vec::new(), Vec::new());
        for (offset, term) in (0..terms.len() as u32).rev().zip(terms) {
            let Some(info) = self.reader.terms().get(term)? else { return Ok(()) };
            infos.push((info, offset));
        }
        infos.sort_by_key(|(info, _)| info.doc_freq);
        for (info, offset) in &infos {
            found.steps += OPENING_STEPS;
            let option = match terms {
                [_] => IndexRecordOption::Basic,
                _ => IndexRecordOption::WithFreqsAndPositions,
            };
            lists.push((self.reader.read_postings_from_terminfo(info, option)?, *offset));
        }
        let Some(((rarest, offset), others)) = lists.split_first_mut() else { return Ok(()) };
        let (mut ends, mut theirs, mut count) = (Vec::new(), Vec::new(), 0);
        // A count that has begun to grow is extrapolated rather than finished.
        let last_step = found.steps + CURSORY / 2;
        while rarest.doc() != TERMINATED && count < most && (count == 0 || found.steps < last_step)
        {
            let doc = rarest.doc();
            found.steps += 1;
            let mut next = others.iter_mut().map(|(it, _)| it.seek(doc.max(it.doc())));
            if let Some(later) = next.find(|&next| next > doc) {
                rarest.seek(later);
                continue;
            }
            if !others.is_empty() {
                rarest.positions_with_offset(*offset, &mut ends);
            }
            for (other, offset) in &mut *others {
                other.positions_with_offset(*offset, &mut theirs);
                ends.retain(|end| theirs.binary_search(end).is_ok());
            }
            if (others.is_empty() || !ends.is_empty())
                && self.alive.is_none_or(|set| set.is_alive(doc))
            {
                found.docs.push((DocAddress::new(self.segment as u32, doc), self.id.1));
                count += 1;
            }
            rarest.advance();
        }
        let read = u64::from(rarest.doc().min(self.max_doc)).max(1);
        let most_docs = u64::from(infos[0].0.doc_freq);
        found.count += match terms.len() {
            1 if count == most => most_docs,
            _ => (count as u64 * u64::from(self.max_doc) / read).min(most_docs),
        };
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

pub struct Vocabulary<'a> {
    pub parts: Vec<SegmentField<'a>>,
    /// Another engine's terms, in place of any parts.
    pub remote: Option<Box<dyn RemoteTerms + 'a>>,
    pub segments: usize,
    /// How many tokens the fields hold.
    pub tokens: f64,
    steps: Cell<u64>,
}

/// Bounds a task that looks for many runs of terms, whatever the size of the index.
pub struct Effort<'a> {
    steps: &'a Cell<u64>,
    limit: u64,
}

impl Effort<'_> {
    pub fn is_left(&self) -> bool {
        self.steps.get() < self.limit
    }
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
                    max_doc: reader.max_doc(),
                });
            }
        }
        Ok(Self {
            segments: searcher.segment_readers().len(),
            tokens: parts.iter().map(|part| part.reader.total_num_tokens() as f64).sum(),
            steps: Cell::new(0),
            remote: None,
            parts,
        })
    }

    pub fn remote(terms: Box<dyn RemoteTerms + 'a>) -> Self {
        let (tokens, steps) = (terms.tokens() as f64, Cell::new(0));
        Self { parts: Vec::new(), remote: Some(terms), segments: 0, tokens, steps }
    }

    pub fn doc_freq(&self, term: &str) -> io::Result<u64> {
        if let Some(remote) = &self.remote {
            return Ok(remote.doc_freq(term));
        }
        self.parts.iter().map(|part| part.doc_freq(term).map(u64::from)).sum()
    }

    /// Differs once the segments, their deletions or the fields do.
    pub fn version(&self) -> impl Hash {
        let alive = |part: &SegmentField| part.alive.map(AliveBitSet::num_alive_docs);
        Vec::from_iter(self.parts.iter().map(|part| (part.id, alive(part))))
    }

    /// Starts a task.
    pub fn effort(&self, steps: u64) -> Effort<'_> {
        Effort { steps: &self.steps, limit: self.steps.get() + steps }
    }

    /// Up to `most` documents of each segment and field that have some terms side by side.
    pub fn find(&self, terms: &[&str], most: usize) -> io::Result<Occurrences> {
        let mut found = Occurrences::default();
        if let Some(remote) = &self.remote {
            found.count = remote.count_run(terms, most);
            // As here, a search in vain steps through many of the rarest term's documents.
            let rarest = terms.iter().map(|term| remote.doc_freq(term)).min().unwrap_or(0);
            let in_vain = if found.count == 0 { rarest / 2 } else { 0 };
            found.steps = in_vain + OPENING_STEPS * terms.len() as u64 * u64::from(rarest > 0);
        }
        self.parts.iter().try_for_each(|part| part.find(terms, most, &mut found))?;
        self.steps.set(self.steps.get() + found.steps);
        Ok(found)
    }

    /// Whether a live document has some terms side by side.
    pub fn has_run(&self, terms: &[&str]) -> io::Result<bool> {
        if let [term] = terms {
            return self.contains(term);
        } else if self.remote.is_some() {
            return Ok(self.find(terms, 1)?.count > 0);
        }
        let mut found = Occurrences::default();
        for part in &self.parts {
            if found.docs.is_empty() {
                part.find(terms, 1, &mut found)?;
            }
        }
        self.steps.set(self.steps.get() + found.steps);
        Ok(!found.docs.is_empty())
    }

    pub fn contains(&self, term: &str) -> io::Result<bool> {
        for part in &self.parts {
            if part.contains(term)? {
                return Ok(true);
            }
        }
        Ok(self.remote.as_ref().is_some_and(|remote| remote.count_run(&[term], 1) > 0))
    }
}
