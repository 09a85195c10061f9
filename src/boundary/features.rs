//! The n-grams that end at each character.

use crate::table::hash;
use crate::text::{Folded, Script};

const TYPE_ROWS: usize = 1 << 12;
/// Characters from this code on share a row.
const RARE_CHAR: usize = 0xA000;
pub const DENSE_ROWS: usize = TYPE_ROWS + RARE_CHAR + 1;

/// Three bits for each [`Script`].
const TYPES: [u8; Script::ALL.len()] = [0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 6];
/// The character and the type that stand outside the text.
const EDGE: (char, u8) = ('\0', 7);

#[derive(Clone, Copy, Default)]
pub struct Features {
    /// The rows of the last four types, and of the character.
    pub rows: [u16; 2],
    /// The hashes of the bigram and the trigram.
    pub hashes: [u64; 2],
}

/// The last few characters and types.
#[derive(Clone, Copy)]
pub struct Ngrams {
    chars: u64,
    types: usize,
}

impl Default for Ngrams {
    fn default() -> Ngrams {
        Ngrams { chars: 0, types: TYPE_ROWS - 1 }
    }
}

impl Ngrams {
    /// Fills `out` with the features of the characters from `first` on, and of the edge after them.
    #[inline]
    pub fn advance(&mut self, text: &Folded, first: usize, out: &mut [Features]) {
        let first = first.min(text.chars.len());
        let (inside, outside) = out.split_at_mut(out.len().min(text.chars.len() - first));
        for ((out, &c), &script) in
            inside.iter_mut().zip(&text.chars[first..]).zip(&text.scripts[first..])
        {
            *out = self.push((c, TYPES[script as usize]));
        }
        outside.fill_with(|| self.push(EDGE));
    }

    #[inline]
    fn push(&mut self, (c, kind): (char, u8)) -> Features {
        self.chars = self.chars << 21 | c as u64;
        self.types = (self.types << 3 | usize::from(kind)) % TYPE_ROWS;
        Features {
            rows: [self.types as u16, (TYPE_ROWS + RARE_CHAR.min(c as usize)) as u16],
            hashes: [hash(self.chars << 22, 2), hash(self.chars << 1, 3)],
        }
    }
}

/// The features of a whole text.
#[cfg(feature = "train")]
pub fn features(text: &Folded) -> Vec<Features> {
    let mut all = vec![Features::default(); text.chars.len() + super::LAG];
    Ngrams::default().advance(text, 0, &mut all);
    all
}
