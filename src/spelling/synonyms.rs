//! Other names of the same thing, which need no file of the user's.

use std::ops::Range;

use crate::phrase::Phrase;

/// Sorted lines: a folded word, then its other names, with tabs between.
static TABLE: &str = tantivy_linky_models::typo::SYNONYMS;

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
/// The most words in a unit's name.
const MAX_UNIT_WORDS: usize = 3;

/// The first line that does not sort before `word`.
fn line_from(word: &str) -> &'static str {
    let (bytes, mut lines) = (TABLE.as_bytes(), 0..TABLE.len());
    let line = |start: usize| TABLE[start..].split('\n').next().unwrap_or_default();
    while !lines.is_empty() {
        let before = &bytes[lines.start..lines.start.midpoint(lines.end)];
        let start = lines.start + before.iter().rposition(|&b| b == b'\n').map_or(0, |at| at + 1);
        match &bytes[start..] < word.as_bytes() {
            true => lines.start = start + line(start).len() + 1,
            false => lines.end = start,
        }
    }
    line(lines.start.min(TABLE.len()))
}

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
    let (first, mut longest) = (&phrase.words[start], None);
    for end in (start + 1..=phrase.words.len()).take_while(|_| !first.is_function) {
        let typed = spelling(phrase, start..end);
        let others = |key: &str, line: &'static str| line.strip_prefix(key)?.strip_prefix('\t');
        let line = line_from(&typed);
        let mut names = others(&typed, line);
        if names.is_none()
            && end == start + 1
            && first.term != typed
            && first.class.pos().is_nominal()
        {
            names = others(&first.term, line_from(&first.term));
        }
        // A unit's symbol is no acronym: km is not knowledge management.
        if let Some(names) = names.filter(|_| UNITS.iter().all(|unit| unit[0] != typed)) {
            longest = Some((start..end, names.split('\t').collect()));
        }
        if !line.starts_with(&typed) {
            break;
        }
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_found_by_its_word() {
        for line in TABLE.lines() {
            assert_eq!(line_from(line.split('\t').next().unwrap()), line);
        }
        assert_eq!(line_from("\u{10FFFF}"), "");
    }
}
