//! Indexes files and folders: text, Markdown, MDX, HTML, JSON and tables. It needs the feature `files`.
//!
//! ```
//! use tantivy_linky::LinkyIndex;
//! use tantivy_linky::files::Files;
//!
//! # let top = tempfile::tempdir()?;
//! # let (docs, dir) = (top.path().join("docs"), top.path().join("ix"));
//! # std::fs::create_dir(&docs)?;
//! std::fs::write(docs.join("trip.md"), "# 旅\n\n## 空港\n\n**関西**国際空港に着いた。")?;
//! let mut index = LinkyIndex::open_or_create(dir)?;
//! let report = Files::new([docs]).sections(true).sync(true).add_to(&mut index)?;
//! assert_eq!(report.indexed, 2);
//!
//! let hit = &index.search("関西国際空港")?.hits[0];
//! assert!(hit.id.ends_with("trip.md#空港"));
//! assert_eq!(hit.line(&hit.snippet(80)), Some(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `linky index` is a layer on this module. Its manual, docs/files.md, says what each format gives.
//! Messages name an option as the command does: `--row-ids` is [`Files::row_ids`].

mod globs;
pub(crate) mod input;
pub(crate) mod intake;
mod line;
pub(crate) mod log;
mod origin;
pub(crate) mod read;
mod run;
mod state;
mod sync;
mod walk;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use log::{Event, Report};
pub use read::{Format, MAX_DOCUMENT_BYTES};

use crate::{Document, Encoding, Result, SearchIndex};
use globs::Globs;
use log::Log;
use read::{Reader, Reading};
use run::Run;
use walk::Found;

/// Files and folders, and how to read them. An option that is not valid is an error of the call
/// that reads them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Files {
    paths: Vec<PathBuf>,
    include: Vec<String>,
    exclude: Vec<String>,
    pub(crate) reading: Reading,
    sync: bool,
    keep_going: bool,
}

impl Files {
    /// These files, and those in these folders that are named as a [`Format`]. `-` is standard input.
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Files {
        let paths = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Files { paths, ..Files::default() }
    }

    /// Takes from folders only what matches this glob, or another that is included.
    pub fn include(mut self, glob: impl Into<String>) -> Self {
        self.include.push(glob.into());
        self
    }

    /// Passes over the files and folders that match this glob.
    pub fn exclude(mut self, glob: impl Into<String>) -> Self {
        self.exclude.push(glob.into());
        self
    }

    /// Also deletes the documents that these folders and files no longer have, and reads only the
    /// files that have changed.
    pub fn sync(self, sync: bool) -> Self {
        Self { sync, ..self }
    }

    /// Skips the files and rows that cannot be read, and names them in the [`Report`].
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Reads every file in this format, whatever its name.
    pub fn format(mut self, format: Format) -> Self {
        self.reading.format = Some(format);
        self
    }

    /// Sets the encoding of the files whose own is in doubt.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.reading.encoding = Some(encoding);
        self
    }

    /// Makes a document of each heading's section of Markdown and HTML, with the id `PATH#ANCHOR`.
    pub fn sections(mut self, sections: bool) -> Self {
        self.reading.sections = sections;
        self
    }

    /// Names the key or the column of the ids. A column may also be given by its number, from 1.
    pub fn id(mut self, column: impl Into<String>) -> Self {
        self.reading.columns.id = Some(column.into());
        self
    }

    /// Numbers the rows or objects of each file, and gives each the id `PATH#NUMBER`.
    pub fn row_ids(mut self, row_ids: bool) -> Self {
        self.reading.columns.row_ids = row_ids;
        self
    }

    /// Names the key or the column of the titles.
    pub fn title(mut self, column: impl Into<String>) -> Self {
        self.reading.columns.title = Some(column.into());
        self
    }

    /// Names a key or a column of the texts. Several are joined by line breaks.
    pub fn text(mut self, column: impl Into<String>) -> Self {
        self.reading.columns.text.push(column.into());
        self
    }

    /// Keeps a key, a column or a value of the front matter as a field: `kind`, `price:number`,
    /// `updated:date`, or under another name `price=価格:number`.
    pub fn field(mut self, field: impl AsRef<str>) -> Self {
        self.reading.columns.fields.push(field.as_ref().into());
        self
    }

    /// Passes over this many lines at the start of each table. With columns by number, the next is
    /// then a header only if it names one.
    pub fn skip_lines(mut self, lines: usize) -> Self {
        self.reading.skip_lines = Some(lines);
        self
    }

    /// Adds their documents to an index, and commits. Changes that were pending are committed first.
    ///
    /// # Errors
    /// After an error an index in a folder has none of the documents. One in a cluster has those
    /// that were read before it.
    pub fn add_to(&self, index: &mut dyn SearchIndex) -> Result<Report> {
        self.add_to_with(index, |_| Ok(()))
    }

    /// The same, and tells `observe` what happens. An error from that stops it.
    pub fn add_to_with(
        &self,
        index: &mut dyn SearchIndex,
        mut observe: impl FnMut(Event) -> Result<()>,
    ) -> Result<Report> {
        let mut log = Log::new(self.keep_going, &mut observe);
        self.start(&mut log)?.add_to(index, &mut log)?;
        Ok(log.report)
    }

    /// Hands over their documents, and indexes nothing.
    pub fn read(&self, mut take: impl FnMut(Document) -> Result<()>) -> Result<Report> {
        let mut observe = |_: Event| Ok(());
        let mut log = Log::new(self.keep_going, &mut observe);
        self.start(&mut log)?.read(&mut log, &mut take)?;
        Ok(log.report)
    }

    /// The same for the content of a file that is not saved, such as an upload. Its name gives its
    /// format and its ids. The paths of `self` are not read.
    pub fn read_from(
        &self,
        name: impl AsRef<Path>,
        content: impl Read,
        mut take: impl FnMut(Document) -> Result<()>,
    ) -> Result<Report> {
        let mut observe = |_: Event| Ok(());
        let mut log = Log::new(self.keep_going, &mut observe);
        let run = Run::new(Found::default(), Reader::new(&self.reading)?, false)?;
        run.read_from(name.as_ref(), Box::new(content), &mut log, &mut take)?;
        Ok(log.report)
    }

    /// Checks the options and finds the files.
    pub(crate) fn start(&self, log: &mut Log) -> Result<Run<'_>> {
        let (reader, globs) =
            (Reader::new(&self.reading)?, Globs::new(&self.include, &self.exclude)?);
        Run::new(Found::under(&self.paths, &globs, log)?, reader, self.sync)
    }
}
