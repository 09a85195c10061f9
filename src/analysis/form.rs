//! The choice of which form of a word is its term.

use serde::{Deserialize, Serialize};

/// Which form of a word is its term. All of them are folded. The examples are for たべた.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TermForm {
    /// The form that all spellings and inflections share: 食べる. Numbers are in digits.
    #[default]
    #[serde(alias = "normalised")]
    Normalized,
    /// The uninflected form in the spelling of the text: たべる.
    Dictionary,
    /// The word as written: たべ.
    Surface,
    /// The reading in katakana, or the word as written if that is not known: タベ.
    Reading,
}
