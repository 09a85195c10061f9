//! A folder on disk as tantivy's `Directory`.
//!
//! tantivy's own writes `meta.json` for its owner's eyes only, and creates a lock file even to read.
//!
//! A *pinned* folder has its own `meta.json`, in memory. A reader of it stays at one commit. A writer
//! to it adds segment files, but its commits and merges reach nobody else. It starts with an empty
//! list of managed files, so tantivy deletes no file but those that it has added.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tantivy::directory::error::{DeleteError, LockError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    Directory, DirectoryLock, FileHandle, Lock, MmapDirectory, WatchCallback, WatchHandle, WritePtr,
};
use tantivy::index::SegmentId;

use super::disk;
use super::passing::PassingFile;
use crate::{Error, Result};

pub const META_FILE: &str = "meta.json";
/// tantivy's list of the files that it may delete once no commit needs them.
pub const MANAGED_FILE: &str = ".managed.json";

#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    files: MmapDirectory,
    pin: Option<Arc<Mutex<Pin>>>,
    is_for_writer: bool,
}

#[derive(Debug)]
struct Pin {
    meta: Vec<u8>,
    is_closed: bool,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder> {
        let path = fs::canonicalize(path).map_err(Error::io(path))?;
        let files = MmapDirectory::open(&path).map_err(Error::index)?;
        Ok(Folder { path, files, pin: None, is_for_writer: false })
    }

    /// With this `meta.json`. An empty one is for an index that is about to be created.
    pub fn pinned(path: &Path, meta: &[u8]) -> Result<Folder> {
        let pin = Pin { meta: meta.to_owned(), is_closed: false };
        Ok(Folder { pin: Some(Arc::new(pin.into())), ..Self::open(path)? })
    }

    /// For a writer, whose merges would otherwise map the whole index into memory.
    pub fn for_writer(self) -> Folder {
        Folder { is_for_writer: true, ..self }
    }

    /// Lets no clone of a pinned folder create or delete a file any more. tantivy's merges outlive
    /// their writer, and so its lock.
    pub fn close(&self) {
        self.pin().iter_mut().for_each(|pin| pin.is_closed = true);
    }

    fn pin(&self) -> Option<MutexGuard<'_, Pin>> {
        Some(self.pin.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Keeps the folder from being closed while the guard lives.
    fn permit(&self, name: &Path) -> io::Result<Option<MutexGuard<'_, Pin>>> {
        match self.pin() {
            Some(pin) if pin.is_closed => Err(io::Error::other("the writer has ended")),
            pin => disk::permit(&self.path.join(name)).map(|()| pin),
        }
    }
}

/// Whether tantivy gives such a name to a part of a segment.
pub fn is_segment_file(name: &str) -> bool {
    const PARTS: [&str; 8] = ["idx", "pos", "term", "store", "fast", "fieldnorm", "del", "temp"];
    matches!(
        Vec::from_iter(name.split('.'))[..],
        [id, .., part] if PARTS.contains(&part) && id.len() == 32 && SegmentId::from_uuid_string(id).is_ok()
    )
}

impl Directory for Folder {
    fn atomic_write(&self, path: &Path, data: &[u8]) -> io::Result<()> {
        match (self.pin(), path.to_str()) {
            (Some(mut pin), Some(META_FILE)) => data.clone_into(&mut pin.meta),
            (Some(_), Some(MANAGED_FILE)) => {}
            _ => disk::write_whole(&self.path.join(path), data)?,
        }
        Ok(())
    }

    fn atomic_read(&self, path: &Path) -> Result<Vec<u8>, OpenReadError> {
        match (self.pin(), path.to_str()) {
            (Some(pin), Some(META_FILE)) => Ok(pin.meta.clone()),
            (Some(_), Some(MANAGED_FILE)) => Err(OpenReadError::FileDoesNotExist(path.into())),
            _ => self.files.atomic_read(path),
        }
    }

    /// A pinned folder takes none. Its writer's owner has the lock already, and its reader's owner
    /// starts again if a file of the commit is gone.
    fn acquire_lock(&self, lock: &Lock) -> Result<DirectoryLock, LockError> {
        if self.pin.is_some() { Ok(Box::new(()).into()) } else { self.files.acquire_lock(lock) }
    }

    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        let file = self.files.get_file_handle(path)?;
        Ok(if self.is_for_writer {
            Arc::new(PassingFile::new(&self.path, path, file.len()))
        } else {
            file
        })
    }

    fn open_write(&self, path: &Path) -> Result<WritePtr, OpenWriteError> {
        let refused = |cause| OpenWriteError::wrap_io_error(cause, path.into());
        let _open = self.permit(path).map_err(refused)?;
        self.files.open_write(path)
    }

    fn delete(&self, path: &Path) -> Result<(), DeleteError> {
        let refused =
            |cause| DeleteError::IoError { io_error: Arc::new(cause), filepath: path.into() };
        let _open = self.permit(path).map_err(refused)?;
        self.files.delete(path)
    }

    fn exists(&self, path: &Path) -> Result<bool, OpenReadError> {
        self.files.exists(path)
    }

    fn sync_directory(&self) -> io::Result<()> {
        if self.pin.is_some() { Ok(()) } else { self.files.sync_directory() }
    }

    fn watch(&self, callback: WatchCallback) -> tantivy::Result<WatchHandle> {
        self.files.watch(callback)
    }
}
