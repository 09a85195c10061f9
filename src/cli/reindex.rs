//! `linky reindex`.

use std::path::PathBuf;

use anyhow::Result;

use super::any_index::require_folder;
use super::note;
use super::options::{Analysis, progress_bar};
use crate::{LinkyIndex, Settings};

/// Rebuild an index from its stored documents, after an upgrade or with new settings or words
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    dir: PathBuf,
    #[command(flatten)]
    analysis: Analysis,
}

pub fn run(Args { dir, analysis }: Args) -> Result<()> {
    require_folder(&dir, "In a cluster, index the documents under a new name")?;
    let amend = |remembered: crate::Result<Settings>| {
        analysis.settings(if analysis.replaces_all() { Settings::default() } else { remembered? })
    };
    let bar = progress_bar(0, "{pos}/{len} documents")?;
    let index = LinkyIndex::reindex_amending(&dir, amend, |done, total| {
        bar.set_length(total);
        bar.set_position(done);
        Ok(())
    })?;
    bar.finish_and_clear();
    note(format_args!("reindexed {} documents in {}", index.len(), dir.display()));
    Ok(())
}
