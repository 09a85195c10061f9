//! Puts the documents of files into an index, and takes out those that the files no longer have.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::HashSet;
use foldhash::quality::RandomState;

use super::any_index::AnyIndex;
use super::documents::Format;
use super::files::Input;
use crate::index::easy::document::{Document, source_key};

pub struct Intake {
    pub index: AnyIndex,
    pub added: usize,
    pub removed: usize,
    /// The first id that came twice, and how many did.
    pub repeats: Option<(String, usize)>,
    /// The hashes of the ids that were added or removed, which take less room than the ids.
    settled: HashSet<u64>,
    hasher: RandomState,
}

impl Intake {
    pub fn new(index: AnyIndex) -> Intake {
        let (settled, hasher) = Default::default();
        Intake { index, added: 0, removed: 0, repeats: None, settled, hasher }
    }

    pub fn add(&mut self, document: Document) -> Result<()> {
        if !self.settled.insert(self.hasher.hash_one(&document.id)) {
            self.repeats.get_or_insert_with(|| (document.id.clone(), 0)).1 += 1;
        }
        self.added += 1;
        self.index.add(document)
    }

    /// Adds a file as one document, under the id that it has already. An empty file has none.
    pub fn add_whole(&mut self, input: &Input, document: Document) -> Result<()> {
        let mut stored = stored_ids(&self.index, input)?;
        let is_empty = document.title.is_none() && document.text.trim().is_empty();
        // Release 0.1 gave one id to all the files whose names it could not read.
        let kept =
            stored.iter().position(|id| !is_empty && !id.contains(char::REPLACEMENT_CHARACTER));
        let id = kept.map_or_else(|| input.id(), |at| stored.remove(at));
        for other in stored.iter().filter(|other| is_empty || **other != id) {
            if self.settled.insert(self.hasher.hash_one(other)) {
                self.index.delete(other)?;
                self.removed += 1;
            }
        }
        if is_empty {
            Ok(())
        } else {
            self.add(Document { id, source: input.source(), ..document })
        }
    }

    /// Removes what came from these files and folders in earlier runs and not in this one, unless
    /// it came from something that this run could not read.
    pub fn sync(&mut self, named: &[Input], unread: &[Input]) -> Result<()> {
        let (named, unread) = (Places::of(named), Places::of(unread));
        self.removed += self.index.delete_where(|document| {
            !self.settled.contains(&self.hasher.hash_one(&document.id))
                && named.hold(document)
                && !unread.hold(document)
        })?;
        Ok(())
    }
}

/// The ids under which the index has this file as one document, however the file was named.
pub fn stored_ids(index: &AnyIndex, input: &Input) -> Result<Vec<String>> {
    let Some(source) = input.source() else { return Ok(Vec::new()) };
    let mut ids = Vec::from_iter(
        index.stored(&source_key(&source))?.filter(Document::is_file).map(|it| it.id),
    );
    for id in input.spellings() {
        if !ids.contains(&id) && index.stored(&id)?.is_some_and(|it| is_known_by_id(&it)) {
            ids.push(id);
        }
    }
    Ok(ids)
}

/// Whether only its id can say where it came from: release 0.1 kept no source, and a folder may
/// have moved since.
fn is_known_by_id(Document { id, source, .. }: &Document) -> bool {
    source.as_deref().map(Path::new).is_none_or(|source| source.ends_with(id) && !source.exists())
}

/// Some files and folders.
struct Places {
    sources: HashSet<PathBuf>,
    spellings: HashSet<PathBuf>,
}

impl Places {
    fn of(inputs: &[Input]) -> Places {
        Places {
            sources: inputs.iter().filter_map(Input::source).map(PathBuf::from).collect(),
            spellings: inputs.iter().flat_map(Input::spellings).map(PathBuf::from).collect(),
        }
    }

    fn hold(&self, document: &Document) -> bool {
        let is_within = |path: &str, places: &HashSet<PathBuf>| {
            let mut folders = Path::new(path).ancestors();
            // A step up leaves the folders that come before it.
            let found = folders.find(|it| places.contains(*it) || it.ends_with(".."));
            found.is_some_and(|it| places.contains(it))
        };
        let is_file = Format::of(Path::new(&document.id)).is_some() && !document.id.contains("://");
        document.source.as_ref().is_some_and(|source| is_within(source, &self.sources))
            || (is_file && is_within(&document.id, &self.spellings) && is_known_by_id(document))
    }
}
