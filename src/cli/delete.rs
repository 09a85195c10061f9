//! `linky delete`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;

use super::any_index;
use super::note;
use crate::files::Format;
use crate::files::input::Input;
use crate::files::intake;

/// Delete documents from an index
#[derive(clap::Args)]
pub struct Args {
    /// The index's folder, or its URL in an OpenSearch cluster
    #[arg(value_name = "INDEX")]
    dir: PathBuf,
    /// The documents' ids. A file may be named by any path, with its sections or numbered rows
    #[arg(required = true, value_name = "ID")]
    ids: Vec<String>,
}

pub fn run(Args { dir, ids }: Args) -> Result<()> {
    let (mut index, mut deleted) = (any_index::open(&dir)?, BTreeSet::new());
    index.begin()?;
    let mut files = None;
    for id in ids {
        let has_id = index.contains(&id)?;
        let mut stored = Vec::from_iter(has_id.then(|| id.clone()));
        // The text before a file's first section has the id of the file.
        if !has_id || Format::of(id.as_ref()).is_some() {
            let files = match &mut files {
                Some(files) => files,
                none => none.insert(index.files()?),
            };
            let of_file = intake::stored(files, &Input::named(id.as_ref()))?.into_iter();
            stored
                .extend(of_file.filter(|it| !has_id || it.file_id() == Some(&id)).map(|it| it.id));
        }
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
