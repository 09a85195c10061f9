//! Folds text, and remembers where each character came from.
//!
//! Folding is NFKC and lower case. It also standardises variant kanji, writes out kana iteration
//! marks, attaches spacing voicing marks and drops invisible characters. From edition 2 on it takes
//! the accents off Latin letters, and reads radicals as the kanji that they look like.

mod folded;
mod script;

pub use folded::{Edit, Folded, Seam};
pub use script::Script;

use crate::Edition;

/// The most characters that are analysed at once. It bounds working memory and token length.
pub const MAX_SENTENCE_CHARS: usize = 1024;

/// Folds a whole string as edition 1 does, and as the lexicon's surfaces are.
pub fn fold(text: &str) -> String {
    fold_in(Edition::V1, text)
}

/// Folds a whole string as an edition does.
pub fn fold_in(edition: Edition, text: &str) -> String {
    let stays =
        |before: Script, c| Script::if_normal(c as u32).filter(|_| c != 'ー' || before.is_kana());
    if text.chars().try_fold(Script::Space, stays).is_some() {
        return text.to_owned();
    }
    let (mut sentence, mut folded, mut at) = (Folded::new(edition), String::new(), 0);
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

/// Whether a spelling has a kanji that a term lacks, as 揚げた has beside 上げる.
pub fn has_other_kanji(spelling: &[char], term: &str) -> bool {
    let is_kanji = |c: char| c >= '\u{3400}' && Script::of(c) == Script::Kanji;
    spelling.iter().any(|&c| is_kanji(c) && term.chars().all(|other| other != c))
}

/// Whether people type `c` in place of the long-vowel mark.
pub fn is_dash(c: char) -> bool {
    matches!(c, '-' | '‐'..='―' | '−' | '─' | '━' | '~' | '〜')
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
}
