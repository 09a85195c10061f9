//! Reads the files that were found, one after another.

use std::cell::Cell;
use std::io::Read;
use std::path::Path;

use super::input::Input;
use super::intake::Intake;
use super::log::{Event, Log};
use super::origin::Viewpoint;
use super::read::{Entry, Item, Reader};
use super::sync::Catalog;
use super::walk::Found;
use crate::{Document, Error, Result, SearchIndex};

pub struct Run<'a> {
    pub found: Found,
    reader: Reader<'a>,
    sync: bool,
    /// The bytes that are dealt with, and those of all the files.
    done: Cell<u64>,
    total: u64,
}

type Take<'a> = &'a mut dyn FnMut(Document) -> Result<()>;

impl<'a> Run<'a> {
    pub fn new(found: Found, reader: Reader<'a>, sync: bool) -> Result<Run<'a>> {
        if sync && found.named.iter().any(Input::is_stdin) {
            return Err(Error::Invalid("--sync needs folders or files, not `-`".into()));
        }
        let total = found.inputs.iter().map(Input::bytes).sum();
        Ok(Run { found, reader, sync, done: Cell::new(0), total })
    }

    /// In a folder this is one commit: all of the documents arrive, or none.
    pub fn add_to(&self, index: &mut dyn SearchIndex, log: &mut Log) -> Result<()> {
        index.begin()?;
        let outcome = self.feed(index, log).and_then(|()| log.tell(Event::Committing));
        match outcome {
            Ok(()) => index.commit().inspect_err(|_| {
                if index.folder().is_some() {
                    _ = index.abandon();
                }
            }),
            // A cluster that takes no more has nothing pending.
            Err(error @ Error::NotWritten { .. }) => Err(error),
            Err(error) => Err(match index.abandon() {
                Ok(()) => error,
                Err(other) => Error::Invalid(format!("{error}\n{other}")),
            }),
        }
    }

    fn feed(&self, index: &mut dyn SearchIndex, log: &mut Log) -> Result<()> {
        let viewpoint = Viewpoint::new(index.folder(), self.reader.options);
        let mut intake = Intake::new(index, viewpoint);
        let mut catalog = self.sync.then(|| Catalog::read(&intake)).transpose()?;
        for input in &self.found.inputs {
            if catalog.as_mut().is_some_and(|catalog| catalog.keep(input, &mut intake)) {
                self.advance(input.bytes(), log)?;
                continue;
            }
            input.state.iter().for_each(|state| state.wait_for_next_tick());
            let mut file = intake.open(input);
            let outcome = self.read_one(input, input.open(), log, &mut |entry| file.add(entry));
            let finished = file.finish(matches!(outcome, Ok(true)));
            outcome.and(finished)?;
        }
        let mut warnings = Vec::new();
        if let Some(catalog) = catalog {
            warnings = catalog.prune(&self.found, &log.unread, &mut intake)?;
            log.report.unchanged = catalog.unchanged;
        }
        (log.report.indexed, log.report.deleted) = (intake.counts.iter().sum(), intake.removed);
        warnings.into_iter().chain(intake.warnings()).try_for_each(|it| log.warn(it))?;
        self.finish(log)
    }

    pub fn read(&self, log: &mut Log, take: Take) -> Result<()> {
        for input in &self.found.inputs {
            self.hand_over(input, input.open(), log, take)?;
        }
        self.finish(log)
    }

    pub fn read_from(
        &self,
        name: &Path,
        content: Box<dyn Read + '_>,
        log: &mut Log,
        take: Take,
    ) -> Result<()> {
        self.hand_over(&Input::unsaved(name), Ok(content), log, take)?;
        self.finish(log)
    }

    fn hand_over(
        &self,
        input: &Input,
        content: Result<Box<dyn Read + '_>>,
        log: &mut Log,
        take: Take,
    ) -> Result<()> {
        let (file_id, mut count) = (input.id(), 0);
        self.read_one(input, content, log, &mut |entry| {
            entry
                .into_document(&file_id)
                .into_iter()
                .inspect(|_| count += 1)
                .try_for_each(&mut *take)
        })?;
        log.report.indexed += count;
        Ok(())
    }

    /// Says whether nothing of the input was skipped.
    fn read_one(
        &self,
        input: &Input,
        content: Result<Box<dyn Read + '_>>,
        log: &mut Log,
        take: &mut dyn FnMut(Entry) -> Result<()>,
    ) -> Result<bool> {
        let (skipped, mut told, mut has_stopped) = (log.report.skipped, 0, false);
        let outcome = content.and_then(|content| {
            self.reader.read(input, content, &mut |item, bytes_read| {
                let taken = match item {
                    Item::Entry(entry) => take(entry),
                    Item::NoDocuments(error) if input.is_found => log.skip(input, &error),
                    Item::NoDocuments(error) | Item::Fault(error) => log.allow(input, error),
                    Item::Warning(warning) => log.warn(warning),
                };
                let more = bytes_read - std::mem::replace(&mut told, bytes_read);
                taken.and_then(|()| self.advance(more, log)).inspect_err(|_| has_stopped = true)
            })
        });
        match outcome {
            // Such an error is not the file's, so it is never skipped.
            Err(error) if has_stopped => return Err(error),
            Err(error) => log.allow(input, error)?,
            Ok(()) => {}
        }
        self.advance(input.bytes().saturating_sub(told), log)?;
        Ok(log.report.skipped == skipped)
    }

    fn advance(&self, bytes: u64, log: &mut Log) -> Result<()> {
        if bytes == 0 {
            return Ok(());
        }
        self.done.set(self.done.get() + bytes);
        log.tell(Event::Progress { done: self.done.get(), total: self.total })
    }

    fn finish(&self, log: &mut Log) -> Result<()> {
        // The files that were not read again may have the fields.
        if log.report.unchanged == 0 && log.report.indexed > 0 {
            for column in self.reader.missing_fields() {
                log.warn(format!("no document has a value for --field {column}"))?;
            }
        }
        Ok(())
    }
}
