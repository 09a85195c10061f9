//! The next state of an index, which nobody sees until it is published.
//!
//! tantivy writes the new segments beside the old ones, but its `meta.json` stays in memory. One
//! atomic write of that file publishes everything. So whatever fails before it has changed nothing,
//! and has at most left files that no commit names. The next draft removes those.

use std::collections::HashSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tantivy::directory::{Directory, META_LOCK};
use tantivy::schema::Schema;
use tantivy::{Index, IndexSettings};

use super::damage;
use super::disk::{self, PARTIAL_PREFIX, commit_error};
use super::folder::{Folder, MANAGED_FILE, META_FILE, is_segment_file};
use super::lock::WriteLock;
use crate::{Error, Result};

/// Where earlier releases built a new index.
const STAGING_FOLDER: &str = "linky-reindex.tmp";

pub struct Draft {
    pub index: Index,
    pub lock: Arc<WriteLock>,
    folder: Folder,
    /// What the folder had when the draft began.
    base: Commit,
}

/// A `meta.json` and the files that it names. A folder without an index has neither.
#[derive(Default)]
struct Commit {
    meta: Vec<u8>,
    files: HashSet<PathBuf>,
}

impl Commit {
    fn of(index: &Index) -> tantivy::Result<Commit> {
        let meta = index.directory().atomic_read(Path::new(META_FILE))?;
        Ok(Commit { meta, files: index.load_metas()?.list_segment_files() })
    }
}

impl Draft {
    /// Starts from the last commit.
    pub fn next(lock: &Arc<WriteLock>) -> Result<Draft> {
        let folder = Folder::pinned(&lock.dir, &damage::read_meta(&lock.dir)?)?.for_writer();
        Self::new(lock, damage::open_folder(&lock.dir, folder.clone())?, folder)
    }

    /// Starts without documents, to take the place of whatever index the folder has.
    pub fn anew(lock: &Arc<WriteLock>, schema: Schema, settings: IndexSettings) -> Result<Draft> {
        let folder = Folder::pinned(&lock.dir, &[])?.for_writer();
        let index = Index::create(folder.clone(), schema, settings).map_err(Error::index)?;
        Self::new(lock, index, folder)
    }

    fn new(lock: &Arc<WriteLock>, index: Index, folder: Folder) -> Result<Draft> {
        lock.verify()?;
        let base = match published_meta(&lock.dir)?.is_empty() {
            true => Commit::default(),
            false => Commit::of(&damage::open(&lock.dir)?).map_err(Error::index)?,
        };
        // A failed commit's file of deletions has the very name that its repetition will want.
        sweep(&lock.dir, &base.files)?;
        Ok(Draft { index, lock: lock.clone(), folder, base })
    }

    /// Makes the draft the folder's index, durably. Just before, `prepare` gets the new `meta.json`,
    /// and may still call it off.
    pub fn publish(&self, prepare: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
        let (dir, next) = (&self.lock.dir, Commit::of(&self.index).map_err(Error::index)?);
        self.folder.close();
        self.lock.verify()?;
        let mut files = &self.base.files | &next.files;
        // A merge that ran out of room has left no room for what follows.
        sweep(dir, &files)?;
        prepare(&next.meta)?;
        if next.meta != self.base.meta {
            files.retain(|name| dir.join(name).exists());
            files.insert(META_FILE.into());
            let list = serde_json::to_vec(&files).map_err(Error::index)?;
            disk::write_whole(&dir.join(MANAGED_FILE), &list)
                .and_then(|()| disk::sync(dir))
                .and_then(|()| disk::write_whole(&dir.join(META_FILE), &next.meta))
                .map_err(commit_error(dir))?;
        }
        disk::sync(dir).map_err(|cause| {
            let message = format!("the changes are made, but may not outlast a power cut: {cause}");
            commit_error(dir)(std::io::Error::new(cause.kind(), message))
        })
    }

    /// Removes the files of the draft, or if it was published those that it has replaced.
    fn clear_up(&self) -> Result<()> {
        self.folder.close();
        self.lock.verify()?;
        let own = Commit::of(&self.index).map_err(Error::index)?;
        let meta = published_meta(&self.lock.dir)?;
        let published = [&self.base, &own].into_iter().find(|commit| commit.meta == meta);
        published.map_or(Ok(()), |commit| sweep(&self.lock.dir, &commit.files))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.lock.is_inherited() {
            // What stays does no harm, and the next draft tries again.
            let _ = self.clear_up();
        }
    }
}

/// Whether a file of this name may be left over from a draft.
pub fn is_left_over(name: &str) -> bool {
    is_segment_file(name) || name.starts_with(PARTIAL_PREFIX) || name == STAGING_FOLDER
}

fn published_meta(dir: &Path) -> Result<Vec<u8>> {
    match fs::read(dir.join(META_FILE)) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        meta => meta.map_err(commit_error(dir)),
    }
}

fn sweep(dir: &Path, kept: &HashSet<PathBuf>) -> Result<()> {
    let is_dead = |name: &String| is_left_over(name) && !kept.contains(Path::new(name));
    let dead = Vec::from_iter(disk::names(dir).filter(is_dead));
    if !dead.is_empty() {
        // No power cut may bring back a commit that needs them, and no reader may be opening one.
        disk::sync(dir).map_err(commit_error(dir))?;
        let _readers = Folder::open(dir)?.acquire_lock(&META_LOCK);
        // On Windows a reader may still hold one.
        dead.iter().for_each(|name| _ = disk::remove(&dir.join(name)));
    }
    Ok(())
}
