//! `linky check`.

use std::path::PathBuf;

use anyhow::Result;

use super::any_index::require_folder;
use super::note;
use crate::LinkyIndex;

/// Compare every file of an index with its checksum
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    dir: PathBuf,
}

pub fn run(Args { dir }: Args) -> Result<()> {
    require_folder(&dir, "A cluster verifies its own checksums")?;
    let index = LinkyIndex::open(&dir)?;
    index.check()?;
    note(format_args!("{} is whole, and has {} documents", dir.display(), index.len()));
    Ok(())
}
