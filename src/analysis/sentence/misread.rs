//! Keeps a rare spelling as it is where the word before may own its start, from edition 3 on: the
//! 和物 of 水和物 is no 和え物.

use super::{Sentence, Term, alternatives};
use crate::boundary::NAT;
use crate::lattice::Word;
use crate::lexicon::{self, Pos};

/// About 25,000 records have a lower [`rarity`](lexicon::Record::rarity).
const COMMON_BYTES: u32 = 450_000;
/// A gap is in doubt from these log-odds of a boundary on, and its span then costs something.
const DOUBT: i16 = -4 * NAT as i16;

/// A quick test, which few words pass.
#[inline]
pub fn may_be_misread(word: Word) -> bool {
    (word.record.rarity() > COMMON_BYTES) & (word.cost > 0)
}

impl Sentence {
    /// The term of a word of the lexicon, which `before` may precede.
    #[cold]
    pub(super) fn spell_if_misread(
        &self,
        before: Option<&Term>,
        word: Word,
        spelled: &mut String,
    ) -> Term {
        let (chars, from) = (word.chars(), spelled.len() as u32);
        let owns_start = |before: &Term| {
            let start = before.word.chars().start;
            let mut gaps = (chars.start + 1..chars.end).filter(|&gap| self.scores[gap] >= DOUBT);
            before.pos().is_nominal()
                && before.word.end == word.start
                && gaps.any(|gap| {
                    alternatives::noun(lexicon::get(&self.text.chars[start..gap])).is_some()
                })
        };
        if word.class.pos() != Pos::Noun
            || word.record.is_normal()
            || !before.is_some_and(owns_start)
        {
            return Term { word, from: 0, to: 0, gap: 0 };
        }
        spelled.extend(&self.text.chars[chars.clone()]);
        Term { word, from, to: spelled.len() as u32, gap: 0 }
    }
}
