//! Documents as the rows of a table under a header.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::Read;

use anyhow::{Context, Result, ensure};
use csv::StringRecord;

use super::columns::{Columns, Places, Unclear};
use super::lines::{LineBytes, Lines, content};
use crate::index::easy::document::Document;

const SEPARATORS: [u8; 3] = [b',', b'\t', b';'];
/// How many rows a header may stand under: a title, a date, some notes.
const HEADER_ROWS: usize = 12;
/// The search for a header ends this far into a line.
const MAX_SEEN_CHARS: usize = 1 << 17;

/// A row, with the number of its last line.
type Row = (usize, StringRecord);

/// No row names the columns of documents. It displays as the place of the likeliest.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UnclearHeader(String);

struct Header {
    separator: u8,
    row: Row,
    places: Places,
}

fn reader<R: Read>(source: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(source)
}

/// The first rows, if this is the separator.
fn first_rows(lines: &Lines, separator: u8) -> Vec<Row> {
    let mut head = String::new();
    for line in lines.head() {
        let cut = line.char_indices().nth(MAX_SEEN_CHARS).map(|(byte, _)| &line[..byte]);
        head.extend([cut.unwrap_or(line), "\n"]);
        if cut.is_some() {
            break;
        }
    }
    let (mut reader, mut rows) = (reader(head.as_bytes(), separator), Vec::new());
    while let Some(Ok(cells)) = reader.records().next() {
        let is_filled = cells.iter().any(|cell| content(cell).is_some());
        rows.extend(is_filled.then_some((reader.position().line() as usize - 1, cells)));
    }
    rows
}

/// The first row that names the columns. Failing that, what is wrong with the likeliest.
fn header(lines: &Lines, columns: &Columns) -> Option<Result<Header, (usize, Unclear)>> {
    let rows = SEPARATORS.into_iter().flat_map(|separator| {
        first_rows(lines, separator).into_iter().take(HEADER_ROWS).map(move |row| (separator, row))
    });
    let mut rows = Vec::from_iter(rows);
    rows.sort_by_key(|(_, (line, _))| *line);
    let mut faults = Vec::new();
    for (separator, row) in rows {
        let names = Vec::from_iter(row.1.iter().map(unpadded));
        let known = names.iter().filter(|name| columns.may_want(name)).count();
        let is_wide = names.iter().filter(|name| !name.is_empty()).count() > 1;
        match columns.places(&names, true) {
            Ok(places) => return Some(Ok(Header { separator, row, places })),
            Err(unclear) => faults.push(((is_wide, known), (row.0, unclear))),
        }
    }
    faults.into_iter().rev().max_by_key(|(likelihood, _)| *likelihood).map(|(_, fault)| Err(fault))
}

/// A cell as it was meant by someone who put a space after each comma.
fn unpadded(cell: &str) -> &str {
    let quoted = cell.trim().strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    quoted.filter(|_| cell.starts_with(' ')).unwrap_or(cell.trim())
}

/// Whether the lines start with a header, and go on as a table. A text may quote one.
pub fn has_header(lines: &Lines, columns: &Columns) -> bool {
    let Some(Ok(Header { separator, row, .. })) = header(lines, columns) else { return false };
    let rows = first_rows(lines, separator);
    let mut below = rows.iter().filter(|(line, _)| *line > row.0);
    row.1.len() > 1 && below.all(|(_, cells)| cells.len() > 1)
}

/// Whether the first row of several cells names any part of a document.
pub fn has_heading(lines: &Lines, columns: &Columns) -> bool {
    SEPARATORS.into_iter().any(|separator| {
        let first = first_rows(lines, separator).into_iter().find(|(_, cells)| cells.len() > 1);
        first.is_some_and(|(_, cells)| cells.iter().any(|name| columns.may_want(name)))
    })
}

/// Whether there are several rows of equally many cells.
pub fn is_regular(lines: &Lines) -> bool {
    SEPARATORS.into_iter().map(|separator| first_rows(lines, separator)).any(|rows| {
        let width = rows.last().map_or(0, |(_, cells)| cells.len());
        let rows = Vec::from_iter(rows.iter().skip_while(|(_, cells)| cells.len() == 1));
        width > 1 && rows.len() > 1 && rows.iter().all(|(_, cells)| cells.len() == width)
    })
}

pub fn read(
    mut lines: Lines,
    columns: &Columns,
    take: &mut dyn FnMut(Result<Document>) -> Result<()>,
) -> Result<()> {
    let header = match header(&lines, columns) {
        Some(Ok(header)) => header,
        None => return Ok(lines.check_head()?),
        Some(Err((line, unclear))) => {
            lines.check_head()?;
            return Err(unclear).context(UnclearHeader(format!("{}:{line}", lines.name.display())));
        }
    };
    let (name, mut number) = (lines.name.display(), header.row.0);
    // The lines that the parser has taken, and that no row has yet been made of.
    let taken = RefCell::new(VecDeque::new());
    let lines =
        lines.skip(number).inspect(|line| taken.borrow_mut().extend(line.as_ref().ok().cloned()));
    for cells in reader(LineBytes::new(lines), header.separator).records() {
        let (cells, written) = (cells?, Vec::from(taken.take()));
        let first = number + 1 + written.iter().take_while(|line| line.is_empty()).count();
        number += written.len();
        let place = || format!("{name}:{first}");
        check_quotes(&cells, &written.join("\n")).with_context(place)?;
        let filled = Vec::from_iter(cells.iter().map(str::trim).filter(|it| !it.is_empty()));
        let is_comment = filled.len() < 2 && filled.iter().all(|cell| content(cell).is_none());
        // Files that were joined repeat the header.
        if !is_comment && !cells.iter().map(content).eq(header.row.1.iter().map(content)) {
            take(header.document(&cells).with_context(place))?;
        }
    }
    Ok(())
}

/// The parser lets a stray quote swallow the rows after it.
fn check_quotes(cells: &StringRecord, written: &str) -> Result<()> {
    let is_quoted = |cell: &str| written.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
    ensure!(
        cells.iter().filter(|cell| cell.contains('\n')).all(is_quoted),
        "a quote is not closed; put a cell that starts with a quote in quotes, and double those inside"
    );
    Ok(())
}

impl Header {
    fn document(&self, cells: &StringRecord) -> Result<Document> {
        let (count, expected) = (cells.len(), self.row.1.len());
        ensure!(
            cells.iter().skip(expected).all(|cell| cell.trim().is_empty())
                && count >= expected.min(2),
            "{count} cells under a header of {expected}; put a cell that holds a separator or a \
             line break in quotes"
        );
        let cell = |at: usize| cells.get(at).map(unpadded).filter(|cell| !cell.is_empty());
        let id = |at| Ok(cell(at).unwrap_or_default().to_owned());
        self.places.document(id, |at| Ok(cell(at).map(str::to_owned)))
    }
}
