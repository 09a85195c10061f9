//! One segment's postings of a query's terms. Each term is looked up once, and read only as far as
//! someone asks: most of a graph's terms never need their positions, and many no postings at all.

use std::collections::hash_map::Entry;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use tantivy::postings::{BlockSegmentPostings, Postings, SegmentPostings, TermInfo};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, InvertedIndexReader, SegmentReader, TERMINATED};

use super::wordings::{Occurrences, seek};

/// The place of a term in [`Cursors`].
pub type CursorId = usize;

struct Cursor {
    /// The document that it stands at. None before it is opened.
    doc: Option<DocId>,
    /// The place of that document in the current block, or in the list.
    at: usize,
    docs: Docs,
}

enum Docs {
    Stored {
        index: Arc<InvertedIndexReader>,
        info: TermInfo,
        /// Whether its counts are read.
        option: IndexRecordOption,
        blocks: Option<Box<BlockSegmentPostings>>,
        positions: Option<Box<SegmentPostings>>,
    },
    Listed(Arc<Occurrences>),
}

/// Several readers share a cursor, so none may move it past a document that another still needs.
#[derive(Default)]
pub struct Cursors {
    cursors: Vec<Cursor>,
    /// Why some postings could not be opened. They then seem empty.
    error: Option<io::Error>,
}

impl Cursors {
    pub fn doc_freq(&self, id: CursorId) -> u32 {
        match &self.cursors[id].docs {
            Docs::Stored { info, .. } => info.doc_freq,
            Docs::Listed(list) => list.len() as u32,
        }
    }

    /// No document before this one that is still to be considered holds the term.
    #[inline]
    pub fn bound(&self, id: CursorId) -> DocId {
        self.cursors[id].doc.unwrap_or(0)
    }

    /// The first document from `target` on that holds the term.
    #[inline]
    pub fn seek(&mut self, id: CursorId, target: DocId) -> DocId {
        match self.cursors[id].doc {
            Some(doc) if doc >= target => doc,
            _ => self.move_to(id, target),
        }
    }

    /// How often the term stands in the cursor's document.
    #[inline]
    pub fn term_freq(&self, id: CursorId) -> u32 {
        let Cursor { docs, at, .. } = &self.cursors[id];
        match docs {
            Docs::Stored { blocks, .. } => blocks.as_ref().map_or(0, |blocks| blocks.freq(*at)),
            Docs::Listed(list) => list[*at].1,
        }
    }

    /// Visits the documents in a range that hold the term, with how often they do.
    #[inline]
    pub fn for_each(
        &mut self,
        id: CursorId,
        docs: Range<DocId>,
        mut visit: impl FnMut(DocId, u32),
    ) {
        let mut target = docs.start;
        while self.seek(id, target) < docs.end {
            let Cursor { docs: Docs::Stored { blocks: Some(blocks), .. }, at, .. } =
                &mut self.cursors[id]
            else {
                visit(self.bound(id), self.term_freq(id));
                target = self.bound(id) + 1;
                continue;
            };
            let rest = blocks.docs()[*at..].iter().take_while(|&&doc| doc < docs.end);
            for (i, &doc) in (*at..).zip(rest) {
                visit(doc, blocks.freq(i));
                (*at, target) = (i, doc + 1);
            }
        }
    }

    /// Where the term stands in a document. The documents must come in order.
    pub fn positions(&mut self, id: CursorId, doc: DocId, found: &mut Vec<u32>) {
        self.open_positions(id);
        found.clear();
        if let Docs::Stored { positions: Some(postings), .. } = &mut self.cursors[id].docs
            && seek(postings, doc) == doc
        {
            postings.positions(found);
        }
    }

    /// Opens all postings, and the positions of some, so that reading those cannot fail later.
    pub fn open(&mut self, with_positions: impl Iterator<Item = CursorId>) -> io::Result<()> {
        for id in 0..self.cursors.len() {
            self.seek(id, 0);
        }
        with_positions.for_each(|id| self.open_positions(id));
        self.check()
    }

    /// Whether all the postings that were asked for could be read.
    pub fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    fn move_to(&mut self, id: CursorId, target: DocId) -> DocId {
        if self.cursors[id].doc.is_none() {
            self.open_blocks(id);
        }
        let Cursor { doc, at, docs } = &mut self.cursors[id];
        *doc.insert(match docs {
            Docs::Stored { blocks: None, .. } => TERMINATED,
            Docs::Stored { blocks: Some(blocks), .. } => {
                let is_next = matches!(blocks.docs().get(*at..), Some(&[a, b, ..]) if a < target && target <= b);
                *at = if is_next { *at + 1 } else { blocks.seek(target) };
                blocks.doc(*at)
            }
            Docs::Listed(list) => {
                *at += list[*at..].iter().take_while(|it| it.0 < target).count();
                list.get(*at).map_or(TERMINATED, |it| it.0)
            }
        })
    }

    #[inline(never)]
    fn open_blocks(&mut self, id: CursorId) {
        if let Docs::Stored { index, info, option, blocks, .. } = &mut self.cursors[id].docs {
            match index.read_block_postings_from_terminfo(info, *option) {
                Ok(opened) => *blocks = Some(Box::new(opened)),
                Err(error) => self.error = Some(error),
            }
        }
    }

    fn open_positions(&mut self, id: CursorId) {
        if let Docs::Stored { index, info, positions: positions @ None, .. } =
            &mut self.cursors[id].docs
        {
            match index.read_postings_from_terminfo(info, IndexRecordOption::WithFreqsAndPositions)
            {
                Ok(opened) => *positions = Some(Box::new(opened)),
                Err(error) => self.error = Some(error),
            }
        }
    }

    fn push(&mut self, docs: Docs) -> CursorId {
        self.cursors.push(Cursor { doc: None, at: 0, docs });
        self.cursors.len() - 1
    }

    fn push_stored(
        &mut self,
        index: &Arc<InvertedIndexReader>,
        info: &TermInfo,
        option: IndexRecordOption,
    ) -> CursorId {
        let (index, info) = (index.clone(), info.clone());
        self.push(Docs::Stored { index, info, option, blocks: None, positions: None })
    }
}

/// Looks terms up in a segment, and gives each that it has a cursor.
pub struct Finder<'a> {
    segment: &'a SegmentReader,
    indexes: Vec<(Field, Arc<InvertedIndexReader>)>,
    known: HashMap<(Field, &'a str), Option<CursorId>>,
    cursors: Cursors,
}

impl<'a> Finder<'a> {
    pub fn new(segment: &'a SegmentReader, most_terms: usize) -> Finder<'a> {
        let cursors = Cursors { cursors: Vec::with_capacity(most_terms), ..Cursors::default() };
        Finder { segment, indexes: Vec::new(), known: HashMap::with_capacity(most_terms), cursors }
    }

    /// Takes the result of an earlier look-up.
    pub fn add(
        &mut self,
        field: Field,
        text: &'a str,
        index: &Arc<InvertedIndexReader>,
        info: &Option<TermInfo>,
    ) -> Option<CursorId> {
        let new = |info| self.cursors.push_stored(index, info, IndexRecordOption::WithFreqs);
        *self.known.entry((field, text)).or_insert_with(|| info.as_ref().map(new))
    }

    /// A cursor that nobody else moves, and that reads no counts.
    pub fn add_apart(&mut self, index: &Arc<InvertedIndexReader>, info: &TermInfo) -> CursorId {
        self.cursors.push_stored(index, info, IndexRecordOption::Basic)
    }

    pub fn add_list(&mut self, list: Arc<Occurrences>) -> CursorId {
        self.cursors.push(Docs::Listed(list))
    }

    pub fn find(&mut self, field: Field, text: &'a str) -> tantivy::Result<Option<CursorId>> {
        let unknown = match self.known.entry((field, text)) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(unknown) => unknown,
        };
        let place = self.indexes.iter().position(|it| it.0 == field).unwrap_or(self.indexes.len());
        if place == self.indexes.len() {
            self.indexes.push((field, self.segment.inverted_index(field)?));
        }
        let index = &self.indexes[place].1;
        let new = |info| self.cursors.push_stored(index, &info, IndexRecordOption::WithFreqs);
        Ok(*unknown.insert(index.terms().get(text)?.map(new)))
    }

    pub fn doc_freq(&self, id: CursorId) -> u32 {
        self.cursors.doc_freq(id)
    }

    pub fn into_cursors(self) -> Cursors {
        self.cursors
    }
}
