//! Tells how many positions a token covers, which an index does not record.
//!
//! An overlapping token is its morphemes' terms end to end, at the position of the first. So a
//! token covers as many positions as there are terms that spell it from its own position on.

use std::io;

use tantivy::DocId;
use tantivy::schema::Field;

use super::cursors::{CursorId, Cursors, Finder};
use crate::analysis::is_marked;

/// Longer terms are taken for morphemes.
const MAX_BYTES: usize = 192;

/// The ways in which a segment's shorter terms spell a term.
#[derive(Clone, Default)]
pub struct Spellings {
    /// The bytes of the term that each piece starts and ends at, in order of their starts.
    pieces: Vec<(usize, usize, CursorId)>,
    len: usize,
}

impl Spellings {
    pub fn new(term: &str, field: Field, finder: &mut Finder) -> io::Result<Self> {
        let (mut pieces, len) = (Vec::<(usize, usize, CursorId)>::new(), term.len());
        for (from, _) in term.char_indices().filter(|_| len <= MAX_BYTES && !is_marked(term)) {
            if from == 0 || pieces.iter().any(|piece| piece.1 == from) {
                let ends =
                    (from + 1..=len).filter(|&to| term.is_char_boundary(to) && to - from < len);
                for to in ends {
                    finder.find(&[field], &term[from..to], |id| pieces.push((from, to, id)))?;
                }
            }
        }
        if pieces.iter().all(|piece| piece.1 < len) {
            pieces.clear();
        }
        Ok(Spellings { pieces, len })
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// Writes how many positions the term covers from each of its `starts` in a document.
    pub fn lengths(
        &self,
        cursors: &mut Cursors,
        doc: DocId,
        starts: &[u32],
        lengths: &mut Vec<u32>,
    ) {
        lengths.clear();
        lengths.resize(starts.len(), 1);
        // Each partial spelling: its place in `starts`, the byte that it has reached, and its terms.
        let (mut partial, mut positions) = (Vec::<(usize, usize, u32)>::new(), Vec::new());
        for &(from, to, id) in &self.pieces {
            if (from == 0 || partial.iter().any(|it| it.1 == from)) && cursors.seek(id, doc) == doc
            {
                cursors.positions(id, &mut positions);
                let fresh = (0..starts.len()).filter(|_| from == 0).map(|i| (i, 0, 0));
                let open = fresh.chain(partial.iter().copied().filter(|it| it.1 == from));
                // A hump stands at its word's own position: the bar of fooBar, which is one morpheme.
                let is_hump = |i: usize| {
                    let is_first = self.pieces.iter().any(|piece| piece.0 == 0 && piece.2 == id);
                    !is_first && positions.binary_search(&starts[i]).is_ok()
                };
                let going_on = open
                    .filter(|it| !is_hump(it.0))
                    .filter(|&(i, _, terms)| positions.binary_search(&(starts[i] + terms)).is_ok());
                partial.extend(Vec::from_iter(going_on.map(|(i, _, terms)| (i, to, terms + 1))));
                partial.sort_unstable();
                partial.dedup();
            }
        }
        for (i, _, terms) in partial.into_iter().filter(|it| it.1 == self.len) {
            lengths[i] = lengths[i].max(terms);
        }
    }
}
