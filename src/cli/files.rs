//! Finds the files that a command is given, and names them.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use encoding_rs::SHIFT_JIS;
use indicatif::ProgressBar;
use walkdir::{DirEntry, WalkDir};

use super::documents::{Format, UnclearHeader};
use super::options::progress_bar;
use super::state::FileState;

/// A file or folder, or standard input.
#[derive(Clone)]
pub struct Input {
    pub path: PathBuf,
    /// Its absolute path, which is the same however its folder was named.
    real: PathBuf,
    /// Whether it was found in a folder, and not named.
    is_found: bool,
    /// That of a plain file, from before it is read.
    pub state: Option<FileState>,
}

impl Input {
    pub fn named(path: &Path) -> Input {
        let in_real_folder =
            || Some(path.with_file_name(".").canonicalize().ok()?.join(path.file_name()?));
        let real = if path.is_dir() { path.canonicalize().ok() } else { in_real_folder() };
        let real = real.or_else(|| std::path::absolute(path).ok()).unwrap_or_default();
        Input { path: path.to_owned(), real, is_found: false, state: None }
    }

    pub fn is_stdin(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// Whether an error only means that a folder also holds a table of something else.
    pub fn is_other_table(&self, error: &anyhow::Error) -> bool {
        self.is_found && error.is::<UnclearHeader>()
    }

    /// The id of a new document that is the whole file: the path as it was given.
    pub fn id(&self) -> String {
        text_of(&self.path)
    }

    /// What its documents remember of it.
    pub fn source(&self) -> Option<String> {
        (!self.is_stdin()).then(|| text_of(&self.real))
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

#[derive(Default)]
pub struct Files {
    /// The files to read, each once.
    pub inputs: Vec<Input>,
    /// How many others the folders held.
    pub skipped: usize,
    /// The links among those that lead nowhere.
    pub dead_links: Vec<Input>,
    /// What could not be listed or found, and why.
    pub failures: Vec<(Input, anyhow::Error)>,
}

impl Files {
    /// Every named file, and under every named folder those that are named as documents.
    pub fn find(named: &[PathBuf]) -> Files {
        let mut files = Files::default();
        for input in named.iter().map(|path| Input::named(path)) {
            match input.path.metadata().with_context(|| input.id()) {
                _ if input.is_stdin() => files.inputs.push(input),
                Ok(found) if found.is_dir() => files.walk(&input),
                Ok(found) => files.inputs.push(Input { state: FileState::of(&found), ..input }),
                Err(cause) => files.failures.push((input, cause)),
            }
        }
        // The last mention counts, since a later document replaces an earlier one.
        let mut seen = foldhash::HashSet::default();
        files.inputs.reverse();
        files.inputs.retain(|input| seen.insert(input.real.clone()));
        files.inputs.reverse();
        files
    }

    /// A bar that is full when all their bytes are read.
    pub fn progress_bar(&self) -> Result<ProgressBar> {
        let sizes = self.inputs.iter().filter_map(|input| Some(input.state?.bytes));
        progress_bar(sizes.sum(), "{bytes}/{total_bytes}")
    }

    fn walk(&mut self, folder: &Input) {
        let found = |path: &Path| {
            let inner = path.strip_prefix(&folder.path).unwrap_or(path);
            let state = path.metadata().ok().and_then(|file| FileState::of(&file));
            Input { path: path.to_owned(), real: folder.real.join(inner), is_found: true, state }
        };
        let entries = WalkDir::new(&folder.path).follow_links(true).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(|entry| entry.depth() == 0 || !is_private(entry)) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() && Format::of(entry.path()).is_some() => {
                    self.inputs.push(found(entry.path()));
                }
                Ok(_) => self.skipped += 1,
                Err(error) => {
                    let input = found(error.path().unwrap_or(&folder.path));
                    match error.io_error() {
                        // A link that leads back to a folder above it.
                        None => {}
                        Some(_) if input.path.is_symlink() && !input.path.exists() => {
                            self.skipped += 1;
                            self.dead_links.push(input);
                        }
                        Some(cause) => {
                            self.failures.push((input.clone(), anyhow!("{}: {cause}", input.id())))
                        }
                    }
                }
            }
        }
    }
}

/// Whether it is hidden, or an index, or a file of one that would pass for documents.
fn is_private(entry: &DirEntry) -> bool {
    const OF_AN_INDEX: [&str; 2] = ["linky.json", "meta.json"];
    let is_index = |folder: &Path| OF_AN_INDEX.iter().all(|name| folder.join(name).exists());
    let (path, name) = (entry.path(), entry.file_name());
    name.as_encoded_bytes().starts_with(b".")
        || (entry.file_type().is_dir() && is_index(path))
        || (OF_AN_INDEX.iter().any(|it| name == *it) && path.parent().is_some_and(is_index))
}
