//! One segment's postings of a query's terms. Each term is looked up once, and read only as far as
//! someone asks: most of a graph's terms never need their positions, and many no postings at all.

use std::collections::hash_map::Entry;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use tantivy::postings::{BlockSegmentPostings, Postings, SegmentPostings, TermInfo};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, DocSet, InvertedIndexReader, SegmentReader, TERMINATED, Term};

/// The place of a term in [`Cursors`].
pub type CursorId = usize;

struct Cursor {
    /// The document that it stands at. None before it is opened.
    doc: Option<DocId>,
    /// The place of that document in the current block.
    at: usize,
    blocks: Option<Box<BlockSegmentPostings>>,
    positions: Option<Box<SegmentPostings>>,
    /// The place of its field in [`Cursors::indexes`].
    index: usize,
    info: TermInfo,
}

/// Several readers share a cursor, so none may move it past a document that another still needs.
#[derive(Default)]
pub struct Cursors {
    indexes: Vec<(Field, Arc<InvertedIndexReader>)>,
    cursors: Vec<Cursor>,
    /// Why some postings could not be opened. They then seem empty.
    error: Option<io::Error>,
}

impl Cursors {
    pub fn doc_freq(&self, id: CursorId) -> u32 {
        self.cursors[id].info.doc_freq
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
        let Cursor { blocks, at, .. } = &self.cursors[id];
        blocks.as_ref().map_or(0, |blocks| blocks.freq(*at))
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
            let Cursor { blocks: Some(blocks), at, .. } = &mut self.cursors[id] else { break };
            let rest = blocks.docs()[*at..].iter().take_while(|&&doc| doc < docs.end);
            for (i, &doc) in (*at..).zip(rest) {
                visit(doc, blocks.freq(i));
                (*at, target) = (i, doc + 1);
            }
        }
    }

    /// Where the term stands in the cursor's document.
    pub fn positions(&mut self, id: CursorId, positions: &mut Vec<u32>) {
        self.open_positions(id);
        positions.clear();
        if let Cursor { doc: Some(doc), positions: Some(postings), .. } = &mut self.cursors[id] {
            postings.seek(*doc);
            postings.positions(positions);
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
        let Cursor { doc, at, blocks, .. } = &mut self.cursors[id];
        *doc.insert(blocks.as_mut().map_or(TERMINATED, |blocks| {
            let is_next =
                matches!(blocks.docs().get(*at..), Some(&[a, b, ..]) if a < target && target <= b);
            *at = if is_next { *at + 1 } else { blocks.seek(target) };
            blocks.doc(*at)
        }))
    }

    #[inline(never)]
    fn open_blocks(&mut self, id: CursorId) {
        let Cursor { blocks, index, info, .. } = &mut self.cursors[id];
        let option = IndexRecordOption::WithFreqs;
        match self.indexes[*index].1.read_block_postings_from_terminfo(info, option) {
            Ok(opened) => *blocks = Some(Box::new(opened)),
            Err(error) => self.error = Some(error),
        }
    }

    fn open_positions(&mut self, id: CursorId) {
        let Cursor { positions: positions @ None, index, info, .. } = &mut self.cursors[id] else {
            return;
        };
        let option = IndexRecordOption::WithFreqsAndPositions;
        match self.indexes[*index].1.read_postings_from_terminfo(info, option) {
            Ok(opened) => *positions = Some(Box::new(opened)),
            Err(error) => self.error = Some(error),
        }
    }
}

/// Looks terms up in a segment, and gives each that it has a cursor.
pub struct Finder<'a> {
    segment: &'a SegmentReader,
    known: HashMap<(Field, &'a [u8]), Option<CursorId>>,
    cursors: Cursors,
}

impl<'a> Finder<'a> {
    pub fn new(segment: &'a SegmentReader, most_terms: usize) -> Finder<'a> {
        let cursors = Cursors { cursors: Vec::with_capacity(most_terms), ..Cursors::default() };
        Finder { segment, known: HashMap::with_capacity(most_terms), cursors }
    }

    /// Takes the result of an earlier look-up.
    pub fn add(
        &mut self,
        term: &'a Term,
        info: Option<TermInfo>,
    ) -> tantivy::Result<Option<CursorId>> {
        self.insert(term.field(), term.serialized_value_bytes(), |_| Ok(info))
    }

    pub fn find(&mut self, field: Field, text: &'a str) -> tantivy::Result<Option<CursorId>> {
        self.insert(field, text.as_bytes(), |index| index.terms().get(text))
    }

    pub fn doc_freq(&self, id: CursorId) -> u32 {
        self.cursors.doc_freq(id)
    }

    pub fn into_cursors(self) -> Cursors {
        self.cursors
    }

    fn insert(
        &mut self,
        field: Field,
        text: &'a [u8],
        look_up: impl FnOnce(&InvertedIndexReader) -> io::Result<Option<TermInfo>>,
    ) -> tantivy::Result<Option<CursorId>> {
        let unknown = match self.known.entry((field, text)) {
            Entry::Occupied(known) => return Ok(*known.get()),
            Entry::Vacant(unknown) => unknown,
        };
        let Cursors { indexes, cursors, .. } = &mut self.cursors;
        let index = indexes.iter().position(|it| it.0 == field).unwrap_or(indexes.len());
        if index == indexes.len() {
            indexes.push((field, self.segment.inverted_index(field)?));
        }
        Ok(*unknown.insert(look_up(&indexes[index].1)?.map(|info| {
            cursors.push(Cursor { doc: None, at: 0, blocks: None, positions: None, index, info });
            cursors.len() - 1
        })))
    }
}
