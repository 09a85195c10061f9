//! The folder of a [`LinkyIndex`](crate::LinkyIndex) at one commit: tantivy's files and the record
//! of its settings.

use std::fs;
use std::path::{Path, PathBuf};

use tantivy::{Index, IndexSettings, ReloadPolicy, Searcher};

use super::columns::Columns;
use super::document::DocumentFields;
use super::record::{self, Stored};
use crate::error::UNTIL_REINDEXED;
use crate::fields::{FieldTypes, Zone};
use crate::index::folder::{Folder, MANAGED_FILE, META_FILE, is_segment_file};
use crate::index::lock::WriteLock;
use crate::index::stamp::Stamp;
use crate::index::{damage, disk, draft};
use crate::{Edition, Error, ErrorKind, LinkyTokenizer, LinkyTokenizerBuilder, Result, Settings};

#[derive(Clone)]
pub struct Store {
    pub dir: PathBuf,
    /// It stays at this commit.
    pub index: Index,
    pub fields: DocumentFields,
    /// That of the analysis that built it.
    pub edition: Edition,
    pub record: Stored,
    /// That of the record, in which the documents' dates were indexed.
    pub zone: Zone,
    /// The bytes of `meta.json`. A blank store has none.
    meta: Vec<u8>,
}

/// An index of ours has one tokenizer, so its name is of no use and must not vary.
pub fn tokenizer(settings: &Settings) -> Result<LinkyTokenizer> {
    record::check_copies(settings)?;
    Zone::new(settings.time_zone.as_deref())?;
    LinkyTokenizerBuilder::from(settings.clone()).name(Settings::default().name).build()
}

impl Store {
    pub fn exists(dir: &Path) -> bool {
        [META_FILE, record::CURRENT].iter().any(|name| dir.join(name).exists())
    }

    /// A file that a new index in `dir` would have to share the folder with. `None` also if the
    /// folder has an index.
    pub fn stranger(dir: &Path) -> Option<PathBuf> {
        let names = dir.read_dir().ok()?.flatten().map(|entry| entry.file_name());
        let is_harmless = |name: &str| {
            let is_hidden = name.starts_with('.') || name == "lost+found";
            is_hidden || draft::is_left_over(name) || record::is_left_over(name)
        };
        let first = names.filter(|name| !is_harmless(&name.to_string_lossy())).min();
        first.filter(|_| !Self::exists(dir)).map(PathBuf::from)
    }

    /// An index without documents, which the folder does not have until it is committed.
    pub fn blank(dir: &Path, tokenizer: &LinkyTokenizer) -> Result<Store> {
        let (folder, schema) = (Folder::pinned(dir, &[])?, DocumentFields::schema(tokenizer));
        let index = Index::create(folder, schema, IndexSettings::default());
        Self::of(dir, index.map_err(Error::index)?, Vec::new())
    }

    /// The last commit, if the folder has an index.
    pub fn find(dir: &Path) -> Result<Option<Store>> {
        if dir.is_file() {
            let cause = "a file, where an index's folder should be";
            return Err(Error::Invalid(format!("{}: {cause}", dir.display())));
        } else if !Store::exists(dir) {
            return dir.join(META_FILE).try_exists().map(|_| None).map_err(Error::io(dir));
        }
        loop {
            let opened = damage::read_meta(dir).and_then(|meta| {
                Ok((damage::open_folder(dir, Folder::pinned(dir, &meta)?)?, meta))
            });
            let (index, meta) = opened.map_err(|cause| unless_foreign(dir, cause))?;
            let store = Self::of(dir, index, meta)?;
            // Otherwise the record may be that of a later commit.
            if store.has_last_meta() {
                return Ok(Some(store));
            }
        }
    }

    pub fn open(dir: &Path) -> Result<Store> {
        let missing = || Error::of_kind(ErrorKind::Missing, format_args!("{}: ", dir.display()));
        Self::find(dir)?.ok_or_else(missing)
    }

    /// Reads the last commit, and starts again if a writer has deleted its files meanwhile.
    pub fn read_last<T>(dir: &Path, read: impl Fn(&Store) -> Result<T>) -> Result<T> {
        loop {
            let store = Self::open(dir)?;
            let outcome = read(&store);
            if outcome.is_ok() || store.is_current() {
                return outcome;
            }
        }
    }

    fn of(dir: &Path, index: Index, meta: Vec<u8>) -> Result<Store> {
        let invalid =
            |cause: &dyn std::fmt::Display| Error::Invalid(format!("{}: {cause}", dir.display()));
        let fields = DocumentFields::of(&index.schema());
        let fields = fields.ok_or_else(|| invalid(&"not an index made by `linky index`"))?;
        if let Some(version) = Columns::other_version(&index.schema()) {
            let cause = format!("its fields have format version {version}; use a later linky");
            return Err(Error::corrupt(&dir.join(META_FILE), cause));
        }
        let edition = Edition::of(&index).map_err(|cause| invalid(&cause))?.unwrap_or_default();
        let record = Stored::read(dir, &meta, &fingerprint(&index, fields));
        // Settings that are lost or wrong are an error for whoever asks for them.
        let zone = record.settings(dir).and_then(|it| Zone::new(it.time_zone.as_deref()));
        let (dir, zone) = (dir.to_owned(), zone.unwrap_or_default());
        Ok(Store { dir, index, fields, edition, record, zone, meta })
    }

    /// Finishes or undoes what a writer has left of a change of settings.
    pub fn settle(lock: &WriteLock) -> Result<()> {
        lock.verify()?;
        record::settle(lock, Self::find(&lock.dir)?.as_ref().map(|store| &store.record))
    }

    pub fn is_blank(&self) -> bool {
        self.meta.is_empty()
    }

    /// Whether it has no documents.
    pub fn is_empty(&self) -> bool {
        self.index.searchable_segment_ids().is_ok_and(|segments| segments.is_empty())
    }

    /// Whether neither documents nor settings have changed since it was opened.
    pub fn is_current(&self) -> bool {
        let record = || Stored::read(&self.dir, &self.meta, &fingerprint(&self.index, self.fields));
        self.has_last_meta() && record() == self.record
    }

    fn has_last_meta(&self) -> bool {
        fs::read(self.dir.join(META_FILE)).is_ok_and(|meta| meta == self.meta)
    }

    pub fn has_settings_of(&self, other: &Store) -> bool {
        self.edition == other.edition && self.record == other.record
    }

    /// The settings that the index remembers.
    pub fn settings(&self) -> Result<Settings> {
        Ok(Settings { edition: Some(self.edition), ..self.record.settings(&self.dir)? })
    }

    /// Each field that its documents have ever had.
    pub fn types(&self, searcher: &Searcher) -> Result<FieldTypes> {
        match self.fields.columns.filter(|_| !self.is_blank()) {
            Some(columns) => columns.types(searcher).map_err(Error::index),
            None => Ok(FieldTypes::default()),
        }
    }

    pub fn searcher(&self) -> Result<Searcher> {
        let reader = self.index.reader_builder().reload_policy(ReloadPolicy::Manual);
        Ok(reader.try_into().map_err(Error::index)?.searcher())
    }

    /// Why the document `id` cannot be added with its fields.
    pub fn refusal_of_fields(&self, id: &str) -> Error {
        let name = self.dir.display();
        Error::Invalid(format!(
            "document {id:?} has fields, and {name} was made by an earlier release. Run \
             `linky reindex {name}` once: it takes no fields {UNTIL_REINDEXED}"
        ))
    }

    pub fn refusal_of_zone(&self) -> Error {
        let name = self.dir.display();
        Error::Invalid(format!(
            "{name} has dates in another time zone. Run `linky reindex {name} --time-zone ZONE`: \
             it keeps its zone {UNTIL_REINDEXED}"
        ))
    }

    /// Why a tokenizer that did not build the index cannot add to it.
    pub fn refusal(&self, tokenizer: &LinkyTokenizer) -> Error {
        let (name, old, new) = (self.dir.display(), self.edition, tokenizer.edition());
        let start = if old == new {
            format!(
                "{name} is stale: it was built with other data, settings or user words. Run \
                 `linky reindex {name}` with the same options first, as "
            )
        } else {
            format!(
                "{name} is of edition {old}. Run `linky reindex {name} --edition {new}` first, as "
            )
        };
        Error::of_kind(ErrorKind::Stale, start)
    }
}

fn fingerprint(index: &Index, fields: DocumentFields) -> String {
    let schema = index.schema();
    Stamp::of(schema.get_field_entry(fields.text)).map_or("", |it| it.fingerprint).to_owned()
}

/// A folder that never had an index is not a damaged one, though a file of it has one's name.
fn unless_foreign(dir: &Path, cause: Error) -> Error {
    let is_trace = |name: String| name == MANAGED_FILE || is_segment_file(&name);
    if !matches!(cause, Error::Corrupt { .. }) || disk::names(dir).any(is_trace) {
        return cause;
    }
    let name = if dir.join(META_FILE).exists() { META_FILE } else { record::CURRENT };
    shared_folder(dir, Path::new(name))
}

/// Why no index is made beside `file`.
pub fn shared_folder(dir: &Path, file: &Path) -> Error {
    Error::Invalid(format!(
        "{}: the folder holds no index but other files, such as {}; name a new or empty one",
        dir.display(),
        file.display()
    ))
}
