//! `linky index`. A run is one commit: all of its documents arrive, or none.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::documents::{self, Files};
use super::note;
use super::options::{Analysis, read_lines};
use crate::index::easy::store::Store;
use crate::{Edition, LinkyIndex};

/// Add documents to an index, replacing those with the same ids
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, which is made if need be
    dir: PathBuf,
    /// JSON Lines with `id`, `text` and an optional `title`; text files; folders; or `-`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(args: Args) -> Result<()> {
    let files = Files::find(&args.files, &args.dir)?;
    let mut index = open_or_create(&args)?;
    let bar = files.progress_bar()?;
    let mut count = 0u64;
    for path in &files.paths {
        let lines = read_lines(path, args.analysis.encoding, &bar)?;
        documents::read(path, lines, |document| {
            count += 1;
            Ok(index.add(&document.id, &document.text, document.title.as_deref())?)
        })
        .context("nothing was added")?;
    }
    bar.set_message("committing");
    index.commit()?;
    bar.finish_and_clear();
    if files.skipped > 0 {
        note(format_args!("skipped {} files that are not named as text or JSON", files.skipped));
    }
    let total = index.len();
    note(format_args!("indexed {count} documents; {} now has {total}", args.dir.display()));
    Ok(())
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
