//! A file that a run is given, and its names.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use encoding_rs::SHIFT_JIS;

use super::state::FileState;
use crate::{Error, Result};

/// A file or folder, or standard input.
#[derive(Clone)]
pub struct Input {
    pub path: PathBuf,
    /// Its absolute path, which is the same however its folder was named.
    pub real: PathBuf,
    /// Whether it was found in a folder, and not named.
    pub is_found: bool,
    /// That of a plain file, from before it is read.
    pub state: Option<FileState>,
}

impl Input {
    pub fn named(path: &Path) -> Input {
        let real = if path.is_dir() { path.canonicalize().ok() } else { in_real_folder(path) };
        let real = real.or_else(|| std::path::absolute(path).ok()).unwrap_or_default();
        Input { real, ..Input::unsaved(path) }
    }

    pub fn unsaved(name: &Path) -> Input {
        Input { path: name.to_owned(), real: name.to_owned(), is_found: false, state: None }
    }

    /// What lies at `path` in this folder.
    pub fn child(&self, path: &Path) -> Input {
        let real = self.real.join(path.strip_prefix(&self.path).unwrap_or(path));
        Input { path: path.to_owned(), real, is_found: true, state: None }
    }

    pub fn open<'a>(&self) -> Result<Box<dyn Read + 'a>> {
        Ok(match self.is_stdin() {
            true => Box::new(std::io::stdin()),
            false => Box::new(File::open(&self.path).map_err(Error::io(&self.path))?),
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &Path {
        if self.is_stdin() { Path::new("standard input") } else { &self.path }
    }

    /// Its size, or 0 if that is not known.
    pub fn bytes(&self) -> u64 {
        self.state.map_or(0, |state| state.bytes)
    }

    pub fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// The id of a new document that is the whole file: the path as it was given.
    pub fn id(&self) -> String {
        text_of(&self.path)
    }

    /// What its documents remember of it.
    pub fn source(&self) -> Option<String> {
        (!self.is_stdin()).then(|| text_of(&self.real))
    }

    pub fn source_path(&self) -> PathBuf {
        self.source().unwrap_or_default().into()
    }

    /// The ids that it may have in an index of release 0.1, which remembers no sources.
    pub fn spellings(&self) -> Vec<String> {
        let here = std::env::current_dir().and_then(|it| it.canonicalize()).unwrap_or_default();
        let from_here = relative(&self.real, &here);
        let others = [Some(self.real.clone()), std::path::absolute(&self.path).ok(), from_here];
        let paths = [self.path.clone()].into_iter().chain(others.into_iter().flatten());
        paths.map(|path| PathBuf::from_iter(parts(&path)).display().to_string()).collect()
    }
}

/// The absolute path of a file, with no link before its name.
pub fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(path.with_file_name(".").canonicalize().ok()?.join(path.file_name()?))
}

/// The way to `path` from `folder`. Both are absolute, and the folder's path has no links.
pub fn relative(path: &Path, folder: &Path) -> Option<PathBuf> {
    folder.ancestors().enumerate().find_map(|(steps, above)| {
        Some(PathBuf::from_iter(vec![".."; steps]).join(path.strip_prefix(above).ok()?))
    })
}

fn parts(path: &Path) -> impl Iterator<Item = Component<'_>> {
    path.components().filter(|part| *part != Component::CurDir)
}

/// A path as text. No two files get the same.
pub fn text_of(path: &Path) -> String {
    let (mut folder, mut text) = (PathBuf::new(), PathBuf::new());
    for part in parts(path) {
        match part.as_os_str().to_str() {
            Some(_) => text.push(part),
            None => text.push(decoded(part.as_os_str(), &folder)),
        }
        folder.push(part);
    }
    text.display().to_string()
}

/// A name that is not UTF-8: as Shift_JIS, which a Windows zip leaves, or else with `%` codes.
fn decoded(name: &OsStr, folder: &Path) -> String {
    let bytes = name.as_encoded_bytes();
    let (text, _) = SHIFT_JIS.decode_without_bom_handling(bytes);
    if *SHIFT_JIS.encode(&text).0 == *bytes && !folder.join(&*text).exists() {
        return text.into_owned();
    }
    let code = |&byte: &u8| match byte {
        b'%' | 0x80.. => format!("%{byte:02X}"),
        _ => char::from(byte).to_string(),
    };
    bytes.iter().map(code).collect()
}
