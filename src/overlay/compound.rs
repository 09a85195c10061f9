//! Compounds that no table lists: every short run of nouns, and nouns joined by の. Also the two
//! parts of a word that might as well have been a compound.

use super::{Overlap, TokenKind};
use crate::analysis::Sentence;
use crate::lexicon::Pos;

/// The most words in a compound token. Longer compounds are covered by overlapping ones.
const MAX_WORDS: usize = 4;

pub fn find(sentence: &Sentence, found: &mut Vec<Overlap>) {
    let terms = &sentence.terms;
    let mut add = |terms, text| found.push(Overlap { terms, kind: TokenKind::Linky, text });
    let is_nominal = |i: usize| terms.get(i).is_some_and(|term| term.pos().is_nominal());
    for first in (0..terms.len()).filter(|&i| is_nominal(i)) {
        let joins = |&last: &usize| {
            is_nominal(last) && matches!(sentence.gap_before(last), [] | ['・' | '='])
        };
        (first + 1..first + MAX_WORDS)
            .take_while(joins)
            .for_each(|last| add(first..last + 1, None));
        let is_linked = is_nominal(first + 2) && terms[first + 1].pos() == Pos::Particle;
        if is_linked
            && sentence.surface(first + 1..first + 2) == ['の']
            && sentence.gap_before(first + 2).is_empty()
        {
            add(first..first + 3, None);
        }
    }
}
