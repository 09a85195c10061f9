//! Changes to a folded sentence that keep every character's place in the original text.

use std::mem::take;
use std::ops::Range;

use super::Folded;
use crate::text::Script;

/// Other text for some characters. Each of its characters stands for all of them. What is only
/// deleted counts to the character before it.
#[derive(Clone, Debug)]
pub struct Edit {
    pub chars: Range<usize>,
    pub text: &'static str,
}

/// White space that was taken out because it may lie inside a word.
#[derive(Clone, Debug)]
pub struct Seam {
    /// Its place in the original text. A word that ends before it does not cover it.
    pub bytes: Range<usize>,
    /// What it adds to the log-odds of a boundary.
    pub bonus: i16,
    /// Whether it is a space or a hyphen. What those part may be words, which must stay findable.
    pub keeps_pieces: bool,
}

impl Folded {
    /// Makes edits that are in order and do not overlap.
    pub fn edit(&mut self, edits: &[Edit]) {
        if edits.is_empty() {
            return;
        }
        let (chars, scripts) = (take(&mut self.chars), take(&mut self.scripts));
        let (offsets, mut at) = (take(&mut self.offsets), 0);
        let last = Edit { chars: chars.len()..chars.len(), text: "" };
        for Edit { chars: Range { start, end }, text } in edits.iter().chain([&last]) {
            self.chars.extend(&chars[at..*start]);
            self.scripts.extend(&scripts[at..*start]);
            self.offsets.extend(&offsets[at..*start]);
            text.chars().for_each(|c| self.push(c, Script::of(c), offsets[*start]));
            at = *end;
        }
        self.offsets.push(offsets[chars.len()]);
    }

    /// Drops the white space that ends the sentence, from character `from` on, and folds the line
    /// after the seam. Returns the byte where the sentence now ends.
    pub fn join_line(&mut self, from: usize, seam: Seam, text: &str) -> usize {
        self.chars.truncate(from);
        self.scripts.truncate(from);
        self.offsets.truncate(from);
        let next = seam.bytes.end;
        self.seams.push(seam);
        self.read_on(text, next)
    }

    /// The first character that starts at or after an original byte.
    pub fn char_at(&self, byte: usize) -> usize {
        self.offsets.partition_point(|&offset| offset < byte)
    }

    /// The seam before character `i`.
    pub fn seam_before(&self, i: usize) -> Option<&Seam> {
        let byte = self.start_byte(i)?;
        let found = self.seams.binary_search_by_key(&byte, |seam| seam.bytes.end);
        found.ok().map(|at| &self.seams[at])
    }
}
