//! The strings of a word. All inflections of one spelling share a record.
//!
//! The dictionary form is empty if it is the normalised form, and `=` if it is the surface. The
//! reading takes one byte a kana. It leaves out the kana that end the surface, unless it ends in `}`.

use std::ops::Range;

use crate::text::{Script, to_katakana};

pub static RECORDS: &str = tantivy_linky_dict::RECORDS;

pub const FIRST_KANA: u32 = 'ァ' as u32 - '!' as u32;
pub const WHOLE: char = '}';

/// The byte offset of a record, and eight bits for the length of its normalised form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Record(pub u32);

impl Record {
    /// Stands in the entries of unknown words.
    pub const UNKNOWN: Record = Record(0);
    /// Marks a word of the user's. Its forms come from `Sentence::push_form`.
    pub const USER: Record = Record(1);

    /// The normalised form.
    #[inline]
    pub fn term(self) -> &'static str {
        &RECORDS[self.term_bytes()]
    }

    /// Whether it is one of the lexicon's.
    #[inline]
    pub fn is_listed(self) -> bool {
        self != Record::UNKNOWN && self != Record::USER
    }

    /// Its first byte. The records lie in order of frequency.
    #[inline]
    pub fn rarity(self) -> u32 {
        self.0 >> 8
    }

    /// Where the normalised form lies in the records.
    #[inline]
    pub fn term_bytes(self) -> Range<usize> {
        let start = (self.0 >> 8) as usize;
        start..start + self.0 as u8 as usize
    }

    #[inline]
    pub fn prefetch(self) {
        crate::memory::prefetch(&RECORDS.as_bytes()[self.term_bytes().start]);
    }

    /// Whether the dictionary form is the normalised form. The word then has that form's kanji.
    #[inline]
    pub fn is_normal(self) -> bool {
        RECORDS.as_bytes()[self.term_bytes().end] == b'\t'
    }

    fn details(self) -> (&'static str, &'static str) {
        let rest = &RECORDS[self.term_bytes().end..];
        let line = rest.split('\n').next().unwrap_or_default();
        line.split_once('\t').unwrap_or_default()
    }

    /// Appends the dictionary form of a word with this folded surface.
    pub fn push_dictionary_form(self, surface: &[char], out: &mut String) {
        match self.details().0 {
            _ if self == Record::UNKNOWN => out.extend(surface),
            "=" => out.extend(surface),
            "" => out.push_str(self.term()),
            form => out.push_str(form),
        }
    }

    /// Appends the reading, in katakana, of a word with this folded surface. Returns false, and
    /// appends nothing, if it is not known.
    pub fn push_reading(self, surface: &[char], out: &mut String) -> bool {
        let stored = self.details().1;
        let (stem, tail) = match stored.strip_suffix(WHOLE) {
            Some(whole) => (whole, &[][..]),
            None => (stored, kana_tail(surface)),
        };
        let is_known = !stem.is_empty() || tail.len() == surface.len();
        if is_known {
            out.extend(stem.bytes().filter_map(|b| char::from_u32(u32::from(b) + FIRST_KANA)));
            out.extend(tail.iter().copied().map(to_katakana));
        }
        is_known
    }
}

pub fn kana_tail(surface: &[char]) -> &[char] {
    let stem = surface.iter().rposition(|&c| !Script::of(c).is_kana());
    &surface[stem.map_or(0, |last| last + 1)..]
}
