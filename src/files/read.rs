//! Tells the format of a file, and reads its documents.

mod aozora;
mod charset;
mod columns;
mod dialects;
mod fields;
mod format;
mod front_matter;
mod html;
mod item;
mod json;
mod jsx;
mod limit;
mod lines;
mod markdown;
mod page;
mod table;
mod unread;

use std::io::{Cursor, Read};
use std::path::Path;

pub use format::Format;
pub use item::{Entry, Item};
pub use limit::MAX_DOCUMENT_BYTES;
#[cfg(feature = "cli")]
pub use lines::content;

use super::input::Input;
use crate::formats::TextReader;
use crate::{Document, Encoding, Error, Result};
use columns::Columns;
use fields::FieldReader;
use item::{Naming, Sink};
use limit::Meter;
use lines::Lines;
use page::Page;

/// How much of a file's start is looked at before it is decoded.
const START_BYTES: u64 = 1 << 13;
const PASSAGE_BYTES: usize = 1 << 16;

/// All the options that decide which documents a file gives.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub format: Option<Format>,
    pub encoding: Option<Encoding>,
    pub columns: Columns,
    pub skip_lines: Option<usize>,
    pub sections: bool,
    /// Cuts plain text into short documents, so that it may have any size.
    pub passages: bool,
}

/// Reads the files of one run.
pub struct Reader<'a> {
    pub options: &'a Reading,
    fields: FieldReader<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a Reading) -> Result<Reader<'a>> {
        if options.columns.row_ids && options.columns.id.is_some() {
            return Err(Error::Invalid("--id and --row-ids exclude each other".into()));
        }
        Ok(Reader { options, fields: FieldReader::new(&options.columns.fields)? })
    }

    /// The keys or columns of the fields that no document has had so far.
    pub fn missing_fields(&self) -> Vec<&str> {
        self.fields.missing()
    }

    /// Gives `take` each item, and how many bytes have been read by then.
    pub fn read(
        &self,
        input: &Input,
        content: Box<dyn Read + '_>,
        take: &mut dyn FnMut(Item, u64) -> Result<()>,
    ) -> Result<()> {
        let Reading { columns, .. } = self.options;
        let (name, meter) = (input.name(), Meter::default());
        let sink: Sink = &mut |item| take(item, meter.restart());
        let (mut source, mut start) = (meter.wrap(content), Vec::new());
        source.by_ref().take(START_BYTES).read_to_end(&mut start).map_err(Error::io(name))?;
        let unread = unread::Kind::of(name, &start);
        if let Some(kind) =
            unread.filter(|it| it.is_binary && self.options.format != Some(Format::Text))
        {
            return Err(Error::corrupt(name, kind.refusal()));
        }
        let named = self.options.format.or(Format::of(name));
        let check_size = || limit::check(input.bytes()).map_err(Error::io(name));
        let mut encoding = self.options.encoding;
        if named.map_or_else(
            || html::is_html(&String::from_utf8_lossy(&start)),
            |it| it == Format::Html,
        ) {
            check_size()?;
            source.read_to_end(&mut start).map_err(Error::io(name))?;
            encoding = encoding.or_else(|| charset::of(&start));
        }
        let may_be_records = named.is_some_and(|it| matches!(it, Format::Json | Format::Csv));
        if !may_be_records && !self.options.passages && check_size().is_err() {
            meter.hurry();
        }
        let cut = json::cutter(&start);
        let text = TextReader::new(Cursor::new(start).chain(source), name, encoding).cutting(cut);
        let mut lines = Lines::new(name, lines::of_one_encoding(name, text));
        let format = match self.options.format {
            Some(format) => format,
            None => self.recognise(named, &lines, sink)?,
        };
        meter.restart();
        match format {
            Format::Json => return json::read(lines, columns, &self.fields, input.is_found, sink),
            Format::Csv => {
                return table::read(lines, columns, self.options.skip_lines, &self.fields, sink);
            }
            Format::Text => {
                lines.check_head()?;
                if let Some(kind) = unread {
                    sink(Item::Warning(format!("{}: {}", name.display(), kind.warning())))?;
                }
                if self.options.passages {
                    return read_passages(lines, sink);
                }
            }
            Format::Markdown | Format::Mdx | Format::Html => {}
        }
        check_size()?;
        self.read_page(name, format, lines.into_text()?, sink)
    }

    /// A file that is named as text is something else only if it plainly holds documents: Excel
    /// saves a table in UTF-16 as `.txt`.
    fn recognise(&self, named: Option<Format>, lines: &Lines, sink: Sink) -> Result<Format> {
        let columns = &self.options.columns;
        Ok(match named {
            Some(Format::Text | Format::Markdown) if json::starts_with_document(lines, columns) => {
                Format::Json
            }
            Some(Format::Text) if json::starts_with_array(lines, columns) => Format::Json,
            Some(Format::Text) => self.table_or_text(lines, true, sink)?,
            Some(format) => format,
            None if json::is_json(lines) => Format::Json,
            None if html::is_html(lines.head_text()) => Format::Html,
            None => self.table_or_text(lines, false, sink)?,
        })
    }

    fn table_or_text(&self, lines: &Lines, is_named_text: bool, sink: Sink) -> Result<Format> {
        let columns = &self.options.columns;
        let start = table::Start::of(lines);
        if start.has_header(columns) {
            return Ok(Format::Csv);
        }
        if start.is_regular() {
            let has_heading = start.has_heading(columns);
            if (!is_named_text && (has_heading || columns.are_named())) || columns.are_numbered() {
                return Ok(Format::Csv);
            }
            if !is_named_text || has_heading {
                sink(Item::Warning(format!(
                    "{} looks like a table but is read as one text; name its columns with --id and \
                     --text, or say --format text",
                    lines.name.display()
                )))?;
            }
        }
        Ok(Format::Text)
    }

    fn read_page(&self, name: &Path, format: Format, text: String, sink: Sink) -> Result<()> {
        let (mut page, matter) = match format {
            Format::Html => (html::read(&text, name), Default::default()),
            Format::Markdown | Format::Mdx => markdown::read(&text, format == Format::Mdx),
            _ => {
                return sink(Item::Entry(Entry::new(
                    Naming::File,
                    Document::new("", aozora::without_notes(text)),
                )));
            }
        };
        drop(text);
        let values = self.fields.read(|_, field| matter.value(field.column, field.kind.is_some()));
        let fields = values
            .map_err(|(column, cause)| Error::bad_row(name, matter.line_of(column), cause))?;
        page.title = matter.title().or_else(|| page.own_title());
        let mut take = |mut entry: Entry| {
            entry.document.fields.clone_from(&fields);
            sink(Item::Entry(entry))
        };
        match self.options.sections {
            true => page.sections(format != Format::Html, &mut take),
            false => take(Page::whole(page)),
        }
    }
}

/// Lines go together, as a word may run on from one to the next.
fn read_passages(lines: Lines, sink: Sink) -> Result<()> {
    let mut passage = String::new();
    let mut take = |passage| {
        sink(Item::Entry(Entry::new(
            Naming::File,
            Document::new("", aozora::without_notes(passage)),
        )))
    };
    for line in lines {
        passage.extend([&*line?, "\n"]);
        if passage.len() >= PASSAGE_BYTES {
            take(std::mem::take(&mut passage))?;
        }
    }
    take(passage)
}
