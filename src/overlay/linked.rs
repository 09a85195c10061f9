//! The linky strings of edition 2: runs of nouns that the linking score holds together.
//!
//! A gap is scored from the terms on its two sides and nothing else, so a span has the same tokens
//! wherever it stands. That is why a fixed level decides here, where the paper cuts at valleys.

use super::{Overlap, Text, TokenKind, link};
use crate::analysis::Sentence;
use crate::lexicon::Pos;

/// The least strength of a gap inside a linky string.
pub const MIN_BITS: f32 = 3.0;
/// The most words in one token. Longer strings are covered by overlapping ones.
const MAX_WORDS: usize = 4;

pub fn find(sentence: &Sentence, found: &mut Vec<Overlap>) {
    let (terms, mut start) = (&sentence.terms, 0);
    for end in 1..=terms.len() {
        if end < terms.len() && strength(sentence, end).is_some_and(|bits| bits >= MIN_BITS) {
            continue;
        }
        for first in (start..end - 1).filter(|&i| terms[i].pos() != Pos::Suffix) {
            let lasts =
                (first + 1..end.min(first + MAX_WORDS)).filter(|&i| terms[i].pos() != Pos::Prefix);
            found.extend(lasts.map(|last| Overlap {
                terms: first..last + 1,
                kind: TokenKind::Linky,
                text: Text::Joined,
            }));
        }
        start = end;
    }
}

/// How strongly term `i` is linked to the one before, in bits. None unless both are nouns of one
/// compound. A number goes with any noun, and so belongs with none.
#[inline]
pub fn strength(sentence: &Sentence, i: usize) -> Option<f32> {
    let is_noun = |i: usize| {
        let pos = sentence.terms[i].pos();
        pos.is_nominal() && pos != Pos::Numeral
    };
    let is_joined =
        is_noun(i) && is_noun(i - 1) && matches!(sentence.gap_before(i), [] | ['・' | '=']);
    is_joined.then(|| link::strength(sentence.term(i - 1), sentence.term(i), MIN_BITS))
}
