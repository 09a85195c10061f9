//! Reads user dictionaries. The number of cells tells each row's format.

use std::path::Path;

use super::cells::{is_kana, read_rows, unescape};
use super::{Encoding, UserWord, header};
use crate::text::fold;
use crate::{Error, Result};

/// The fewest cells in a row of each format.
const MECAB_CELLS: usize = 11;
const SUDACHI_CELLS: usize = 18;

/// Hands each entry of a file to `add`, which may refuse it with a cause.
pub fn read_words(
    path: &Path,
    encoding: Option<Encoding>,
    mut add: impl FnMut(UserWord) -> Result<(), String>,
) -> Result<()> {
    let mut rows = read_rows(path, encoding)?;
    let strange_column = header::apply(&mut rows, path)?;
    let is_short = rows.iter().all(|row| row.cells.len() < MECAB_CELLS);
    let hint = strange_column.filter(|_| is_short).map_or(String::new(), |name| {
        format!(". If the column `{name}` is no part of an entry, head it `note`")
    });
    // Sudachi's rows refer to each other by number.
    let numbered = rows.iter().filter(|row| row.cells.len() >= SUDACHI_CELLS);
    let numbered = Vec::from_iter(numbered.map(|row| row.cells[0].as_str()));
    rows.iter().filter(|row| !is_only_a_part(&row.cells)).try_for_each(|row| {
        let added = parse(&row.cells, &numbered).and_then(&mut add);
        added.map_err(|cause| Error::bad_row(path, row.line, cause + &hint))
    })
}

fn parse(cells: &[String], numbered: &[&str]) -> Result<UserWord, String> {
    let cells: Vec<&str> = cells.iter().map(String::as_str).collect();
    let word = UserWord::new(cells[0]);
    let with_parts = |parts: &str| word.clone().parts(parts.split_whitespace());
    match cells[1..] {
        [] => Ok(word),
        [parts] if with_parts(parts).0.layout().is_ok() => Ok(with_parts(parts)),
        [reading] if is_kana(reading) => Ok(word.reading(reading)),
        [tag] if tag.ends_with('詞') => Ok(word.tag(tag)),
        [other] => Err(format!(
            "`{other}` is not the parts, the reading or the part of speech of `{}`; \
             put a word that holds a comma in quotes",
            cells[0]
        )),
        [left_id, right_id, ..] if is_number(left_id) && is_number(right_id) => {
            detailed(&cells, numbered)
        }
        // Lindera's simple format.
        [tag, reading] if !tag.contains(' ') && tag != cells[0] => {
            Ok(word.tag(tag).reading(reading))
        }
        // Kuromoji's.
        [parts, readings, ..]
            if cells.len() <= 4 || with_parts(parts).0.layout().is_ok() && !parts.is_empty() =>
        {
            let word = with_parts(parts).reading(readings).tag(*cells.get(3).unwrap_or(&""));
            let counts = (parts.split_whitespace().count(), readings.split_whitespace().count());
            match counts {
                (parts @ 1.., readings @ 2..) if parts != readings => {
                    Err(format!("{parts} parts have {readings} readings"))
                }
                _ => Ok(word),
            }
        }
        _ => detailed(&cells, numbered),
    }
}

/// The formats that descend from MeCab's: word, two connection ids, cost, then features.
fn detailed(cells: &[&str], numbered: &[&str]) -> Result<UserWord, String> {
    if cells.len() < MECAB_CELLS {
        return Err(format!(
            "{} cells; a row has 1 (a word), 3 (Lindera), 4 (Kuromoji), \
             13 (Lindera, detailed) or 18 (Sudachi)",
            cells.len()
        ));
    }
    if let Some(cell) = cells[1..4].iter().find(|c| !is_number(c) && !matches!(**c, "" | "*")) {
        return Err(format!("`{cell}` stands where a connection id or a cost should"));
    }
    let cell = |at: usize| cells.get(at).copied().filter(|&cell| cell != "*").unwrap_or("");
    let is_sudachi =
        matches!(cell(14), "A" | "B" | "C") || (SUDACHI_CELLS..=19).contains(&cells.len());
    let word = UserWord::new(unescape(cells[0]));
    Ok(if is_sudachi {
        let parts = sudachi_parts(&word.0.text, cell(15), numbered).unwrap_or_default();
        word.tag(cells[5..9].join(",")).reading(cell(11)).term(unescape(cell(12))).parts(parts)
    } else if cells.len() >= 21 {
        // UniDic's columns.
        word.tag(cells[4..8].join(",")).reading(cell(10)).term(cell(14))
    } else {
        word.tag(cells[4..8].join(",")).reading(cell(11)).term(cell(10))
    })
}

/// Sudachi's entries with the connection id -1 exist only to be named as parts of others.
fn is_only_a_part(cells: &[String]) -> bool {
    cells.len() >= SUDACHI_CELLS && cells[1] == "-1"
}

/// The parts in a Sudachi split such as `5/U1`. A part is spelled out, or is a row of this file,
/// or is a number in Sudachi's own dictionary; one of those can be had as what the others leave.
fn sudachi_parts(word: &str, split: &str, numbered: &[&str]) -> Option<Vec<String>> {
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

fn is_number(cell: &str) -> bool {
    fold(cell).replace('−', "-").parse::<f64>().is_ok()
}
