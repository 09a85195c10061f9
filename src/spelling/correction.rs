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
    /// Whether its best hypothesis holds a misspelling. If not, the corrections are long shots.
    pub is_misspelled: bool,
    /// Most probable first.
    pub corrections: Vec<Correction>,
}
