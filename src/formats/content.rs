//! A file that settings name, or bytes that stand for one.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

#[derive(Clone)]
pub struct Content {
    /// What errors call it.
    pub name: PathBuf,
    pub bytes: Vec<u8>,
}

impl Content {
    pub fn read(path: &Path) -> Result<Content> {
        Ok(Content { name: path.to_owned(), bytes: std::fs::read(path).map_err(Error::io(path))? })
    }

    /// Those of the files, and then the others.
    pub fn gather(files: &[PathBuf], others: Vec<Content>) -> Result<Vec<Content>> {
        files.iter().map(|path| Content::read(path)).chain(others.into_iter().map(Ok)).collect()
    }
}

impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} ({} bytes)", self.name.display(), self.bytes.len())
    }
}
