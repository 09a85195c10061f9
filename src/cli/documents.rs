//! Tells the format of a file, and reads its documents.

mod columns;
mod html;
mod json;
mod lines;
mod markdown;
mod table;

use std::io::Read;
use std::path::Path;

use anyhow::Result;

pub use columns::Columns;
pub use lines::content;
pub use table::UnclearHeader;

use super::note;
use crate::Encoding;
use crate::formats::TextReader;
use crate::index::easy::document::Document;
use lines::Lines;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// One document
    Text,
    /// One document, whose front matter may give a title
    Markdown,
    /// One document: the page's title and text
    Html,
    /// A document for each object: JSON Lines, or an array
    #[value(alias = "jsonl")]
    Json,
    /// A document for each row under a header, with commas, tabs or semicolons
    #[value(alias = "tsv")]
    Csv,
}

impl Format {
    /// What a file's name says.
    pub fn of(path: &Path) -> Option<Format> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "txt" | "text" | "rst" => Format::Text,
            "md" | "markdown" => Format::Markdown,
            "html" | "htm" | "xhtml" => Format::Html,
            "jsonl" | "ndjson" | "json" => Format::Json,
            "csv" | "tsv" => Format::Csv,
            _ => return None,
        })
    }
}

/// What a file holds.
pub enum Item {
    /// One of its documents, or why that one cannot be read.
    Record(Result<Document>),
    /// The file is one document, which has no id yet.
    Whole(Document),
}

/// The options that say how to read documents.
#[derive(clap::Args, Debug, Default)]
pub struct Reading {
    /// The format of every file [default: by its name or its start]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    pub columns: Columns,
}

/// A file that is about to be read.
pub struct Opened<'a> {
    format: Format,
    columns: &'a Columns,
    lines: Lines<'a>,
}

impl Reading {
    /// Looks at the start of `source`, which messages call `name`.
    pub fn open<'a>(
        &'a self,
        name: &'a Path,
        mut source: Box<dyn Read + 'a>,
        mut encoding: Option<Encoding>,
    ) -> Result<Opened<'a>> {
        let named = self.format.or(Format::of(name));
        if named == Some(Format::Html) && encoding.is_none() {
            let mut page = Vec::new();
            source.read_to_end(&mut page).map_err(crate::Error::io(name))?;
            encoding = html::encoding(&page);
            source = Box::new(std::io::Cursor::new(page));
        }
        let lines = Lines::new(name, TextReader::new(source, name, encoding));
        let format = self.format.unwrap_or_else(|| self.recognise(named, &lines));
        Ok(Opened { format, columns: &self.columns, lines })
    }

    /// A file that is named as text is something else only if it plainly holds documents: Excel
    /// saves a table in UTF-16 as `.txt`.
    fn recognise(&self, named: Option<Format>, lines: &Lines) -> Format {
        let columns = &self.columns;
        match named {
            Some(Format::Text | Format::Markdown) if json::starts_with_document(lines, columns) => {
                Format::Json
            }
            Some(Format::Text) if json::starts_with_array(lines, columns) => Format::Json,
            Some(Format::Text) => self.table_or_text(lines, true),
            Some(format) => format,
            None if json::is_json(lines) => Format::Json,
            None if html::is_html(lines) => Format::Html,
            None => self.table_or_text(lines, false),
        }
    }

    fn table_or_text(&self, lines: &Lines, is_named_text: bool) -> Format {
        if table::has_header(lines, &self.columns) {
            return Format::Csv;
        }
        if table::is_regular(lines) {
            let has_heading = table::has_heading(lines, &self.columns);
            if !is_named_text && (has_heading || self.columns.are_named()) {
                return Format::Csv;
            }
            if !is_named_text || has_heading {
                note(format_args!(
                    "warning: {} looks like a table but is read as one text; name its columns with \
                     --id and --text, or say --format text",
                    lines.name.display()
                ));
            }
        }
        Format::Text
    }
}

impl Opened<'_> {
    pub fn read(self, mut take: impl FnMut(Item) -> Result<()>) -> Result<()> {
        let Opened { format, columns, lines } = self;
        let (title, text) = match format {
            Format::Json => return json::read(lines, columns, &mut |it| take(Item::Record(it))),
            Format::Csv => return table::read(lines, columns, &mut |it| take(Item::Record(it))),
            Format::Html => html::read(&lines.into_text()?),
            Format::Markdown => markdown::read(lines.into_text()?),
            Format::Text => (None, lines.into_text()?),
        };
        take(Item::Whole(Document { title, text, ..Document::default() }))
    }

    /// Hands over the titles and texts; plain text in passages of bounded size.
    pub fn read_texts(self, mut take: impl FnMut(&str)) -> Result<()> {
        const PASSAGE_BYTES: usize = 1 << 16;
        if self.format == Format::Text {
            // Lines go together, as a word may run on from one to the next.
            let mut passage = String::new();
            for line in self.lines {
                passage.extend([&*line?, "\n"]);
                if passage.len() >= PASSAGE_BYTES {
                    take(&std::mem::take(&mut passage));
                }
            }
            take(&passage);
            return Ok(());
        }
        self.read(|item| {
            let Document { title, text, .. } = match item {
                Item::Record(record) => record?,
                Item::Whole(document) => document,
            };
            title.iter().chain([&text]).for_each(|text| take(text));
            Ok(())
        })
    }
}

/// Whether the document with this id and source is a whole file, line for line.
pub fn is_read_by_lines(id: &Path, source: Option<&Path>) -> bool {
    match Format::of(id) {
        _ if source.is_some_and(|source| source.file_name() != id.file_name()) => false,
        Some(format) => matches!(format, Format::Text | Format::Markdown),
        None => source.is_some(),
    }
}
