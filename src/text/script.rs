//! Character types, and the table that lets folding skip text that is already normal.

use unicode_normalization::char::is_combining_mark;

/// The type of a folded character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Script {
    Hiragana,
    Katakana,
    Kanji,
    /// A kanji that writes a number.
    Numeral,
    Digit,
    Latin,
    /// A letter of any other script.
    Letter,
    Emoji,
    /// A combining mark that composes with nothing.
    Mark,
    Punctuation,
    Space,
}

use Script::*;

impl Script {
    /// Every script, in the order of the discriminants.
    pub const ALL: [Script; 11] =
        [Hiragana, Katakana, Kanji, Numeral, Digit, Latin, Letter, Emoji, Mark, Punctuation, Space];

    pub fn of(c: char) -> Script {
        match common(c as u32) {
            Some(script) => script,
            None if is_combining_mark(c) => Mark,
            None => match c {
                '\u{3400}'..='\u{4DBF}' | '\u{E000}'..='\u{FAFF}' => Kanji,
                '\u{20000}'..='\u{3FFFF}' => Kanji,
                'ゝ' | 'ゞ' => Hiragana,
                'ヽ' | 'ヾ' | '\u{31F0}'..='\u{31FF}' => Katakana,
                '©' | '®' | '〒' | '⌚'..='⌛' | '⏩'..='⏺' | '☀'..='➿' | '⬅'..='⭕' => {
                    Emoji
                }
                '\u{1F000}'..='\u{1FAFF}' => Emoji,
                '\0'..='\u{24F}' | '\u{1E00}'..='\u{1EFF}' if c.is_alphabetic() => Latin,
                _ if c.is_alphanumeric() => Letter,
                _ if c.is_whitespace() || c.is_control() => Space,
                _ => Punctuation,
            },
        }
    }

    /// The script of a common character that folding leaves alone. ー is one only after kana.
    #[inline]
    pub(super) fn if_normal(code: u32) -> Option<Script> {
        NORMAL.get(code as usize).copied().flatten()
    }

    /// Whether a word that starts with this script is an index term.
    pub fn is_searchable(self) -> bool {
        !matches!(self, Mark | Punctuation | Space)
    }

    /// Whether it is kana or kanji.
    pub fn is_japanese(self) -> bool {
        matches!(self, Hiragana | Katakana | Kanji | Numeral)
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Digit | Numeral)
    }

    pub fn is_kana(self) -> bool {
        matches!(self, Hiragana | Katakana)
    }
}

const fn common(code: u32) -> Option<Script> {
    let Some(c) = char::from_u32(code) else {
        return None;
    };
    Some(match c {
        'ぁ'..='ゖ' => Hiragana,
        'ァ'..='ヺ' | 'ー' => Katakana,
        '〇' | '一' | '二' | '三' | '四' | '五' | '六' | '七' | '八' | '九' => Numeral,
        '十' | '百' | '千' | '万' | '億' | '兆' => Numeral,
        '\u{4E00}'..='\u{9FFF}' | '々' | '〆' => Kanji,
        '0'..='9' => Digit,
        'a'..='z' => Latin,
        ' ' | '\t' | '\r' => Space,
        '、' | '・' | '〈'..='】' => Punctuation,
        '-' | '~' | '+' | '#' | '@' => return None,
        _ if c.is_ascii_punctuation() => Punctuation,
        _ => return None,
    })
}

static NORMAL: [Option<Script>; 0xA000] = {
    let mut table = [None; 0xA000];
    let mut code = 0;
    while code < table.len() {
        table[code] = common(code as u32);
        code += 1;
    }
    let mut i = 0;
    while i < VARIANTS.len() {
        if (VARIANTS[i].0 as usize) < table.len() {
            table[VARIANTS[i].0 as usize] = None;
        }
        i += 1;
    }
    table
};

const VARIANTS: &[(char, char)] = tantivy_linky_dict::VARIANTS;

/// The standard form of an old or variant kanji; any other character as it is.
pub(super) fn standard_kanji(c: char) -> char {
    match c >= '\u{3400}' {
        true => (VARIANTS.binary_search_by_key(&c, |pair| pair.0)).map_or(c, |i| VARIANTS[i].1),
        false => c,
    }
}
