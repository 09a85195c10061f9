//! The options that say which files to read and how, and what is shown meanwhile.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::note;
use crate::Encoding;
use crate::files::{Event, Files, Format};

#[derive(clap::Args)]
pub struct Reading {
    /// Take from folders only what matches, such as '*.md' or 'guide/**' (repeatable)
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// Pass over the files and folders that match (repeatable)
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// The format of every file [default: by its name or its start]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The key or column of the ids; a column by its name, or by its number from 1 [default: id]
    #[arg(long, value_name = "NAME", aliases = ["id-column", "id-key"])]
    id: Option<String>,
    /// Number the rows, and give each the id PATH#NUMBER [default with --text, in a table without ids]
    #[arg(long, conflicts_with = "id")]
    row_ids: bool,
    /// The key or column of the titles [default: title, if there is one]
    #[arg(long, value_name = "NAME", aliases = ["title-column", "title-key"])]
    title: Option<String>,
    /// The key or column of the texts. With numbers, a table needs no header (repeatable) [default: text]
    #[arg(long, value_name = "NAME", aliases = ["text-column", "text-key"])]
    text: Vec<String>,
    /// Pass over the first N lines of each table
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,
}

impl Reading {
    pub fn files(&self, paths: &[PathBuf], encoding: Option<Encoding>) -> Files {
        let mut files = Files::new(paths).row_ids(self.row_ids);
        files = self.skip_lines.into_iter().fold(files, Files::skip_lines);
        files = self.include.iter().fold(files, Files::include);
        files = self.exclude.iter().fold(files, Files::exclude);
        files = self.format.into_iter().fold(files, Files::format);
        files = encoding.into_iter().fold(files, Files::encoding);
        files = self.id.iter().fold(files, Files::id);
        files = self.title.iter().fold(files, Files::title);
        self.text.iter().fold(files, Files::text)
    }
}

pub fn show(event: Event, bar: &ProgressBar) -> crate::Result<()> {
    match event {
        Event::Progress { done, total } => {
            bar.set_length(total);
            bar.set_position(done);
        }
        Event::Skipped(error) => bar.suspend(|| note(format_args!("skipped {error}"))),
        Event::Warning(warning) => bar.suspend(|| note(format_args!("warning: {warning}"))),
        Event::Committing => bar.set_message("committing"),
    }
    Ok(())
}
