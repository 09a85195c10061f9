//! Tables: one row a line, with cells parted by commas, tabs or semicolons.
//!
//! No cell of a dictionary holds a line break. Reading line by line therefore makes a stray quote
//! an error on its own line, where a CSV library would silently swallow the rows after it.

use super::{Content, Encoding, TextReader};
use crate::{Error, Result};

/// A line that is neither blank nor a comment.
pub struct Row {
    /// Counted from 1.
    pub line: usize,
    /// Trimmed and unquoted. The last is not empty.
    pub cells: Vec<String>,
}

/// What a quote at the start of a cell means.
#[derive(Clone, Copy, PartialEq)]
pub enum Quotes {
    /// It opens a quoted cell.
    Always,
    /// The same where that makes a row; otherwise it is a character, as in Solr's files.
    IfPossible,
}

/// Reads a table. A comment starts with `#` at the start of a line, or with ` # ` after a row.
/// `\,` is a comma inside a cell, as in Solr's files.
pub fn read_rows(file: &Content, encoding: Option<Encoding>, quotes: Quotes) -> Result<Vec<Row>> {
    let mut lines = Vec::new();
    let mut declared = None;
    for (line, text) in (1..).zip(TextReader::new(&*file.bytes, &file.name, encoding)) {
        let text = text?;
        match trim(&text) {
            // Excel's way of naming the separator.
            "sep=," | "sep=;" if line == 1 => declared = trim(&text).chars().last(),
            "" | "sep=" => {}
            content if content.starts_with(['#', '＃']) => {}
            _ => lines.push((line, text)),
        }
    }
    let separator = declared.unwrap_or_else(|| commonest_separator(&lines));
    let mut rows = Vec::with_capacity(lines.len());
    for (line, text) in lines {
        // Rows pasted from a spreadsheet may stand among typed ones.
        let is_pasted = trim(&text).contains('\t') && !text.contains(separator);
        let separator = if is_pasted { '\t' } else { separator };
        let mut cells = split(&text, separator, true);
        let is_row = |cells: &Vec<String>| cells.len() != 1 || !cells[0].contains(separator);
        if quotes == Quotes::IfPossible && !cells.as_ref().is_ok_and(is_row) {
            cells = split(&text, separator, false);
        }
        let cells = cells.map_err(|cause| Error::bad_row(&file.name, line, cause))?;
        if cells.first().is_some_and(|first| !first.starts_with("# ")) {
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}

/// A tab or a semicolon separates cells only if most lines have one: Steins;Gate is a word.
fn commonest_separator(lines: &[(usize, String)]) -> char {
    let lines_with = |c: char| lines.iter().filter(|(_, text)| trim(text).contains(c)).count();
    let commas = lines_with(',');
    let tabs = lines_with('\t');
    let semicolons = lines_with(';');
    let is_before_commas = |c: char| {
        let first = lines.iter().find_map(|(_, text)| text.chars().find(|&x| x == c || x == ','));
        first == Some(c)
    };
    let beats_commas = |c, count| count > commas || (count == commas && is_before_commas(c));
    if tabs * 2 > lines.len() && beats_commas('\t', tabs) {
        '\t'
    } else if semicolons * 2 > lines.len() && beats_commas(';', semicolons) && is_table(lines) {
        ';'
    } else {
        ','
    }
}

/// Whether semicolons are too many to be part of a word.
fn is_table(lines: &[(usize, String)]) -> bool {
    lines.iter().map(|(_, text)| text.matches(';').count()).sum::<usize>() > 1
}

fn split(line: &str, separator: char, has_quotes: bool) -> Result<Vec<String>, &'static str> {
    let mut cells = Vec::new();
    let mut rest = Some(line);
    while let Some(text) = rest {
        let text = text.trim_start_matches(|c: char| c != separator && is_blank(c));
        let (cell, after) = match text.strip_prefix('"').filter(|_| has_quotes) {
            Some(quoted) => quoted_cell(quoted, separator)?,
            None => bare_cell(text, separator),
        };
        cells.push(cell);
        rest = after;
    }
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    Ok(cells)
}

/// The cell at the start of `text`, and what follows its separator.
fn bare_cell(text: &str, separator: char) -> (String, Option<&str>) {
    let end = text.match_indices(separator).find(|(at, _)| !is_escaped(text, *at));
    let (cell, rest) = end.map_or((text, None), |(at, _)| (&text[..at], Some(&text[at + 1..])));
    let (cell, rest) = match cell.contains('#').then(|| cell.split_once(" # ")).flatten() {
        Some((cell, _comment)) => (cell, None),
        None => (cell, rest),
    };
    let cell = trim(cell);
    (if cell.contains('\\') { cell.replace("\\,", ",") } else { cell.to_owned() }, rest)
}

/// Whether a backslash that is not itself escaped stands before this byte.
pub fn is_escaped(text: &str, at: usize) -> bool {
    text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1
}

/// The same as [`bare_cell`], for `text` that follows an opening quote.
fn quoted_cell(mut text: &str, separator: char) -> Result<(String, Option<&str>), &'static str> {
    let mut cell = String::new();
    loop {
        let (piece, after) = text.split_once('"').ok_or("a quote is not closed")?;
        cell.push_str(piece);
        if let Some(after) = after.strip_prefix('"') {
            cell.push('"');
            text = after;
            continue;
        }
        return match bare_cell(after, separator) {
            (extra, rest) if extra.is_empty() => Ok((trim(&cell).to_owned(), rest)),
            _ => Err("text follows a closing quote; write a quote inside a cell as \"\""),
        };
    }
}

/// Reads Sudachi's `\u002C` and `\u{2C}`.
pub fn unescape(cell: &str) -> String {
    let mut pieces = cell.split("\\u");
    let mut text = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let escape = match piece.strip_prefix('{') {
            Some(braced) => braced.split_once('}'),
            None => piece.split_at_checked(4),
        };
        let decoded = escape.and_then(|(digits, rest)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        });
        match decoded {
            Some((c, rest)) => text.extend([c.encode_utf8(&mut [0; 4]), rest]),
            None => text.extend(["\\u", piece]),
        }
    }
    text
}

/// White space, or a mark that editors leave unseen: a byte-order mark or a zero-width space.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

/// A cell of MeCab's format or its descendants, in which `*` is empty.
pub fn cell(cells: &[String], at: usize) -> &str {
    cells.get(at).filter(|&cell| cell != "*").map_or("", String::as_str)
}

pub fn is_kana(cell: &str) -> bool {
    !cell.is_empty() && cell.chars().all(|c| matches!(c, 'ぁ'..='ヾ' | 'ｦ'..='ﾟ' | ' '))
}
