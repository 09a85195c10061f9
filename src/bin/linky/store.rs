//! An index folder: tantivy's files, the settings in `linky.json`, and in `linky-files/` a copy of
//! each file that the settings name.
//!
//! New settings are first written to `linky.next.json`, and count from the moment that the schema
//! has their fingerprint. So no crash leaves an index with the wrong settings.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use tantivy::Index;
use tantivy::schema::{Field, FieldType, STORED, STRING, Schema};
use tantivy_linky::{Freshness, LinkyTokenizer, LinkyTokenizerBuilder, Settings};

const FORMAT_VERSION: u32 = 1;
const CURRENT: &str = "linky.json";
const NEXT: &str = "linky.next.json";
const FILES: &str = "linky-files";

#[derive(Serialize, Deserialize)]
struct Record<S> {
    version: u32,
    fingerprint: String,
    settings: S,
}

pub struct Store {
    pub dir: PathBuf,
    pub index: Index,
    pub id: Field,
    pub title: Field,
    pub text: Field,
}

pub fn build(settings: &Settings) -> Result<LinkyTokenizer> {
    Ok(LinkyTokenizerBuilder::from(settings.clone()).build()?)
}

impl Store {
    pub fn exists(dir: &Path) -> bool {
        dir.join("meta.json").exists()
    }

    pub fn create(dir: &Path, settings: &Settings, tokenizer: &LinkyTokenizer) -> Result<Store> {
        let name = || dir.display().to_string();
        fs::create_dir_all(dir).with_context(name)?;
        let mut schema = Schema::builder();
        schema.add_text_field("id", STRING | STORED);
        schema.add_text_field("title", tokenizer.text_options() | STORED);
        schema.add_text_field("text", tokenizer.text_options() | STORED);
        with_new_settings(dir, settings, tokenizer, || {
            Index::create_in_dir(dir, schema.build()).with_context(name)
        })?;
        Store::open(dir)
    }

    pub fn open(dir: &Path) -> Result<Store> {
        let name = dir.display();
        ensure!(Store::exists(dir), "{name}: no index here; `linky index` makes one");
        let index = Index::open_in_dir(dir).with_context(|| name.to_string())?;
        let field = |field| {
            let found = index.schema().get_field(field);
            found.with_context(|| format!("{name}: not an index made by `linky index`"))
        };
        let (id, title, text) = (field("id")?, field("title")?, field("text")?);
        Ok(Store { dir: dir.to_owned(), index, id, title, text })
    }

    /// The settings that the index remembers.
    pub fn settings(&self) -> Result<Settings> {
        let schema = self.index.schema();
        let is_recorded = |fingerprint: &str| match schema.get_field_entry(self.text).field_type() {
            FieldType::Str(text) => (text.get_indexing_options())
                .is_some_and(|indexing| indexing.tokenizer().ends_with(fingerprint)),
            _ => false,
        };
        let record = match read_record(&self.dir.join(NEXT)) {
            Ok(next) if is_recorded(&next.fingerprint) => next,
            _ => read_record(&self.dir.join(CURRENT)).context(
                "the index's settings are lost; give them to `linky reindex --settings`",
            )?,
        };
        let mut settings = record.settings;
        settings.files_mut().for_each(|file| *file = self.dir.join(&*file));
        Ok(settings)
    }

    /// Registers the tokenizer, and says whether it is the one that built the index.
    pub fn register(&self, tokenizer: &LinkyTokenizer) -> bool {
        tokenizer.register(&self.index) == Freshness::Fresh
    }
}

fn read_record(path: &Path) -> Result<Record<Settings>> {
    let read = || {
        let bytes = fs::read(path)?;
        let Record { version, .. } =
            serde_json::from_slice::<Record<serde::de::IgnoredAny>>(&bytes)?;
        ensure!(
            version == FORMAT_VERSION,
            "format version {version}; this linky reads version {FORMAT_VERSION}"
        );
        Ok(serde_json::from_slice(&bytes)?)
    };
    read().with_context(|| path.display().to_string())
}

/// Makes the index remember `settings` if `commit`, which must give it their fingerprint, succeeds.
pub fn with_new_settings<T>(
    dir: &Path,
    settings: &Settings,
    tokenizer: &LinkyTokenizer,
    commit: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let mut settings = settings.clone();
    let mut kept = Vec::new();
    for file in settings.files_mut() {
        *file = keep_copy(dir, file)
            .with_context(|| format!("keeping a copy of {}", file.display()))?;
        kept.push(dir.join(&*file));
    }
    let fingerprint = tokenizer.fingerprint().to_owned();
    let record = Record { version: FORMAT_VERSION, fingerprint, settings };
    write_whole(&dir.join(NEXT), &serde_json::to_vec_pretty(&record)?)?;
    let done = commit()?;
    fs::rename(dir.join(NEXT), dir.join(CURRENT))?;
    for entry in dir.join(FILES).read_dir().into_iter().flatten().flatten() {
        if !kept.contains(&entry.path()) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(done)
}

/// Copies a file into the index under a name that its content decides, and returns that name.
fn keep_copy(dir: &Path, file: &Path) -> Result<PathBuf> {
    ensure!(file.is_file(), "it must be a regular file, not a pipe");
    let bytes = fs::read(file)?;
    let name = format!("{FILES}/{:08x}-{}", crc32fast::hash(&bytes), bytes.len());
    fs::create_dir_all(dir.join(FILES))?;
    write_whole(&dir.join(&name), &bytes)?;
    Ok(name.into())
}

fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let partial = path.with_extension("tmp");
    let write = || {
        let mut file = File::create(&partial)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&partial, path)
    };
    write().with_context(|| path.display().to_string())
}
