//! A folder on disk as tantivy's `Directory`, fit to be shared.
//!
//! tantivy's own writes `meta.json` for its owner's eyes only, and creates a lock file even to read.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tantivy::directory::error::{DeleteError, LockError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    Directory, DirectoryLock, FileHandle, Lock, META_LOCK, MmapDirectory, WatchCallback,
    WatchHandle, WritePtr,
};

use super::passing::PassingFile;
use crate::{Error, Result};

pub const META_FILE: &str = "meta.json";

#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    files: MmapDirectory,
    is_for_writer: bool,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Folder> {
        let path = fs::canonicalize(path).map_err(Error::io(path))?;
        Ok(Folder {
            files: MmapDirectory::open(&path).map_err(Error::index)?,
            path,
            is_for_writer: false,
        })
    }

    /// For a writer, whose merges would otherwise map the whole index into memory.
    pub fn for_writer(self) -> Folder {
        Folder { is_for_writer: true, ..self }
    }
}

/// Writes a file whole or not at all, with the permissions of any new file.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = tempfile::Builder::new()
        .make_in(path.with_file_name("."), |partial| File::create_new(partial))?;
    file.write_all(bytes)?;
    file.as_file().sync_data()?;
    file.persist(path)?;
    Ok(())
}

/// Says why a writer could not have the index.
pub fn lock_error(dir: &Path, cause: LockError) -> Error {
    match cause {
        LockError::LockBusy => {
            Error::Invalid(format!("{}: another writer has the index open", dir.display()))
        }
        LockError::IoError(cause) => {
            let cause = io::Error::new(cause.kind(), format!("cannot write to the index: {cause}"));
            Error::io(dir)(cause)
        }
    }
}

impl Directory for Folder {
    fn atomic_write(&self, path: &Path, data: &[u8]) -> io::Result<()> {
        write_whole(&self.path.join(path), data)
    }

    /// A reader that may not write goes without its lock, which only keeps a writer from deleting
    /// the files of an old commit while they are being opened.
    fn acquire_lock(&self, lock: &Lock) -> Result<DirectoryLock, LockError> {
        use ErrorKind::{PermissionDenied, ReadOnlyFilesystem};
        match self.files.acquire_lock(lock) {
            Err(LockError::IoError(cause))
                if lock.filepath == META_LOCK.filepath
                    && matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem) =>
            {
                Ok(Box::new(()).into())
            }
            other => other,
        }
    }

    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        let file = self.files.get_file_handle(path)?;
        Ok(if self.is_for_writer {
            Arc::new(PassingFile::new(&self.path, path, file.len()))
        } else {
            file
        })
    }

    fn delete(&self, path: &Path) -> Result<(), DeleteError> {
        self.files.delete(path)
    }

    fn exists(&self, path: &Path) -> Result<bool, OpenReadError> {
        self.files.exists(path)
    }

    fn open_write(&self, path: &Path) -> Result<WritePtr, OpenWriteError> {
        self.files.open_write(path)
    }

    fn atomic_read(&self, path: &Path) -> Result<Vec<u8>, OpenReadError> {
        self.files.atomic_read(path)
    }

    fn sync_directory(&self) -> io::Result<()> {
        self.files.sync_directory()
    }

    fn watch(&self, callback: WatchCallback) -> tantivy::Result<WatchHandle> {
        self.files.watch(callback)
    }
}
