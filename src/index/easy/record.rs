//! What an index remembers: its settings in `linky.json`, and in `linky-files/` a copy of each file
//! that they name.
//!
//! New settings are first written to `linky.next.CHECKSUM.json`, and count from the moment that
//! `meta.json` has that checksum. So they take effect with their commit, or not at all. Afterwards
//! the file takes the place of `linky.json`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::formats::TextReader;
use crate::index::disk::{self, PARTIAL_PREFIX};
use crate::index::lock::WriteLock;
use crate::{Edition, Encoding, Error, Result, Settings};

const FORMAT_VERSION: u32 = 1;
pub const CURRENT: &str = "linky.json";
const PENDING_PREFIX: &str = "linky.next.";
const FILES: &str = "linky-files";

#[derive(Serialize, Deserialize)]
struct Contents<S> {
    version: u32,
    fingerprint: String,
    settings: S,
}

/// The record of one commit, as it was read.
#[derive(Clone)]
pub struct Stored {
    /// The file's name.
    name: String,
    /// Its bytes, or why it cannot be read.
    bytes: Result<Vec<u8>, String>,
}

impl PartialEq for Stored {
    fn eq(&self, other: &Stored) -> bool {
        self.bytes == other.bytes
    }
}

impl Stored {
    /// Earlier releases named a pending record after the fingerprint in the schema.
    pub fn read(dir: &Path, meta: &[u8], fingerprint: &str) -> Stored {
        let pending = [pending_name(meta), format!("{PENDING_PREFIX}{fingerprint}.json")];
        let found = pending.into_iter().find_map(|name| match fs::read(dir.join(&name)) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            bytes => Some((name, bytes)),
        });
        let (name, bytes) = found.unwrap_or_else(|| (CURRENT.into(), fs::read(dir.join(CURRENT))));
        Stored { name, bytes: bytes.map_err(|cause| cause.to_string()) }
    }

    /// They name the copies in `dir`.
    pub fn settings(&self, dir: &Path) -> Result<Settings> {
        let mut settings = self.parse().map_err(|cause| {
            let advice = "the index's settings are lost; give them to `linky reindex --settings`";
            Error::corrupt(&dir.join(&self.name), format!("{advice}: {cause}"))
        })?;
        settings.files_mut().for_each(|file| *file = dir.join(&*file));
        Ok(settings)
    }

    fn parse(&self) -> Result<Settings, Box<dyn std::error::Error>> {
        let bytes = self.bytes.as_deref().map_err(String::as_str)?;
        let text = TextReader::new(bytes, CURRENT, None).into_text()?;
        match serde_json::from_str::<Contents<IgnoredAny>>(&text)?.version {
            FORMAT_VERSION => Ok(serde_json::from_str::<Contents<Settings>>(&text)?.settings),
            other => {
                Err(format!("format version {other}; this linky reads version {FORMAT_VERSION}"))?
            }
        }
    }
}

/// A record that is yet to be written.
pub struct Record {
    /// Its settings name the copies.
    contents: Contents<Settings>,
    /// Each copy's path in the index, and its bytes.
    copies: Vec<(PathBuf, Vec<u8>)>,
}

impl Record {
    /// Reads the files that the settings name.
    pub fn new(mut settings: Settings, fingerprint: &str) -> Result<Record> {
        // The first release refuses a key that it does not know.
        settings.edition.take_if(|edition| *edition == Edition::V1);
        let (encoding, mut copies) = (settings.encoding.take(), Vec::new());
        let texts = settings.user_dictionaries.iter_mut().chain(&mut settings.synonym_files);
        let tables = settings.linky_strings.iter_mut();
        for (file, is_text) in texts.map(|it| (it, true)).chain(tables.map(|it| (it, false))) {
            let bytes = copy(file, is_text, encoding)?;
            copies.push((file.clone(), bytes));
        }
        let fingerprint = fingerprint.to_owned();
        Ok(Record { contents: Contents { version: FORMAT_VERSION, fingerprint, settings }, copies })
    }

    /// Whether writing it would change nothing.
    pub fn is_stored(&self, dir: &Path, stored: &Stored) -> bool {
        stored.parse().is_ok_and(|settings| settings == self.contents.settings)
            && self.absent_copies(dir).next().is_none()
    }

    /// Writes it, to count once `meta.json` has these bytes.
    pub fn stage(&self, lock: &WriteLock, meta: &[u8]) -> Result<()> {
        let (files, next) = (lock.dir.join(FILES), lock.dir.join(pending_name(meta)));
        for (path, bytes) in self.absent_copies(&lock.dir) {
            fs::create_dir_all(&files)
                .and_then(|()| disk::write_whole(&path, bytes))
                .and_then(|()| disk::sync(&files))
                .map_err(Error::io(&path))?;
        }
        let bytes = serde_json::to_vec_pretty(&self.contents).map_err(Error::index)?;
        disk::write_whole(&next, &bytes).map_err(Error::io(&next))
    }

    fn absent_copies(&self, dir: &Path) -> impl Iterator<Item = (PathBuf, &[u8])> {
        let copies = self.copies.iter().map(move |(name, bytes)| (dir.join(name), &bytes[..]));
        copies.filter(|(path, bytes)| !fs::read(path).is_ok_and(|found| found == *bytes))
    }
}

/// Leaves only `linky.json` and its copies. `last` is the record of the last commit, if there is one.
pub fn settle(WriteLock { dir, .. }: &WriteLock, last: Option<&Stored>) -> Result<()> {
    let counting = last.map(|last| &*last.name).filter(|&name| name != CURRENT);
    // A later commit might happen to have the checksum of one that was never made.
    for name in disk::names(dir).filter(|name| is_pending(name) && Some(&**name) != counting) {
        disk::remove(&dir.join(&name)).map_err(Error::io(&dir.join(&name)))?;
    }
    if let Some(name) = counting {
        let current = dir.join(CURRENT);
        // No power cut may bring back the old `meta.json` beside the new record.
        let renamed = disk::sync(dir).and_then(|()| disk::rename(&dir.join(name), &current));
        renamed.map_err(Error::io(&current))?;
    }
    // While the settings are lost, any copy may be the only one of a file.
    let Ok(mut settings) = last.map_or_else(|| Ok(Settings::default()), Stored::parse) else {
        return Ok(());
    };
    for name in disk::names(&dir.join(FILES)) {
        let is_used = settings.files_mut().any(|file| file.ends_with(&name));
        if (is_copy(&name) && !is_used) || name.starts_with(PARTIAL_PREFIX) {
            let _ = disk::remove(&dir.join(FILES).join(name));
        }
    }
    Ok(())
}

/// Whether a file of this name may be left over from an attempt to make an index.
pub fn is_left_over(name: &str) -> bool {
    name == FILES || is_pending(name)
}

fn is_pending(name: &str) -> bool {
    name.starts_with(PENDING_PREFIX) && name.ends_with(".json")
}

fn pending_name(meta: &[u8]) -> String {
    format!("{PENDING_PREFIX}{}.json", checksum(meta))
}

/// It is also the name of a copy.
fn checksum(bytes: &[u8]) -> String {
    format!("{:08x}-{}", crc32fast::hash(bytes), bytes.len())
}

fn is_copy(name: &str) -> bool {
    name.split_once('-').is_some_and(|(sum, len)| {
        sum.len() == 8 && u32::from_str_radix(sum, 16).is_ok() && len.parse::<u64>().is_ok()
    })
}

/// Compares those of the settings' files that are an index's copies with the checksums in their names.
pub fn check_copies(settings: &Settings) -> Result<()> {
    for (files, option) in [
        (&settings.user_dictionaries, "--user-dict"),
        (&settings.synonym_files, "--synonyms"),
        (&settings.linky_strings, "--linky-strings"),
    ] {
        for file in files.iter().filter(|it| it.parent().is_some_and(|it| it.ends_with(FILES))) {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            if is_copy(&name) && checksum(&fs::read(file).map_err(Error::io(file))?) != name {
                let remedy = format!("give the originals to `linky reindex {option}`");
                return Err(Error::corrupt(file, format!("the file is damaged; {remedy}")));
            }
        }
    }
    Ok(())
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
    *file = format!("{FILES}/{}", checksum(&bytes)).into();
    Ok(bytes)
}
