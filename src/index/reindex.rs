//! Rebuilds an index from its stored fields.
//!
//! The new index is built in a folder inside the old one. Its segments, whose names are unique,
//! are then copied beside the old ones, and one atomic write of `meta.json` switches over.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use tantivy::directory::{Directory, INDEX_WRITER_LOCK, TerminatingWrite};
use tantivy::fastfield::AliveBitSet;
use tantivy::index::{SegmentComponent, SegmentId};
use tantivy::schema::{FieldEntry, FieldType, Schema};
use tantivy::store::StoreReader;
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexWriter, TantivyDocument};

use super::folder::{META_FILE, lock_error};
use super::stamp::indexing;
use super::{damage, ledger};
use crate::{Error, LinkyTokenizer, Result};

const STAGING_FOLDER: &str = "linky-reindex.tmp";
const SEGMENT_EXTENSIONS: [&str; 7] = ["idx", "pos", "term", "store", "fast", "fieldnorm", "del"];
const WRITER_BYTES: usize = 128 << 20;

impl LinkyTokenizer {
    /// Rebuilds the index in `dir` from its stored fields, and returns it with this tokenizer
    /// registered. `others` has the tokenizers of the other fields: `TokenizerManager::default()`
    /// if they are tantivy's own. `progress` gets the documents done and their total.
    ///
    /// It is refused if a field is not stored or a writer is open. After an error or a crash the
    /// index is either the old one or the new one, whole. It needs disk space for two more copies.
    /// Readers keep their searchers. Open the index again to see the new schema, and before any
    /// write: a commit through an older handle makes the index stale.
    pub fn reindex(
        &self,
        dir: impl AsRef<Path>,
        others: &TokenizerManager,
        progress: impl FnMut(u64, u64),
    ) -> Result<Index> {
        let dir = dir.as_ref();
        // A folder without an index has always given tantivy's own error.
        Index::open_in_dir(dir).map_err(Error::index)?;
        let old = damage::open(dir)?;
        damage::check(dir, damage::Scope::Documents)?;
        let schema = self.renewed(&old.schema())?;
        let lock = old.directory().acquire_lock(&INDEX_WRITER_LOCK);
        let lock = lock.map_err(|cause| lock_error(dir, cause))?;
        let staging = dir.join(STAGING_FOLDER);
        remove(&staging)?;
        fs::create_dir(&staging).map_err(Error::io(&staging))?;
        let outcome = (Index::builder().schema(schema).settings(old.settings().clone()))
            .tokenizers(others.clone())
            .create_in_dir(&staging)
            .and_then(|new| {
                self.register(&new);
                copy_documents(&old, &new, progress)?;
                switch(&old, &new)?;
                Ok(ledger::restart(&old, self.schema_name())?)
            });
        let removal = remove(&staging);
        outcome.map_err(Error::index).and(removal)?;
        drop(lock);

        let mut index = damage::open(dir)?;
        index.set_tokenizers(others.clone());
        self.register(&index);
        // If another writer got in first, its next commit removes the old segments.
        if let Ok(writer) = index.writer_with_num_threads::<TantivyDocument>(1, WRITER_BYTES) {
            writer.garbage_collect_files().wait().map_err(Error::index)?;
            remove_orphans(dir, &index.searchable_segment_ids().map_err(Error::index)?)?;
        }
        Ok(index)
    }

    /// The same schema with this tokenizer's fingerprint.
    fn renewed(&self, old: &Schema) -> Result<Schema> {
        let mut schema = Schema::builder();
        for (_, field) in old.fields() {
            if !field.is_stored() {
                return Err(Error::Invalid(format!(
                    "field `{}` is not stored, so reindexing would lose it; index the source documents again",
                    field.name()
                )));
            }
            let renamed = indexing(field).filter(|_| self.serves(field));
            let renamed = renamed.map(|old| old.clone().set_tokenizer(&self.schema_name()));
            let kind = match (field.field_type().clone(), renamed) {
                (FieldType::Str(text), Some(new)) => FieldType::Str(text.set_indexing_options(new)),
                (FieldType::JsonObject(json), Some(new)) => {
                    FieldType::JsonObject(json.set_indexing_options(new))
                }
                (kind, _) => kind,
            };
            schema.add_field(FieldEntry::new(field.name().to_owned(), kind));
        }
        match old.fields().any(|(_, field)| self.serves(field)) {
            true => Ok(schema.build()),
            false => Err(Error::Invalid(format!("no field has the tokenizer `{}`", self.name()))),
        }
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
        // Only these two files are read, so that damage to the others is mended.
        let alive = match segment.meta().has_deletes() {
            true => Some(segment.open_read(SegmentComponent::Delete)?.read_bytes()?),
            false => None,
        };
        let store = StoreReader::open(segment.open_read(SegmentComponent::Store)?, 1)?;
        for document in store.iter(alive.map(AliveBitSet::open).as_ref()) {
            writer.add_document(document?)?;
            done += 1;
            progress(done, total);
        }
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
