//! The header that a user dictionary may have.

use std::path::Path;

use super::formats::is_kana;
use crate::files::Row;
use crate::text::fold;
use crate::{Error, Result};

/// What a header calls the first column, in lower case and without separators.
const WORD_HEADINGS: &[&str] = &[
    "word",
    "words",
    "surface",
    "surfaceform",
    "term",
    "text",
    "entry",
    "headword",
    "indexform",
    "単語",
    "語",
    "語句",
    "用語",
    "表層",
    "表層形",
    "表記",
    "見出し",
    "見出し語",
];
/// What it may call the others.
const OTHER_HEADINGS: &[&str] = &[
    "pos",
    "partofspeech",
    "reading",
    "readings",
    "parts",
    "segmentation",
    "cost",
    "leftid",
    "品詞",
    "読み",
    "よみ",
    "分割",
    "コスト",
];
/// What it may call a column that is only for people.
const NOTE_HEADINGS: &[&str] = &[
    "note",
    "notes",
    "comment",
    "comments",
    "memo",
    "remarks",
    "description",
    "備考",
    "メモ",
    "コメント",
    "説明",
];

/// Removes a header, the title that a spreadsheet may have above one of several columns, and the
/// columns of notes. Returns the first heading that is not known.
pub fn remove(rows: &mut Vec<Row>, path: &Path) -> Result<Option<String>> {
    let at = rows.iter().take(4).position(|row| row.cells.len() > 1).unwrap_or(0);
    let Some(Row { line, cells }) = rows.get(at) else { return Ok(None) };
    let names_others = cells.iter().any(|cell| is_one_of(OTHER_HEADINGS, cell));
    let is_reading = |cell: &String| is_kana(cell) && !is_one_of(NOTE_HEADINGS, cell);
    match cells.iter().position(|cell| is_one_of(WORD_HEADINGS, cell)) {
        // 単語,名詞,タンゴ is an entry.
        Some(0) if names_others || !cells.iter().any(is_reading) => {}
        Some(1..) if names_others => {
            return Err(Error::bad_row(path, *line, "the word must be in the first column"));
        }
        _ => return Ok(None),
    }
    let headings = cells.clone();
    let is_note = Vec::from_iter(headings.iter().map(|cell| is_one_of(NOTE_HEADINGS, cell)));
    rows.drain(..=at);
    for Row { cells, .. } in rows {
        let mut is_note = is_note.iter();
        cells.retain(|_| is_note.next() != Some(&true));
        while cells.len() > 1 && cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
    }
    let is_known =
        |cell: &String| is_one_of(OTHER_HEADINGS, cell) || is_one_of(NOTE_HEADINGS, cell);
    Ok(headings.into_iter().skip(1).find(|cell| !is_known(cell)))
}

fn is_one_of(names: &[&str], cell: &str) -> bool {
    names.contains(&fold(cell).replace([' ', '_', '-'], "").as_str())
}
