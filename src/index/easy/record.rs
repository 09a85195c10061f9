//! What an index remembers: its settings in `linky.json`, and in `linky-files/` a copy of each file
//! that they name.
//!
//! New settings are first written to `linky.next.FINGERPRINT.json`, and count from the moment
//! that the schema has their fingerprint. So no crash leaves an index with the wrong settings.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::formats::TextReader;
use crate::index::folder::write_whole;
use crate::{Edition, Encoding, Error, Result, Settings};

const FORMAT_VERSION: u32 = 1;
pub const CURRENT: &str = "linky.json";
const PENDING_PREFIX: &str = "linky.next.";
const FILES: &str = "linky-files";

#[derive(Serialize, Deserialize)]
struct Record<S> {
    version: u32,
    fingerprint: String,
    settings: S,
}

/// The settings of the index whose schema has this fingerprint.
pub fn read(dir: &Path, fingerprint: &str) -> Result<Settings> {
    let current = dir.join(CURRENT);
    let found = parse(&pending(dir, fingerprint)).or_else(|_| parse(&current));
    let mut settings = found.map_err(|cause| {
        let advice = "the index's settings are lost; give them to `linky reindex --settings`";
        Error::corrupt(&current, format!("{advice}: {cause}"))
    })?;
    settings.files_mut().for_each(|file| *file = dir.join(&*file));
    Ok(settings)
}

fn parse(path: &Path) -> Result<Settings, Box<dyn std::error::Error>> {
    let text = TextReader::new(fs::File::open(path)?, CURRENT, None).into_text()?;
    match serde_json::from_str::<Record<IgnoredAny>>(&text)?.version {
        FORMAT_VERSION => Ok(serde_json::from_str::<Record<Settings>>(&text)?.settings),
        other => Err(format!("format version {other}; this linky reads version {FORMAT_VERSION}"))?,
    }
}

/// Makes the index remember `settings` if `commit`, which must give it their fingerprint, succeeds.
/// It writes nothing if the index remembers them already.
pub fn write<T>(
    dir: &Path,
    settings: &Settings,
    fingerprint: &str,
    commit: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let (settings, copies) = with_copies(settings.clone())?;
    let record = Record { version: FORMAT_VERSION, fingerprint: fingerprint.into(), settings };
    let record = serde_json::to_vec_pretty(&record).map_err(Error::index)?;
    let (current, next) = (dir.join(CURRENT), pending(dir, fingerprint));
    let holds = |path: &Path, bytes: &[u8]| fs::read(path).is_ok_and(|found| found == bytes);
    for (name, bytes) in copies.iter().filter(|(name, bytes)| !holds(&dir.join(name), bytes)) {
        let path = dir.join(name);
        let written = fs::create_dir_all(dir.join(FILES)).and_then(|()| write_whole(&path, bytes));
        written.map_err(Error::io(&path))?;
    }
    if holds(&current, &record) && !next.exists() {
        return commit();
    }
    write_whole(&next, &record).map_err(Error::io(&next))?;
    let done = commit()?;
    fs::rename(next, &current).map_err(Error::io(&current))?;

    let list = |folder: &Path| folder.read_dir().into_iter().flatten().flatten();
    let unused = list(&dir.join(FILES))
        .filter(|it| copies.iter().all(|(name, _)| !it.path().ends_with(name)));
    let abandoned =
        list(dir).filter(|it| it.file_name().to_string_lossy().starts_with(PENDING_PREFIX));
    for path in unused.chain(abandoned).map(|entry| entry.path()) {
        fs::remove_file(&path).map_err(Error::io(&path))?;
    }
    Ok(done)
}

/// Whether a file of this name may be left over from an attempt to make an index.
pub fn is_left_over(name: &OsStr) -> bool {
    name == FILES || name.to_string_lossy().starts_with(PENDING_PREFIX)
}

fn pending(dir: &Path, fingerprint: &str) -> PathBuf {
    dir.join(format!("{PENDING_PREFIX}{fingerprint}.json"))
}

/// A file's path in the index, which its content decides, and that content.
type Copy = (PathBuf, Vec<u8>);

/// The settings as they are stored, pointing at copies of their files.
fn with_copies(mut settings: Settings) -> Result<(Settings, Vec<Copy>)> {
    // The first release refuses a key that it does not know.
    settings.edition.take_if(|edition| *edition == Edition::V1);
    let (encoding, mut copies) = (settings.encoding.take(), Vec::new());
    let texts = settings.user_dictionaries.iter_mut().chain(&mut settings.synonym_files);
    let tables = settings.linky_strings.iter_mut();
    for (file, is_text) in texts.map(|it| (it, true)).chain(tables.map(|it| (it, false))) {
        let bytes = copy(file, is_text, encoding)?;
        copies.push((file.clone(), bytes));
    }
    Ok((settings, copies))
}

/// Reads a file, and gives it the name of its copy.
pub fn copy(file: &mut PathBuf, is_text: bool, encoding: Option<Encoding>) -> Result<Vec<u8>> {
    if !file.is_file() {
        let name = file.display();
        return Err(Error::Invalid(format!(
            "{name}: the index keeps a copy, so it cannot be a pipe"
        )));
    }
    let bytes = match is_text {
        // Marked UTF-8, which no later `--encoding` can misread.
        true => format!("\u{feff}{}\n", TextReader::open(&file, encoding)?.into_text()?).into(),
        false => fs::read(&file).map_err(Error::io(file))?,
    };
    *file = format!("{FILES}/{:08x}-{}", crc32fast::hash(&bytes), bytes.len()).into();
    Ok(bytes)
}
