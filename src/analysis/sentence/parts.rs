//! The known nouns inside an unknown word that might as well have been a compound.

use super::Sentence;
use crate::boundary::NAT;
use crate::lattice::Word;
use crate::lexicon;

/// A gap inside an unknown word is in doubt from these log-odds of a boundary on.
const DOUBT: i16 = -4 * NAT as i16;

impl Sentence {
    /// Those of term `i`.
    #[inline]
    pub fn parts(&self, i: usize) -> impl Iterator<Item = &'static str> {
        let term = self.terms[i];
        let is_new = term.word.is_unknown() && term.pos().is_nominal();
        let halves = if is_new { self.halves(term.word) } else { [None; 2] };
        halves.into_iter().flatten().filter(move |&part| part != self.term(i))
    }

    /// The known nouns on either side of a word's most doubtful gap. One kana is never cut off.
    fn halves(&self, word: Word) -> [Option<&'static str>; 2] {
        let (Sentence { text, scores, .. }, chars) = (self, word.chars());
        let least = if text.scripts[chars.start].is_kana() { 2 } else { 1 };
        let gaps = (chars.start + least..(chars.end + 1).saturating_sub(least))
            .filter(|&gap| scores[gap] >= DOUBT);
        let Some(gap) = gaps.max_by_key(|&gap| scores[gap]) else { return [None; 2] };
        let [head, tail] =
            [&text.chars[chars.start..gap], &text.chars[gap..chars.end]].map(|part| {
                let noun = (part.len() > 1).then(|| {
                    lexicon::get(part).iter().find(|entry| entry.class.pos().is_nominal())
                });
                noun.flatten().map(|entry| entry.record.term())
            });
        [head, tail.filter(|_| tail != head)]
    }
}
