//! What a run tells as it goes, and what it reports at its end.

use std::path::PathBuf;

use foldhash::HashSet;

use super::input::Input;
use crate::{Error, Result};

/// How many messages of each kind a report holds.
const MAX_MESSAGES: usize = 1000;

/// What [`Files::add_to_with`](super::Files::add_to_with) tells as it goes.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// More has been read.
    Progress {
        /// The bytes that are dealt with.
        done: u64,
        /// Those of all the files. A pipe counts as empty.
        total: u64,
    },
    /// A file or a row is left out, for this reason.
    Skipped(&'a Error),
    /// Something may not be as it was meant.
    Warning(&'a str),
    /// All is read, and the commit begins.
    Committing,
}

/// What was done with the files.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How many documents the files have, the unchanged ones too.
    pub indexed: usize,
    /// How many of those were not read again.
    pub unchanged: usize,
    /// How many documents were deleted.
    pub deleted: usize,
    /// How many files and rows could not be read, or held no documents.
    pub skipped: usize,
    /// Why, for the first 1,000 of those.
    pub skips: Vec<String>,
    /// How many files in the folders are not named as any format.
    pub other_files: usize,
    /// The first 1,000 warnings.
    pub warnings: Vec<String>,
}

pub struct Log<'a> {
    pub report: Report,
    /// The absolute paths of the files and folders that were not read in full.
    pub unread: HashSet<PathBuf>,
    /// Whether the run was stopped by something that it could have skipped.
    pub has_refused: bool,
    keep_going: bool,
    observe: &'a mut dyn FnMut(Event) -> Result<()>,
}

impl<'a> Log<'a> {
    pub fn new(keep_going: bool, observe: &'a mut dyn FnMut(Event) -> Result<()>) -> Log<'a> {
        let (report, unread, has_refused) = Default::default();
        Log { report, unread, has_refused, keep_going, observe }
    }

    pub fn tell(&mut self, event: Event) -> Result<()> {
        (self.observe)(event)
    }

    /// Skips what cannot be read, if that is allowed.
    pub fn allow(&mut self, input: &Input, error: Error) -> Result<()> {
        self.has_refused = !self.keep_going;
        if self.keep_going { self.skip(input, &error) } else { Err(error) }
    }

    pub fn skip(&mut self, input: &Input, error: &Error) -> Result<()> {
        self.unread.insert(input.source_path());
        self.report.skipped += 1;
        if self.report.skips.len() < MAX_MESSAGES {
            self.report.skips.push(error.to_string());
        }
        self.tell(Event::Skipped(error))
    }

    pub fn warn(&mut self, warning: String) -> Result<()> {
        self.tell(Event::Warning(&warning))?;
        if self.report.warnings.len() < MAX_MESSAGES {
            self.report.warnings.push(warning);
        }
        Ok(())
    }
}
