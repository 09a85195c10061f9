//! Documents as the rows of a table.

mod header;

use std::cell::{Cell, RefCell};
use std::path::Path;

use csv::StringRecord;

pub use header::Start;

use super::columns::{Columns, Names, Places, find};
use super::fields::FieldReader;
use super::item::{Entry, Item, Sink};
use super::lines::{LineBytes, Lines, content, reading_error};
use crate::{Document, Error, FieldType, Result};
use header::{Header, reader, unpadded};

const QUOTING: &str = "put a cell that holds a separator or a line break in quotes";

pub fn read(
    lines: Lines,
    columns: &Columns,
    skip_lines: Option<usize>,
    fields: &FieldReader,
    sink: Sink,
) -> Result<()> {
    let (name, mut lines) = (lines.name, lines.blanking(skip_lines.unwrap_or(0)));
    let header = match Start::of(&lines).header(columns, skip_lines.is_none()) {
        Some(Ok(header)) => header,
        Some(Err((line, unclear))) => {
            lines.check_head()?;
            return sink(Item::NoDocuments(Error::bad_row(name, line, unclear)));
        }
        None => return require_empty(lines),
    };
    let names = Vec::from_iter(header.names.iter().map(unpadded));
    let field_places =
        fields.columns().map(|it| find(&names, it, Names::Header)).collect::<Result<_, _>>();
    let field_places = field_places.map_err(|cause| Error::bad_row(name, header.line, cause))?;
    let mut table =
        Table { name, header: &header, fields, field_places, sink, rows: 0, doubts: Vec::new() };
    if header.is_guess {
        table.doubt(
            header.line,
            "this row is taken for a header; --skip-lines says where the documents start",
        )?;
    } else if header.places.id.is_none() && !columns.row_ids && header.line > 0 {
        table.doubt(
            header.line,
            "no column is named `id`, so the rows are numbered; say --id or --row-ids",
        )?;
    }
    // The lines that the parser has taken and that no row has been made of, and the first one's number.
    let (written, first) = (RefCell::new(String::new()), Cell::new(0));
    let lines = (1..).zip(lines).skip(header.line).map(|(number, line)| {
        let mut written = written.borrow_mut();
        if let Some(line) = line.as_ref().ok().filter(|it| !it.is_empty() || !written.is_empty()) {
            first.set(if written.is_empty() { number } else { first.get() });
            written.extend([line, "\n"]);
        }
        line
    });
    for cells in reader(LineBytes::new(lines), header.separator).records() {
        let cells = cells.map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => reading_error(name, error),
            other => Error::corrupt(name, format!("{other:?}")),
        })?;
        table.take(&cells, &written.take(), first.get())?;
    }
    Ok(())
}

/// The first lines have no cell that is filled, so no later one may.
fn require_empty(lines: Lines) -> Result<()> {
    let name = lines.name;
    for (number, line) in (1..).zip(lines) {
        if content(&line?)
            .is_some_and(|it| it.split([',', '\t', ';', '"']).any(|it| content(it).is_some()))
        {
            return Err(Error::bad_row(
                name,
                number,
                "too many empty rows come before this one; --skip-lines passes over them",
            ));
        }
    }
    Ok(())
}

struct Table<'a> {
    name: &'a Path,
    header: &'a Header,
    fields: &'a FieldReader<'a>,
    field_places: Vec<Option<usize>>,
    sink: Sink<'a>,
    /// How many rows there have been, good or bad.
    rows: usize,
    /// The warnings that have been given.
    doubts: Vec<&'static str>,
}

impl Table<'_> {
    /// Takes what the parser has made of the lines that start with `line`. It lets a stray quote
    /// swallow the rows after it.
    fn take(&mut self, cells: &StringRecord, written: &str, line: usize) -> Result<()> {
        if !written.contains('"') {
            return self.take_row(cells, line);
        }
        let (separator, width) = (char::from(self.header.separator), self.header.names.len());
        let is_quoted =
            |cell: &str| written.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
        let is_closed = cells.iter().filter(|cell| cell.contains('\n')).all(is_quoted);
        let rows = || (line..).zip(written.lines()).filter(|it| !it.1.is_empty());
        let are_rows = rows().all(|(_, row)| row.split(separator).count() == width);
        let may_hold_rows =
            cells.iter().any(|cell| cell.contains('\n') && cell.contains(separator));
        // Programs that write tabs seldom quote, and seldom have a tab in a cell.
        if separator == '\t' && are_rows {
            let is_parsed_well = |(cell, raw): (&str, &str)| {
                cell == raw || raw == format!("\"{}\"", cell.replace('"', "\"\""))
            };
            if is_closed && may_hold_rows {
                self.doubt(line, "a quotation mark is read as a character, since each line up to the next one is a whole row")?;
            }
            if may_hold_rows
                || !is_closed
                || !cells.iter().zip(written.trim_end_matches('\n').split('\t')).all(is_parsed_well)
            {
                return rows()
                    .try_for_each(|(line, row)| self.take_row(&row.split('\t').collect(), line));
            }
        }
        if !is_closed {
            let cause = "a quote is not closed; put a cell that starts with a quote in quotes, and double those inside";
            return Err(Error::bad_row(self.name, line, cause));
        }
        let starts_with_number =
            |row: &str| row.split(separator).next().is_some_and(|it| it.parse::<u64>().is_ok());
        if may_hold_rows
            && (separator == '\t' || are_rows && rows().all(|it| starts_with_number(it.1)))
        {
            self.doubt(line, "a quoted cell holds lines that look like rows; if its quotation marks are characters, put it in quotes and double them")?;
        }
        self.take_row(cells, line)
    }

    fn take_row(&mut self, cells: &StringRecord, line: usize) -> Result<()> {
        let filled = Vec::from_iter(cells.iter().map(str::trim).filter(|it| !it.is_empty()));
        let is_comment = filled.len() < 2 && filled.iter().all(|cell| content(cell).is_none());
        // Files that were joined repeat the header.
        let is_header = self.header.line > 0
            && cells.iter().map(content).eq(self.header.names.iter().map(content));
        let Places { text, title, .. } = &self.header.places;
        let has_text =
            text.iter().chain(title).any(|&at| cells.get(at).and_then(content).is_some());
        // A table without a header may still have a title.
        let is_title = self.header.line + self.rows == 0 && filled.len() < 2 && !has_text;
        if is_comment || is_header || is_title {
            return Ok(());
        }
        self.rows += 1;
        let item = match self.entry(cells) {
            Ok(entry) => Item::Entry(entry),
            Err(cause) => Item::Fault(Error::bad_row(self.name, line, cause)),
        };
        if matches!(item, Item::Entry(_)) && self.may_be_shifted(cells) {
            self.doubt(line, "the rows have more cells than the header; if a text holds a separator, put it in quotes")?;
        }
        if let Item::Entry(entry) = &item
            && self.has_doubtful_number(cells, &entry.document)
        {
            self.doubt(
                line,
                "1.200 is read as 1.2 and 1,200 as 1200, but semicolons suggest a decimal comma",
            )?;
        }
        (self.sink)(item)
    }

    fn has_doubtful_number(&self, cells: &StringRecord, document: &Document) -> bool {
        let is_doubtful = |cell: &str| {
            cell.trim().split_once(['.', ',']).is_some_and(|it| it.0.len() < 4 && it.1.len() == 3)
        };
        self.header.separator == b';'
            && document.fields.values().any(|it| it.field_type() == FieldType::Number)
            && self.field_places.iter().flatten().filter_map(|&at| cells.get(at)).any(is_doubtful)
    }

    /// Whether a separator in a title or a text would give this row, whose last cells are empty.
    fn may_be_shifted(&self, cells: &StringRecord) -> bool {
        let Header { names, places, .. } = self.header;
        let first_text = places.text.iter().chain(&places.title).min().map_or(0, |at| at + 1);
        cells.len() > names.len() && cells.iter().skip(first_text).any(|it| !it.trim().is_empty())
    }

    fn entry(&self, cells: &StringRecord) -> Result<Entry, String> {
        let Header { names, places, usual_width, line, .. } = self.header;
        let (count, expected) = (cells.len(), names.len());
        if count < expected.min(2)
            || cells.iter().skip(expected).any(|cell| !cell.trim().is_empty())
            || (count > *usual_width && self.may_be_shifted(cells))
        {
            return Err(match line {
                0 => format!(
                    "{count} cells in a table of {expected} columns; {QUOTING}, or pass over a title with --skip-lines"
                ),
                _ => format!("{count} cells under a header of {expected}; {QUOTING}"),
            });
        }
        let cell = |at: usize| cells.get(at).map(unpadded).filter(|cell| !cell.is_empty());
        let id = |at| Ok(cell(at).unwrap_or_default().to_owned());
        let fields = || {
            self.fields.read(|i, _| Some(cell(self.field_places[i]?)?.into())).map_err(|it| it.1)
        };
        places.entry(self.rows, id, |at| Ok(cell(at).map(str::to_owned)), fields)
    }

    /// Warns once for each file.
    fn doubt(&mut self, line: usize, doubt: &'static str) -> Result<()> {
        if self.doubts.contains(&doubt) {
            return Ok(());
        }
        self.doubts.push(doubt);
        (self.sink)(Item::Warning(format!("{}:{line}: {doubt}", self.name.display())))
    }
}
