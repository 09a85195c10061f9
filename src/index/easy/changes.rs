//! The additions and deletions that await a commit.
//!
//! tantivy keeps every delete until the commit, at a kilobyte each. So changes go to it in
//! batches, each with one delete for all of its ids. It also queues 10,000 documents of any size, so
//! a batch waits until few others are still in that queue.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use foldhash::HashMap;
use tantivy::indexer::IndexWriterOptions;
use tantivy::query::TermSetQuery;
use tantivy::schema;
use tantivy::{Index, IndexWriter, TantivyDocument, TantivyError};

use super::document::{Document, DocumentFields};
use crate::index::folder::{Folder, lock_error};
use crate::{Error, Result};

const WRITER_BYTES: usize = 100 << 20;
/// More would each have too little of that, and write many small segments.
const MAX_THREADS: usize = 4;
const BATCH_IDS: usize = 4096;
const BATCH_BYTES: usize = 1 << 20;
const QUEUED_BATCHES: usize = 8;
/// The queue of a writer that has failed never moves.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

pub struct Changes {
    writer: IndexWriter<Queued>,
    fields: DocumentFields,
    /// The batch's documents in their order, but for those that a later change undid.
    added: Vec<Option<TantivyDocument>>,
    /// Each id of the batch, with the place of its document.
    places: HashMap<String, Option<usize>>,
    bytes: usize,
    /// Each is dead once tantivy has finished with the documents of a batch.
    queued: VecDeque<Weak<()>>,
}

struct Queued {
    document: TantivyDocument,
    _batch: Arc<()>,
}

impl schema::Document for Queued {
    type Value<'a> = <TantivyDocument as schema::Document>::Value<'a>;
    type FieldsValuesIter<'a> = <TantivyDocument as schema::Document>::FieldsValuesIter<'a>;

    fn iter_fields_and_values(&self) -> Self::FieldsValuesIter<'_> {
        self.document.iter_fields_and_values()
    }
}

impl Changes {
    /// Takes the writer's lock.
    pub fn new(dir: &Path, opened: &Index, fields: DocumentFields) -> Result<Changes> {
        let mut index = Index::open(Folder::open(dir)?.for_writer()).map_err(Error::index)?;
        index.set_tokenizers(opened.tokenizers().clone());
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
        let options = IndexWriterOptions::builder()
            .num_worker_threads(threads)
            .memory_budget_per_thread(WRITER_BYTES / threads)
            .num_merge_threads(1);
        let writer = index.writer_with_options(options.build()).map_err(|cause| match cause {
            TantivyError::LockFailure(cause, _) => lock_error(dir, cause),
            other => Error::index(other),
        })?;
        Ok(Changes {
            writer,
            fields,
            added: Vec::new(),
            places: HashMap::default(),
            bytes: 0,
            queued: VecDeque::new(),
        })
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
        if self.queued.len() == QUEUED_BATCHES
            && let Some(oldest) = self.queued.pop_front()
        {
            let start = Instant::now();
            while oldest.strong_count() > 0 && start.elapsed() < LONGEST_WAIT {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        let batch = Arc::new(());
        self.queued.push_back(Arc::downgrade(&batch));
        for document in self.added.drain(..).flatten() {
            self.writer.add_document(Queued { document, _batch: batch.clone() })?;
        }
        Ok(())
    }
}
