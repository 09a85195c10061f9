//! The writes that change an index's folder. Tests can make each of them fail.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use crate::Error;

/// Starts the name of a file until it is whole.
pub const PARTIAL_PREFIX: &str = ".linky-partial-";

/// Writes a file whole or not at all, with the permissions of any new file.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = (tempfile::Builder::new().prefix(PARTIAL_PREFIX))
        .make_in(path.with_file_name("."), |partial| File::create_new(partial))?;
    file.write_all(bytes)?;
    file.as_file().sync_data()?;
    permit(path)?;
    file.persist(path)?;
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    permit(to)?;
    fs::rename(from, to)
}

pub fn remove(path: &Path) -> io::Result<()> {
    permit(path)?;
    if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}

/// Makes the names in a folder durable. Windows does that by itself.
pub fn sync(folder: &Path) -> io::Result<()> {
    permit(folder)?;
    if cfg!(windows) { Ok(()) } else { File::open(folder)?.sync_all() }
}

/// The names in a folder that are UTF-8, as all of an index's are.
pub fn names(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}

/// For `map_err`. A commit fails with the same variant whether the write was ours or tantivy's.
pub fn commit_error(path: &Path) -> impl Fn(io::Error) -> Error + '_ {
    move |cause| {
        let cause = io::Error::new(cause.kind(), format!("{}: {cause}", path.display()));
        Error::index(tantivy::TantivyError::from(cause))
    }
}

/// Stands at each write, where a test may make it fail.
#[cfg(not(all(test, feature = "cli")))]
pub fn permit(_: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(all(test, feature = "cli"))]
pub use faults::permit;

#[cfg(all(test, feature = "cli"))]
pub mod faults {
    use std::io;
    use std::ops::Range;
    use std::path::{Path, PathBuf};
    use std::sync::Mutex;

    /// A folder, how many writes it has had, and which of them fail.
    static PLAN: Mutex<Option<(PathBuf, usize, Range<usize>)>> = Mutex::new(None);

    /// Runs `work` while these writes to `folder` fail, and says whether it came to any of them.
    pub fn during<T>(folder: &Path, failing: Range<usize>, work: impl FnOnce() -> T) -> (T, bool) {
        *PLAN.lock().unwrap() = Some((folder.to_owned(), 0, failing));
        let done = work();
        let (_, count, failing) = PLAN.lock().unwrap().take().unwrap();
        (done, count > failing.start)
    }

    pub fn permit(path: &Path) -> io::Result<()> {
        if let Some((folder, count, failing)) = &mut *PLAN.lock().unwrap()
            && path.starts_with(folder)
            && failing.contains(&std::mem::replace(count, *count + 1))
        {
            return Err(io::Error::new(io::ErrorKind::StorageFull, "injected"));
        }
        Ok(())
    }
}
