//! The right to change an index. It is tantivy's own lock file, so it also keeps out an
//! application's `IndexWriter`.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fs4::fs_std::FileExt;
use tantivy::directory::INDEX_WRITER_LOCK;

use crate::{Error, ErrorKind, Result};

#[derive(Debug)]
pub struct WriteLock {
    pub dir: PathBuf,
    file: File,
    process: u32,
}

impl WriteLock {
    /// Fails at once if another writer has it.
    pub fn take(dir: &Path) -> Result<Arc<WriteLock>> {
        let unwritable = |cause: io::Error| {
            let message = format!("cannot write to the index: {cause}");
            Error::io(dir)(io::Error::new(cause.kind(), message))
        };
        let path = dir.join(&INDEX_WRITER_LOCK.filepath);
        let file = File::options().write(true).create(true).truncate(false).open(path);
        let file = file.map_err(unwritable)?;
        if !FileExt::try_lock_exclusive(&file).map_err(unwritable)? {
            return Err(Error::of_kind(ErrorKind::Locked, format_args!("{}: ", dir.display())));
        }
        Ok(Arc::new(WriteLock { dir: dir.to_owned(), file, process: std::process::id() }))
    }

    /// Whether this process only has a copy of it, from a `fork`.
    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    /// Fails if the lock keeps nobody out any more, as when the folder was deleted and made again.
    pub fn verify(&self) -> Result<()> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            let path = self.dir.join(&INDEX_WRITER_LOCK.filepath);
            let [held, named] = [self.file.metadata(), path.metadata()]
                .map(|file| file.ok().map(|file| (file.dev(), file.ino())));
            if held != named {
                let cause = "the folder or its lock was removed while changes were pending";
                return Err(Error::Invalid(format!("{}: {cause}", self.dir.display())));
            }
        }
        Ok(())
    }
}

impl Drop for WriteLock {
    /// Closing the file would not do: the lock lasts while any forked child has it open.
    fn drop(&mut self) {
        if !self.is_inherited() {
            let _ = FileExt::unlock(&self.file);
        }
    }
}
