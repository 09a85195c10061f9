//! The linky strings of edition 2: runs of nouns that the linking score holds together.
//!
//! A gap is scored from the terms on its two sides and nothing else, so a span has the same tokens
//! wherever it stands. That is why a fixed level decides here, where the paper cuts at valleys.

use std::ops::Range;

use super::{Overlap, Text, TokenKind, link};
use crate::analysis::{Sentence, Term};
use crate::lexicon::Pos;
use crate::memory::places;

/// The least strength of a gap inside a linky string.
pub const MIN_BITS: f32 = 3.0;
/// The most words in one token. Longer strings are covered by overlapping ones.
const MAX_WORDS: usize = 4;

/// Lists the first terms of the pairs of nouns, and starts to fetch their scores.
#[inline]
pub fn start<'a>(sentence: &Sentence, buffer: &'a mut Vec<u16>) -> &'a [u16] {
    let pairs =
        places(sentence.terms.windows(2), |pair| pair[0].is_noun() & pair[1].is_noun(), buffer);
    for i in pairs.iter().map(|&first| usize::from(first)) {
        link::prefetch(sentence.term(i), sentence.term(i + 1));
    }
    pairs
}

/// `pairs` is from [`start`].
pub fn find(sentence: &Sentence, pairs: &[u16], found: &mut Vec<Overlap>) {
    let (terms, mut run) = (&sentence.terms, 0..0);
    let gaps = pairs.iter().map(|&first| usize::from(first) + 1);
    for last in gaps.filter(|&i| strength(sentence, i).is_some_and(|bits| bits >= MIN_BITS)) {
        if run.end != last {
            add_spans(terms, std::mem::replace(&mut run, last - 1..last), found);
        }
        run.end = last + 1;
    }
    add_spans(terms, run, found);
}

/// Adds the spans of a run of linked terms.
fn add_spans(terms: &[Term], run: Range<usize>, found: &mut Vec<Overlap>) {
    for first in run.clone().filter(|&i| terms[i].pos() != Pos::Suffix) {
        let lasts =
            (first + 1..run.end.min(first + MAX_WORDS)).filter(|&i| terms[i].pos() != Pos::Prefix);
        found.extend(lasts.map(|last| Overlap {
            terms: first..last + 1,
            kind: TokenKind::Linky,
            text: Text::Joined,
        }));
    }
}

/// How strongly term `i` is linked to the one before, in bits. None unless both are nouns of one
/// compound.
#[inline]
pub fn strength(sentence: &Sentence, i: usize) -> Option<f32> {
    let is_joined = sentence.terms[i].is_noun()
        && sentence.terms[i - 1].is_noun()
        && matches!(sentence.gap_before(i), [] | ['・' | '=']);
    is_joined.then(|| link::strength(sentence.term(i - 1), sentence.term(i), MIN_BITS))
}
