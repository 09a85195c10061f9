//! Rebuilds an index from its stored fields.
//!
//! The new index is built in a folder inside the old one. Its segments, whose names are unique,
//! are then copied beside the old ones, and one atomic write of `meta.json` switches over.

mod analyzers;
mod audit;
mod documents;

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use tantivy::directory::{Directory, INDEX_WRITER_LOCK, TerminatingWrite};
use tantivy::index::SegmentId;
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexWriter, TantivyDocument};

use super::damage::{self, Scope};
use super::folder::{META_FILE, lock_error};
use super::ledger;
use crate::{Error, LinkyTokenizer, Result};
use analyzers::Renewed;

const STAGING_FOLDER: &str = "linky-reindex.tmp";
const SEGMENT_EXTENSIONS: [&str; 7] = ["idx", "pos", "term", "store", "fast", "fieldnorm", "del"];
const WRITER_BYTES: usize = 128 << 20;

impl LinkyTokenizer {
    /// Rebuilds the index in `dir` from its stored and fast fields, and returns it with this
    /// tokenizer registered. `others` has the tokenizers of the other fields, fast ones too:
    /// `TokenizerManager::default()` if they are tantivy's own. If it has this tokenizer with
    /// filters on top, under its name or the field's, those are kept. `progress` gets the documents
    /// done and their total.
    ///
    /// It is refused if a field's values or terms would be lost, or a writer is open. After an error or a crash the
    /// index is either the old one or the new one, whole. It needs disk space for two more copies.
    /// Readers keep their searchers. Open the index again to see the new schema, and before any
    /// write: a commit through an older handle makes the index stale.
    pub fn reindex(
        &self,
        dir: impl AsRef<Path>,
        others: &TokenizerManager,
        progress: impl FnMut(u64, u64),
    ) -> Result<Index> {
        // A folder without an index has always given tantivy's own error.
        Index::open_in_dir(&dir).map_err(Error::index)?;
        self.rebuild(dir.as_ref(), others, true, progress)
    }

    /// `may_have_own_terms` says that an application may have put terms into the index that no analyser makes.
    pub(super) fn rebuild(
        &self,
        dir: &Path,
        others: &TokenizerManager,
        may_have_own_terms: bool,
        progress: impl FnMut(u64, u64),
    ) -> Result<Index> {
        let old = damage::open(dir)?;
        documents::check(&old.schema())?;
        let renewed = Renewed::new(self, &old.schema(), others)?;
        let lock = old.directory().acquire_lock(&INDEX_WRITER_LOCK);
        let lock = lock.map_err(|cause| lock_error(dir, cause))?;
        let has_columns = old.schema().fields().any(|(_, field)| !field.is_stored());
        damage::check(dir, if has_columns { Scope::Everything } else { Scope::Documents })?;
        // Damaged terms are lost already.
        if may_have_own_terms && damage::check(dir, Scope::Everything).is_ok() {
            audit::audit(self, &old, &renewed, others)?;
        }
        let staging = dir.join(STAGING_FOLDER);
        remove(&staging)?;
        fs::create_dir(&staging).map_err(Error::io(&staging))?;
        let outcome =
            (Index::builder().schema(renewed.schema.clone()).settings(old.settings().clone()))
                .create_in_dir(&staging)
                .and_then(|new| {
                    renewed.register(&new);
                    copy_documents(&old, &new, progress)?;
                    switch(&old, &new)?;
                    Ok(ledger::restart(&old, self.schema_name())?)
                });
        let removal = remove(&staging);
        outcome.map_err(Error::index).and(removal)?;
        drop(lock);

        let mut index = damage::open(dir)?;
        index.set_tokenizers(others.clone());
        let given = others.get(self.name());
        self.register(&index);
        renewed.register(&index);
        // `others` shares the index's tokenizers, and its filters must stay.
        if let Some(given) = given.filter(|it| self.is_inside(it)) {
            others.register(self.name(), given);
        }
        // If another writer got in first, its next commit removes the old segments.
        if let Ok(writer) = index.writer_with_num_threads::<TantivyDocument>(1, WRITER_BYTES) {
            writer.garbage_collect_files().wait().map_err(Error::index)?;
            remove_orphans(dir, &index.searchable_segment_ids().map_err(Error::index)?)?;
        }
        Ok(index)
    }
}

fn copy_documents(
    old: &Index,
    new: &Index,
    mut progress: impl FnMut(u64, u64),
) -> tantivy::Result<()> {
    let meta = old.load_metas()?;
    let total = meta.segments.iter().map(|segment| u64::from(segment.num_docs())).sum();
    let (mut writer, mut done): (IndexWriter, _) = (new.writer(WRITER_BYTES)?, 0);
    for segment in old.searchable_segments()? {
        documents::for_each(&segment, |_, document| {
            writer.add_document(document)?;
            done += 1;
            progress(done, total);
            Ok(())
        })?;
    }
    let mut commit = writer.prepare_commit()?;
    if let Some(payload) = &meta.payload {
        commit.set_payload(payload);
    }
    commit.commit()?;
    writer.wait_merging_threads()
}

/// Copies through tantivy's directory, which notes the files and so clears them up after a crash.
fn switch(old: &Index, new: &Index) -> tantivy::Result<()> {
    let (from, to) = (new.directory(), old.directory());
    for path in from.list_managed_files() {
        if path != Path::new(META_FILE) && from.exists(&path)? {
            let mut file = to.open_write(&path)?;
            file.write_all(&from.open_read(&path)?.read_bytes()?)?;
            file.terminate()?;
        }
    }
    to.sync_directory()?;
    to.atomic_write(Path::new(META_FILE), &from.atomic_read(Path::new(META_FILE))?)?;
    Ok(to.sync_directory()?)
}

/// Removes the files of dead segments that tantivy no longer lists. A handle keeps the list from
/// when it was opened, so a commit through an old one forgets all that was written since.
fn remove_orphans(dir: &Path, living: &[SegmentId]) -> Result<()> {
    for entry in dir.read_dir().map_err(Error::io(dir))?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if let [id, .., extension] = Vec::from_iter(name.split('.'))[..]
            && SEGMENT_EXTENSIONS.contains(&extension)
            && SegmentId::from_uuid_string(id).is_ok_and(|id| !living.contains(&id))
        {
            // On Windows a reader may still hold it; the next reindexing tries again.
            let _ = fs::remove_file(entry.path());
        }
    }
    Ok(())
}

fn remove(folder: &Path) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(Error::io(folder)(cause)),
        _ => Ok(()),
    }
}
