//! The texts that a sentence's words have beside their terms, and the marks in them.

use std::ops::Range;

/// Marks a piece of a word: ホテル in スパホテル, or 猫 in 犬 猫 once the space is closed. Only a query
/// for that very word adds the mark, so no piece makes up a longer match by accident.
///
/// In edition 2 it ends every piece. From edition 3 on it stands on each side on which the piece's
/// position says nothing of its neighbour: `␣ホテル` ends where its position does, and `スパ␣` starts there.
pub const PIECE_MARK: char = '␣';
/// Ends the term of a word that was written with other kanji.
pub const RESPELLED_MARK: char = '*';

/// Appends the term of a piece, with a mark before it, after it or on both sides.
#[inline]
pub fn push_piece(
    text: impl Iterator<Item = char>,
    (before, after): (bool, bool),
    out: &mut String,
) {
    out.extend(before.then_some(PIECE_MARK));
    out.extend(text);
    out.extend(after.then_some(PIECE_MARK));
}

/// Whether a term says more of a word than its text, so that no user types it.
#[cfg(feature = "query")]
pub fn is_marked(term: &str) -> bool {
    term.starts_with(PIECE_MARK) || term.ends_with([PIECE_MARK, RESPELLED_MARK, '/', ':'])
}

/// Texts of a sentence's words.
#[derive(Debug, Default)]
pub struct Inner {
    pub found: Vec<Found>,
    pub texts: String,
}

#[derive(Debug)]
pub struct Found {
    pub terms: Range<usize>,
    pub kind: InnerKind,
    /// Of [`Inner::texts`].
    pub bytes: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum InnerKind {
    Part,
    Alternative,
    Written,
}

impl Inner {
    pub(super) fn add(&mut self, term: usize, text: impl IntoIterator<Item = char>) {
        self.add_with(term..term + 1, InnerKind::Part, |out| out.extend(text));
    }

    #[inline]
    pub(super) fn add_with(
        &mut self,
        terms: Range<usize>,
        kind: InnerKind,
        write: impl FnOnce(&mut String),
    ) {
        let start = self.texts.len();
        write(&mut self.texts);
        self.found.push(Found { terms, kind, bytes: start..self.texts.len() });
    }
}
