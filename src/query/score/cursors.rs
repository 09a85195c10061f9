//! One segment's postings of a query's terms. They are read only as far as someone asks: most terms
//! never need their positions, and many no postings at all.

use std::io;

use tantivy::postings::{Postings, SegmentPostings, TermInfo};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, DocSet, SegmentReader, TERMINATED};

use super::lookups::{Dictionary, Lookups, TermId};

/// The place of a term in one field in [`Cursors`].
pub type CursorId = usize;

struct Cursor {
    /// The document that it stands at. None before it is opened.
    doc: Option<DocId>,
    postings: Option<Box<SegmentPostings>>,
    /// The place of its field.
    slot: usize,
    info: TermInfo,
    option: IndexRecordOption,
}

/// Several readers share a cursor, so none may move it past a document that another still needs.
pub struct Cursors {
    dictionaries: Vec<Dictionary>,
    cursors: Vec<Cursor>,
    /// Why some postings could not be opened. They then seem empty.
    error: Option<io::Error>,
}

impl Cursors {
    pub fn doc_freq(&self, id: CursorId) -> u32 {
        self.cursors[id].info.doc_freq
    }

    /// The place of its field among those that the [`Finder`] was given.
    #[inline]
    pub fn slot(&self, id: CursorId) -> usize {
        self.cursors[id].slot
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
        self.cursors[id].postings.as_ref().map_or(0, |postings| postings.term_freq())
    }

    /// Visits the documents from `start` to before `end` that hold the term, with how often they do.
    #[inline]
    pub fn for_each(
        &mut self,
        id: CursorId,
        (start, end): (DocId, DocId),
        mut visit: impl FnMut(DocId, u32),
    ) {
        let mut doc = self.seek(id, start);
        let cursor = &mut self.cursors[id];
        let Some(postings) = &mut cursor.postings else { return };
        while doc < end {
            visit(doc, postings.term_freq());
            doc = postings.advance();
        }
        cursor.doc = Some(doc);
    }

    /// Where the term stands in the cursor's document.
    pub fn positions(&mut self, id: CursorId, found: &mut Vec<u32>) {
        found.clear();
        if let Some(postings) = &mut self.cursors[id].postings {
            postings.positions(found);
        }
    }

    /// Another cursor of the same term, which nobody else moves and which reads no positions.
    pub fn fork(&mut self, id: CursorId) -> CursorId {
        let Cursor { slot, info, .. } = &self.cursors[id];
        self.push(*slot, info.clone(), IndexRecordOption::WithFreqs)
    }

    /// Opens all postings, so that reading them cannot fail later.
    pub fn open_all(&mut self) -> io::Result<()> {
        (0..self.cursors.len()).for_each(|id| _ = self.seek(id, 0));
        self.check()
    }

    /// Whether all the postings that were asked for could be read.
    pub fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    fn move_to(&mut self, id: CursorId, target: DocId) -> DocId {
        if self.cursors[id].doc.is_none() {
            self.open(id);
        }
        let Cursor { doc, postings, .. } = &mut self.cursors[id];
        *doc.insert(match postings {
            Some(postings) if postings.doc() < target => postings.seek(target),
            Some(postings) => postings.doc(),
            None => TERMINATED,
        })
    }

    #[inline(never)]
    fn open(&mut self, id: CursorId) {
        let Cursor { postings, slot, info, option, .. } = &mut self.cursors[id];
        match self.dictionaries[*slot].reader.read_postings_from_terminfo(info, *option) {
            Ok(opened) => *postings = Some(Box::new(opened)),
            Err(error) => self.error = Some(error),
        }
    }

    fn push(&mut self, slot: usize, info: TermInfo, option: IndexRecordOption) -> CursorId {
        self.cursors.push(Cursor { doc: None, postings: None, slot, info, option });
        self.cursors.len() - 1
    }
}

/// Gives a cursor to each term that a segment has.
pub struct Finder<'a> {
    lookups: &'a mut Lookups,
    known: foldhash::HashMap<(TermId, usize), CursorId>,
    pub cursors: Cursors,
}

impl<'a> Finder<'a> {
    pub fn new(
        segment: &SegmentReader,
        fields: &[Field],
        lookups: &'a mut Lookups,
    ) -> tantivy::Result<Finder<'a>> {
        let dictionaries = fields.iter().map(|&field| lookups.open(segment, field));
        let dictionaries = dictionaries.collect::<tantivy::Result<_>>()?;
        let cursors = Cursors { dictionaries, cursors: Vec::with_capacity(8), error: None };
        Ok(Finder { lookups, known: Default::default(), cursors })
    }

    /// Visits the cursor of a term in each of some fields that has it.
    pub fn find(
        &mut self,
        fields: &[Field],
        text: &str,
        mut visit: impl FnMut(CursorId),
    ) -> io::Result<()> {
        let id = self.lookups.id(text);
        for slot in 0..self.cursors.dictionaries.len() {
            let dictionary = &self.cursors.dictionaries[slot];
            if fields.contains(&dictionary.field)
                && let Some(info) = self.lookups.get(dictionary, id, text)?
            {
                let option = IndexRecordOption::WithFreqsAndPositions;
                let new = || self.cursors.push(slot, info.clone(), option);
                visit(*self.known.entry((id, slot)).or_insert_with(new));
            }
        }
        Ok(())
    }

    pub fn field(&self, id: CursorId) -> Field {
        self.cursors.dictionaries[self.cursors.slot(id)].field
    }
}
