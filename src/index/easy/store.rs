//! The folder of a [`LinkyIndex`](crate::LinkyIndex) at one commit: tantivy's files and the record
//! of its settings.

use std::fs;
use std::path::{Path, PathBuf};

use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexSettings};

use super::document::DocumentFields;
use super::record;
use crate::index::damage;
use crate::index::folder::{Folder, META_FILE};
use crate::index::stamp::Stamp;
use crate::{Edition, Error, LinkyTokenizer, LinkyTokenizerBuilder, Result, Settings};

pub struct Store {
    pub dir: PathBuf,
    pub index: Index,
    pub fields: DocumentFields,
    /// That of the analysis that built it.
    pub edition: Edition,
    meta: Vec<u8>,
}

/// An index of ours has one tokenizer, so its name is of no use and must not vary.
pub fn tokenizer(settings: &Settings) -> Result<LinkyTokenizer> {
    LinkyTokenizerBuilder::from(settings.clone()).name(Settings::default().name).build()
}

impl Store {
    pub fn exists(dir: &Path) -> bool {
        [META_FILE, record::CURRENT].iter().any(|name| dir.join(name).exists())
    }

    /// A file that a new index in `dir` would have to share the folder with.
    pub fn stranger(dir: &Path) -> Option<PathBuf> {
        let names = dir.read_dir().ok()?.flatten().map(|entry| entry.file_name());
        let is_hidden = |name: &[u8]| name.starts_with(b".") || name == b"lost+found";
        let names =
            names.filter(|it| !is_hidden(it.as_encoded_bytes()) && !record::is_left_over(it));
        names.min().map(PathBuf::from)
    }

    pub fn create(dir: &Path, settings: &Settings) -> Result<()> {
        let tokenizer = tokenizer(settings)?;
        refuse_file(dir)?;
        fs::create_dir_all(dir).map_err(Error::io(dir))?;
        record::write(dir, settings, tokenizer.fingerprint(), || {
            let schema = DocumentFields::schema(&tokenizer);
            Index::create(Folder::open(dir)?, schema, IndexSettings::default())
                .map_err(Error::index)?;
            Ok(())
        })
    }

    pub fn open(dir: &Path) -> Result<Store> {
        let invalid =
            |cause: &dyn std::fmt::Display| Error::Invalid(format!("{}: {cause}", dir.display()));
        if !Store::exists(dir) {
            refuse_file(dir)?;
            dir.join(META_FILE).try_exists().map_err(Error::io(dir))?;
            return Err(invalid(&"no index here; `linky index` makes one"));
        }
        let (meta, index) = (damage::read_meta(dir)?, damage::open(dir)?);
        let fields = DocumentFields::of(&index.schema());
        let fields = fields.ok_or_else(|| invalid(&"not an index made by `linky index`"))?;
        let edition = Edition::of(&index).map_err(|cause| invalid(&cause))?.unwrap_or_default();
        Ok(Store { dir: dir.to_owned(), index, fields, edition, meta })
    }

    /// Whether no commit has come since it was opened.
    pub fn is_current(&self) -> bool {
        fs::read(self.dir.join(META_FILE)).is_ok_and(|meta| meta == self.meta)
    }

    /// The settings that the index remembers.
    pub fn settings(&self) -> Result<Settings> {
        let schema = self.index.schema();
        let stamp = Stamp::of(schema.get_field_entry(self.fields.text));
        let settings = record::read(&self.dir, stamp.map_or("", |stamp| stamp.fingerprint))?;
        Ok(Settings { edition: Some(self.edition), ..settings })
    }

    /// Makes the index remember `settings`, unless its documents were analysed in another way.
    pub fn adopt(&self, settings: &Settings) -> Result<()> {
        let tokenizer = tokenizer(settings)?;
        if tokenizer.register(&self.index) == crate::Freshness::Fresh {
            record::write(&self.dir, settings, tokenizer.fingerprint(), || Ok(()))
        } else if self.index.searchable_segment_ids().map_err(Error::index)?.is_empty() {
            self.rebuild(settings, |_, _| {})
        } else {
            Err(self.refusal(&tokenizer))
        }
    }

    pub fn rebuild(&self, settings: &Settings, progress: impl FnMut(u64, u64)) -> Result<()> {
        let tokenizer = tokenizer(settings)?;
        record::write(&self.dir, settings, tokenizer.fingerprint(), || {
            tokenizer.rebuild(&self.dir, &TokenizerManager::default(), false, progress).map(drop)
        })
    }

    /// Why a tokenizer that did not build the index cannot add to it.
    pub fn refusal(&self, tokenizer: &LinkyTokenizer) -> Error {
        let (name, old, new) = (self.dir.display(), self.edition, tokenizer.edition());
        Error::Invalid(if old == new {
            format!(
                "{name} is stale: it was built with other data, settings or user words, and one \
                 index cannot mix two analyses. Run `linky reindex {name}` with the same options first"
            )
        } else {
            format!(
                "{name} is of edition {old}, and one index cannot mix two. Run \
                 `linky reindex {name} --edition {new}` first"
            )
        })
    }
}

fn refuse_file(dir: &Path) -> Result<()> {
    match dir.is_file() {
        true => Err(Error::Invalid(format!(
            "{}: a file, where an index's folder should be",
            dir.display()
        ))),
        false => Ok(()),
    }
}
