//! Step 2: a maximum-entropy model of whether each gap between characters is a word boundary
//! (Goto and Tanaka).
//!
//! The features are character 1- to 3-grams and character-type 4-grams. One look-up returns an
//! n-gram's weights for all six gaps around it, and they are added as a vector.

mod features;
mod spans;
mod window;

pub use features::DENSE_ROWS;
#[cfg(feature = "train")]
pub use features::features;
pub use spans::{Span, Spans};

use crate::table::{self, Slot, Table};
use crate::text::{Folded, Script};
use features::{Features, Ngrams};
use window::{Accumulator, Native};

/// Log-odds and costs are integers, with this many to the natural logarithm's unit.
pub const NAT: i32 = 64;
/// The score of a gap that is a boundary by rule. Its negation forbids one.
pub const CERTAIN: i16 = 30 * NAT as i16;
/// The n-grams that end at character `i` weigh on the gaps from `i - LAG` on.
pub const LAG: usize = 2;

/// The probability of a boundary at a gap with this score.
#[cfg(any(test, feature = "cli", feature = "train"))]
pub fn probability(score: i16) -> f32 {
    1.0 / (1.0 + (-f32::from(score) / NAT as f32).exp())
}

/// The weights: a row for each type 4-gram and each character, then a table of rows for the
/// bigrams and trigrams. A row is six 16-bit weights and, in the table, 32 bits of its hash.
pub struct Model {
    dense: &'static [Slot],
    ngrams: Table,
}

/// How many characters' rows are fetched before they are added.
const BATCH: usize = 64;

impl Model {
    pub const fn new(bytes: &'static [u8]) -> Model {
        let (dense, ngrams) = bytes.split_at(DENSE_ROWS * 16);
        Model { dense: dense.as_chunks().0, ngrams: Table::new(ngrams) }
    }

    pub fn embedded() -> Model {
        Model::new(tantivy_linky_models::BOUNDARY)
    }

    /// Writes the log-odds of a boundary before each character, and after the last.
    pub fn score(&self, text: &Folded, scores: &mut Vec<i16>) {
        self.score_with::<Native>(text, scores);
    }

    /// Takes three short loops, so that the processor has many reads from memory in flight.
    fn score_with<A: Accumulator>(&self, text: &Folded, scores: &mut Vec<i16>) {
        let (dense, mut window) = (&self.dense[..DENSE_ROWS], A::default());
        let (mut ngrams, mut batch) = (Ngrams::default(), [Features::default(); BATCH]);
        let mut slots = [[&dense[0]; 2]; BATCH];
        scores.clear();
        scores.resize(text.chars.len() + LAG, 0);
        for (i, scores) in scores.chunks_mut(BATCH).enumerate() {
            let batch = &mut batch[..scores.len()];
            ngrams.advance(text, i * BATCH, batch);
            for (slots, features) in slots.iter_mut().zip(&*batch) {
                *slots = features.hashes.map(|hash| self.ngrams.slot(hash));
                slots.iter().for_each(|&slot| table::prefetch(slot));
                table::prefetch(&dense[usize::from(features.rows[1])]);
            }
            for ((score, features), slots) in scores.iter_mut().zip(&*batch).zip(&slots) {
                window.add(&dense[usize::from(features.rows[0])]);
                window.add(&dense[usize::from(features.rows[1])]);
                window.add_if_key(slots[0], features.hashes[0] as u32);
                window.add_if_key(slots[1], features.hashes[1] as u32);
                *score = window.shift();
            }
        }
        scores.drain(..LAG);
        scores.push(0);
        apply_rules(text, scores);
    }
}

/// Settles the gaps that need no model: words of spaced scripts and digit strings stay whole, and
/// nothing else joins them, white space, punctuation or emoji.
pub fn apply_rules(text: &Folded, scores: &mut [i16]) {
    for (score, pair) in scores[1..].iter_mut().zip(text.scripts.windows(2)) {
        let (keep, set) = RULES[pair[0] as usize][pair[1] as usize];
        *score = *score & keep | set;
    }
    if text.has_sign {
        join_signs(text, scores);
    }
    (scores[0], scores[text.chars.len()]) = (CERTAIN, CERTAIN);
}

const fn rule(left: Script, right: Script) -> Option<bool> {
    use Script::*;
    match (left, right) {
        (Latin, Latin) | (Letter, Letter) | (Digit, Digit) | (Space, Space) => Some(false),
        (Space | Punctuation, Mark) => Some(true),
        (_, Mark) => Some(false),
        (Punctuation, Punctuation) => None,
        (Hiragana | Katakana | Kanji | Numeral | Digit, Hiragana | Katakana | Kanji | Numeral) => {
            None
        }
        _ => Some(true),
    }
}

/// For each pair of scripts, the bits of the score to keep and the bits to set.
static RULES: [[(i16, i16); 16]; 16] = {
    let (mut rules, scripts) = ([[(0, 0); 16]; 16], Script::ALL.len());
    let mut pair = 0;
    while pair < scripts * scripts {
        let (left, right) = (pair / scripts, pair % scripts);
        rules[left][right] = match rule(Script::ALL[left], Script::ALL[right]) {
            None => (!0, 0),
            Some(true) => (0, CERTAIN),
            Some(false) => (0, -CERTAIN),
        };
        pair += 1;
    }
    rules
};

/// Keeps the signs of C++, C# and their like in the word.
fn join_signs(text: &Folded, scores: &mut [i16]) {
    for i in (1..text.chars.len()).filter(|&i| text.scripts[i - 1] == Script::Latin) {
        let is_one_letter = i == 1 || text.scripts[i - 2] != Script::Latin;
        let end = match text.chars[i..] {
            ['+', '+', ..] => i + 2,
            ['#', ..] if is_one_letter => i + 1,
            _ => continue,
        };
        scores[i..end].fill(-CERTAIN);
        scores[end] = CERTAIN;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_and_portable_scores_are_identical() {
        let mut rng = fastrand::Rng::with_seed(1);
        let alphabet: Vec<char> = "日本語の文章をテストする東京都に行った、1a𩸽".chars().collect();
        let (mut text, mut native, mut portable) = (Folded::default(), Vec::new(), Vec::new());
        for len in 1..200 {
            let random: String = (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
            text.read(&random, 0);
            Model::embedded().score(&text, &mut native);
            Model::embedded().score_with::<window::Portable>(&text, &mut portable);
            assert_eq!(native, portable, "{random}");
        }
    }
}
