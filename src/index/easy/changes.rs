//! All that awaits a commit: additions, deletions and new settings. It holds the writer's lock.
//!
//! A call that fails leaves the changes as they were, so it can be repeated.

use std::sync::Arc;

use foldhash::HashMap;

use super::columns::Columns;
use super::journal::{Change, Journal};
use super::record::Record;
use super::store::Store;
use crate::Result;
use crate::fields::FieldTypes;
use crate::index::disk::commit_error;
use crate::index::draft::Draft;
use crate::index::lock::WriteLock;
use crate::index::writer::Writer;

const BATCH_CHANGES: usize = 4096;
const BATCH_BYTES: usize = 1 << 20;

pub struct Changes {
    /// Those of the added documents' fields.
    pub types: FieldTypes,
    /// The latest changes, which neither the journal nor the writer has yet.
    batch: Vec<Change>,
    batch_bytes: usize,
    journal: Journal,
    /// It has all of the journal. There is none at first, and none after it has failed.
    writer: Option<Writer>,
    record: Option<Record>,
    store: Store,
    lock: Arc<WriteLock>,
}

impl Changes {
    /// `store` is the last commit, or a blank one if that has no documents. Its tokenizer is
    /// registered. `record` has the new settings, if they are to change.
    pub fn new(lock: Arc<WriteLock>, store: Store, record: Option<Record>) -> Result<Changes> {
        Store::settle(&lock)?;
        let (types, batch, batch_bytes, journal) = Default::default();
        Ok(Changes { types, batch, batch_bytes, journal, writer: None, record, store, lock })
    }

    /// Whether they are those of a parent process.
    pub fn are_inherited(&self) -> bool {
        self.lock.is_inherited()
    }

    /// Whether they add and delete nothing.
    pub fn is_empty(&self) -> bool {
        self.batch.is_empty() && self.journal.is_empty()
    }

    pub fn push(&mut self, change: Change) -> Result<()> {
        if self.batch.len() >= BATCH_CHANGES || self.batch_bytes >= BATCH_BYTES {
            self.writer = Some(self.flush()?);
        }
        if let Change::Add(document) = &change {
            let keywords = document.fields.values().flat_map(|value| value.keywords());
            self.batch_bytes += document.text.len() + keywords.map(String::len).sum::<usize>();
        }
        self.batch.push(change);
        Ok(())
    }

    /// `types` are those of the last commit.
    pub fn commit(&mut self, mut types: FieldTypes) -> Result<()> {
        types.0.extend(self.types.0.clone());
        let writer = if self.is_empty() { None } else { Some(self.flush()?) };
        let stage = |meta: &[u8]| self.record.iter().try_for_each(|it| it.stage(&self.lock, meta));
        let outcome = match writer {
            Some(writer) => writer.publish(Columns::payload(&types).as_deref(), stage),
            None => self.draft()?.publish(stage),
        };
        // The next writer does this too.
        let _ = Store::settle(&self.lock);
        outcome
    }

    fn draft(&self) -> Result<Draft> {
        let (ours, dir) = (&self.store.index, &self.lock.dir);
        // A commit that failed at its very end has published a blank store already.
        let is_new = self.store.is_blank() && Store::find(dir)?.is_none_or(|it| it.is_empty());
        let mut draft = match is_new {
            true => Draft::anew(&self.lock, ours.schema(), ours.settings().clone())?,
            false => Draft::next(&self.lock)?,
        };
        draft.index.set_tokenizers(ours.tokenizers().clone());
        Ok(draft)
    }

    /// A writer that has all the changes.
    fn flush(&mut self) -> Result<Writer> {
        let dir = &self.lock.dir;
        let writer = match self.writer.take() {
            Some(writer) => writer,
            None => {
                let writer = Writer::new(self.draft()?)?;
                for batch in self.journal.batches() {
                    self.apply(&writer, batch.map_err(commit_error(dir))?)?;
                }
                writer
            }
        };
        self.journal.append(dir, &self.batch).map_err(commit_error(dir))?;
        self.batch_bytes = 0;
        let batch = std::mem::take(&mut self.batch);
        self.apply(&writer, batch)?;
        Ok(writer)
    }

    /// Deletes all of the batch's ids at once, and adds each document that no later change undoes.
    fn apply(&self, writer: &Writer, batch: Vec<Change>) -> Result<()> {
        let fields = self.store.fields;
        let last = HashMap::from_iter(batch.iter().map(|it| it.id().to_owned()).zip(0..));
        writer.delete(last.keys().map(|id| fields.id_term(id)))?;
        for (change, place) in batch.into_iter().zip(0usize..) {
            if let Change::Add(document) = change
                && last[&document.id] == place
            {
                writer.add(fields.write(document, &self.store.zone))?;
            }
        }
        Ok(())
    }
}
