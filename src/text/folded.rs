//! A folded sentence, with the place in the original text of each character.

mod edits;

use std::ops::Range;

use tantivy_linky_models::written::RADICALS;
use unicode_normalization::char::{canonical_combining_class, compose, decompose_compatible};

pub use edits::{Edit, Seam};

use super::{MAX_SENTENCE_CHARS, Script, is_dash, script};
use crate::Edition;

/// One folded sentence.
#[derive(Clone, Debug, Default)]
pub struct Folded {
    pub edition: Edition,
    pub chars: Vec<char>,
    pub scripts: Vec<Script>,
    /// The byte offset of each character's source, and of the sentence's end.
    offsets: Vec<usize>,
    /// Whether a dash follows a katakana, so that it may be a mistyped long vowel.
    pub has_kana_dash: bool,
    /// Whether there is a `+` or `#`, which may end a name such as C++.
    pub has_sign: bool,
    /// Whether there is one of those, a minus or `@`, which may belong to the word beside it.
    pub has_affix: bool,
    /// In order.
    pub seams: Vec<Seam>,
    /// The ruby that was taken out, each after the original byte of the last kanji under it.
    pub ruby: Vec<(usize, String)>,
}

impl Folded {
    pub fn new(edition: Edition) -> Folded {
        Folded { edition, ..Folded::default() }
    }

    /// Folds the sentence that starts at byte `from`, and returns the byte where it ends.
    pub fn read(&mut self, text: &str, from: usize) -> usize {
        self.chars.clear();
        self.scripts.clear();
        self.offsets.clear();
        self.seams.clear();
        self.ruby.clear();
        (self.has_kana_dash, self.has_sign, self.has_affix) = (false, false, false);
        self.read_on(text, from)
    }

    /// Becomes some characters of another sentence, on their own. They have no offsets.
    pub fn isolate(&mut self, from: &Folded, chars: Range<usize>) {
        self.chars.clear();
        self.chars.extend(&from.chars[chars.clone()]);
        self.scripts.clear();
        self.scripts.extend(&from.scripts[chars]);
    }

    fn read_on(&mut self, text: &str, mut at: usize) -> usize {
        loop {
            at = self.take_plain(text.as_bytes(), at);
            let next = text[at..].chars().next().filter(|_| self.chars.len() < MAX_SENTENCE_CHARS);
            let Some(c) = next else { break };
            let offset = at;
            at += c.len_utf8();
            match c {
                '。' => break self.push(c, Script::Punctuation, offset),
                '\n' => break self.push(c, Script::Space, offset),
                _ => self.fold_char(c, offset),
            }
        }
        self.offsets.push(at);
        at
    }

    /// The fast path: takes characters for as long as each folds to one, whatever stands around
    /// it. Returns the byte where it stopped.
    #[inline]
    fn take_plain(&mut self, text: &[u8], mut at: usize) -> usize {
        const RUN: usize = 32;
        let mut before = self.scripts.last().copied().unwrap_or(Script::Space);
        loop {
            let (len, mut count) = (self.chars.len(), 0);
            let room = RUN.min(MAX_SENTENCE_CHARS.saturating_sub(len));
            let chars = grow::<_, RUN>(&mut self.chars, '\0');
            let scripts = grow::<_, RUN>(&mut self.scripts, Script::Space);
            let offsets = grow::<_, RUN>(&mut self.offsets, 0);
            while count < room
                && let Some((script, c, len_byte)) = plain(&text[at..])
                && (c != 'ー' || before.is_kana())
            {
                (chars[count], scripts[count], offsets[count]) = (c, script, at);
                (at, before, count) = (at + len_byte, script, count + 1);
            }
            self.chars.truncate(len + count);
            self.scripts.truncate(len + count);
            self.offsets.truncate(len + count);
            if count < RUN {
                return at;
            }
        }
    }

    /// The original bytes of some characters. Where one character became several, each of them
    /// covers all of it.
    #[inline]
    pub fn range_byte(&self, chars: Range<usize>) -> Range<usize> {
        let mut end = chars.end;
        while self.offsets[end] == self.offsets[chars.end - 1] {
            end += 1;
        }
        let seam = if self.seams.is_empty() { None } else { self.seam_before(end) };
        self.offsets[chars.start]..seam.map_or(self.offsets[end], |seam| seam.bytes.start)
    }

    /// The original byte at which the character `i` starts, unless it shares its source with the
    /// one before.
    pub fn start_byte(&self, i: usize) -> Option<usize> {
        (i == 0 || self.offsets[i - 1] < self.offsets[i]).then_some(self.offsets[i])
    }

    #[inline]
    fn push(&mut self, c: char, script: Script, offset: usize) {
        self.chars.push(c);
        self.scripts.push(script);
        self.offsets.push(offset);
    }

    fn fold_char(&mut self, c: char, offset: usize) {
        let after_kana = self.scripts.last().is_some_and(|script| script.is_kana());
        match c {
            '゛' if after_kana => self.append('\u{3099}', offset),
            '゜' if after_kana => self.append('\u{309A}', offset),
            'ゝ' | 'ヽ' | 'ゞ' | 'ヾ' if after_kana => {
                let repeated = self.chars[self.chars.len() - 1];
                let mut unvoiced = None;
                decompose_compatible(repeated, |part| _ = unvoiced.get_or_insert(part));
                self.append(unvoiced.unwrap_or(repeated), offset);
                if matches!(c, 'ゞ' | 'ヾ') {
                    self.append('\u{3099}', offset);
                }
            }
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => {}
            '\u{FE00}'..='\u{FE0F}' | '\u{E0000}'..='\u{E01EF}' => {}
            _ => decompose_compatible(c, |part| {
                part.to_lowercase().for_each(|lower| self.append(lower, offset));
            }),
        }
    }

    /// Adds one decomposed character, composing it with the last where Unicode allows.
    fn append(&mut self, c: char, offset: usize) {
        let before = self.scripts.last().copied();
        let c = match self.edition {
            Edition::V1 => c,
            _ if before == Some(Script::Latin) && matches!(c, '\u{300}'..='\u{36F}') => return,
            _ => plainer(c),
        };
        if let Some(last) = self.chars.last_mut()
            && let Some(composed) = compose(*last, c)
        {
            *last = composed;
            return;
        }
        if self.reorder(c, offset) {
            return;
        }
        let c = match c {
            'ー' if before.is_some_and(|script| !script.is_kana()) => '-',
            'ς' => 'σ',
            _ => script::standard_kanji(c),
        };
        let script = match (Script::of(c), before) {
            (Script::Mark, Some(word @ (Script::Latin | Script::Letter))) => word,
            (script, _) => script,
        };
        self.has_kana_dash |= before == Some(Script::Katakana) && is_dash(c);
        self.has_sign |= matches!(c, '+' | '#');
        self.has_affix |= matches!(c, '+' | '#' | '-' | '−' | '@');
        self.push(c, script, offset);
    }

    /// Puts a mark before the one that was composed into the last character, if canonical order
    /// wants it there: ê and a dot below make ệ.
    fn reorder(&mut self, mark: char, offset: usize) -> bool {
        let class = canonical_combining_class(mark);
        let Some(last) = self.chars.last_mut().filter(|_| class > 0) else {
            return false;
        };
        let mut parts = Vec::new();
        decompose_compatible(*last, |part| parts.push(part));
        match parts[..] {
            [base, later] if canonical_combining_class(later) > class => {
                *last = base;
                self.append(mark, offset);
                self.append(later, offset);
                true
            }
            _ => false,
        }
    }
}

/// The letter without its stroke, or the kanji for a radical.
fn plainer(c: char) -> char {
    match c {
        'ø' => 'o',
        'ł' => 'l',
        'đ' => 'd',
        'ı' => 'i',
        '⺀'..='⻳' | '㇀'..='㇣' => {
            let kanji = RADICALS.get(c.encode_utf8(&mut [0; 4])).next();
            kanji.and_then(|kanji| kanji.parse().ok()).unwrap_or(c)
        }
        _ => c,
    }
}

/// The script, the folded form and the length of the character that `bytes` start with, if it is
/// a common one that stays as it is, or only changes its case or width.
#[inline]
fn plain(bytes: &[u8]) -> Option<(Script, char, usize)> {
    let normal =
        |code: u32, len_byte| Some((Script::if_normal(code)?, char::from_u32(code)?, len_byte));
    match *bytes {
        [ascii @ 0..0x80, ..] => normal(ascii.to_ascii_lowercase().into(), 1),
        [a @ 0xE0..=0xFF, b, c, ..] => {
            // A character of four bytes gives a code beyond both ranges.
            let code =
                ((u32::from(a) << 12) + (u32::from(b) << 6) + u32::from(c)).wrapping_sub(0xE_2080);
            normal(code, 3).or_else(|| {
                let narrow =
                    u8::try_from(code.wrapping_sub(0xFEE0)).ok().filter(u8::is_ascii_graphic)?;
                normal(narrow.to_ascii_lowercase().into(), 3)
            })
        }
        _ => None,
    }
}

/// Appends `N` items, to be overwritten.
#[inline]
fn grow<T: Copy, const N: usize>(all: &mut Vec<T>, filler: T) -> &mut [T; N] {
    all.extend([filler; N]);
    all.last_chunk_mut().expect("they were just appended")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_folds_as_the_general_one() {
        for (c, next) in ('\0'..='\u{11000}').flat_map(|c| [(c, 'a'), (c, '𩸽')]) {
            let Some(fast) = plain(format!("{c}{next}").as_bytes()) else { continue };
            let mut general = Folded::default();
            general.fold_char(c, 0);
            assert_eq!((general.chars, general.scripts), (vec![fast.1], vec![fast.0]), "{c}");
            assert_eq!(fast.2, c.len_utf8());
        }
    }

    #[test]
    fn each_part_of_an_expanded_character_covers_all_of_it() {
        let mut text = Folded::default();
        assert_eq!(text.read("a㍿ｶﾞ", 0), 10);
        assert_eq!(String::from_iter(&text.chars), "a株式会社ガ");
        assert_eq!([1..3, 3..5, 5..6].map(|r| text.range_byte(r)), [1..4, 1..4, 4..10]);
    }
}
