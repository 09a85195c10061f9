//! tantivy's writer, at work on a [`Draft`].
//!
//! tantivy queues 10,000 documents of any size, and indexes them all even when it is dropped. This
//! one keeps the queue short, and passes over the rest of it when it is dropped.

use std::iter::Take;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::{Duration, Instant};

use tantivy::indexer::IndexWriterOptions;
use tantivy::query::TermSetQuery;
use tantivy::schema::{Document, Value};
use tantivy::{IndexWriter, TantivyDocument, Term};

use super::draft::Draft;
use crate::{Error, Result};

const WRITER_BYTES: usize = 100 << 20;
/// More would each have too little of that, and write many small segments.
const MAX_THREADS: usize = 4;
const QUEUE_BYTES: usize = 2 << 20;
/// The queue of a writer that has failed never moves.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

pub struct Writer {
    /// `None` once it has committed.
    inner: Option<IndexWriter<Queued>>,
    queue: Arc<Queue>,
    draft: Draft,
}

#[derive(Default)]
struct Queue {
    bytes: AtomicUsize,
    is_abandoned: AtomicBool,
}

struct Queued {
    document: TantivyDocument,
    bytes: usize,
    queue: Arc<Queue>,
}

impl Document for Queued {
    type Value<'a> = <TantivyDocument as Document>::Value<'a>;
    type FieldsValuesIter<'a> = Take<<TantivyDocument as Document>::FieldsValuesIter<'a>>;

    fn iter_fields_and_values(&self) -> Self::FieldsValuesIter<'_> {
        let count = if self.queue.is_abandoned.load(Relaxed) { 0 } else { usize::MAX };
        self.document.iter_fields_and_values().take(count)
    }
}

impl Drop for Queued {
    fn drop(&mut self) {
        self.queue.bytes.fetch_sub(self.bytes, Relaxed);
    }
}

impl Writer {
    pub fn new(draft: Draft) -> Result<Writer> {
        let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS);
        let options = IndexWriterOptions::builder()
            .num_worker_threads(threads)
            .memory_budget_per_thread(WRITER_BYTES / threads)
            .num_merge_threads(1);
        let inner = draft.index.writer_with_options(options.build()).map_err(Error::index)?;
        // The first operation gets the last commit's number, and merges take it for part of that.
        inner.run([]).map_err(Error::index)?;
        Ok(Writer { inner: Some(inner), queue: Arc::default(), draft })
    }

    pub fn add(&self, document: TantivyDocument) -> Result<()> {
        let start = Instant::now();
        while self.queue.bytes.load(Relaxed) > QUEUE_BYTES && start.elapsed() < LONGEST_WAIT {
            std::thread::sleep(Duration::from_millis(1));
        }
        let texts = document.field_values().filter_map(|(_, value)| value.as_str());
        // However large the documents are, there is room for two a thread.
        let bytes = texts.map(str::len).sum::<usize>().min(QUEUE_BYTES / MAX_THREADS / 2);
        self.queue.bytes.fetch_add(bytes, Relaxed);
        let queued = Queued { document, bytes, queue: self.queue.clone() };
        self.inner().add_document(queued).map(drop).map_err(Error::index)
    }

    /// tantivy keeps each call until the commit, at a kilobyte each, so give it many terms.
    pub fn delete(&self, terms: impl Iterator<Item = Term>) -> Result<()> {
        let query = Box::new(TermSetQuery::new(terms));
        self.inner().delete_query(query).map(drop).map_err(Error::index)
    }

    /// Commits, waits for the merges, and then does as [`Draft::publish`].
    pub fn publish(
        mut self,
        payload: Option<&str>,
        prepare: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<()> {
        if let Some(mut inner) = self.inner.take() {
            let mut commit = inner.prepare_commit().map_err(Error::index)?;
            payload.into_iter().for_each(|payload| commit.set_payload(payload));
            commit.commit().and_then(|_| inner.wait_merging_threads()).map_err(Error::index)?;
        }
        self.draft.publish(prepare)
    }

    fn inner(&self) -> &IndexWriter<Queued> {
        self.inner.as_ref().expect("only `publish` takes it, and that ends the writer")
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.queue.is_abandoned.store(true, Relaxed);
        if self.draft.lock.is_inherited() {
            // It would wait for threads that only the parent process has.
            std::mem::forget(self.inner.take());
        }
    }
}
