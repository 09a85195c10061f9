//! What a window of a query may have been meant to be.

use std::ops::Range;

use crate::spelling::likeness::Alphabet;
use crate::spelling::slip::Slip;

/// Another text for a span of the window.
#[derive(Clone, Debug)]
pub(super) struct Hypothesis {
    pub span: Range<usize>,
    pub meant: Vec<char>,
    /// Its ranges count from the start of each.
    pub slip: Slip,
    /// About how many documents have it.
    pub doc_freq: u64,
}

impl Hypothesis {
    /// The characters of the window that go, and those that come.
    pub fn edit(&self) -> (Range<usize>, &[char]) {
        let Slip { typed, meant, .. } = &self.slip;
        (self.span.start + typed.start..self.span.start + typed.end, &self.meant[meant.clone()])
    }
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
