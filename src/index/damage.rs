//! Opens an index, and says of a damaged file which it is and what to do.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tantivy::directory::error::OpenReadError;
use tantivy::directory::{Directory, ManagedDirectory};
use tantivy::index::SegmentComponent;
use tantivy::{Index, TantivyError};

use super::folder::{Folder, MANAGED_FILE, META_FILE};
use crate::{Error, Result};

const RESTORE: &str =
    "restore the index from a backup, or index the documents again in a new folder";

/// How much of an index to compare with its checksums.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// The smallest files, up to 64 MiB in all. Of the others, only that they are not cut short.
    Quick,
    /// The files that hold the stored documents, from which the others can be rebuilt.
    Documents,
    Everything,
}

/// The list of the last commit's segments.
pub fn read_meta(dir: &Path) -> Result<Vec<u8>> {
    let path = dir.join(META_FILE);
    fs::read(&path).map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => Error::corrupt(&path, format!("the file is missing; {RESTORE}")),
        _ => unreadable(dir, &path, cause),
    })
}

pub fn open(dir: &Path) -> Result<Index> {
    read_meta(dir)?;
    let (folder, managed) = (Folder::open(dir)?, dir.join(MANAGED_FILE));
    if ManagedDirectory::wrap(Box::new(folder.clone())).is_err() {
        fs::read(&managed).map_err(|cause| unreadable(dir, &managed, cause))?;
        let cause = "the file is damaged; delete it, for it only lists files to clear up";
        return Err(Error::corrupt(&managed, cause));
    }
    open_folder(dir, folder)
}

pub fn open_folder(dir: &Path, folder: Folder) -> Result<Index> {
    Index::open(folder).map_err(|cause| match cause {
        TantivyError::DataCorruption(_) => {
            Error::corrupt(&dir.join(META_FILE), format!("the file is damaged; {RESTORE}"))
        }
        other => Error::index(other),
    })
}

/// Fails at the first damaged file, and looks at those that cannot be rebuilt first.
pub fn check(dir: &Path, scope: Scope) -> Result<()> {
    loop {
        let meta = read_meta(dir)?;
        let outcome = check_last_commit(dir, scope);
        // A writer may have deleted the files of the commit that was being checked.
        if outcome.is_ok() || read_meta(dir)? == meta {
            return outcome;
        }
    }
}

fn check_last_commit(dir: &Path, scope: Scope) -> Result<()> {
    // An index of its own, which maps only one file at a time.
    let index = open(dir)?;
    let mut files = Vec::<(bool, u64, PathBuf)>::new();
    for segment in index.searchable_segment_metas().map_err(Error::index)? {
        use SegmentComponent::*;
        let documents = [Store].into_iter().chain(segment.has_deletes().then_some(Delete));
        let derived = [Terms, Postings, Positions, FieldNorms, FastFields];
        for (is_derived, part) in
            documents.map(|it| (false, it)).chain(derived.map(|it| (true, it)))
        {
            let name = segment.relative_path(part);
            let bytes = dir.join(&name).metadata().map_or(0, |file| file.len());
            files.extend(
                (!is_derived || scope != Scope::Documents).then_some((is_derived, bytes, name)),
            );
        }
    }
    files.sort_by_key(|&(_, bytes, _)| bytes);
    let mut budget: u64 = if scope == Scope::Quick { 64 << 20 } else { u64::MAX };
    let mut faults = Vec::new();
    for (is_derived, bytes, name) in files {
        let is_read = budget.checked_sub(bytes).map(|rest| budget = rest).is_some();
        let fault = fault(dir, index.directory(), &name, is_read)?;
        faults.extend(fault.map(|fault| (is_derived, name, fault)));
    }
    let Some((is_derived, name, fault)) = faults.into_iter().min() else { return Ok(()) };
    let remedy = match is_derived {
        true => &format!("`linky reindex {}` rebuilds it from the stored documents", dir.display()),
        false => RESTORE,
    };
    Err(Error::corrupt(&dir.join(name), format!("the file is {fault}; {remedy}")))
}

fn fault(
    dir: &Path,
    files: &ManagedDirectory,
    name: &Path,
    is_read: bool,
) -> Result<Option<&'static str>> {
    /// tantivy panics on a file that is shorter than the end of its footer.
    const FOOTER_BYTES: u64 = 8;
    let path = dir.join(name);
    match File::open(&path).and_then(|file| file.metadata()) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(Some("missing")),
        Err(cause) => return Err(unreadable(dir, &path, cause)),
        Ok(file) if file.len() < FOOTER_BYTES => return Ok(Some("damaged")),
        Ok(_) => {}
    }
    Ok(match files.open_read(name) {
        Err(OpenReadError::IncompatibleIndex(_)) => Some("of another version of tantivy"),
        Ok(_) if !is_read || files.validate_checksum(name).unwrap_or(false) => None,
        _ => Some("damaged"),
    })
}

/// Release 0.1 left some files readable by their owner alone.
fn unreadable(dir: &Path, path: &Path, cause: io::Error) -> Error {
    let advice = format!("{cause}; its owner can share it with `chmod -R a+rX {}`", dir.display());
    Error::io(path)(match cause.kind() {
        ErrorKind::PermissionDenied => io::Error::new(cause.kind(), advice),
        _ => cause,
    })
}
