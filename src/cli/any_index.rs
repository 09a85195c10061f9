//! An index in a folder or in a cluster, as the subcommands see either.

use std::cell::OnceCell;
use std::path::Path;

use anyhow::{Result, ensure};
use foldhash::HashMap;

use super::note;
use crate::index::easy::document::{Document, source_key};
use crate::opensearch::{ClusterIndex, Connection};
use crate::{Completion, Freshness, LinkyIndex, SearchOptions, SearchResults, Settings};

pub enum AnyIndex {
    Folder(Box<LinkyIndex>),
    /// With its documents that are whole files, by their ids and by the keys of their sources.
    /// One look-up for each file would take longer than indexing it.
    Cluster(Box<ClusterIndex>, OnceCell<HashMap<String, Document>>),
}

/// Calls a method that both kinds have.
macro_rules! either {
    ($any:expr, $index:ident => $call:expr) => {
        match $any {
            AnyIndex::Folder($index) => $call,
            AnyIndex::Cluster($index, _) => $call,
        }
    };
}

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

impl From<ClusterIndex> for AnyIndex {
    fn from(index: ClusterIndex) -> AnyIndex {
        AnyIndex::Cluster(Box::new(index), OnceCell::new())
    }
}

impl From<LinkyIndex> for AnyIndex {
    fn from(index: LinkyIndex) -> AnyIndex {
        AnyIndex::Folder(Box::new(index))
    }
}

impl AnyIndex {
    pub fn open(place: &Path) -> Result<AnyIndex> {
        Self::open_as(place, |remembered| remembered)
    }

    /// Opens an index with what `amend` makes of its settings, and does not remember that.
    pub fn open_as(place: &Path, amend: impl Fn(Settings) -> Settings) -> Result<AnyIndex> {
        let Some(connection) = connection(place)? else {
            return Ok(LinkyIndex::open_as(place, amend)?.into());
        };
        let index = ClusterIndex::open(&connection)?;
        let settings = amend(index.settings());
        Ok(index.amend(settings)?.into())
    }

    pub fn is_cluster(&self) -> bool {
        matches!(self, AnyIndex::Cluster(..))
    }

    pub fn is_fresh(&self) -> bool {
        match self {
            AnyIndex::Folder(index) => *index.freshness() == Freshness::Fresh,
            AnyIndex::Cluster(index, _) => index.translator().freshness() == Freshness::Fresh,
        }
    }

    pub fn count(&self) -> Result<usize> {
        match self {
            AnyIndex::Folder(index) => Ok(index.len()),
            AnyIndex::Cluster(index, _) => Ok(index.count()?),
        }
    }

    pub fn add(&mut self, document: Document) -> Result<()> {
        Ok(either!(self, index => index.add_document(document))?)
    }

    pub fn delete(&mut self, id: &str) -> Result<()> {
        Ok(either!(self, index => index.delete(id))?)
    }

    pub fn commit(&mut self) -> Result<()> {
        Ok(either!(self, index => index.commit())?)
    }

    pub fn contains(&self, id: &str) -> Result<bool> {
        Ok(either!(self, index => index.contains(id))?)
    }

    pub fn search(&self, query: &str, options: &SearchOptions) -> Result<SearchResults> {
        Ok(either!(self, index => index.search_with(query, options))?)
    }

    pub fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>> {
        Ok(either!(self, index => index.complete(prefix, limit))?)
    }

    /// An earlier run's document with this id, or with this key of a source. In a cluster, only
    /// one that is a whole file.
    pub fn stored(&self, key: &str) -> Result<Option<Document>> {
        let (index, files) = match self {
            AnyIndex::Folder(index) => return Ok(index.stored(key)?),
            AnyIndex::Cluster(index, files) => (index, files),
        };
        if files.get().is_none() {
            let mut found = HashMap::default();
            index.for_each(true, |file| {
                let keys =
                    file.source.as_deref().map(source_key).into_iter().chain([file.id.clone()]);
                found.extend(keys.map(|key| (key, file.clone())));
            })?;
            _ = files.set(found);
        }
        Ok(files.get().and_then(|files| files.get(key)).cloned())
    }

    /// Visits the documents of earlier runs. A cluster gives no titles and texts, and may give
    /// documents of this run too.
    pub fn for_each(&self, visit: impl FnMut(Document)) -> Result<()> {
        match self {
            AnyIndex::Folder(index) => Ok(index.for_each(visit)?),
            AnyIndex::Cluster(index, _) => Ok(index.for_each(false, visit)?),
        }
    }
}
