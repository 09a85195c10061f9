//! What a span of a query may have been meant to be.

use std::ops::Range;

use super::likeness::Alphabet;
use super::slip::Slip;
use crate::lexicon::Pos;

/// A term that a span of the window may stand for.
#[derive(Clone, Debug)]
pub(super) struct Hypothesis {
    pub span: Range<usize>,
    pub term: String,
    pub pos: Pos,
    pub doc_freq: u64,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(super) enum Origin {
    /// The span as typed, which is a word of the lexicon or a term of the index.
    Known,
    /// The span as typed, which the analyser took for a new word.
    Unknown,
    /// The span is a misspelling of `meant`. The slip's ranges count from the start of each.
    Slipped { meant: Vec<char>, slip: Slip },
}

/// Shorter words have so many neighbours that nothing tells them apart.
pub(super) fn is_long_enough(word: &[char]) -> bool {
    let has = |alphabet| word.iter().any(|&c| Alphabet::of(c) == alphabet);
    word.len()
        >= if has(Alphabet::Kanji) {
            2
        } else if has(Alphabet::Letter) {
            4
        } else {
            3
        }
}

impl Hypothesis {
    pub fn is_slipped(&self) -> bool {
        matches!(self.origin, Origin::Slipped { .. })
    }
}
