//! The n-grams that end at each character.

use crate::memory::{ODD, reuse};
use crate::text::{Folded, Script};

const TYPE_ROWS: usize = 1 << 12;
/// Characters from this code on share a row.
const RARE_CHAR: usize = 0xA000;
pub const DENSE_ROWS: usize = TYPE_ROWS + RARE_CHAR + 1;

/// The character and the type that stand outside the text.
const EDGE: (char, u8) = ('\0', 7);

#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    /// The rows of the last four types, and of the character.
    pub rows: [usize; 2],
    /// The bigram and the trigram, mixed.
    ngrams: [u64; 2],
}

impl Features {
    /// The hashes of the bigram and the trigram.
    #[inline]
    pub fn hashes(&self) -> [u32; 2] {
        self.ngrams.map(|ngram| (ngram >> 32) as u32)
    }
}

/// Lists the features of each character and of the edge after them, and shows each to `inspect`.
#[inline(never)]
pub fn features<'a>(
    text: &Folded,
    out: &'a mut Vec<Features>,
    inspect: impl Fn(Features),
) -> &'a [Features] {
    let (mut chars, mut types) = (0u64, TYPE_ROWS - 1);
    let mut next = |(c, kind): (char, u8)| {
        chars = chars << 21 | c as u64;
        types = (types << 3 | usize::from(kind)) % TYPE_ROWS;
        let features = Features {
            rows: [types, TYPE_ROWS + RARE_CHAR.min(c as usize)],
            ngrams: [chars % (1 << 42), chars | 1 << 63].map(|ngram| ngram.wrapping_mul(ODD)),
        };
        inspect(features);
        features
    };
    let all = reuse(out, text.chars.len() + super::LAG);
    let (inside, outside) = all.split_at_mut(text.chars.len());
    for ((out, &c), &script) in inside.iter_mut().zip(&text.chars).zip(&text.scripts) {
        *out = next((c, kind(script)));
    }
    outside.iter_mut().for_each(|out| *out = next(EDGE));
    all
}

/// Three bits for a script: all letters are one type, and all that are no letter another.
#[inline]
fn kind(script: Script) -> u8 {
    const TYPES: u64 = 0x666_6554_3210;
    (TYPES >> (4 * script as u8)) as u8 % 8
}
