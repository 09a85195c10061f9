//! `linky index`. In a folder a run is one commit: all of its documents arrive, or none.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use indicatif::ProgressBar;

use super::any_index::connection;
use super::documents::{Item, Reading};
use super::files::{Files, Input};
use super::intake::Intake;
use super::note;
use super::options::{Analysis, open_input};
use super::origin::Viewpoint;
use super::sync::{Catalog, Run};
use crate::error::describe;
use crate::index::easy::store::Store;
use crate::opensearch::{ClusterIndex, Connection};
use crate::{Edition, Error, LinkyIndex};

/// Add documents to an index, replacing those with the same ids
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster. It is made if need be
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// Text, Markdown or HTML; JSON or CSV with `id`, `text` and an optional `title`; folders; or `-`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also delete the documents that these folders and files had, and no longer have. Files that
    /// have not changed are not read again
    #[arg(long)]
    sync: bool,
    /// Name and skip the files and rows that cannot be read, and index the rest
    #[arg(long)]
    keep_going: bool,
    /// The shards of a new index in a cluster [default: the cluster's]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    shards: Option<u64>,
    /// The further copies of each of those shards [default: the cluster's]
    #[arg(long, value_name = "N")]
    replicas: Option<u64>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    analysis: Analysis,
}

/// The inputs that were not read in full.
struct Skips<'a> {
    keep_going: bool,
    /// What an error leaves behind.
    outcome: &'static str,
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
            "{}: {cause}. --keep-going skips what cannot be read",
            self.outcome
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
    let mut skips = Skips {
        keep_going: args.keep_going,
        outcome: "nothing was added",
        bar: &bar,
        inputs: files.dead_links,
        count: 0,
    };
    for (input, error) in files.failures {
        skips.allow(&input, error)?;
    }
    let index: Box<dyn crate::SearchIndex> = match bar.suspend(|| connection(&args.dir))? {
        Some(connection) => Box::new(bar.suspend(|| open_in_cluster(&args, &connection))?),
        None => Box::new(open_or_create(&args)?),
    };
    if index.folder().is_none() {
        skips.outcome = "only the documents before this were added";
    }
    let folder = Some(&*args.dir).filter(|_| index.folder().is_some());
    let viewpoint = Viewpoint::new(folder, (&args.reading, args.analysis.encoding));
    let mut intake = Intake::new(index, viewpoint)?;
    let mut catalog = args.sync.then(|| Catalog::read(&intake)).transpose()?;
    let mut warnings = Vec::new();
    let mut work = || -> Result<()> {
        for input in &files.inputs {
            match catalog.as_mut().is_some_and(|catalog| catalog.keep(input, &mut intake)) {
                true => bar.inc(input.state.map_or(0, |state| state.bytes)),
                false => read(&args, input, &mut intake, &mut skips)?,
            }
        }
        bar.set_message("committing");
        if let Some(catalog) = &catalog {
            let run = Run { named: &named, inputs: &files.inputs, unread: &skips.inputs };
            warnings = catalog.prune(&run, &mut intake)?;
        }
        Ok(())
    };
    match work() {
        Ok(()) => intake.index.commit()?,
        Err(error) if intake.index.folder().is_some() => return Err(error),
        Err(error) if matches!(error.downcast_ref(), Some(Error::NotWritten { .. })) => {
            bail!(
                "{error}\nThe rest of the input was not read. Running this again repairs the index"
            )
        }
        // A cluster cannot take back what it has, so it gets all that was read.
        Err(error) => match intake.index.commit() {
            Ok(()) => return Err(error),
            Err(other) => bail!("{}\n{other}", describe(&error)),
        },
    }
    bar.finish_and_clear();

    if files.skipped > 0 {
        let kinds = "text, Markdown, HTML, JSON or CSV";
        note(format_args!("skipped {} files that are not named as {kinds}", files.skipped));
    }
    warnings.extend(intake.repeats.0.map(|(id, count)| {
        format!("{count} documents replaced others of this run with the same id, such as `{id}`")
    }));
    warnings.extend(intake.displaced.0.map(|(case, count)| {
        format!(
            "{count} files replaced other files with the same id, such as {case}. To keep both, \
             name them from a folder above both"
        )
    }));
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    if let Some(Catalog { unchanged: unchanged @ 1.., .. }) = catalog {
        note(format_args!("{unchanged} documents had not changed, and were not read again"));
    }
    let counts = [("deleted", intake.removed), ("skipped", skips.count)].into_iter();
    let others =
        counts.filter(|&(_, count)| count > 0).map(|(what, count)| format!(", {what} {count}"));
    let added: usize = intake.counts.iter().sum();
    let (others, total) = (String::from_iter(others), intake.index.count()?);
    note(format_args!("indexed {added} documents{others}; {} now has {total}", args.dir.display()));
    Ok(())
}

fn read(args: &Args, input: &Input, intake: &mut Intake, skips: &mut Skips) -> Result<()> {
    let (mut file, bar, skipped, mut fatal) = (intake.open(input), skips.bar, skips.count, None);
    input.state.iter().for_each(|state| state.wait_for_next_tick());
    let mut take = |item| {
        let taken = match item {
            Item::Whole(document) => file.add_whole(document),
            Item::Record(Ok(record)) => file.add(record),
            Item::Record(Err(error)) => skips.allow(input, error),
        };
        // Such an error is not the file's, so it is never skipped.
        fatal = taken.err();
        fatal.as_ref().map_or(Ok(()), |_| Err(anyhow!("stopped")))
    };
    let outcome = open_input(&input.path, bar).and_then(|(name, bytes)| {
        args.reading.open(&name, bytes, args.analysis.encoding)?.read(&mut take)
    });
    let outcome = match (fatal, outcome) {
        (Some(error), _) => Err(error),
        (_, Err(error)) if input.is_other_table(&error) => {
            skips.note(input, &describe(&error));
            Ok(())
        }
        (_, outcome) => outcome.or_else(|error| skips.allow(input, error)),
    };
    let finished = file.finish(outcome.is_ok() && skips.count == skipped);
    outcome.and(finished)
}

fn open_in_cluster(args: &Args, connection: &Connection) -> Result<ClusterIndex> {
    let Some(index) = ClusterIndex::find(connection)? else {
        let given = [("number_of_shards", args.shards), ("number_of_replicas", args.replicas)];
        let given = given.into_iter().filter_map(|(key, number)| Some((key, number?))).collect();
        let settings = args.analysis.new_settings(Edition::NEWEST)?;
        return Ok(ClusterIndex::open_or_create_with(connection, settings, &given)?);
    };
    if let Some(wanted) = args.shards
        && let (shards, _) = index.size()?
        && shards != wanted
    {
        note(format_args!(
            "warning: {connection} keeps its {shards} shards; --shards is for a new index"
        ));
    }
    let settings = args.analysis.settings(index.settings())?;
    Ok(index.adopt(settings)?)
}

fn open_or_create(Args { dir, analysis, shards, replicas, .. }: &Args) -> Result<LinkyIndex> {
    ensure!(
        shards.or(*replicas).is_none(),
        "--shards and --replicas need a cluster's URL, not a folder"
    );
    // The library refuses this, but scripts may rely on it.
    if let Some(file) = Store::stranger(dir) {
        note(format_args!(
            "warning: making a new index in {}, which is not empty: it holds {}. The index's \
             folder comes first, and then the documents",
            dir.display(),
            file.display()
        ));
    }
    Ok(LinkyIndex::begin_choosing(dir, &|last| match last {
        Some(last) => analysis.settings(last.settings()?),
        None => analysis.new_settings(Edition::NEWEST),
    })?)
}
