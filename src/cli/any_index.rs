//! Opens an index in a folder or in a cluster.

use std::path::Path;

use anyhow::{Result, ensure};

use super::note;
use crate::opensearch::{ClusterIndex, Connection};
use crate::{LinkyIndex, SearchIndex, Settings};

fn url(place: &Path) -> Option<&str> {
    let is_scheme = |text: &str| text.len() > 1 && text.chars().all(|c| c.is_ascii_alphabetic());
    place.to_str().filter(|it| it.split_once("://").is_some_and(|(start, _)| is_scheme(start)))
}

/// `None` if the place is a folder.
pub fn connection(place: &Path) -> Result<Option<Connection>> {
    let connection = url(place).map(Connection::from_env).transpose()?;
    if let Some(connection) = connection.as_ref().filter(|it| it.exposes_password()) {
        note(format_args!(
            "warning: {connection} is not https, so the password travels in the clear"
        ));
    }
    Ok(connection)
}

/// For a subcommand that takes no URL.
pub fn require_folder(place: &Path, advice: &str) -> Result<()> {
    ensure!(url(place).is_none(), "this works only on a folder. {advice}");
    Ok(())
}

pub fn open(place: &Path) -> Result<Box<dyn SearchIndex>> {
    open_as(place, |remembered| remembered)
}

/// Opens an index with what `amend` makes of its settings, and does not remember that.
pub fn open_as(place: &Path, amend: impl Fn(Settings) -> Settings) -> Result<Box<dyn SearchIndex>> {
    let Some(connection) = connection(place)? else {
        return Ok(Box::new(LinkyIndex::open_as(place, amend)?));
    };
    let index = ClusterIndex::open(&connection)?;
    let settings = amend(index.settings());
    Ok(Box::new(index.amend(settings)?))
}
