//! Sudachi's user dictionaries. V0 has fixed columns. V1 has a header that sets their order, and
//! refers to a word by its spelling, part of speech and reading.

use super::UserWord;
use super::cells::{Row, cell, unescape};
use crate::text::fold;

/// The fewest cells in a row of V0, if none at its end is empty.
const CELLS: usize = 18;

/// The headings of V1 in the order of V0, in lower case and without `_`.
const HEADINGS: &str = "indexform|surface leftid rightid cost headword|writing pos1 pos2 pos3 pos4 \
    pos5 pos6 readingform normalizedform dictionaryform mode splita splitb wordstructure \
    synonymgroups splitc";
const HEADWORD: usize = 4;
const READING: usize = 11;
const NORMALIZED: usize = 12;
const DICTIONARY_FORM: usize = 13;
const MODE: usize = 14;
const SPLIT_A: usize = 15;
const SPLIT_B: usize = 16;
const SPLIT_C: usize = 19;

/// The first level of each part of speech in UniDic and IPADIC.
const FIRST_LEVELS: &str = "名詞 代名詞 形状詞 連体詞 副詞 接続詞 感動詞 動詞 形容詞 助動詞 助詞 \
    接頭辞 接頭詞 接尾辞 記号 補助記号 空白 フィラー その他";

/// If the rows have V1's header, removes it and any title above it, and puts the cells in V0's order.
pub fn apply_header(rows: &mut Vec<Row>) -> bool {
    let header = rows.iter().take(4).enumerate().find_map(|(at, row)| {
        let names = Vec::from_iter(row.cells.iter().map(|it| fold(it).replace(['_', ' '], "")));
        let place =
            |known: &str| names.iter().position(|name| known.split('|').any(|it| it == name));
        let places = Vec::from_iter(HEADINGS.split(' ').map(place));
        (places[0].is_some() && places[1].is_some() && places[READING].is_some())
            .then_some((at, places))
    });
    let Some((at, places)) = header else { return false };
    rows.drain(..=at);
    for Row { cells, .. } in rows {
        let moved = places.iter().map(|place| cells.get((*place)?).cloned());
        *cells = moved.map(Option::unwrap_or_default).collect();
    }
    true
}

/// Whether a row without a header is Sudachi's, which repeats the word where MeCab's has the part of
/// speech. Their lengths do not tell, since Lindera allows further cells.
pub fn is_row(cells: &[String]) -> bool {
    let is_level = |at| FIRST_LEVELS.split(' ').any(|level| level == cell(cells, at));
    let [word, _, _, _, fifth, _, ..] = cells else { return false };
    let repeats = fifth.is_empty() || fold(fifth) == fold(word);
    if repeats && is_level(5) {
        return cells.len() > READING;
    }
    let has_length = (CELLS..=CELLS + 1).contains(&cells.len());
    !is_level(4)
        && (repeats || is_level(5) || !fifth.ends_with('詞'))
        && match cell(cells, MODE) {
            "A" | "B" | "C" => true,
            mode => has_length && (repeats || is_level(5) || mode.is_empty()),
        }
}

/// An entry with the connection id -1 exists only to be named as a part of others.
pub fn is_only_a_part(cells: &[String]) -> bool {
    fold(&cells[1]).replace('−', "-").parse() == Ok(-1.0)
}

/// `numbered` has the words of the file's rows, by whose numbers V0 refers to them.
pub fn word(cells: &[String], is_v1: bool, numbered: &[&str]) -> UserWord {
    let text = unescape(&cells[0]);
    let splits: &[usize] = if is_v1 { &[SPLIT_A, SPLIT_B, SPLIT_C] } else { &[SPLIT_A] };
    let spells_word = |parts: &Vec<String>| UserWord::new(&text).parts(parts).0.layout().is_ok();
    let parts =
        splits.iter().find_map(|&at| parts(&text, cell(cells, at), numbered).filter(spells_word));
    let normalized = cell(cells, NORMALIZED);
    let normalized = referred(normalized).unwrap_or_else(|| unescape(normalized));
    // In V1 an inflected word is its own normalised form.
    let is_own = ["", &text, cell(cells, HEADWORD)].contains(&&*normalized);
    let term = referred(cell(cells, DICTIONARY_FORM)).filter(|_| is_own).unwrap_or(normalized);
    let word = UserWord::new(text).tag(cells[5..9].join(",")).reading(cell(cells, READING));
    word.term(term).parts(parts.unwrap_or_default())
}

/// The spelling in a reference: it, six levels of a part of speech or their number, a reading, and
/// perhaps an id.
fn referred(reference: &str) -> Option<String> {
    match Vec::from_iter(reference.split(','))[..] {
        [spelling, _, _, _, _, _, _, _, ..] => Some(unescape(spelling)),
        [spelling, tag, _, ..] if tag.parse::<u16>().is_ok() => Some(unescape(spelling)),
        _ => None,
    }
}

/// The parts in a split such as `5/U1`. A part is spelled out, or is a row of this file, or is a
/// number in Sudachi's own dictionary; one of those can be had as what the others leave.
fn parts(word: &str, split: &str, numbered: &[&str]) -> Option<Vec<String>> {
    let spelling = |part: &str| match part.split_once(',') {
        Some((text, _)) => Some(unescape(text)),
        None => Some(unescape(numbered.get(part.strip_prefix('U')?.parse::<usize>().ok()?)?)),
    };
    split.contains('/').then_some(())?;
    let mut parts: Vec<Option<String>> = split.split('/').map(spelling).collect();
    if let Some(at) = parts.iter().position(Option::is_none) {
        let joined = |parts: &[Option<String>]| parts.iter().cloned().collect::<Option<String>>();
        let rest = word.strip_prefix(&joined(&parts[..at])?)?;
        parts[at] = Some(rest.strip_suffix(&joined(&parts[at + 1..])?)?.to_owned());
    }
    parts.into_iter().collect()
}
