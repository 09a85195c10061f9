//! The formulas of a score.
//!
//! tantivy's own scorers fix k1 and b, and its block-WAND bounds hold only for those.

use tantivy::Score;

use crate::query::plan::{Bm25, Closeness};

/// What a term's score approaches, in idfs. It is as in tantivy, so that scores can be added.
const SATURATION: f32 = 2.2;

/// Two words side by side earn what their rarity has beyond `EXPECTED` times the mean of their
/// own, and at least `LEAST` times that mean.
const EXPECTED: f32 = 1.15;
const LEAST: f32 = 0.12;
/// What a word earns by opening a text, and the position at which that has halved.
const LEAD: f32 = 0.42;
const HALF_LEAD_POSITION: f32 = 12.0;

/// The scale of the scores in one field.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    docs: f32,
    /// The part of BM25's denominator that all documents share, and what each token adds to it.
    base: f32,
    per_token: f32,
}

impl Scale {
    pub fn new(Bm25 { k1, b }: Bm25, docs: u64, tokens: u64) -> Scale {
        let docs = docs as f32;
        Scale { docs, base: k1 * (1.0 - b), per_token: k1 * b * docs / tokens.max(1) as f32 }
    }

    /// The score that a term in so many documents approaches as it is repeated.
    pub fn rarity(&self, doc_freq: f32) -> Score {
        let others = (self.docs - doc_freq).max(0.0);
        SATURATION * (1.0 + (others + 0.5) / (doc_freq + 0.5)).ln()
    }

    /// The share of its limit that a term earns by standing `count` times in so many tokens.
    #[inline]
    pub fn saturation(&self, count: u32, tokens: u32) -> f32 {
        count as f32 / (count as f32 + self.base + self.per_token * tokens as f32)
    }
}

/// What terms are worth together, given their rarity then and that of each alone.
pub fn wording(kind: Closeness, together: Score, alone: &[Score]) -> Score {
    let rarest = alone.iter().copied().fold(0.0, f32::max);
    let mean = alone.iter().sum::<f32>() / alone.len() as f32;
    match kind {
        Closeness::Compound => (together - EXPECTED * mean).max(LEAST * mean),
        Closeness::Grammar | Closeness::Near(_) => (together - rarest).max(0.0),
        Closeness::Pieces => together,
    }
}

/// What a word earns beyond its own score by first standing at a position, as a share of one
/// occurrence: texts tend to open with what they are about.
#[inline]
pub fn lead(position: u32) -> f32 {
    LEAD * HALF_LEAD_POSITION / (HALF_LEAD_POSITION + position as f32)
}
