//! Finds the files of a run.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use walkdir::{DirEntry, WalkDir};

use super::globs::{Choice, Globs};
use super::input::{Input, in_real_folder, text_of};
use super::log::Log;
use super::state::FileState;
use crate::{Error, Result};

#[derive(Default)]
pub struct Found {
    /// The files and folders as they were named.
    pub named: Vec<Input>,
    /// The files to read, each once.
    pub inputs: Vec<Input>,
    /// The absolute paths of the files and folders that are excluded.
    excluded: HashSet<PathBuf>,
    /// Where the inputs from folders lie, with no link in their folders' paths.
    places: HashSet<PathBuf>,
}

impl Found {
    /// Every named file, and under every named folder those that are named as documents.
    pub fn under(paths: &[PathBuf], globs: &Globs, log: &mut Log) -> Result<Found> {
        let (mut found, named) = (Found::default(), paths.iter().map(|path| Input::named(path)));
        for input in named {
            match input.path.metadata() {
                _ if input.is_stdin() => found.inputs.push(input.clone()),
                Ok(folder) if folder.is_dir() => found.walk(&input, globs, log)?,
                Ok(_) if globs.excludes([&input.path; 2]) => {
                    found.excluded.insert(input.source_path());
                }
                Ok(file) => {
                    found.inputs.push(Input { state: FileState::of(&file), ..input.clone() })
                }
                Err(cause) => log.allow(&input, Error::io(input.id().as_ref())(cause))?,
            }
            found.named.push(input);
        }
        // The last mention counts, since a later document replaces an earlier one.
        let mut seen = HashSet::default();
        found.inputs.reverse();
        found.inputs.retain(|input| seen.insert(input.real.clone()));
        found.inputs.reverse();
        Ok(found)
    }

    /// Whether a file that is no input is excluded, or is an input by another path.
    pub fn disowns(&self, source: &Path) -> bool {
        source.ancestors().any(|it| self.excluded.contains(it))
            || in_real_folder(source)
                .is_some_and(|it| self.places.contains(Path::new(&text_of(&it))))
    }

    /// Links to folders are followed last, so each file gets the path with the fewest of them.
    fn walk(&mut self, root: &Input, globs: &Globs, log: &mut Log) -> Result<()> {
        let (mut trees, start) = (VecDeque::from([root.path.clone()]), self.inputs.len());
        let (mut followed, mut seen) = (HashSet::default(), HashSet::default());
        while let Some(tree) = trees.pop_front() {
            let real_tree = tree.canonicalize().unwrap_or_else(|_| tree.clone());
            let is_wanted = |entry: &DirEntry| {
                let is_excluded = globs.excludes([inner(entry.path(), &root.path), entry.path()]);
                if is_excluded {
                    self.excluded.insert(root.child(entry.path()).source_path());
                }
                !is_excluded && !is_private(entry.path())
            };
            for entry in WalkDir::new(&tree)
                .min_depth(1)
                .sort_by_file_name()
                .into_iter()
                .filter_entry(is_wanted)
            {
                let mut input = match entry {
                    Ok(entry) if entry.file_type().is_dir() => continue,
                    Ok(entry) => root.child(entry.path()),
                    Err(error) => {
                        let input = root.child(error.path().unwrap_or(&tree));
                        let cause =
                            error.into_io_error().unwrap_or(std::io::ErrorKind::Other.into());
                        log.allow(&input, Error::io(input.id().as_ref())(cause))?;
                        continue;
                    }
                };
                let (place, file) =
                    (real_tree.join(inner(&input.path, &tree)), input.path.metadata());
                if file.as_ref().is_ok_and(|it| it.is_dir()) {
                    let target = input.path.canonicalize().unwrap_or_else(|_| place.clone());
                    let leads_back = place.starts_with(&target) && target.starts_with(&real_tree);
                    // Globs may want a folder's files by one path, and not by another.
                    if !leads_back && followed.insert(if globs.is_empty() { target } else { place })
                    {
                        trees.push_back(input.path);
                    }
                    continue;
                }
                let choice = globs.choose([inner(&input.path, &root.path), &input.path]);
                if choice == Choice::NotIncluded || !seen.insert(place.clone()) {
                    continue;
                }
                input.state = file.as_ref().ok().and_then(FileState::of);
                match file {
                    Ok(_) if input.state.is_some() && choice == Choice::Read => {
                        self.places.insert(text_of(&place).into());
                        self.inputs.push(input);
                    }
                    Ok(_) => log.report.other_files += 1,
                    // A link that leads nowhere.
                    Err(_) if input.path.is_symlink() => {
                        log.report.other_files += 1;
                        log.unread.insert(input.source_path());
                    }
                    Err(cause) => log.allow(&input, Error::io(input.id().as_ref())(cause))?,
                }
            }
        }
        self.inputs[start..].sort_by(|a, b| a.path.cmp(&b.path));
        Ok(())
    }
}

fn inner<'a>(path: &'a Path, folder: &Path) -> &'a Path {
    path.strip_prefix(folder).unwrap_or(path)
}

/// Whether it is hidden, or an index, or a file of one that would pass for documents.
fn is_private(path: &Path) -> bool {
    const OF_AN_INDEX: [&str; 2] = ["linky.json", "meta.json"];
    let is_index = |folder: &Path| OF_AN_INDEX.iter().all(|name| folder.join(name).exists());
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b".")
        || is_index(path)
        || (OF_AN_INDEX.iter().any(|it| name == *it) && path.parent().is_some_and(is_index))
}
