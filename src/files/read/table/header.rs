//! What the first lines say of a table: its separator, its header and its width.

use std::cell::RefCell;
use std::io::{Cursor, Read, SeekFrom};

use csv::StringRecord;

use super::super::columns::{Columns, Names, Places, Unclear, is_like, number};
use super::super::lines::{Lines, content};

/// Of two that fit equally, the later wins.
const SEPARATORS: [u8; 3] = [b';', b',', b'\t'];
/// How many rows a header may stand under: a title, a date, some notes.
const HEADER_ROWS: usize = 12;
/// The search for a header ends this far into a line.
const MAX_SEEN_CHARS: usize = 1 << 17;

/// A row, with the number of its last line.
type Row = (usize, StringRecord);

type Parser = csv::Reader<Cursor<String>>;

thread_local! {
    /// Building a parser takes longer than all else that is done to read a short file.
    static PARSERS: RefCell<[(u8, Parser); 3]> = RefCell::new(SEPARATORS.map(|it| (it, reader(Cursor::default(), it))));
}

/// The first rows, under each separator.
pub struct Start([(u8, Vec<Row>); 3]);

pub struct Header {
    pub separator: u8,
    /// The lines before the first document.
    pub line: usize,
    /// All are empty if the table has no header.
    pub names: StringRecord,
    pub places: Places,
    /// Whether only the numbers below it make the row a header.
    pub is_guess: bool,
    /// The most cells that a row has without a stray separator. Some programs end each row with one.
    pub usual_width: usize,
}

pub fn reader<R: Read>(source: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(source)
}

/// A cell as it was meant by someone who put a space after each comma.
pub fn unpadded(cell: &str) -> &str {
    let quoted = cell.trim().strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    quoted.filter(|_| cell.starts_with(' ')).unwrap_or(cell.trim())
}

/// The rows of a text that are neither blank nor comments.
fn rows(parser: &mut Parser, text: &str) -> Vec<Row> {
    let (mut rows, mut cells) = (Vec::new(), StringRecord::new());
    *parser.get_mut() = Cursor::new(text.to_owned());
    // Neither can fail on a string.
    let _ = parser.seek_raw(SeekFrom::Start(0), csv::Position::new());
    while let Ok(true) = parser.read_record(&mut cells) {
        if cells.iter().any(|cell| content(cell).is_some()) {
            let is_ended = text.as_bytes()[..parser.position().byte() as usize].ends_with(b"\n");
            rows.push((parser.position().line() as usize - usize::from(is_ended), cells.clone()));
        }
    }
    *parser.get_mut() = Cursor::default();
    rows
}

fn filled(cells: &StringRecord) -> usize {
    cells.iter().filter(|cell| !cell.trim().is_empty()).count()
}

fn is_wide(cells: &StringRecord) -> bool {
    filled(cells) > 1
}

/// Whether some columns have numbers or dates in all the rows below, and none has one in this row.
fn stands_over_numbers(cells: &StringRecord, below: &[Row]) -> bool {
    let has_number = |cells: &StringRecord, at| {
        cells.get(at).is_some_and(|it| unpadded(it).starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut numeric =
        (0..cells.len()).filter(|&at| below.iter().all(|it| has_number(&it.1, at))).peekable();
    below.len() > 1
        && numeric.peek().is_some()
        && numeric.all(|at| !has_number(cells, at) && !cells[at].trim().is_empty())
}

impl Start {
    pub fn of(lines: &Lines) -> Start {
        let head = lines.head_text();
        let long = lines
            .head()
            .scan(0, |at, line| Some((std::mem::replace(at, *at + line.len() + 1), line)));
        let mut cuts =
            long.filter_map(|(at, line)| Some(at + line.char_indices().nth(MAX_SEEN_CHARS)?.0));
        let head = &head[..cuts.next().unwrap_or(head.len())];
        PARSERS.with_borrow_mut(|parsers| {
            Start(parsers.each_mut().map(|it| (it.0, rows(&mut it.1, head))))
        })
    }

    /// The first row that names the columns, or none if their numbers suffice. Failing that, what
    /// is wrong with the likeliest row, and its line. `None` if there are no rows.
    pub fn header(
        &self,
        columns: &Columns,
        may_guess: bool,
    ) -> Option<Result<Header, (usize, Unclear)>> {
        if columns.are_numbered() {
            return self.by_numbers(columns, may_guess);
        }
        let candidates = self.0.iter().rev().flat_map(|(separator, rows)| {
            (0..rows.len().min(HEADER_ROWS)).map(move |at| (*separator, &rows[at], &rows[at + 1..]))
        });
        let (mut candidates, mut faults) = (Vec::from_iter(candidates), Vec::new());
        candidates.sort_by_key(|&(separator, (line, _), _)| (*line, separator != b','));
        for (separator, (line, names), below) in candidates {
            match Header::new(separator, *line, names.clone(), below, columns) {
                Ok(header) => return Some(Ok(header)),
                Err(unclear) => {
                    let known =
                        names.iter().filter(|name| columns.may_want(unpadded(name))).count();
                    let is_full = 2 * filled(names) > below.last().map_or(0, |it| it.1.len());
                    faults.push(((is_wide(names), known, is_full), (*line, unclear)));
                }
            }
        }
        faults.into_iter().rev().max_by_key(|it| it.0).map(|it| Err(it.1))
    }

    fn by_numbers(
        &self,
        columns: &Columns,
        may_guess: bool,
    ) -> Option<Result<Header, (usize, Unclear)>> {
        let widths = self
            .0
            .iter()
            .filter_map(|(separator, rows)| Some((*separator, rows, median_width(rows)?)));
        let (separator, rows, width) = widths.max_by_key(|it| (it.0 == b'\t' && it.2 > 1, it.2))?;
        let at = rows.iter().position(|it| is_wide(&it.1)).unwrap_or(0);
        let (line, first) = &rows[at];
        // The first row is a header if it names a part of a document. A name may be a number, as
        // a year is, or as all are that pandas writes.
        let has = |wanted: &str| first.iter().any(|name| is_like(unpadded(name), wanted));
        let is_number = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
        let is_header = first
            .iter()
            .map(unpadded)
            .any(|it| columns.may_want(it) && number(it, width).is_none())
            || (columns.named().all(has) && first.iter().all(is_number));
        let is_guess = !is_header && may_guess && stands_over_numbers(first, &rows[at + 1..]);
        let header = match is_header || is_guess {
            true => Header::new(separator, *line, first.clone(), &rows[at + 1..], columns),
            false => Header::new(separator, 0, vec![""; width].into(), rows, columns),
        };
        Some(header.map(|it| Header { is_guess, ..it }).map_err(|unclear| (*line, unclear)))
    }

    /// Whether the lines start with a header, and go on as a table. A text may quote one.
    pub fn has_header(&self, columns: &Columns) -> bool {
        let Some(Ok(Header { separator, line, names, .. })) = self.header(columns, false) else {
            return false;
        };
        let mut below = self
            .0
            .iter()
            .filter(|it| it.0 == separator)
            .flat_map(|it| &it.1)
            .filter(|it| it.0 > line);
        line > 0 && names.len() > 1 && below.all(|(_, cells)| cells.len() > 1)
    }

    /// Whether the first row of several cells names any part of a document.
    pub fn has_heading(&self, columns: &Columns) -> bool {
        self.0.iter().any(|(_, rows)| {
            let first = rows.iter().find(|(_, cells)| cells.len() > 1);
            first.is_some_and(|(_, cells)| cells.iter().any(|name| columns.may_want(name)))
        })
    }

    /// Whether there are several rows of equally many cells.
    pub fn is_regular(&self) -> bool {
        self.0.iter().any(|(_, rows)| {
            let width = rows.last().map_or(0, |(_, cells)| cells.len());
            let rows = Vec::from_iter(rows.iter().skip_while(|(_, cells)| cells.len() == 1));
            width > 1 && rows.len() > 1 && rows.iter().all(|(_, cells)| cells.len() == width)
        })
    }
}

/// Of two in the middle, the narrower. Titles and notes of one cell count only if all rows are so.
fn median_width(rows: &[Row]) -> Option<usize> {
    let mut widths = Vec::from_iter(rows.iter().map(|it| it.1.len()).filter(|&it| it > 1));
    widths.sort_unstable();
    match 2 * widths.len() >= rows.len() {
        true => widths.get(widths.len().checked_sub(1)? / 2).copied(),
        false => Some(1),
    }
}

impl Header {
    fn new(
        separator: u8,
        line: usize,
        names: StringRecord,
        below: &[Row],
        columns: &Columns,
    ) -> Result<Header, Unclear> {
        let places = columns.places(&Vec::from_iter(names.iter().map(unpadded)), Names::Header)?;
        let narrowest = below.iter().map(|it| it.1.len()).filter(|&it| it > 1).min();
        let usual_width = narrowest.unwrap_or(0).max(names.len());
        Ok(Header { separator, line, names, places, is_guess: false, usual_width })
    }
}
