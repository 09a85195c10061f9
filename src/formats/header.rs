//! The header that a user dictionary may have.

use std::path::Path;

use super::cells::{Row, is_kana};
use crate::text::fold;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Word,
    Parts,
    Reading,
    Tag,
    /// Only for people.
    Note,
    /// One of the numbers in MeCab's format and its descendants.
    Number,
}

use Column::*;

/// Kuromoji's columns, which can hold all that a header can name.
const USUAL_ORDER: [Column; 4] = [Word, Parts, Reading, Tag];

/// What a header calls each column, in lower case and without separators.
const HEADINGS: [(Column, &str); 7] = [
    (Word, "word words surface surfaceform term text entry headword indexform"),
    (Word, "単語 語 語句 用語 表層 表層形 表記 見出し 見出し語"),
    (Parts, "parts segmentation 分割"),
    (Reading, "reading readings 読み よみ 読み仮名 よみがな ふりがな フリガナ"),
    (Tag, "pos partofspeech tag 品詞"),
    (Note, "note notes comment comments memo remarks description 備考 メモ コメント 説明"),
    (Number, "cost leftid rightid コスト"),
];

/// Removes a header, and the title that a spreadsheet may have above one of several columns. If
/// it knows every heading, it puts the cells in the usual order; if not, it returns the first that
/// it does not know, and they count by position.
pub fn apply(rows: &mut Vec<Row>, path: &Path) -> Result<Option<String>> {
    let at = rows.iter().take(4).position(|row| row.cells.len() > 1).unwrap_or(0);
    let Some(Row { line, cells }) = rows.get(at) else { return Ok(None) };
    let columns = Vec::from_iter(cells.iter().map(|cell| column(cell)));
    let names_others = columns.iter().flatten().any(|&column| column != Word);
    // 単語,名詞,タンゴ is an entry.
    let is_header = match columns.iter().position(|&column| column == Some(Word)) {
        Some(0) => names_others || !cells.iter().any(|cell| is_kana(cell)),
        other => other.is_some() && names_others,
    };
    if !is_header {
        return Ok(None);
    }
    let is_plain = |i: usize| match columns[i] {
        None | Some(Number) => false,
        column => column == Some(Note) || !columns[..i].contains(&column),
    };
    let strange = (0..cells.len()).find(|&i| !is_plain(i)).map(|i| cells[i].clone());
    if let Some(name) = strange.as_ref().filter(|_| columns[0] != Some(Word)) {
        let cause = format!("with a column `{name}`, the word must be in the first column");
        return Err(Error::bad_row(path, *line, cause));
    }
    rows.drain(..=at);
    if strange.is_none() && !USUAL_ORDER.map(Some).starts_with(&columns) {
        let places = USUAL_ORDER.map(|usual| columns.iter().position(|&it| it == Some(usual)));
        for Row { cells, .. } in rows.iter_mut().filter(|row| row.cells.len() <= columns.len()) {
            *cells = places
                .map(|place| cells.get(place?).cloned())
                .map(Option::unwrap_or_default)
                .into();
        }
    }
    Ok(strange)
}

fn column(heading: &str) -> Option<Column> {
    let heading = fold(heading).replace([' ', '_', '-'], "");
    let fits = |(_, names): &&(Column, &str)| names.split(' ').any(|name| name == heading);
    HEADINGS.iter().find(fits).map(|&(column, _)| column)
}
