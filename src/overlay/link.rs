//! How strongly neighbouring characters are linked, by d-bigram mutual information (Nobesawa et al.).
//!
//! A d-bigram is two characters at a distance `d`. A gap's linking score is the sum, over the
//! d-bigrams that straddle it, of their mutual information divided by `d`. Text is cut at the
//! valleys of the scores, and what lies between two cuts is a linky string.

mod counts;

use std::borrow::Cow;

pub use counts::{Counts, forget_rarest};

use crate::text::Folded;

/// The greatest distance between the characters of a d-bigram.
pub const MAX_DISTANCE: usize = 5;
/// The key under which a model keeps the mean score of a gap in its corpus.
const MEAN_KEY: [u8; 1] = [0];

/// Segments text without a dictionary, from character statistics alone.
///
/// The default model was counted on general Japanese. The method knows no language, so
/// [`LinkModel::train`] serves any text that is written without spaces.
///
/// ```
/// let strings = tantivy_linky::LinkModel::default().segment("昨日は国際宇宙ステーションを見た");
/// assert!(strings.iter().any(|string| string.contains("国際宇宙ステーション")));
/// ```
#[derive(Clone)]
pub struct LinkModel {
    /// From [`pair_key`] to [`quantise`]d mutual information. Absent pairs count as independent.
    pairs: fst::Map<Cow<'static, [u8]>>,
    mean_bits: f32,
}

impl LinkModel {
    /// Counts a model on unlabelled texts, in bounded memory.
    pub fn train(texts: impl IntoIterator<Item = impl AsRef<str>>) -> LinkModel {
        let mut counts = Counts::default();
        for text in texts {
            for line in text.as_ref().lines() {
                counts.add(&fold_each(line));
            }
        }
        Self::new(counts.to_bytes(MAX_DISTANCE, usize::MAX).into())
    }

    pub(crate) fn new(bytes: Cow<'static, [u8]>) -> LinkModel {
        let pairs = fst::Map::new(bytes).expect("a link model is an fst");
        LinkModel { mean_bits: pairs.get(MEAN_KEY).map_or(0.0, to_bits), pairs }
    }

    /// The linking score, in bits, of each gap between two characters of `text`.
    pub fn scores(&self, text: &str) -> Vec<f32> {
        self.folded_scores(&fold_each(text))
    }

    /// Cuts `text` into linky strings, at the valleys of its [`scores`](Self::scores).
    pub fn segment<'a>(&self, text: &'a str) -> Vec<&'a str> {
        let scores = self.scores(text);
        let gaps = text.char_indices().skip(1).enumerate();
        let cuts = gaps.filter(|&(gap, _)| self.is_valley(&scores, gap)).map(|(_, (byte, _))| byte);
        let mut start = 0;
        (cuts.chain((!text.is_empty()).then_some(text.len())))
            .map(|end| &text[std::mem::replace(&mut start, end)..end])
            .collect()
    }

    /// Whether text is cut at this gap. A dip that stays above the corpus's mean lies within a
    /// string. A flat valley is cut at both ends, which leaves a string of one character.
    pub(crate) fn is_valley(&self, scores: &[f32], gap: usize) -> bool {
        let around = &scores[gap.saturating_sub(1)..scores.len().min(gap + 2)];
        // The first and last gaps score low anyway, as a third as many pairs straddle them.
        let limit = if around.len() < 3 { self.mean_bits / 3.0 } else { self.mean_bits };
        scores[gap] < limit && around.iter().all(|&score| scores[gap] <= score)
    }

    pub(crate) fn folded_scores(&self, chars: &[char]) -> Vec<f32> {
        scores(chars, |left, right, distance| {
            self.information(left, right, distance).unwrap_or(0.0)
        })
    }

    fn information(&self, left: char, right: char, distance: usize) -> Option<f32> {
        let (key, len) = pair_key(left, right, distance);
        self.pairs.get(&key[..len]).map(to_bits)
    }
}

impl Default for LinkModel {
    fn default() -> LinkModel {
        Self::new(tantivy_linky_models::LINKS.into())
    }
}

impl std::fmt::Debug for LinkModel {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("LinkModel").field("pairs", &self.pairs.len()).finish()
    }
}

/// Starts to fetch what [`strength`] reads first.
#[inline]
pub fn prefetch(before: &str, after: &str) {
    if let Some((left, right)) = before.chars().next_back().zip(after.chars().next()) {
        crate::memory::prefetch(tantivy_linky_models::link_slot(left, right));
    }
}

/// The default model's linking score of the gap between two words, divided by the weights of the
/// d-bigrams that straddle it, so that long words score no higher than short ones. If the two
/// characters that meet there have fewer bits than `least`, it is just theirs.
#[inline]
pub fn strength(before: &str, after: &str, least: f32) -> f32 {
    let (mut sum, mut weights) = (0.0, 0.0);
    for (i, left) in before.chars().rev().take(MAX_DISTANCE).enumerate() {
        for (distance, right) in (i + 1..=MAX_DISTANCE).zip(after.chars()) {
            let level = tantivy_linky_models::link(left, right, distance);
            let bits = level.map_or(0.0, |level| to_bits(level.into()));
            if distance == 1 && bits < least {
                return bits;
            }
            (sum, weights) = (sum + bits / distance as f32, weights + 1.0 / distance as f32);
        }
    }
    sum / f32::max(weights, 1.0)
}

/// Folds characters one by one, so that each gap keeps its number.
fn fold_each(text: &str) -> Vec<char> {
    let mut folded = Folded::default();
    let fold = |c: char| {
        folded.read(c.encode_utf8(&mut [0; 4]), 0);
        folded.chars.first().copied().unwrap_or(c)
    };
    text.chars().map(fold).collect()
}

/// The score of the gap after each character but the last.
fn scores(chars: &[char], information: impl Fn(char, char, usize) -> f32) -> Vec<f32> {
    let mut scores = vec![0.0; chars.len().saturating_sub(1)];
    for (i, &left) in chars.iter().enumerate() {
        for (distance, &right) in (1..=MAX_DISTANCE).zip(&chars[i + 1..]) {
            let share = information(left, right, distance) / distance as f32;
            scores[i..i + distance].iter_mut().for_each(|score| *score += share);
        }
    }
    scores
}

const LEVELS_PER_BIT: f32 = 4.0;
const FLOOR: f32 = 16.0;

fn quantise(bits: f32) -> u64 {
    ((bits + FLOOR) * LEVELS_PER_BIT).round() as u64
}

fn to_bits(level: u64) -> f32 {
    level as f32 / LEVELS_PER_BIT - FLOOR
}

/// The distance and both characters in UTF-16, which is shorter than UTF-8 for Japanese, and how
/// many bytes that takes.
fn pair_key(left: char, right: char, distance: usize) -> ([u8; 9], usize) {
    let (mut key, mut len) = ([distance as u8; 9], 1);
    for c in [left, right] {
        for unit in c.encode_utf16(&mut [0; 2]) {
            key[len..len + 2].copy_from_slice(&unit.to_be_bytes());
            len += 2;
        }
    }
    (key, len)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_sums_the_pairs_that_straddle_it_weighted_by_distance() {
        let information = |left, right, _| match (left, right) {
            ('a', 'b') => 3.0,
            ('a', 'c') => 4.0,
            ('b', 'g') => 5.0,
            ('a', 'g') => 99.0,
            _ => 0.0,
        };
        let chars = Vec::from_iter("abcdefg".chars());
        assert_eq!(scores(&chars, information), [5.0, 3.0, 1.0, 1.0, 1.0, 1.0]);
    }

    #[test]
    fn the_hash_table_agrees_with_the_fst() {
        let (model, mut listed) = (LinkModel::default(), 0);
        let chars = Vec::from_iter(('ぁ'..='ん').chain('ァ'..='ン').chain('一'..='保'));
        for (i, &left) in chars.iter().enumerate() {
            for (&right, distance) in chars.iter().skip(i % 3).step_by(3).zip((1..=5).cycle()) {
                let level = tantivy_linky_models::link(left, right, distance);
                let bits = level.map(|level| to_bits(level.into()));
                assert_eq!(bits, model.information(left, right, distance));
                listed += usize::from(level.is_some());
            }
        }
        assert!(listed > 1000, "{listed}");
    }

    #[test]
    fn only_deep_valleys_are_cut() {
        let scores = [9.0, 6.0, 9.0, 1.0, 2.0, 3.0, 0.0, 0.0, 8.0];
        let model = LinkModel { mean_bits: 4.0, ..LinkModel::default() };
        let cuts = Vec::from_iter((0..scores.len()).filter(|&gap| model.is_valley(&scores, gap)));
        assert_eq!(cuts, [3, 6, 7]);
    }
}
