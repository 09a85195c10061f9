//! Other names of the same thing, which need no file of the user's.

use std::ops::Range;

use tantivy_linky_models::typo::SYNONYMS;

use crate::phrase::Phrase;

/// The names of each unit. They count only after a number.
const UNITS: &[&[&str]] = &[
    &["km", "キロメートル", "キロ"],
    &["m", "メートル"],
    &["cm", "センチメートル", "センチ"],
    &["mm", "ミリメートル", "ミリ"],
    &["μm", "マイクロメートル", "ミクロン"],
    &["nm", "ナノメートル"],
    &["km2", "平方キロメートル", "平方キロ"],
    &["m2", "平方メートル", "平米"],
    &["cm2", "平方センチメートル"],
    &["m3", "立方メートル"],
    &["ha", "ヘクタール"],
    &["t", "トン"],
    &["kg", "キログラム", "キロ"],
    &["g", "グラム"],
    &["mg", "ミリグラム"],
    &["μg", "マイクログラム"],
    &["kl", "キロリットル"],
    &["l", "リットル"],
    &["dl", "デシリットル"],
    &["ml", "ミリリットル", "cc"],
    &["kcal", "キロカロリー"],
    &["cal", "カロリー"],
    &["w", "ワット"],
    &["kw", "キロワット"],
    &["kwh", "キロワット時"],
    &["v", "ボルト"],
    &["a", "アンペア"],
    &["hz", "ヘルツ"],
    &["khz", "キロヘルツ"],
    &["mhz", "メガヘルツ"],
    &["ghz", "ギガヘルツ"],
    &["db", "デシベル"],
    &["hpa", "ヘクトパスカル"],
    &["ms", "ミリ秒"],
    &["kb", "キロバイト"],
    &["mb", "メガバイト"],
    &["gb", "ギガバイト", "ギガ"],
    &["tb", "テラバイト"],
    &["px", "ピクセル"],
];
/// The most words in a unit's name, and in any other.
const MAX_UNIT_WORDS: usize = 3;
const MAX_WORDS: usize = 8;

/// The longest runs of a phrase's words that have other names, each with those names.
pub fn find(phrase: &Phrase) -> Vec<(Range<usize>, Vec<&'static str>)> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < phrase.words.len() {
        let follows_number =
            start > 0 && phrase.words[start - 1].term.starts_with(|c: char| c.is_ascii_digit());
        let longest = follows_number.then(|| unit(phrase, start)).flatten();
        let longest = longest.or_else(|| word(phrase, start));
        start = longest.as_ref().map_or(start + 1, |(words, _)| words.end);
        found.extend(longest);
    }
    found
}

fn spelling(phrase: &Phrase, words: Range<usize>) -> String {
    phrase.chars[phrase.range_char(words)].iter().collect()
}

fn unit(phrase: &Phrase, start: usize) -> Option<(Range<usize>, Vec<&'static str>)> {
    (start + 1..=phrase.words.len().min(start + MAX_UNIT_WORDS)).rev().find_map(|end| {
        let typed = spelling(phrase, start..end);
        let units = UNITS.iter().filter(|names| names.contains(&&*typed));
        let others = Vec::from_iter(units.copied().flatten().copied().filter(|&it| it != typed));
        (!others.is_empty()).then_some((start..end, others))
    })
}

fn word(phrase: &Phrase, start: usize) -> Option<(Range<usize>, Vec<&'static str>)> {
    let first = Some(&phrase.words[start]).filter(|word| !word.is_function)?;
    let mut typed = spelling(phrase, start..phrase.words.len().min(start + MAX_WORDS));
    (start + 1..=phrase.words.len().min(start + MAX_WORDS)).rev().find_map(|end| {
        let chars = &phrase.chars[phrase.range_char(start..end)];
        typed.truncate(chars.iter().map(|c| c.len_utf8()).sum());
        let mut names = Vec::from_iter(SYNONYMS.get(&typed));
        if names.is_empty() && end == start + 1 && first.class.pos().is_nominal() {
            names.extend(SYNONYMS.get(&first.term));
        }
        // A unit's symbol is no acronym: km is not knowledge management.
        let is_word = !names.is_empty() && UNITS.iter().all(|unit| unit[0] != typed);
        is_word.then_some((start..end, names))
    })
}
