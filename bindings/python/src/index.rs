//! An index that threads can share. Searches use a snapshot, so they and the writer never wait for
//! each other. Every call releases the GIL before it waits for a lock.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use tantivy_linky::opensearch::ClusterIndex;
use tantivy_linky::{Document, Error, LinkyIndex};

use crate::connection::Connection;
use crate::error::Result;
use crate::fields::{Filter, Values, values};
use crate::files::{self, Outcome};
use crate::gate::{BRIEF, LONG};
use crate::handle::Handle;
use crate::request::Request;
use crate::results::Results;
use crate::settings;

#[derive(FromPyObject)]
enum Place {
    Cluster(Py<Connection>),
    Folder(PathBuf),
}

#[pyclass(frozen, weakref, module = "tantivy_linky._native")]
pub struct Index {
    /// `None` in a cluster.
    path: Option<PathBuf>,
    /// The handle with the uncommitted changes, if there are any.
    writer: Mutex<Option<Handle>>,
    /// What searches see. It is locked only to be cloned or replaced.
    snapshot: Mutex<Arc<Handle>>,
    /// Held while the next snapshot is made, so that no older one replaces a newer.
    renewal: Mutex<()>,
}

#[pymethods]
impl Index {
    /// Opens an index, and makes the `changes` to its settings. If there is none, it makes one with
    /// the settings `new`, or without those fails.
    #[new]
    fn new(py: Python, place: Place, changes: Option<&str>, new: Option<&str>) -> Result<Index> {
        let new = new.map(settings::from_json).transpose()?;
        let amend = |remembered: Option<_>| {
            settings::amended(
                &remembered.or(new.clone()).unwrap_or_default(),
                changes.unwrap_or("{}"),
            )
        };
        let index = LONG.detach(py, || match &place {
            Place::Folder(path) => match changes {
                None if new.is_some() => LinkyIndex::open_or_create(path),
                None => LinkyIndex::open(path),
                Some(_) => LinkyIndex::open_amending(path, amend),
            }
            .map(|index| Handle::Folder(index.into())),
            Place::Cluster(connection) => match (changes, &connection.get().0) {
                (None, at) if new.is_some() => ClusterIndex::open_or_create(at),
                (None, at) => ClusterIndex::open(at),
                (Some(_), at) if new.is_some() => ClusterIndex::open_amending(at, amend),
                (Some(_), at) => {
                    ClusterIndex::open(at).and_then(|_| ClusterIndex::open_amending(at, amend))
                }
            }
            .map(|index| Handle::Cluster(index.into())),
        })?;
        let path = if let Place::Folder(path) = place { Some(path) } else { None };
        let (writer, renewal) = Default::default();
        Ok(Index { path, writer, snapshot: Arc::new(index).into(), renewal })
    }

    /// Commits, and rebuilds the index with these changes to its settings.
    fn reindex(&self, py: Python, changes: &str) -> Result<()> {
        let path = self.path.as_ref().ok_or_else(|| only_in_a_folder("reindex"))?;
        Ok(LONG.interruptibly(py, |stop| {
            let mut writer = lock(&self.writer);
            self.commit_locked(&mut writer)?;
            let amend =
                |remembered: tantivy_linky::Result<_>| settings::amended(&remembered?, changes);
            let rebuilt = LinkyIndex::reindex_amending(path, amend, |_, _| go_on(stop))?;
            self.show(Handle::Folder(rebuilt.into()));
            Ok::<_, Error>(())
        })??)
    }

    /// Commits, and then adds and commits the documents of some files.
    fn add_files(&self, py: Python, options: files::Options) -> Result<Outcome> {
        let files = options.files()?;
        Ok(LONG.interruptibly(py, |stop| {
            let mut writer = lock(&self.writer);
            self.commit_locked(&mut writer)?;
            let mut index = self.snapshot().snapshot();
            let report = files.add_to_with(&mut *index, |_| go_on(stop));
            self.show(index.snapshot());
            report.map(files::outcome)
        })??)
    }

    fn add(
        &self,
        py: Python,
        id: String,
        text: String,
        title: Option<String>,
        fields: Values,
    ) -> Result<()> {
        let mut document = Document::new(id, text);
        document.title = title;
        document.fields.extend(fields.into_iter().map(|(name, value)| (name, value.0)));
        Ok(self.write(py, |index| index.add_document(document))?)
    }

    fn delete(&self, py: Python, id: &str) -> Result<()> {
        Ok(self.write(py, |index| index.delete(id))?)
    }

    fn commit(&self, py: Python) -> Result<()> {
        Ok(LONG.detach(py, || self.commit_locked(&mut lock(&self.writer)))?)
    }

    fn rollback(&self, py: Python) {
        LONG.detach(py, || *lock(&self.writer) = None);
    }

    /// It does not wait, and says no while another thread writes.
    fn has_changes(&self) -> bool {
        self.writer.try_lock().is_ok_and(|writer| writer.is_some())
    }

    fn reload(&self, py: Python) -> Result<()> {
        Ok(BRIEF.detach(py, || {
            let _turn = lock(&self.renewal);
            self.replace_snapshot(self.snapshot().snapshot())
        })?)
    }

    fn search(&self, py: Python, request: &Request) -> Result<Results> {
        let found = self.read(py, |index| index.search_for(&request.0))?;
        Ok(Results::new(found, self.path.is_none()))
    }

    /// The title, the text and the fields.
    fn get(&self, py: Python, id: &str) -> Result<Option<(Option<String>, String, Values)>> {
        Ok(self.read(py, |index| index.get(id))?.map(|it| (it.title, it.text, values(&it.fields))))
    }

    fn complete(
        &self,
        py: Python,
        prefix: &str,
        limit: usize,
        filter: Option<&Filter>,
    ) -> Result<Vec<(String, u64)>> {
        let found = self.read(py, |index| match filter {
            Some(filter) => index.complete_within(prefix, limit, &filter.0),
            None => index.complete(prefix, limit),
        })?;
        Ok(found.into_iter().map(|it| (it.text, it.documents)).collect())
    }

    fn len(&self, py: Python) -> Result<usize> {
        Ok(self.read(py, |index| index.count())?)
    }

    fn contains(&self, py: Python, id: &str) -> Result<bool> {
        Ok(self.read(py, |index| index.contains(id))?)
    }

    fn settings(&self, py: Python) -> Result<String> {
        settings::to_json(&self.read(py, Handle::settings)?)
    }

    fn is_stale(&self, py: Python) -> bool {
        self.read(py, |index| !index.is_fresh())
    }

    fn check(&self, py: Python) -> Result<()> {
        Ok(LONG.detach(py, || match &*self.snapshot() {
            Handle::Folder(index) => index.check(),
            Handle::Cluster(_) => Err(only_in_a_folder("check")),
        })?)
    }
}

impl Index {
    fn snapshot(&self) -> Arc<Handle> {
        lock(&self.snapshot).clone()
    }

    fn read<T: Send>(&self, py: Python, work: impl FnOnce(&Handle) -> T + Send) -> T {
        BRIEF.detach(py, || work(&self.snapshot()))
    }

    fn write(
        &self,
        py: Python,
        change: impl FnOnce(&mut Handle) -> tantivy_linky::Result<()> + Send,
    ) -> tantivy_linky::Result<()> {
        LONG.detach(py, || match &mut *lock(&self.writer) {
            Some(writer) => change(writer),
            none => {
                let mut writer = self.snapshot().snapshot();
                change(&mut writer)?;
                // The first change catches up with other writers.
                self.show(none.insert(writer).snapshot());
                Ok(())
            }
        })
    }

    fn commit_locked(&self, writer: &mut Option<Handle>) -> tantivy_linky::Result<()> {
        writer.iter_mut().try_for_each(|index| index.commit())?;
        writer.take().into_iter().for_each(|committed| self.show(committed));
        Ok(())
    }

    /// Lets searches see what the writer does, or a later commit.
    fn show(&self, index: Handle) {
        let _turn = lock(&self.renewal);
        // The write has succeeded, and the next `reload` reports what is wrong with a later one.
        let _ = self.replace_snapshot(index);
    }

    fn replace_snapshot(&self, mut next: Handle) -> tantivy_linky::Result<()> {
        let outcome = next.reload();
        // Closing the old one's files takes a while, so that happens after the lock is freed.
        let _old = std::mem::replace(&mut *lock(&self.snapshot), Arc::new(next));
        outcome
    }
}

fn only_in_a_folder(method: &str) -> Error {
    Error::Invalid(format!("`{method}` works only on an index in a folder"))
}

fn go_on(stop: &AtomicBool) -> tantivy_linky::Result<()> {
    if stop.load(SeqCst) { Err(Error::Invalid("stopped".into())) } else { Ok(()) }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
