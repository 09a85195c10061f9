//! A maximum-entropy model of whether each gap between characters is a word boundary
//! (Goto and Tanaka).
//!
//! The features are character 1- to 3-grams and character-type 4-grams. One look-up returns an
//! n-gram's weights for all six gaps around it, and they are added as a vector.

mod accumulator;
mod features;
mod spans;

pub use features::{DENSE_ROWS, Features, features};
pub use spans::{Span, Spans, cut_cost};

use std::hint::select_unpredictable;

use crate::memory::prefetch;
use crate::text::{Folded, Script};
use accumulator::{Accumulator, Native};

/// Log-odds and costs are integers, with this many to the natural logarithm's unit.
pub const NAT: i32 = 64;
/// The score of a gap that is a boundary by rule. Its negation forbids one.
pub const CERTAIN: i16 = 30 * NAT as i16;
/// The n-grams that end at character `i` weigh on the gaps from `i - LAG` on.
pub const LAG: usize = 2;

/// The probability of a boundary at a gap with this score.
#[cfg(any(test, feature = "query"))]
pub fn probability(score: i16) -> f32 {
    1.0 / (1.0 + (-f32::from(score) / NAT as f32).exp())
}

/// Six 16-bit weights, padded with zeros.
pub type DenseWeights = [u8; 16];
/// The two most useful n-grams whose hashes share their high halves. Each is the low half, and six
/// 8-bit weights in [`NGRAM_UNIT`]s.
pub type Bucket = [[u8; 8]; 2];

pub const BUCKETS: usize = 1 << 16;
pub const NGRAM_UNIT: i16 = 4;

/// The weights: a row for each type 4-gram and each character, then the buckets of the bigrams and
/// trigrams.
pub struct Model {
    dense: &'static [DenseWeights; DENSE_ROWS],
    ngrams: &'static [Bucket; BUCKETS],
    buffer: Vec<Features>,
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Model").finish_non_exhaustive()
    }
}

/// The embedded model.
impl Default for Model {
    fn default() -> Model {
        Model::new(tantivy_linky_models::BOUNDARY)
    }
}

impl Model {
    pub fn new(bytes: &'static [u8]) -> Model {
        let parse = || {
            let (dense, rest) = bytes.as_chunks().0.split_first_chunk()?;
            let ngrams = rest.as_flattened().as_chunks().0.as_chunks().0.try_into().ok()?;
            Some(Model { dense, ngrams, buffer: Vec::new() })
        };
        parse().expect("the boundary model has its fixed size")
    }

    /// Writes the log-odds of a boundary before each character, and after the last.
    pub fn score(&mut self, text: &Folded, scores: &mut Vec<i16>) {
        self.score_with::<Native>(text, scores);
    }

    fn score_with<A: Accumulator>(&mut self, text: &Folded, scores: &mut Vec<i16>) {
        let (dense, ngrams) = (self.dense, self.ngrams);
        let bucket = move |hash: u32| &ngrams[hash as usize >> 16];
        let all = features(text, &mut self.buffer, move |features| {
            features.hashes().into_iter().map(bucket).for_each(prefetch);
            prefetch(&dense[features.rows[1]]);
        });
        let mut sums = A::default();
        let mut add = |features: &Features| {
            features.rows.iter().for_each(|&index| sums.add_row(&dense[index]));
            for hash in features.hashes() {
                sums.add_ngram(weights(bucket(hash), hash));
            }
            sums.shift()
        };
        let (first, rest) = all.split_at(LAG);
        first.iter().for_each(|features| _ = add(features));
        scores.resize(rest.len() + 1, 0);
        scores.iter_mut().zip(rest).for_each(|(score, features)| *score = add(features));
        apply_rules(text, scores);
    }
}

/// An n-gram's weights, which are zero if its bucket lacks it.
#[inline]
fn weights(bucket: &Bucket, hash: u32) -> u64 {
    let pick = |found, slot: u64| select_unpredictable(slot as u16 == hash as u16, slot, found);
    bucket.iter().copied().map(u64::from_le_bytes).fold(0, pick) >> 16
}

/// Settles the gaps that need no model: words of spaced scripts and digit strings stay whole, and
/// nothing else joins them, white space, punctuation or emoji.
pub fn apply_rules(text: &Folded, scores: &mut [i16]) {
    let mut pair = 0u8;
    for (score, &script) in scores.iter_mut().zip(&text.scripts) {
        pair = pair << 4 | script as u8;
        let (keep, set) = RULES[usize::from(pair)];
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
static RULES: [(i16, i16); 256] = {
    let (mut rules, scripts) = ([(0, 0); 256], Script::ALL.len());
    let mut pair = 0;
    while pair < scripts * scripts {
        let (left, right) = (pair / scripts, pair % scripts);
        rules[left << 4 | right] = match rule(Script::ALL[left], Script::ALL[right]) {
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
            Model::default().score(&text, &mut native);
            Model::default().score_with::<accumulator::Portable>(&text, &mut portable);
            assert_eq!(native, portable, "{random}");
        }
    }
}
