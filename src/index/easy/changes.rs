//! The additions and deletions that await a commit.
//!
//! tantivy keeps every delete until the commit, at a kilobyte each. So changes go to it in
//! batches, each with one delete for all of its ids.

use std::path::Path;

use foldhash::HashMap;
use tantivy::query::TermSetQuery;
use tantivy::{Index, IndexWriter, TantivyDocument, TantivyError};

use super::document::{Document, DocumentFields};
use crate::index::folder::lock_error;
use crate::{Error, Result};

const WRITER_BYTES: usize = 256 << 20;
const BATCH_IDS: usize = 4096;
const BATCH_BYTES: usize = 1 << 20;

pub struct Changes {
    writer: IndexWriter,
    fields: DocumentFields,
    /// The batch's documents in their order, but for those that a later change undid.
    added: Vec<Option<TantivyDocument>>,
    /// Each id of the batch, with the place of its document.
    places: HashMap<String, Option<usize>>,
    bytes: usize,
}

impl Changes {
    /// Takes the writer's lock.
    pub fn new(dir: &Path, index: &Index, fields: DocumentFields) -> Result<Changes> {
        let writer = index.writer(WRITER_BYTES).map_err(|cause| match cause {
            TantivyError::LockFailure(cause, _) => lock_error(dir, cause),
            other => Error::index(other),
        })?;
        Ok(Changes { writer, fields, added: Vec::new(), places: HashMap::default(), bytes: 0 })
    }

    pub fn add(&mut self, document: Document) -> Result<()> {
        self.bytes += document.text.len();
        self.added.push(Some(self.fields.write(&document)));
        self.replace(document.id, Some(self.added.len() - 1))
    }

    pub fn delete(&mut self, id: &str) -> Result<()> {
        self.replace(id.to_owned(), None)
    }

    /// Also waits for merges, and frees the lock.
    pub fn commit(mut self) -> Result<()> {
        self.flush().map_err(Error::index)?;
        self.writer.commit().map_err(Error::index)?;
        self.writer.wait_merging_threads().map_err(Error::index)
    }

    fn replace(&mut self, id: String, place: Option<usize>) -> Result<()> {
        if let Some(Some(earlier)) = self.places.insert(id, place) {
            self.added[earlier] = None;
        }
        if self.places.len().max(self.added.len()) >= BATCH_IDS || self.bytes >= BATCH_BYTES {
            self.flush().map_err(Error::index)?;
        }
        Ok(())
    }

    fn flush(&mut self) -> tantivy::Result<()> {
        self.bytes = 0;
        let ids = self.places.drain().map(|(id, _)| self.fields.id_term(&id));
        self.writer.delete_query(Box::new(TermSetQuery::new(ids)))?;
        self.added.drain(..).flatten().try_for_each(|it| self.writer.add_document(it).map(drop))
    }
}
