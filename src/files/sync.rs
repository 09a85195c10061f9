//! `--sync`: passes over the files that have not changed, and deletes the documents that are known
//! to be gone.
//!
//! A document is known to be gone if its file was read in full and did not give it, if its
//! folder can be reached and does not have the file, or if the run disowns the file. Whatever is in
//! doubt stays.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::input::Input;
use super::intake::{Intake, Tally};
use super::origin::Origin;
use super::read::Format;
use super::state::Presence;
use super::walk::Found;
use crate::Result;

/// What the index had before this run, by each file's absolute path and the reading of it.
pub struct Catalog {
    lots: HashMap<(Option<String>, Origin), Lot>,
    /// How many documents were not read again.
    pub unchanged: usize,
}

/// The documents that are left of one reading of one file.
#[derive(Default)]
struct Lot {
    /// The hashes of their ids.
    ids: Vec<u64>,
    /// How many there were.
    count: Option<usize>,
}

impl Lot {
    /// How many of its documents this run has neither kept, replaced nor removed.
    fn left(&self, intake: &Intake) -> usize {
        self.ids.iter().filter(|id| !intake.settled.contains(id)).count()
    }
}

/// Where the file of a lot would be now, if it belongs to what this run names.
struct Place<'a> {
    /// The named folder or file.
    root: &'a Path,
    file: PathBuf,
    /// Where that root was, if all that ties them is a relative path given from somewhere else.
    namesake: Option<PathBuf>,
}

impl Catalog {
    pub fn read(intake: &Intake) -> Result<Catalog> {
        let mut lots = HashMap::<_, Lot>::default();
        intake.index.for_each(&mut |document| {
            let id = &document.id;
            if document.source.is_some()
                || (Format::of(id.as_ref()).is_some() && !id.contains("://"))
            {
                let (origin, count) = Origin::of(&document);
                let lot = lots.entry((document.source, origin)).or_default();
                lot.ids.push(intake.hash(id));
                lot.count = lot.count.or(count);
            }
        })?;
        Ok(Catalog { lots, unchanged: 0 })
    }

    /// Keeps the documents of a file if reading it would give the very same, and says whether.
    pub fn keep(&mut self, input: &Input, intake: &mut Intake) -> bool {
        let lot = self.lots.get(&(input.source(), intake.viewpoint.origin(input)));
        let kept = lot.filter(|lot| lot.count == Some(lot.ids.len()) && intake.keep(&lot.ids));
        self.unchanged += kept.map_or(0, |lot| lot.ids.len());
        kept.is_some()
    }

    /// Deletes what is gone, once every input has been read or kept. Returns the warnings.
    /// `unread` has the files and folders that were not read in full.
    pub fn prune(
        &self,
        run: &Found,
        unread: &HashSet<PathBuf>,
        intake: &mut Intake,
    ) -> Result<Vec<String>> {
        if intake.removed == 0 && self.lots.values().all(|lot| lot.left(intake) == 0) {
            return Ok(Vec::new());
        }
        let roots = Roots::of(&run.named);
        let (gone, warnings) = judge(&self.placed(&roots, run, intake), run, unread, intake);
        let mut ids = Vec::new();
        intake.index.for_each(&mut |document| {
            ids.extend(gone.contains(&intake.hash(&document.id)).then_some(document.id));
        })?;
        ids.iter().try_for_each(|id| intake.remove(id))?;
        Ok(warnings)
    }

    /// The lots that may belong to what this run names.
    fn placed<'a>(&self, roots: &'a Roots, run: &Found, intake: &Intake) -> Vec<(&Lot, Place<'a>)> {
        let mut placed = Vec::from_iter(self.lots.iter().filter_map(|((source, origin), lot)| {
            let source = source.as_deref().map(Path::new);
            let is_part_replaced = (1..lot.ids.len()).contains(&lot.left(intake));
            let guess = || most_alike(source.filter(|_| is_part_replaced)?, &run.inputs);
            let path = || origin.path.clone().or_else(guess);
            Some((lot, roots.place(source, path, intake.viewpoint.shares(origin))?))
        }));
        // A folder has moved here if it is no more, and this run has some of its documents.
        let replaced = placed.iter().filter(|(lot, _)| lot.left(intake) < lot.ids.len());
        let mut moved = HashSet::from_iter(replaced.filter_map(|it| it.1.namesake.clone()));
        moved.retain(|former| matches!(Presence::at(former), Presence::Nothing));
        placed
            .iter_mut()
            .for_each(|(_, place)| _ = place.namesake.take_if(|it| moved.contains(it)));
        placed
    }
}

/// The hashed ids that are gone unless this run has settled them, and the warnings.
fn judge(
    placed: &[(&Lot, Place)],
    run: &Found,
    unread: &HashSet<PathBuf>,
    intake: &Intake,
) -> (HashSet<u64>, Vec<String>) {
    let counts = HashMap::from_iter(run.inputs.iter().map(Input::source_path).zip(&intake.counts));
    let mut filled = Vec::from_iter(counts.iter().filter(|it| **it.1 > 0).map(|it| &**it.0));
    let (mut gone, mut thinned) = (HashSet::default(), Vec::new());
    let (mut elsewhere, mut unreachable) = (Tally::default(), Tally::default());
    for (lot, place @ Place { file, namesake, .. }) in placed {
        if let Some(former) = namesake {
            elsewhere.add(lot.left(intake), || former.display().to_string());
            continue;
        }
        if !counts.contains_key(file) && run.disowns(file) {
            gone.extend(&lot.ids);
            continue;
        }
        let is_known = counts.contains_key(file)
            || match Presence::at(file) {
                Presence::Nothing | Presence::Folder => true,
                Presence::File => false,
                Presence::Unreachable(part) => {
                    unreachable.add(lot.left(intake), || part.display().to_string());
                    false
                }
            };
        if is_known && !file.ancestors().any(|it| unread.contains(it)) {
            gone.extend(&lot.ids);
            thinned.push(place);
        } else {
            filled.push(file);
        }
    }
    let emptied = emptied_folders(&thinned, &filled).into_iter();
    let emptied = emptied.map(|it| format!("deleted all the documents of {}", it.display()));
    let unreachable = unreachable.0.map(|(path, count)| {
        format!("kept {count} documents whose files cannot be reached, such as at {path}")
    });
    let elsewhere = elsewhere.0.map(|(path, count)| {
        format!(
            "kept {count} documents that came by the same paths from elsewhere, such as from \
             {path}. If that was an earlier copy, `linky delete` removes them"
        )
    });
    (gone, emptied.chain(unreachable).chain(elsewhere).collect())
}

/// The named files and folders, each with its absolute path.
struct Roots {
    by_source: HashMap<PathBuf, PathBuf>,
    by_spelling: HashMap<PathBuf, PathBuf>,
}

impl Roots {
    fn of(named: &[Input]) -> Roots {
        let (mut by_source, mut by_spelling) = <(HashMap<_, _>, HashMap<_, _>)>::default();
        for input in named {
            let source = input.source_path();
            by_spelling.extend(input.spellings().iter().map(|it| (it.into(), source.clone())));
            by_source.insert(source.clone(), source);
        }
        Roots { by_source, by_spelling }
    }

    /// `path` is the file as it was given, and `is_shared` says that it means the same place now.
    fn place(
        &self,
        source: Option<&Path>,
        path: impl FnOnce() -> Option<String>,
        is_shared: bool,
    ) -> Option<Place<'_>> {
        if let Some(source) = source
            && let Some((root, _)) = within(source, &self.by_source)
        {
            return Some(Place { root, file: source.to_owned(), namesake: None });
        }
        let path = path()?;
        let (root, inner) = within(path.as_ref(), &self.by_spelling)?;
        let former =
            source.filter(|_| !is_shared).map(|it| it.ancestors().nth(inner.iter().count()));
        let namesake = former.map(|former| former.unwrap_or(root).to_owned());
        Some(Place { root, file: root.iter().chain(inner).collect(), namesake })
    }
}

/// The root that holds `path`, and the rest of the path.
fn within<'r, 'p>(
    path: &'p Path,
    roots: &'r HashMap<PathBuf, PathBuf>,
) -> Option<(&'r Path, &'p Path)> {
    // A step up leaves the folders that come before it.
    let found = path.ancestors().find(|it| roots.contains_key(*it) || it.ends_with(".."))?;
    Some((roots.get(found)?, path.strip_prefix(found).ok()?))
}

/// The path of the input that ends most like `source`. Rows of earlier releases remember no path.
fn most_alike(source: &Path, inputs: &[Input]) -> Option<String> {
    let shared = |input: &&Input| {
        source.iter().rev().zip(input.path.iter().rev()).take_while(|(a, b)| a == b).count()
    };
    inputs.iter().filter(|input| shared(input) > 0).max_by_key(shared).map(Input::id)
}

/// The topmost folders that are still there, have lost documents and have none left. That is how a
/// disk looks that is not mounted.
fn emptied_folders<'a>(thinned: &[&'a Place], filled: &[&Path]) -> BTreeSet<&'a Path> {
    let filled = HashSet::from_iter(filled.iter().flat_map(|file| file.ancestors()));
    let topmost = thinned.iter().filter_map(|Place { root, file, .. }| {
        file.ancestors().take_while(|it| it.starts_with(root) && !filled.contains(it)).last()
    });
    BTreeSet::from_iter(topmost).into_iter().filter(|folder| folder.is_dir()).collect()
}
