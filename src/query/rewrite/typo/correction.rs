//! What the speller makes of a phrase.

use std::ops::Range;

/// One way to mend a phrase.
#[derive(Clone, Debug)]
pub struct Correction {
    /// The characters that go. Empty where one was missing.
    pub chars: Range<usize>,
    pub replacement: String,
    /// The posterior probability that this was meant.
    pub probability: f32,
}

/// Adjoining words of a phrase, and what they may have been meant to be.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub chars: Range<usize>,
    /// Most probable first, and never none.
    pub corrections: Vec<Correction>,
}

impl Stretch {
    /// The least probability of a correction: as a share of the best one's, and at all.
    const MIN_SHARE: f32 = 0.003;
    const MIN_LONG_SHOT: f32 = 1e-6;
    const MAX_CORRECTIONS: usize = 8;

    /// `None` if no correction is worth a thought.
    pub fn new(chars: Range<usize>, mut corrections: Vec<Correction>) -> Option<Stretch> {
        corrections.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        corrections.truncate(Self::MAX_CORRECTIONS);
        let best = corrections.first()?.probability;
        corrections.retain(|it| it.probability >= Self::MIN_LONG_SHOT.max(best * Self::MIN_SHARE));
        (!corrections.is_empty()).then_some(Stretch { chars, corrections })
    }

    /// The probability of its best correction.
    pub fn probability(&self) -> f32 {
        self.corrections[0].probability
    }
}
