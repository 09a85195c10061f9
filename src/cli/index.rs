//! `linky index`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};

use super::any_index::connection;
use super::note;
use super::options::{Analysis, progress_bar};
use super::reading::{Reading, show};
use crate::files::log::Log;
use crate::files::{Event, Files, Report};
use crate::index::easy::store::Store;
use crate::opensearch::{ClusterIndex, Connection};
use crate::{Edition, Error, LinkyIndex, SearchIndex};

/// Add documents to an index, replacing those with the same ids
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster. It is made if need be
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// Text, Markdown, MDX or HTML; JSON or CSV with `id`, `text` and an optional `title`; folders; or `-`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also delete the documents that these folders and files had, and no longer have. Files that
    /// have not changed are not read again
    #[arg(long)]
    sync: bool,
    /// Name and skip the files and rows that cannot be read, and index the rest
    #[arg(long)]
    keep_going: bool,
    /// Make a document of each heading's section of Markdown and HTML, with the id PATH#ANCHOR
    #[arg(long)]
    sections: bool,
    /// Keep a key, a column or a value of the front matter, to filter, sort and count by. TYPE is
    /// number, date, bool or keyword. NAME=COLUMN gives it another name (repeatable)
    #[arg(long, value_name = "NAME[:TYPE]")]
    field: Vec<String>,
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

pub fn run(args: Args) -> Result<()> {
    let files = args.reading.files(&args.files, args.analysis.encoding);
    let files = args.field.iter().fold(files, Files::field).sections(args.sections).sync(args.sync);
    let (bar, mut is_all_read) = (progress_bar(0, "{bytes}/{total_bytes}")?, false);
    let mut observe = |event: Event| {
        is_all_read |= matches!(event, Event::Committing);
        show(event, &bar)
    };
    let mut log = Log::new(args.keep_going, &mut observe);
    // A file that is missing makes no index.
    let run = files.start(&mut log).map_err(|error| explain(error, &log, NOTHING_ADDED))?;
    let mut index: Box<dyn SearchIndex> = match bar.suspend(|| connection(&args.dir))? {
        Some(connection) => Box::new(bar.suspend(|| open_in_cluster(&args, &connection))?),
        None => Box::new(open_or_create(&args)?),
    };
    let outcome =
        index.folder().map_or("only the documents before this were added", |_| NOTHING_ADDED);
    let added = run.add_to(&mut *index, &mut log).map_err(|error| explain(error, &log, outcome));
    let Report { indexed, unchanged, deleted, skipped, other_files, .. } = log.report;
    added.map_err(|error| match error.downcast_ref() {
        Some(Error::NotWritten { .. }) if !is_all_read => anyhow!(
            "{error}\nThe rest of the input was not read. Running this again repairs the index"
        ),
        _ => error,
    })?;
    bar.finish_and_clear();

    if other_files > 0 {
        let kinds = "text, Markdown, HTML, JSON or CSV";
        note(format_args!("skipped {other_files} files that are not named as {kinds}"));
    }
    if unchanged > 0 {
        note(format_args!("{unchanged} documents had not changed, and were not read again"));
    }
    let counts = [("deleted", deleted), ("skipped", skipped)].into_iter();
    let others =
        counts.filter(|&(_, count)| count > 0).map(|(what, count)| format!(", {what} {count}"));
    let (others, total) = (String::from_iter(others), index.count()?);
    note(format_args!(
        "indexed {indexed} documents{others}; {} now has {total}",
        args.dir.display()
    ));
    Ok(())
}

const NOTHING_ADDED: &str = "nothing was added";

/// `outcome` is what the error leaves behind.
fn explain(error: Error, log: &Log, outcome: &str) -> anyhow::Error {
    match log.has_refused {
        true => anyhow!("{outcome}: {error}. --keep-going skips what cannot be read"),
        false => error.into(),
    }
}

fn open_in_cluster(args: &Args, connection: &Connection) -> Result<ClusterIndex> {
    let given = [("number_of_shards", args.shards), ("number_of_replicas", args.replicas)];
    let given = given.into_iter().filter_map(|(key, number)| Some((key, number?))).collect();
    let amend = |remembered| match remembered {
        Some(settings) => args.analysis.settings(settings),
        None => args.analysis.new_settings(Edition::NEWEST),
    };
    let index = ClusterIndex::open_choosing(connection, &amend, &given)?;
    if let Some(wanted) = args.shards
        && let shards = index.shards()?
        && shards != wanted
    {
        note(format_args!(
            "warning: {connection} keeps its {shards} shards; --shards is for a new index"
        ));
    }
    Ok(index)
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
