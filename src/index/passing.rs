//! A file that is read once from end to end, as by a merge. It is mapped anew every so often,
//! so that what has been read does not stay in the process's memory.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use tantivy::HasLen;
use tantivy::directory::{Directory, FileHandle, MmapDirectory, OwnedBytes};

const BYTES_PER_MAPPING: usize = 256 << 10;

#[derive(Debug)]
pub struct PassingFile {
    folder: PathBuf,
    name: PathBuf,
    len: usize,
    /// The present mapping, and how many bytes have been read through it.
    mapping: Mutex<Option<(Arc<dyn FileHandle>, usize)>>,
}

impl PassingFile {
    pub fn new(folder: &Path, name: &Path, len: usize) -> PassingFile {
        PassingFile { folder: folder.into(), name: name.into(), len, mapping: Mutex::default() }
    }

    /// Through a directory of its own, since one shares the mappings that are still in use.
    fn map(&self) -> io::Result<Arc<dyn FileHandle>> {
        let directory = MmapDirectory::open(&self.folder).map_err(io::Error::other)?;
        directory.get_file_handle(&self.name).map_err(io::Error::other)
    }
}

impl HasLen for PassingFile {
    fn len(&self) -> usize {
        self.len
    }
}

impl FileHandle for PassingFile {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        let mut mapping = self.mapping.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, read) = mapping.take().map_or_else(|| Ok((self.map()?, 0)), io::Result::Ok)?;
        let read = read + range.len();
        let bytes = file.read_bytes(range);
        *mapping = (read < BYTES_PER_MAPPING).then_some((file, read));
        bytes
    }
}
