//! One segment's postings of a query's terms. Each term is looked up once, and read only as far as
//! someone asks: most of a graph's terms never need their positions, and many no postings at all.

use std::collections::hash_map::Entry;
use std::io;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use tantivy::postings::{Postings, SegmentPostings, TermInfo};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, DocSet, InvertedIndexReader, SegmentReader, TERMINATED, Term};

/// The place of a term in [`Cursors`].
pub type CursorId = usize;

struct Cursor {
    /// The place of its field in [`Cursors::indexes`].
    index: usize,
    info: TermInfo,
    postings: Option<Box<SegmentPostings>>,
    has_positions: bool,
}

/// Several readers share a cursor, so none may seek beyond the document that all are considering.
#[derive(Default)]
pub struct Cursors {
    indexes: Vec<(Field, Arc<InvertedIndexReader>)>,
    cursors: Vec<Cursor>,
    /// Where each cursor stands, plus one. Zero before it is opened.
    after: Vec<DocId>,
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
        self.after[id].saturating_sub(1)
    }

    /// The first document from `target` on that holds the term.
    #[inline]
    pub fn seek(&mut self, id: CursorId, target: DocId) -> DocId {
        if self.after[id] <= target {
            let doc = match &mut self.cursors[id].postings {
                Some(postings) => postings.seek(target),
                None => self.open(id, IndexRecordOption::WithFreqs, target),
            };
            self.after[id] = doc + 1;
        }
        self.after[id] - 1
    }

    /// How often the term stands in the cursor's document.
    #[inline]
    pub fn term_freq(&self, id: CursorId) -> u32 {
        self.cursors[id].postings.as_ref().map_or(0, |postings| postings.term_freq())
    }

    /// Where the term stands in the cursor's document.
    pub fn positions(&mut self, id: CursorId, positions: &mut Vec<u32>) {
        if !self.cursors[id].has_positions {
            self.open(id, IndexRecordOption::WithFreqsAndPositions, self.bound(id));
        }
        match &mut self.cursors[id].postings {
            Some(postings) => postings.positions(positions),
            None => positions.clear(),
        }
    }

    /// Opens everything, after which nothing can fail.
    pub fn open_all(&mut self) -> io::Result<()> {
        for id in 0..self.cursors.len() {
            self.after[id] = self.open(id, IndexRecordOption::WithFreqsAndPositions, 0) + 1;
        }
        self.check()
    }

    /// Whether all the postings that were asked for could be read.
    pub fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    #[inline(never)]
    fn open(&mut self, id: CursorId, option: IndexRecordOption, target: DocId) -> DocId {
        let cursor = &mut self.cursors[id];
        cursor.has_positions = option.has_positions();
        match self.indexes[cursor.index].1.read_postings_from_terminfo(&cursor.info, option) {
            Ok(postings) => {
                let postings = cursor.postings.insert(Box::new(postings));
                postings.seek(target.max(postings.doc()))
            }
            Err(error) => {
                self.error = Some(error);
                TERMINATED
            }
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
        Cursors { after: vec![0; self.cursors.cursors.len()], ..self.cursors }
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
            cursors.push(Cursor { index, info, postings: None, has_positions: false });
            cursors.len() - 1
        })))
    }
}
