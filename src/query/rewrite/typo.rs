//! The noisy-channel speller.
//!
//! [`window`] finds the spans of a query that the index lacks. [`neighbours`] and [`conversions`]
//! list what each may have been meant to be, [`evidence`] measures that against a model of Japanese
//! with a channel of slips, and [`posterior`] weighs it.

mod conversions;
mod correction;
pub mod evidence;
mod hypothesis;
mod neighbours;
pub mod posterior;
mod speller;
mod suggestion;
mod topic;
mod window;

use super::segmentation;
use crate::LinkyTokenizer;
use crate::query::lattice::{Lattice, Source};
use crate::query::policy::SLIP;
use crate::spelling::slip::difference;
pub use correction::{Correction, Stretch};
pub use speller::Speller;
pub use suggestion::Suggestion;

/// Adds an edge for each correction, over the words that it changes.
pub fn add_corrections(lattice: &mut Lattice, tokenizer: &mut LinkyTokenizer, stretch: &Stretch) {
    let Lattice { phrase, edges } = lattice;
    let window = phrase.covering(&stretch.chars);
    for Correction { chars, replacement, probability } in &stretch.corrections {
        let mut meant = phrase.respell(tokenizer, stretch.chars.clone(), chars, replacement);
        let (mut old, mut new) =
            difference(&phrase.terms(window.clone()), &meant.terms(0..meant.words.len()));
        // A word that comes or goes needs a neighbour to hold on to.
        if old.is_empty() || new.is_empty() {
            (old, new) = (0..window.len(), 0..meant.words.len());
        }
        if !new.is_empty() {
            meant.glue_all();
            let path = segmentation::path(&meant, new, *probability >= SLIP);
            let words = window.start + old.start..window.start + old.end;
            edges.add(words, Source::Correction, *probability, path);
        }
    }
}
