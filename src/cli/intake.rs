//! Puts the documents of files into an index.

use std::hash::BuildHasher;
use std::path::Path;

use anyhow::Result;
use foldhash::HashSet;
use foldhash::quality::RandomState;

use super::files::Input;
use super::origin::{Origin, Viewpoint};
use crate::SearchIndex;
use crate::index::easy::document::{Document, source_key};
use crate::index::search_index::FileLookup;

pub struct Intake {
    pub index: Box<dyn SearchIndex>,
    files: FileLookup,
    pub viewpoint: Viewpoint,
    /// How many documents each input gave, in their order.
    pub counts: Vec<usize>,
    pub removed: usize,
    /// The ids that came twice.
    pub repeats: Tally,
    /// The other files whose documents had the ids of this run's files.
    pub displaced: Tally,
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

impl Intake {
    pub fn new(index: Box<dyn SearchIndex>, viewpoint: Viewpoint) -> Result<Intake> {
        let files = index.files()?;
        let (counts, removed, repeats, displaced, settled, hasher) = Default::default();
        Ok(Intake { index, files, viewpoint, counts, removed, repeats, displaced, settled, hasher })
    }

    pub fn hash(&self, id: &str) -> u64 {
        self.hasher.hash_one(id)
    }

    /// Starts on the next input.
    pub fn open<'a>(&'a mut self, input: &'a Input) -> FileIntake<'a> {
        let (source, origin) = (input.source(), self.viewpoint.origin(input));
        FileIntake { intake: self, input, source, origin, count: 0, last: None }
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
}

/// Takes the documents of one input.
pub struct FileIntake<'a> {
    intake: &'a mut Intake,
    input: &'a Input,
    source: Option<String>,
    origin: Origin,
    count: usize,
    /// It is held back, since the last one gets the count.
    last: Option<Document>,
}

impl FileIntake<'_> {
    pub fn add(&mut self, document: Document) -> Result<()> {
        if !self.intake.settled.insert(self.intake.hash(&document.id)) {
            self.intake.repeats.add(1, || document.id.clone());
        }
        self.count += 1;
        self.last.replace(document).map_or(Ok(()), |earlier| self.hand_over(earlier, None))
    }

    /// Adds the file as one document, under the id that it has already. An empty file has none.
    pub fn add_whole(&mut self, document: Document) -> Result<()> {
        let mut stored = stored_ids(&self.intake.files, self.input)?;
        let is_empty = document.title.is_none() && document.text.trim().is_empty();
        // Release 0.1 gave one id to all the files whose names it could not read.
        let kept =
            stored.iter().position(|id| !is_empty && !id.contains(char::REPLACEMENT_CHARACTER));
        let id = kept.map_or_else(|| self.input.id(), |at| stored.remove(at));
        for other in stored.iter().filter(|other| is_empty || **other != id) {
            self.intake.remove(other)?;
        }
        if is_empty {
            return Ok(());
        }
        if kept.is_none()
            && let Some(other) = self.namesake(&id)?
        {
            self.intake.displaced.add(1, || format!("`{id}`, which was {other}"));
        }
        self.add(Document { id, ..document })
    }

    /// `is_whole` says that nothing of the input was skipped.
    pub fn finish(mut self, is_whole: bool) -> Result<()> {
        self.intake.counts.push(self.count);
        let count = is_whole.then_some(self.count);
        self.last.take().map_or(Ok(()), |last| self.hand_over(last, count))
    }

    fn hand_over(&mut self, document: Document, count: Option<usize>) -> Result<()> {
        let origin = self.source.as_ref().and_then(|_| self.origin.to_stored(count));
        Ok(self.intake.index.add_read(Document {
            source: self.source.clone(),
            origin,
            ..document
        })?)
    }

    /// Another file that the index has under this id.
    fn namesake(&self, id: &str) -> Result<Option<String>> {
        let Intake { files, viewpoint, .. } = &self.intake;
        let other =
            files(id)?.pop().filter(|it| it.is_file() && !viewpoint.shares(&Origin::of(it).0));
        let real = |path: &Path| path.canonicalize().ok();
        Ok(other.and_then(|it| it.source).filter(|it| real(it.as_ref()) != real(&self.input.path)))
    }
}

/// The ids under which the index has this file as one document, however the file was named.
pub fn stored_ids(files: &FileLookup, input: &Input) -> Result<Vec<String>> {
    let Some(source) = input.source() else { return Ok(Vec::new()) };
    let mut ids = Vec::from_iter(
        files(&source_key(&source))?.into_iter().filter(Document::is_file).map(|it| it.id),
    );
    for id in input.spellings() {
        if !ids.contains(&id) && files(&id)?.iter().any(is_known_by_id) {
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
