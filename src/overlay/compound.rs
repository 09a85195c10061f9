//! Compounds that no table lists: every short run of nouns, and nouns joined by の. Also the known
//! nouns inside an unknown word that might as well have been a compound.

use std::ops::Range;

use super::{Overlap, Text, TokenKind};
use crate::analysis::Sentence;
use crate::boundary::NAT;
use crate::lattice::Word;
use crate::lexicon::{self, Pos};

/// The most words in a compound token. Longer compounds are covered by overlapping ones.
const MAX_WORDS: usize = 4;
/// A gap inside an unknown word is in doubt from these log-odds of a boundary on.
const DOUBT: i16 = -4 * NAT as i16;

pub fn find(sentence: &Sentence, found: &mut Vec<Overlap>) {
    let terms = &sentence.terms;
    let mut add = |terms, text| found.push(Overlap { terms, kind: TokenKind::Linky, text });
    let is_nominal = |i: usize| terms.get(i).is_some_and(|term| term.pos().is_nominal());
    for first in (0..terms.len()).filter(|&i| is_nominal(i)) {
        if terms[first].word.is_unknown() {
            let parts = parts(sentence, terms[first].word).into_iter().flatten();
            parts
                .filter(|&part| part != sentence.term(first))
                .for_each(|part| add(first..first + 1, Text::Fixed(part)));
        }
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

/// The known nouns on either side of a word's most doubtful gap. One kana is never cut off.
fn parts(sentence: &Sentence, word: Word) -> [Option<&'static str>; 2] {
    let (Sentence { text, scores, .. }, chars) = (sentence, word.chars());
    let least = if text.scripts[chars.start].is_kana() { 2 } else { 1 };
    let gaps = (chars.start + least..(chars.end + 1).saturating_sub(least))
        .filter(|&gap| scores[gap] >= DOUBT);
    let Some(gap) = gaps.max_by_key(|&gap| scores[gap]) else { return [None; 2] };
    let [head, tail] = [&text.chars[chars.start..gap], &text.chars[gap..chars.end]].map(|part| {
        let noun = (part.len() > 1)
            .then(|| lexicon::get(part).iter().find(|entry| entry.class.pos().is_nominal()));
        noun.flatten().map(|entry| entry.record.term())
    });
    [head, tail.filter(|_| tail != head)]
}
