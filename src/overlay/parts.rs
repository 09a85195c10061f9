//! The known nouns inside an unknown word that might as well have been a compound.

use super::{Overlap, Text, TokenKind};
use crate::analysis::Sentence;
use crate::boundary::NAT;
use crate::lattice::Word;
use crate::lexicon;

/// A gap inside an unknown word is in doubt from these log-odds of a boundary on.
const DOUBT: i16 = -4 * NAT as i16;

/// Adds those of term `i`.
#[inline]
pub fn find(sentence: &Sentence, i: usize, found: &mut Vec<Overlap>) {
    let term = sentence.terms[i];
    if term.word.is_unknown() && term.pos().is_nominal() {
        let parts = parts(sentence, term.word).into_iter().flatten();
        found.extend(parts.filter(|&part| part != sentence.term(i)).map(|part| Overlap {
            terms: i..i + 1,
            kind: TokenKind::Linky,
            text: Text::Fixed(part),
        }));
    }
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
