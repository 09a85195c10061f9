//! Asks the analysis about one doubtful gap.

use crate::Edition;
use crate::boundary::{Model, NAT};
use crate::lattice::{Lattice, Word};
use crate::text::Folded;

/// The characters on each side of the gap that are looked at.
pub const REACH_CHARS: usize = 6;
/// A writer's space outweighs log-odds of a boundary down to these.
const MAX_SCORE: i16 = -2 * NAT as i16;

/// A second, small analyser.
#[derive(Debug, Default)]
pub struct Probe {
    source: String,
    pub text: Folded,
    model: Model,
    scores: Vec<i16>,
    lattice: Lattice,
    words: Vec<Word>,
}

impl Probe {
    /// Folds the text around a gap, without spaces. Returns the gap's place in [`Self::text`].
    pub fn read(&mut self, before: &[char], after: impl Iterator<Item = char>) -> usize {
        let before = &before[before.len().saturating_sub(REACH_CHARS)..];
        self.source.clear();
        self.source.extend(before.iter().filter(|c| !c.is_whitespace()));
        let byte = self.source.len();
        self.source.extend(after.take(REACH_CHARS).filter(|&c| c != ' '));
        self.text.edition = Edition::V2;
        self.text.read(&self.source, 0);
        self.text.char_at(byte)
    }

    /// Whether a gap of the text just read lies plainly inside a word of the lexicon.
    pub fn is_inside_word(&mut self, gap: usize) -> bool {
        let Probe { text, model, scores, lattice, words, .. } = self;
        model.score(text, scores);
        scores.get(gap).is_some_and(|&score| score < MAX_SCORE) && {
            lattice.search(text, scores, words);
            words.iter().any(|word| {
                !word.is_unknown() && word.chars().contains(&gap) && word.chars().start < gap
            })
        }
    }
}
