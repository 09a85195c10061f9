//! An index in a folder or in a cluster.

use std::ops::{Deref, DerefMut};

use tantivy_linky::opensearch::ClusterIndex;
use tantivy_linky::{LinkyIndex, Result, SearchIndex, Settings};

/// It derefs to what the two have in common.
pub enum Handle {
    Folder(Box<LinkyIndex>),
    Cluster(Box<ClusterIndex>),
}

impl Handle {
    /// Another handle, without the uncommitted changes.
    pub fn snapshot(&self) -> Handle {
        match self {
            Handle::Folder(index) => Handle::Folder(index.snapshot().into()),
            Handle::Cluster(index) => Handle::Cluster(index.snapshot().into()),
        }
    }

    /// A cluster is always asked about its present documents.
    pub fn reload(&mut self) -> Result<()> {
        match self {
            Handle::Folder(index) => index.reload(),
            Handle::Cluster(_) => Ok(()),
        }
    }

    pub fn settings(&self) -> Result<Settings> {
        match self {
            Handle::Folder(index) => index.settings(),
            Handle::Cluster(index) => Ok(index.settings()),
        }
    }
}

impl Deref for Handle {
    type Target = dyn SearchIndex;

    fn deref(&self) -> &Self::Target {
        match self {
            Handle::Folder(index) => &**index,
            Handle::Cluster(index) => &**index,
        }
    }
}

impl DerefMut for Handle {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Handle::Folder(index) => &mut **index,
            Handle::Cluster(index) => &mut **index,
        }
    }
}
