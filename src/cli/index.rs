//! `linky index`. A run is one commit: all of its documents arrive, or none.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use indicatif::ProgressBar;

use super::documents::{Item, Reading};
use super::files::{Files, Input};
use super::intake::Intake;
use super::note;
use super::options::{Analysis, open_input};
use crate::error::describe;
use crate::index::easy::document::Document;
use crate::index::easy::store::Store;
use crate::{Edition, LinkyIndex};

/// Add documents to an index, replacing those with the same ids
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, which is made if need be
    dir: PathBuf,
    /// Text, Markdown or HTML; JSON or CSV with `id`, `text` and an optional `title`; folders; or `-`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also delete the documents that these folders and files had, and no longer have
    #[arg(long)]
    sync: bool,
    /// Name and skip the files and rows that cannot be read, and index the rest
    #[arg(long)]
    keep_going: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    analysis: Analysis,
}

/// The inputs that were not read in full.
struct Skips<'a> {
    keep_going: bool,
    bar: &'a ProgressBar,
    inputs: Vec<Input>,
    count: usize,
}

impl Skips<'_> {
    /// Notes an error and goes on, if that is allowed.
    fn allow(&mut self, input: &Input, error: anyhow::Error) -> Result<()> {
        let cause = describe(&error);
        ensure!(
            self.keep_going,
            "nothing was added: {cause}. --keep-going skips what cannot be read"
        );
        self.note(input, &cause);
        Ok(())
    }

    fn note(&mut self, input: &Input, cause: &str) {
        self.bar.suspend(|| note(format_args!("skipped {cause}")));
        self.count += 1;
        if self.inputs.last().is_none_or(|last| last.path != input.path) {
            self.inputs.push(input.clone());
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let named = Vec::from_iter(args.files.iter().map(|path| Input::named(path)));
    ensure!(
        !args.sync || !named.iter().any(Input::is_stdin),
        "--sync needs folders or files, not `-`"
    );
    let files = Files::find(&args.files);
    let bar = files.progress_bar()?;
    let mut skips = Skips { keep_going: args.keep_going, bar: &bar, inputs: Vec::new(), count: 0 };
    for (input, error) in files.failures {
        skips.allow(&input, error)?;
    }
    let mut intake = Intake::new(open_or_create(&args)?);
    for input in &files.inputs {
        read(&args, input, &mut intake, &mut skips)?;
    }
    bar.set_message("committing");
    if args.sync {
        intake.sync(&named, &skips.inputs)?;
    }
    intake.index.commit()?;
    bar.finish_and_clear();

    if files.skipped > 0 {
        let kinds = "text, Markdown, HTML, JSON or CSV";
        note(format_args!("skipped {} files that are not named as {kinds}", files.skipped));
    }
    if let Some((id, count)) = &intake.repeats {
        note(format_args!(
            "warning: {count} documents replaced others of this run with the same id, such as `{id}`"
        ));
    }
    let counts = [("deleted", intake.removed), ("skipped", skips.count)].into_iter();
    let others =
        counts.filter(|&(_, count)| count > 0).map(|(what, count)| format!(", {what} {count}"));
    let (added, others, total) = (intake.added, String::from_iter(others), intake.index.len());
    note(format_args!("indexed {added} documents{others}; {} now has {total}", args.dir.display()));
    Ok(())
}

fn read(args: &Args, input: &Input, intake: &mut Intake, skips: &mut Skips) -> Result<()> {
    let (source, bar, mut fatal) = (input.source(), skips.bar, None);
    let mut take = |item| {
        let taken = match item {
            Item::Whole(document) => intake.add_whole(input, document),
            Item::Record(Ok(record)) => intake.add(Document { source: source.clone(), ..record }),
            Item::Record(Err(error)) => skips.allow(input, error),
        };
        // Such an error is not the file's, so it is never skipped.
        fatal = taken.err();
        fatal.as_ref().map_or(Ok(()), |_| Err(anyhow!("stopped")))
    };
    let outcome = open_input(&input.path, bar).and_then(|(name, bytes)| {
        args.reading.open(&name, bytes, args.analysis.encoding)?.read(&mut take)
    });
    match (fatal, outcome) {
        (Some(error), _) => Err(error),
        (_, Err(error)) if input.is_other_table(&error) => {
            skips.note(input, &describe(&error));
            Ok(())
        }
        (_, outcome) => outcome.or_else(|error| skips.allow(input, error)),
    }
}

fn open_or_create(Args { dir, analysis, .. }: &Args) -> Result<LinkyIndex> {
    if Store::exists(dir) {
        let settings = analysis.settings(Store::open(dir)?.settings()?)?;
        return Ok(LinkyIndex::open_or_create_with(dir, settings)?);
    }
    // The library refuses this, but scripts may rely on it.
    if let Some(file) = Store::stranger(dir) {
        note(format_args!(
            "warning: making a new index in {}, which is not empty: it holds {}. The index's \
             folder comes first, and then the documents",
            dir.display(),
            file.display()
        ));
    }
    Store::create(dir, &analysis.new_settings(Edition::NEWEST)?)?;
    Ok(LinkyIndex::open(dir)?)
}
