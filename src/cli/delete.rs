//! `linky delete`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;

use super::note;
use crate::LinkyIndex;

/// Delete documents from an index
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder
    dir: PathBuf,
    /// The documents' ids
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

pub fn run(Args { dir, ids }: Args) -> Result<()> {
    let (mut index, mut deleted) = (LinkyIndex::open(&dir)?, BTreeSet::new());
    for id in ids {
        if index.contains(&id)? {
            index.delete(&id)?;
            deleted.insert(id);
        } else {
            note(format_args!("warning: no document has the id `{id}`"));
        }
    }
    index.commit()?;
    let (count, total) = (deleted.len(), index.len());
    note(format_args!("deleted {count} documents; {} now has {total}", dir.display()));
    Ok(())
}
