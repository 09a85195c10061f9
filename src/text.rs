//! Step 1: folds text, and remembers where each character came from.
//!
//! Folding is NFKC and lower case. It also standardises variant kanji, writes out kana iteration
//! marks, attaches spacing voicing marks and drops invisible characters.

mod script;

use std::ops::Range;
use std::str::Chars;

use unicode_normalization::char::{canonical_combining_class, compose, decompose_compatible};

pub use script::Script;

/// The most characters that are analysed at once. It bounds working memory and token length.
pub const MAX_SENTENCE_CHARS: usize = 1024;

/// Folds a whole string.
pub fn fold(text: &str) -> String {
    let stays = |before: Script, c| Script::if_normal(c).filter(|_| c != 'ー' || before.is_kana());
    if text.chars().try_fold(Script::Space, stays).is_some() {
        return text.to_owned();
    }
    let (mut sentence, mut folded, mut at) = (Folded::default(), String::new(), 0);
    while at < text.len() {
        at = sentence.read(text, at);
        folded.extend(&sentence.chars);
    }
    folded
}

/// The katakana for a hiragana; any other character as it is.
pub fn to_katakana(c: char) -> char {
    match c {
        'ぁ'..='ゖ' => char::from_u32(c as u32 + 0x60).unwrap_or(c),
        _ => c,
    }
}

/// The hiragana for a katakana; any other character as it is.
pub fn to_hiragana(c: char) -> char {
    match c {
        'ァ'..='ヶ' => char::from_u32(c as u32 - 0x60).unwrap_or(c),
        _ => c,
    }
}

/// Whether people type `c` in place of the long-vowel mark.
pub fn is_dash(c: char) -> bool {
    matches!(c, '-' | '‐'..='―' | '−' | '─' | '━' | '~' | '〜')
}

/// One folded sentence.
#[derive(Clone, Debug, Default)]
pub struct Folded {
    pub chars: Vec<char>,
    pub scripts: Vec<Script>,
    /// The byte offset of each character's source, and of the sentence's end.
    offsets: Vec<usize>,
    /// Whether a dash follows a katakana, so that it may be a mistyped long vowel.
    pub has_kana_dash: bool,
    /// Whether there is a `+` or `#`, which may end a name such as C++.
    pub has_sign: bool,
}

impl Folded {
    /// Folds the sentence that starts at byte `from`, and returns the byte where it ends.
    pub fn read(&mut self, text: &str, from: usize) -> usize {
        self.chars.clear();
        self.scripts.clear();
        self.offsets.clear();
        (self.has_kana_dash, self.has_sign) = (false, false);
        let mut rest = text[from..].chars();
        loop {
            self.take_normal(text.len(), &mut rest);
            let offset = text.len() - rest.as_str().len();
            if self.chars.len() >= MAX_SENTENCE_CHARS {
                break;
            }
            match rest.next() {
                Some('。') => break self.push('。', Script::Punctuation, offset),
                Some('\n') => break self.push('\n', Script::Space, offset),
                Some(c) => self.fold_char(c, offset),
                None => break,
            }
        }
        let end = text.len() - rest.as_str().len();
        self.offsets.push(end);
        end
    }

    /// The fast path: copies characters for as long as they need no folding.
    #[inline]
    fn take_normal(&mut self, text_len: usize, rest: &mut Chars) {
        const RUN: usize = 32;
        let (mut chars, mut scripts, mut offsets) = (['\0'; RUN], [Script::Space; RUN], [0; RUN]);
        let mut after_kana = self.scripts.last().is_some_and(|script| script.is_kana());
        let mut count = RUN;
        while count == RUN {
            let room = RUN.min(MAX_SENTENCE_CHARS.saturating_sub(self.chars.len()));
            let mut ahead = rest.clone();
            count = 0;
            while count < room
                && let Some(c) = ahead.next()
                && let Some(script) = Script::if_normal(c)
                && after_kana | (c != 'ー')
            {
                (chars[count], scripts[count], offsets[count]) =
                    (c, script, text_len - rest.as_str().len());
                (*rest, after_kana, count) = (ahead.clone(), script.is_kana(), count + 1);
            }
            append(&mut self.chars, &chars, count);
            append(&mut self.scripts, &scripts, count);
            append(&mut self.offsets, &offsets, count);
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
        self.offsets[chars.start]..self.offsets[end]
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
            'A'..='Z' => self.push(c.to_ascii_lowercase(), Script::Latin, offset),
            '（' => self.push('(', Script::Punctuation, offset),
            '）' => self.push(')', Script::Punctuation, offset),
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

/// Appends the first `count` items. Copying all of them is quicker, as their number is fixed.
#[inline]
fn append<T: Copy, const N: usize>(all: &mut Vec<T>, items: &[T; N], count: usize) {
    let len = all.len() + count;
    all.extend_from_slice(items);
    all.truncate(len);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folds_width_case_marks_and_variants() {
        for (text, folded) in [
            ("ＳＱＬとﾃﾞｰﾀ", "sqlとデータ"),
            ("テ\u{3099}ータ、テ゛ータ", "データ、データ"),
            ("こゝ、いすゞ、ぶゝ", "ここ、いすず、ぶふ"),
            ("髙橋と國學院と山﨑", "高橋と国学院と山崎"),
            ("葛\u{E0100}餅", "葛餅"),
            ("１２０ー４５", "120-45"),
            ("한국어 ΟΔΟΣ", "한국어 οδοσ"),
            ("Viê\u{323}t", "việt"),
        ] {
            assert_eq!(fold(text), folded);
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
