//! `linky delete`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;

use super::any_index;
use super::files::Input;
use super::intake::stored_ids;
use super::note;

/// Delete documents from an index
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// The documents' ids. A file that is one document may be named by any path
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

pub fn run(Args { dir, ids }: Args) -> Result<()> {
    let (mut index, mut deleted) = (any_index::open(&dir)?, BTreeSet::new());
    index.begin()?;
    for id in ids {
        let stored = match index.contains(&id)? {
            true => vec![id.clone()],
            false => stored_ids(&index.files()?, &Input::named(id.as_ref()))?,
        };
        if stored.is_empty() {
            note(format_args!("warning: no document has the id `{id}`"));
        }
        stored.iter().try_for_each(|id| index.delete(id))?;
        deleted.extend(stored);
    }
    index.commit()?;
    let (count, total) = (deleted.len(), index.count()?);
    note(format_args!("deleted {count} documents; {} now has {total}", dir.display()));
    Ok(())
}
