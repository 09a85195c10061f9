//! Puts the documents of files into an index.

use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::path::Path;

use foldhash::HashSet;
use foldhash::quality::RandomState;

use super::input::Input;
use super::origin::{Origin, Viewpoint};
use super::read::Entry;
use crate::index::easy::document::source_key;
use crate::index::search_index::FileLookup;
use crate::{Document, Result, SearchIndex};

pub struct Intake<'a> {
    pub index: &'a mut dyn SearchIndex,
    /// Rows with ids of their own do not need it.
    files: OnceCell<FileLookup>,
    pub viewpoint: Viewpoint,
    /// How many documents each input gave, in their order.
    pub counts: Vec<usize>,
    pub removed: usize,
    /// The ids that came twice.
    repeats: Tally,
    /// The other files whose documents had the ids of this run's files.
    displaced: Tally,
    /// The hashes of the ids that were added, kept or removed, which take less room than the ids.
    pub settled: HashSet<u64>,
    hasher: RandomState,
}

/// How often something happened, and the first case.
#[derive(Default)]
pub struct Tally(pub Option<(String, usize)>);

impl Tally {
    pub fn add(&mut self, count: usize, case: impl FnOnce() -> String) {
        if count > 0 {
            self.0.get_or_insert_with(|| (case(), 0)).1 += count;
        }
    }
}

impl<'a> Intake<'a> {
    pub fn new(index: &'a mut dyn SearchIndex, viewpoint: Viewpoint) -> Intake<'a> {
        let (files, counts, removed, repeats, displaced, settled, hasher) = Default::default();
        Intake { index, files, viewpoint, counts, removed, repeats, displaced, settled, hasher }
    }

    fn files(&self) -> Result<&FileLookup> {
        match self.files.get() {
            Some(files) => Ok(files),
            None => self.index.files().map(|files| self.files.get_or_init(|| files)),
        }
    }

    pub fn hash(&self, id: &str) -> u64 {
        self.hasher.hash_one(id)
    }

    /// Starts on the next input.
    pub fn open<'f>(&'f mut self, input: &'f Input) -> FileIntake<'f, 'a> {
        let (source, origin) = (input.source(), self.viewpoint.origin(input));
        FileIntake { intake: self, input, source, origin, count: 0, last: None, earlier: None }
    }

    /// Takes the documents with these hashed ids for those of the next input, unless an earlier one
    /// has replaced any of them.
    pub fn keep(&mut self, ids: &[u64]) -> bool {
        let are_intact = !ids.iter().any(|id| self.settled.contains(id));
        if are_intact {
            self.settled.extend(ids);
            self.counts.push(ids.len());
        }
        are_intact
    }

    /// Deletes a document that this run has not dealt with yet.
    pub fn remove(&mut self, id: &str) -> Result<()> {
        if self.settled.insert(self.hash(id)) {
            self.index.delete(id)?;
            self.removed += 1;
        }
        Ok(())
    }

    pub fn warnings(self) -> impl Iterator<Item = String> {
        let repeats = self.repeats.0.map(|(id, count)| {
            format!(
                "{count} documents replaced others of this run with the same id, such as `{id}`"
            )
        });
        let displaced = self.displaced.0.map(|(case, count)| {
            format!(
                "{count} files replaced other files with the same id, such as {case}. To keep both, \
                 name them from a folder above both"
            )
        });
        repeats.into_iter().chain(displaced)
    }
}

/// Takes the documents of one input.
pub struct FileIntake<'f, 'a> {
    intake: &'f mut Intake<'a>,
    input: &'f Input,
    source: Option<String>,
    origin: Origin,
    count: usize,
    /// With the lines before it. It is held back, since the last one gets the count.
    last: Option<(Document, Option<usize>)>,
    /// Known from the first entry that is named after the file.
    earlier: Option<Earlier>,
}

/// What the index has of a file whose documents are named after it.
struct Earlier {
    /// The path in their ids, which stays however the file is named now.
    file_id: Option<String>,
    ids: Vec<String>,
}

impl FileIntake<'_, '_> {
    pub fn add(&mut self, entry: Entry) -> Result<()> {
        let lines_before = entry.lines_before;
        let file_id = if entry.has_own_id() { String::new() } else { self.file_id()? };
        let Some(document) = entry.into_document(&file_id) else { return Ok(()) };
        let is_new_file = self.earlier.as_ref().is_some_and(|it| it.file_id.is_none());
        if self.count == 0
            && is_new_file
            && let Some(other) = self.namesake(&document.id)?
        {
            self.intake.displaced.add(1, || format!("`{}`, which was {other}", document.id));
        }
        if !self.intake.settled.insert(self.intake.hash(&document.id)) {
            self.intake.repeats.add(1, || document.id.clone());
        }
        self.count += 1;
        self.last.replace((document, lines_before)).map_or(Ok(()), |it| self.hand_over(it, None))
    }

    fn file_id(&mut self) -> Result<String> {
        if self.earlier.is_none() {
            let stored = stored(self.intake.files()?, self.input)?;
            let mut paths = stored.iter().map(|it| it.file_id().unwrap_or(&it.id));
            // Release 0.1 gave one id to all the files whose names it could not read.
            let file_id =
                paths.find(|it| !it.contains(char::REPLACEMENT_CHARACTER)).map(Into::into);
            self.earlier =
                Some(Earlier { file_id, ids: stored.into_iter().map(|it| it.id).collect() });
        }
        let kept = self.earlier.as_ref().and_then(|it| it.file_id.clone());
        Ok(kept.unwrap_or_else(|| self.input.id()))
    }

    /// `is_whole` says that nothing of the input was skipped. The documents that are named after it
    /// then replace all that were, so no section outlasts its heading.
    pub fn finish(mut self, is_whole: bool) -> Result<()> {
        self.intake.counts.push(self.count);
        if let Some(last) = self.last.take() {
            self.hand_over(last, is_whole.then_some(self.count))?;
        }
        let earlier = self.earlier.iter().filter(|_| is_whole);
        earlier.flat_map(|it| &it.ids).try_for_each(|id| self.intake.remove(id))
    }

    fn hand_over(
        &mut self,
        (document, lines_before): (Document, Option<usize>),
        count: Option<usize>,
    ) -> Result<()> {
        let origin = self.source.as_ref().and_then(|_| self.origin.to_stored(count, lines_before));
        self.intake.index.add_document(Document { source: self.source.clone(), origin, ..document })
    }

    /// Another file that the index has under this id.
    fn namesake(&self, id: &str) -> Result<Option<String>> {
        let is_elsewhere = |it: &Document| !self.intake.viewpoint.shares(&Origin::of(it).0);
        let other = self.intake.files()?(id)?.pop().filter(|it| it.is_file() && is_elsewhere(it));
        let real = |path: &Path| path.canonicalize().ok();
        Ok(other.and_then(|it| it.source).filter(|it| real(it.as_ref()) != real(&self.input.path)))
    }
}

/// The documents of the index that are named after this file, however the file was named.
pub fn stored(files: &FileLookup, input: &Input) -> Result<Vec<Document>> {
    let Some(source) = input.source() else { return Ok(Vec::new()) };
    let mut found = files(&source_key(&source))?;
    found.retain(Document::is_file);
    for id in input.spellings() {
        if !found.iter().any(|it| it.id == id) {
            found.extend(files(&id)?.into_iter().filter(is_known_by_id));
        }
    }
    Ok(found)
}

/// Whether only its id can say where it came from: release 0.1 kept no source, and a folder may
/// have moved since.
fn is_known_by_id(Document { id, source, .. }: &Document) -> bool {
    source.as_deref().map(Path::new).is_none_or(|source| source.ends_with(id) && !source.exists())
}
