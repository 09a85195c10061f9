//! Files to index, and how to read them.

use std::path::PathBuf;

use pyo3::prelude::*;
use tantivy_linky::files::{Files, Report};

/// The arguments of `Index.add_files`, as a dict.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    paths: Vec<PathBuf>,
    include: Vec<String>,
    exclude: Vec<String>,
    sync: bool,
    keep_going: bool,
    sections: bool,
    format: Option<String>,
    encoding: Option<String>,
    id: Option<String>,
    row_ids: bool,
    title: Option<String>,
    text: Vec<String>,
    fields: Vec<String>,
    skip_lines: usize,
}

impl Options {
    pub fn files(self) -> tantivy_linky::Result<Files> {
        let files = Files::new(self.paths).sync(self.sync).keep_going(self.keep_going);
        let files = files.sections(self.sections).row_ids(self.row_ids).skip_lines(self.skip_lines);
        let files = self.include.into_iter().fold(files, Files::include);
        let files = self.exclude.into_iter().fold(files, Files::exclude);
        let files =
            self.format.map(|it| it.parse()).transpose()?.into_iter().fold(files, Files::format);
        let files = self
            .encoding
            .map(|it| it.parse())
            .transpose()?
            .into_iter()
            .fold(files, Files::encoding);
        let files = self.id.into_iter().fold(files, Files::id);
        let files = self.title.into_iter().fold(files, Files::title);
        let files = self.text.into_iter().fold(files, Files::text);
        Ok(self.fields.into_iter().fold(files, Files::field))
    }
}

/// The attributes of Python's `Report`, in order.
pub type Outcome = (usize, usize, usize, usize, usize, Vec<String>, Vec<String>);

pub fn outcome(it: Report) -> Outcome {
    (it.indexed, it.unchanged, it.deleted, it.skipped, it.other_files, it.skips, it.warnings)
}
