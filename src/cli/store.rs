//! An index folder: tantivy's files, the settings in `linky.json`, and in `linky-files/` a copy of
//! each file that the settings name.
//!
//! New settings are first written to `linky.next.FINGERPRINT.json`, and count from the moment
//! that the schema has their fingerprint. So no crash leaves an index with the wrong settings.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use tantivy::Index;
use tantivy::schema::{Field, STORED, STRING, Schema};

use crate::formats::TextReader;
use crate::index::Stamp;
use crate::{Edition, Freshness, LinkyTokenizer, LinkyTokenizerBuilder, Settings};

const FORMAT_VERSION: u32 = 1;
const CURRENT: &str = "linky.json";
const PENDING_PREFIX: &str = "linky.next.";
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
    /// That of the analysis that built it.
    pub edition: Edition,
    pub id: Field,
    pub title: Field,
    pub text: Field,
}

/// An index of ours has one tokenizer, so its name is of no use and must not vary.
pub fn build(settings: &Settings) -> Result<LinkyTokenizer> {
    Ok(LinkyTokenizerBuilder::from(settings.clone()).name(Settings::default().name).build()?)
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
        let edition = Edition::of(&index).with_context(|| name.to_string())?.unwrap_or_default();
        Ok(Store { dir: dir.to_owned(), index, edition, id, title, text })
    }

    /// The settings that the index remembers.
    pub fn settings(&self) -> Result<Settings> {
        let schema = self.index.schema();
        let stamp = Stamp::of(schema.get_field_entry(self.text));
        let fingerprint = stamp.map_or("", |stamp| stamp.fingerprint);
        let record = read_record(&pending(&self.dir, fingerprint))
            .or_else(|_| read_record(&self.dir.join(CURRENT)))
            .context("the index's settings are lost; give them to `linky reindex --settings`")?;
        let mut settings = record.settings;
        settings.edition = Some(self.edition);
        settings.files_mut().for_each(|file| *file = self.dir.join(&*file));
        Ok(settings)
    }

    /// Registers the tokenizer, and says whether it is the one that built the index.
    pub fn register(&self, tokenizer: &LinkyTokenizer) -> bool {
        tokenizer.register(&self.index) == Freshness::Fresh
    }
}

fn read_record(path: &Path) -> Result<Record<Settings>> {
    let text = TextReader::open(path, None)?.into_text()?;
    let parse = || {
        let Record { version, .. } = serde_json::from_str::<Record<serde::de::IgnoredAny>>(&text)?;
        ensure!(
            version == FORMAT_VERSION,
            "format version {version}; this linky reads version {FORMAT_VERSION}"
        );
        Ok(serde_json::from_str(&text)?)
    };
    parse().with_context(|| path.display().to_string())
}

/// Makes the index remember `settings` if `commit`, which must give it their fingerprint, succeeds.
pub fn with_new_settings<T>(
    dir: &Path,
    settings: &Settings,
    tokenizer: &LinkyTokenizer,
    commit: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let mut settings = settings.clone();
    // The first release refuses a key that it does not know.
    settings.edition.take_if(|edition| *edition == Edition::V1);
    // Text is kept as marked UTF-8, which no later `--encoding` can misread.
    let encoding = settings.encoding.take();
    for file in settings.user_dictionaries.iter_mut().chain(&mut settings.synonym_files) {
        keep_copy(dir, file, |file| {
            Ok(format!("\u{feff}{}\n", TextReader::open(file, encoding)?.into_text()?).into())
        })?;
    }
    for file in &mut settings.linky_strings {
        keep_copy(dir, file, |file| Ok(fs::read(file)?))?;
    }
    let kept = Vec::from_iter(settings.files_mut().map(|file| dir.join(file)));
    let next = pending(dir, tokenizer.fingerprint());
    let record =
        Record { version: FORMAT_VERSION, fingerprint: tokenizer.fingerprint().into(), settings };
    write_whole(&next, &serde_json::to_vec_pretty(&record)?)?;
    let done = commit()?;
    fs::rename(next, dir.join(CURRENT))?;

    let list = |folder: &Path| folder.read_dir().into_iter().flatten().flatten();
    let abandoned =
        list(dir).filter(|it| it.file_name().to_string_lossy().starts_with(PENDING_PREFIX));
    for entry in list(&dir.join(FILES)).filter(|it| !kept.contains(&it.path())).chain(abandoned) {
        fs::remove_file(entry.path())?;
    }
    Ok(done)
}

fn pending(dir: &Path, fingerprint: &str) -> PathBuf {
    dir.join(format!("{PENDING_PREFIX}{fingerprint}.json"))
}

/// Puts what `read` gives into the index under a name that the content decides, and points `file`
/// at that.
fn keep_copy(
    dir: &Path,
    file: &mut PathBuf,
    read: impl Fn(&Path) -> Result<Vec<u8>>,
) -> Result<()> {
    ensure!(file.is_file(), "{}: the index keeps a copy, so it cannot be a pipe", file.display());
    let bytes = read(file)?;
    *file = format!("{FILES}/{:08x}-{}", crc32fast::hash(&bytes), bytes.len()).into();
    fs::create_dir_all(dir.join(FILES))?;
    write_whole(&dir.join(file), &bytes)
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
