//! Edition 1's compounds: every short run of nouns, and nouns joined by の.

use std::ops::Range;

use super::{Overlap, Text, TokenKind};
use crate::analysis::Sentence;
use crate::lattice::Word;
use crate::lexicon::Pos;

/// The most words in a compound token. Longer compounds are covered by overlapping ones.
const MAX_WORDS: usize = 4;

pub fn find(sentence: &Sentence, found: &mut Vec<Overlap>) {
    let terms = &sentence.terms;
    let is_nominal = |i: usize| terms.get(i).is_some_and(|term| term.pos().is_nominal());
    for first in (0..terms.len()).filter(|&i| is_nominal(i)) {
        let mut add = |terms, text| found.push(Overlap { terms, kind: TokenKind::Linky, text });
        sentence.parts(first).for_each(|part| add(first..first + 1, Text::Fixed(part)));
        let joins = |&last: &usize| {
            is_nominal(last) && matches!(sentence.gap_before(last), [] | ['・' | '='])
        };
        (first + 1..first + MAX_WORDS)
            .take_while(joins)
            .for_each(|last| add(first..last + 1, Text::Joined));
        if is_nominal(first + 2)
            && terms[first + 1].pos() == Pos::Particle
            && sentence.surface(first + 1..first + 2) == ['の']
            && sentence.gap_before(first + 2).is_empty()
        {
            add(first..first + 3, Text::Joined);
        }
    }
}

/// Whether every stretch of these words is a compound.
#[inline]
pub fn covers(sentence: &Sentence, words: Range<usize>) -> bool {
    let is_noun = |word: &Word| {
        word.class.pos().is_nominal()
            && sentence.text.scripts[usize::from(word.start)].is_searchable()
    };
    words.len() <= MAX_WORDS && sentence.words[words].iter().all(is_noun)
}
