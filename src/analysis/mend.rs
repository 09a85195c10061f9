//! Undoes what layout and decoration did to a sentence, from edition 2 on.
//!
//! Every step edits the folded characters. So the boundary model and the lexicon see the text as
//! it was meant, while the offsets still point to the text as it was written.

mod lines;
mod marks;
pub mod mixed;
mod probe;
pub mod spaces;

use std::sync::LazyLock;

use super::dashes;
use crate::Edition;
use crate::lexicon::merged;
use crate::memory::places;
use crate::text::{Folded, MAX_SENTENCE_CHARS, Script};
use probe::Probe;

/// For each remainder of a character's code, whether it may call for a closer look. Clean text then
/// costs one quick pass.
static NOTABLE: LazyLock<[bool; 4096]> = LazyLock::new(|| {
    let (mut table, verbs) = ([false; 4096], merged::STEMS.iter().map(|stem| stem[0]));
    for c in marks::MARKS.into_iter().chain([' ']).chain(verbs) {
        table[c as usize % table.len()] = true;
    }
    table
});

/// Reads sentences as an edition does.
#[derive(Debug, Default)]
pub struct Mender {
    /// Whether words are joined across line breaks and spaces.
    pub joins: bool,
    probe: Probe,
    notable: Vec<u16>,
    /// The original bytes at which the sentence may have a verb that the lexicon takes for another.
    pub merged: Vec<usize>,
}

/// Where a sentence ends.
pub struct End {
    pub byte: usize,
    /// Whether it was cut off at the length limit.
    pub is_cut: bool,
    /// Whether a line ends there that was not merely wrapped. Only edition 3 on tells.
    pub is_line: bool,
}

impl Mender {
    pub fn new(joins: bool) -> Mender {
        Mender { joins, ..Mender::default() }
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
        let is_line = text.edition >= Edition::V3
            && text.chars.last() == Some(&'\n')
            && !(self.joins && text.chars.len() > 1 && lines::is_wrapped(source, byte));
        if mends {
            let table = &*NOTABLE;
            let is_notable = |&c: &char| table[c as usize % table.len()];
            let mut notable = places(text.chars.iter(), is_notable, &mut self.notable);
            if self.joins && notable.iter().any(|&i| spaces::may_close(text, i.into())) {
                spaces::close(source, text, &mut self.probe);
                notable = places(text.chars.iter(), is_notable, &mut self.notable);
            }
            self.merged.clear();
            let verbs = notable.iter().map(|&i| usize::from(i)).filter(|&i| {
                text.scripts[i] == Script::Kanji && merged::may_start(&text.chars[i..])
            });
            self.merged.extend(verbs.filter_map(|i| text.start_byte(i)));
            marks::resolve(text, notable);
        }
        if text.has_kana_dash {
            dashes::restore_long_vowels(text);
        }
        End { byte, is_cut, is_line }
    }
}
