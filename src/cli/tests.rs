//! A model test of the store: several writers take random steps, and the index must always equal
//! a plain map. Each step is first tried with a failure at each of its writes in turn, and then
//! repeated. It lies in the crate because only there can a write be made to fail.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Parser;
use fastrand::Rng;

use super::Command;
use crate::index::disk::{faults, names};
use crate::{
    Document, ErrorKind, Filter, Freshness, LinkyIndex, SearchOptions, SearchRequest, Settings,
};

#[derive(Clone, Debug, Default, PartialEq)]
struct Model {
    /// Each id's text, and whether it came from a file.
    documents: BTreeMap<String, (String, bool)>,
    /// The one word in the file of synonyms that finds 猫.
    synonym: Option<String>,
    /// A setting that changes the analysis.
    lacks_names: bool,
}

#[derive(Debug)]
enum Step {
    /// A writer adds texts or deletes, and then commits.
    Write(usize, Vec<(String, Option<String>)>),
    Synonym(String),
    /// With new synonyms too.
    Reindex {
        lacks_names: bool,
        synonym: String,
    },
    /// The files have these documents by now. With new synonyms too.
    Sync(BTreeMap<String, String>, String),
}

impl Step {
    fn apply(&self, mut model: Model) -> Model {
        match self {
            Step::Write(_, changes) => changes.iter().for_each(|(id, text)| match text {
                Some(text) => _ = model.documents.insert(id.clone(), (text.clone(), false)),
                None => _ = model.documents.remove(id),
            }),
            Step::Synonym(_) => {}
            Step::Reindex { lacks_names, .. } => model.lacks_names = *lacks_names,
            Step::Sync(files, _) => {
                model.documents.retain(|_, (_, is_from_file)| !*is_from_file);
                let read = files.iter().map(|(id, text)| (id.clone(), (text.clone(), true)));
                model.documents.extend(read);
            }
        }
        Model { synonym: self.synonym().cloned().or(model.synonym), ..model }
    }

    fn synonym(&self) -> Option<&String> {
        match self {
            Step::Write(..) => None,
            Step::Synonym(word) | Step::Reindex { synonym: word, .. } | Step::Sync(_, word) => {
                Some(word)
            }
        }
    }
}

struct World {
    top: PathBuf,
    index: PathBuf,
    rng: Rng,
    writers: [Option<LinkyIndex>; 3],
    /// How many of the step's changes its writer has acknowledged.
    made: usize,
    files: BTreeMap<String, String>,
}

impl World {
    fn step(&mut self, kind: usize) -> Step {
        let rng = &mut self.rng;
        let synonym = format!("ほげ{}", rng.u8(..5));
        let change = |rng: &mut Rng| {
            (rng.u8(..6).to_string(), (rng.u8(..3) > 0).then(|| format!("猫 {}", rng.u16(..))))
        };
        match kind {
            0 => {
                for _ in 0..2 {
                    let (id, text) = change(&mut self.rng);
                    self.edit(id, text);
                }
                Step::Sync(self.files.clone(), synonym)
            }
            1 => Step::Synonym(synonym),
            2 => Step::Reindex { lacks_names: rng.bool(), synonym },
            _ => {
                let mut changes = Vec::from_iter((0..4).map(|_| change(rng)));
                // More than a batch, so that tantivy has some before the commit.
                let absent = (0..if kind == 3 { 4096 } else { 0 }).map(|i| (format!("x{i}"), None));
                changes.splice(2..2, absent);
                Step::Write(rng.usize(..self.writers.len()), changes)
            }
        }
    }

    /// Two ids share each file.
    fn edit(&mut self, id: String, text: Option<String>) {
        let pair = id.parse::<u8>().unwrap() / 2;
        match text {
            Some(text) => self.files.insert(id, text),
            None => self.files.remove(&id),
        };
        let rows = self.files.iter().filter(|(id, _)| id.parse::<u8>().unwrap() / 2 == pair);
        let rows = rows.map(|(id, text)| format!("{{\"id\": {id}, \"text\": \"{text}\"}}\n"));
        let (rows, path) = (String::from_iter(rows), self.top.join(format!("docs/{pair}.jsonl")));
        if rows.is_empty() { _ = fs::remove_file(path) } else { fs::write(path, rows).unwrap() }
    }

    /// Takes a step, or after an error goes on from the call that failed.
    fn take(&mut self, step: &Step) -> Result<()> {
        let file = self.top.join("synonyms.txt");
        step.synonym().iter().for_each(|word| fs::write(&file, format!("{word},猫")).unwrap());
        let amend = |old: Settings| Settings { synonym_files: vec![file.clone()], ..old };
        match step {
            Step::Write(who, changes) => {
                let writer = match &mut self.writers[*who] {
                    Some(writer) => writer,
                    none => none.insert(LinkyIndex::open(&self.index)?),
                };
                for (id, text) in &changes[self.made..] {
                    match text {
                        Some(text) => writer.add_document(with_fields(id, text))?,
                        None => writer.delete(id)?,
                    }
                    self.made += 1;
                }
                let rival = LinkyIndex::reindex(&self.index, None, |_, _| {});
                assert_eq!(rival.unwrap_err().kind(), ErrorKind::Locked);
                writer.commit()?;
            }
            Step::Synonym(_) => {
                LinkyIndex::open_amending(&self.index, |old| Ok(amend(old.unwrap_or_default())))?;
            }
            Step::Reindex { lacks_names, .. } => {
                let amend =
                    |old: crate::Result<_>| Ok(Settings { names: !lacks_names, ..amend(old?) });
                LinkyIndex::reindex_amending(&self.index, amend, |_, _| Ok(()))?;
            }
            Step::Sync(..) => {
                let paths = [&self.index, &self.top.join("docs"), &file];
                let [index, docs, file] = paths.map(|path| path.to_str().unwrap());
                let line = ["linky", "index", index, docs, "--sync", "--synonyms", file];
                let Command::Index(args) = Command::parse_from(line) else { unreachable!() };
                super::index::run(args)?;
            }
        }
        Ok(())
    }

    /// What the next process finds. `None` if it finds no index.
    fn observe(&self) -> Option<Model> {
        let index = match LinkyIndex::open(&self.index) {
            Err(error) if error.kind() == ErrorKind::Missing => return None,
            index => index.unwrap(),
        };
        index.check().unwrap();
        assert_eq!(*index.freshness(), Freshness::Fresh);
        let options = SearchOptions::default().limit(usize::MAX).typos(false);
        let hits = index.search_with("猫", &options).unwrap().hits.into_iter();
        for hit in hits.clone().filter(|hit| hit.source.is_none()) {
            let fields = with_fields(&hit.id, &hit.text).fields;
            let filter = Filter::all(fields.iter().map(|(name, it)| Filter::is(name, it.clone())));
            let found = index.search_for(&SearchRequest::new("").filter(filter)).unwrap().hits;
            assert_eq!(Vec::from_iter(found.into_iter().map(|it| it.fields)), [fields]);
        }
        let documents = BTreeMap::from_iter(hits.map(|it| (it.id, (it.text, it.source.is_some()))));
        assert_eq!(documents.len(), index.len());
        let settings = index.settings().unwrap();
        let rule = settings.synonym_files.first().map(|file| fs::read_to_string(file).unwrap());
        let synonym = rule.map(|rule| rule.trim_matches(['\u{feff}', ',', '猫', '\n']).to_owned());
        Some(Model { documents, synonym, lacks_names: !settings.names })
    }

    /// Takes a step while writes fail, and repeats it. Says whether any write was to fail.
    fn try_step(
        &mut self,
        step: &Step,
        before: &Option<Model>,
        write: usize,
        is_kill: bool,
    ) -> bool {
        let after = Some(step.apply(before.clone().unwrap_or_default()));
        // A killed process writes nothing more, not even to clear up.
        let failing = write..if is_kill { usize::MAX } else { write + 1 };
        self.made = 0;
        let (outcome, has_failed) = faults::during(&self.index.clone(), failing, || {
            let outcome = self.take(step);
            if let (Step::Write(who, _), true) = (step, is_kill && outcome.is_err()) {
                (self.writers[*who], self.made) = (None, 0);
            }
            outcome
        });
        let case = format!("{:.300} at write {write}, {is_kill}: {outcome:?}", format!("{step:?}"));
        if let Err(error) = outcome {
            assert!(has_failed, "{case}");
            let is_made = error.to_string().contains("the changes are made");
            assert_eq!(&self.observe(), if is_made { &after } else { before }, "{case}");
            self.take(step).expect(&case);
        }
        assert_eq!(self.observe(), after, "{case}");
        has_failed
    }
}

/// Each text brings a field that the index has not had. serde_json misreads many such floats.
fn with_fields(id: &str, text: &str) -> Document {
    let float = f64::from(crc32fast::hash(text.as_bytes())) / 7e20;
    let day = crate::FieldType::Date.parse("2024-04-01").unwrap();
    Document::new(id, text).field(text, float).field("ids", [id]).field("day", day)
}

/// Makes one folder a copy of another.
fn mirror(from: &Path, to: &Path) {
    let _ = fs::remove_dir_all(to);
    for name in names(from) {
        fs::create_dir_all(to).unwrap();
        match from.join(&name).is_dir() {
            true => mirror(&from.join(&name), &to.join(name)),
            false => _ = fs::copy(from.join(&name), to.join(name)).unwrap(),
        }
    }
}

/// The first of the `kinds` of step must be one that makes an index.
fn run(seed: u64, kinds: impl Iterator<Item = usize>) {
    let folder = tempfile::tempdir().unwrap();
    let top = folder.path().canonicalize().unwrap();
    let (index, saved, next) = (top.join("ix"), top.join("saved"), top.join("next"));
    fs::create_dir(top.join("docs")).unwrap();
    let (writers, made, files) = Default::default();
    let (rng, mut model, mut failures) = (Rng::with_seed(seed), None, 0);
    let mut world = World { top, index: index.clone(), rng, writers, made, files };
    for kind in kinds {
        let step = world.step(kind);
        for write in 0.. {
            mirror(&saved, &index);
            let is_kill = world.rng.bool();
            let has_failed = world.try_step(&step, &model, write, is_kill);
            // The next step starts from what one of the failures has left, chosen evenly.
            if world.rng.usize(..=write) == 0 {
                mirror(&index, &next);
            }
            if !has_failed {
                failures += write;
                break;
            }
        }
        mirror(&next, &saved);
        model = Some(step.apply(model.unwrap_or_default()));
    }
    assert!(failures > 50);
    println!("seed {seed}: {failures} failures");
}

/// `LINKY_MODEL_SEEDS=N` adds N runs of 25 random steps.
#[test]
fn the_index_equals_a_map_whichever_write_fails() {
    run(0, [0, 3, 1, 2, 4, 0].into_iter());
    for seed in 1..=std::env::var("LINKY_MODEL_SEEDS").map_or(0, |it| it.parse().unwrap()) {
        let mut rng = Rng::with_seed(!seed);
        run(seed, (0..25).map(|i| rng.usize(..if i == 0 { 2 } else { 7 })));
    }
}
