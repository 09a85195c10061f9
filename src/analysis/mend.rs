//! Undoes what layout and decoration did to a sentence, from edition 2 on.
//!
//! Every step edits the folded characters. So the boundary model and the lexicon see the text as
//! it was meant, while the offsets still point to the text as it was written.

mod lines;
mod marks;
pub mod mixed;
mod probe;
mod spaces;

use super::dashes;
use crate::Edition;
use crate::text::{Folded, MAX_SENTENCE_CHARS};
use probe::Probe;

/// Reads sentences as an edition does.
#[derive(Debug, Default)]
pub struct Mender {
    /// Whether words are joined across line breaks and spaces.
    joins: bool,
    probe: Probe,
}

/// Where a sentence ends.
pub struct End {
    pub byte: usize,
    /// Whether it was cut off at the length limit.
    pub is_cut: bool,
}

impl Mender {
    pub fn new(joins: bool) -> Mender {
        Mender { joins, probe: Probe::default() }
    }

    /// Folds and mends the sentence that starts at byte `from`.
    pub fn read(&mut self, source: &str, from: usize, text: &mut Folded) -> End {
        let mends = text.edition >= Edition::V2;
        let mut byte = text.read(source, from);
        while mends
            && self.joins
            && let Some((at, seam)) = lines::wrap(source, byte, text, &mut self.probe)
        {
            byte = text.join_line(at, seam, source);
        }
        let is_cut = text.chars.len() >= MAX_SENTENCE_CHARS && byte < source.len();
        if mends {
            if self.joins && text.chars.contains(&' ') {
                spaces::close(source, text, &mut self.probe);
            }
            marks::resolve(text);
        }
        if text.has_kana_dash {
            dashes::restore_long_vowels(text);
        }
        End { byte, is_cut }
    }
}
