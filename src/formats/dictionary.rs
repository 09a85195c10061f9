//! Reads user dictionaries. Each row's shape tells its format.

use super::cells::{Quotes, cell, is_kana, read_rows, unescape};
use super::{Content, Encoding, UserWord, header, sudachi};
use crate::text::fold;
use crate::{Error, Result};

/// The fewest cells in a row of MeCab's format or its descendants.
const MECAB_CELLS: usize = 11;
const UNIDIC_CELLS: usize = 21;

/// Hands each entry of a file to `add`, which may refuse it with a cause.
pub fn read_words(
    file: &Content,
    encoding: Option<Encoding>,
    mut add: impl FnMut(UserWord) -> Result<(), String>,
) -> Result<()> {
    let (path, mut rows) = (&file.name, read_rows(file, encoding, Quotes::Always)?);
    let is_v1 = sudachi::apply_header(&mut rows);
    let strange_column = if is_v1 { None } else { header::apply(&mut rows, path)? };
    let is_short = rows.iter().all(|row| row.cells.len() < MECAB_CELLS);
    let hint = strange_column.filter(|_| is_short).map_or(String::new(), |name| {
        format!(". If the column `{name}` is no part of an entry, head it `note`")
    });
    let is_sudachi = |cells: &[String]| is_v1 || sudachi::is_row(cells);
    let numbered = rows.iter().filter(|row| is_sudachi(&row.cells));
    let numbered = Vec::from_iter(numbered.map(|row| row.cells[0].as_str()));
    for row in &rows {
        let word = match &row.cells {
            cells if !is_sudachi(cells) => parse(cells),
            cells if sudachi::is_only_a_part(cells) => continue,
            cells => check_numbers(cells).map(|()| sudachi::word(cells, is_v1, &numbered)),
        };
        word.and_then(&mut add).map_err(|cause| Error::bad_row(path, row.line, cause + &hint))?;
    }
    Ok(())
}

fn parse(row: &[String]) -> Result<UserWord, String> {
    let cells: Vec<&str> = row.iter().map(String::as_str).collect();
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
        // 109,109,109,名詞 is Kuromoji's.
        [left_id, right_id, ..]
            if is_number(left_id)
                && is_number(right_id)
                && (cells.len() > 4 || with_parts(left_id).0.layout().is_err()) =>
        {
            mecab(row)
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
        _ => mecab(row),
    }
}

/// The word, two connection ids and a cost; then IPADIC's or UniDic's features, and any others.
fn mecab(cells: &[String]) -> Result<UserWord, String> {
    if cells.len() < MECAB_CELLS {
        return Err(format!(
            "{} cells; a row has 1 (a word), 3 (Lindera), 4 (Kuromoji), \
             13 (Lindera, detailed) or 18 (Sudachi)",
            cells.len()
        ));
    }
    check_numbers(cells)?;
    let (reading, term) = if is_unidic(cells) { (10, 14) } else { (11, 10) };
    let word = UserWord::new(unescape(&cells[0])).tag(cells[4..8].join(","));
    Ok(word.reading(cell(cells, reading)).term(cell(cells, term)))
}

/// From the eleventh cell on, UniDic has a reading, a lemma, the word itself, a pronunciation
/// and later the word's origin.
/// IPADIC has a base form, a reading, a pronunciation and whatever the user added.
fn is_unidic(cells: &[String]) -> bool {
    let is_spelling = |at| !cell(cells, at).is_empty() && !is_kana(cell(cells, at));
    let repeats_word = fold(cell(cells, 12)) == fold(&cells[0]);
    let has_origin = matches!(cell(cells, 16), "和" | "漢" | "外" | "混" | "固");
    if is_kana(cell(cells, 10))
        && (has_origin || is_spelling(11) || repeats_word && is_spelling(12))
    {
        return cells.len() > 13;
    }
    let is_pronounced = is_kana(cell(cells, 12)) && !repeats_word;
    let is_ipadic = !is_spelling(11) && (is_spelling(10) || is_pronounced || is_spelling(13));
    cells.len() >= UNIDIC_CELLS && !is_ipadic
}

fn check_numbers(cells: &[String]) -> Result<(), String> {
    match cells[1..4].iter().find(|cell| !is_number(cell) && !matches!(cell.as_str(), "" | "*")) {
        Some(cell) => Err(format!("`{cell}` stands where a connection id or a cost should")),
        None => Ok(()),
    }
}

fn is_number(cell: &str) -> bool {
    fold(cell).replace('−', "-").parse::<f64>().is_ok()
}
