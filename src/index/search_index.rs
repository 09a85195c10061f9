//! What an index in a folder and one in a cluster have in common.

use std::fmt::Debug;
use std::path::Path;

use super::easy::document::Document;
use crate::{
    Completion, Filter, Freshness, LinkyIndex, Result, SearchOptions, SearchRequest, SearchResults,
};

/// An index of documents, wherever it lies: a [`LinkyIndex`] in a folder, or a `ClusterIndex` in an
/// OpenSearch cluster. Their own methods of the same names have the details. Only this crate can
/// implement it.
///
/// ```
/// use tantivy_linky::{LinkyIndex, SearchIndex};
///
/// fn fill(index: &mut dyn SearchIndex) -> tantivy_linky::Result<usize> {
///     index.add("a", "関西国際空港に着いた。", None)?;
///     index.commit()?;
///     index.count()
/// }
/// # let folder = tempfile::tempdir()?;
/// assert_eq!(fill(&mut LinkyIndex::open_or_create(&folder)?)?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait SearchIndex: Sources + Debug + Send + Sync {
    /// Adds a document, in place of any with the same id.
    fn add(&mut self, id: &str, text: &str, title: Option<&str>) -> Result<()>;

    /// The same for a document that may have fields.
    fn add_document(&mut self, document: Document) -> Result<()>;

    /// Deletes the document with this id, if there is one.
    fn delete(&mut self, id: &str) -> Result<()>;

    /// Makes all changes durable and searchable.
    fn commit(&mut self) -> Result<()>;

    /// A page of the hits for what someone typed.
    fn search_with(&self, query: &str, options: &SearchOptions) -> Result<SearchResults>;

    /// The same, with a filter, an order and facets.
    fn search_for(&self, request: &SearchRequest) -> Result<SearchResults>;

    /// Up to `limit` of the documents' words that finish `prefix`, commonest first.
    fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>>;

    /// The same of the documents that pass a filter.
    fn complete_within(
        &self,
        prefix: &str,
        limit: usize,
        filter: &Filter,
    ) -> Result<Vec<Completion>>;

    /// The document with this id.
    fn get(&self, id: &str) -> Result<Option<Document>>;

    /// How many documents it has.
    fn count(&self) -> Result<usize>;

    /// Whether a document has this id.
    fn contains(&self, id: &str) -> Result<bool>;

    /// Whether the analysis of its settings built it. If not, it takes no documents.
    fn is_fresh(&self) -> bool;
}

/// Gives the documents with an id, or with the [key of a source](super::easy::document::source_key).
/// It may leave out those that are not [files](Document::is_file), and all titles and texts.
pub type FileLookup = Box<dyn Fn(&str) -> Result<Vec<Document>>>;

/// What it takes to keep an index in step with files. No other crate can name it, which seals
/// [`SearchIndex`].
pub trait Sources {
    /// `None` in a cluster.
    fn folder(&self) -> Option<&Path>;

    /// Commits any pending documents, and keeps other writers out if it can.
    fn begin(&mut self) -> Result<()>;

    /// Ends a run that has failed. What cannot take its changes back commits them.
    fn abandon(&mut self) -> Result<()>;

    /// Looks among the documents of earlier runs.
    fn files(&self) -> Result<FileLookup>;

    /// Visits the documents of earlier runs. A cluster gives no titles and texts, and may give
    /// documents of this run too.
    fn for_each(&self, visit: &mut dyn FnMut(Document)) -> Result<()>;
}

/// Implements the methods of [`SearchIndex`] that both kinds of index have as their own.
macro_rules! forward {
    () => {
        forward! {
            fn add(self: &mut Self, id: &str, text: &str, title: Option<&str>) -> ();
            fn add_document(self: &mut Self, document: Document) -> ();
            fn delete(self: &mut Self, id: &str) -> ();
            fn commit(self: &mut Self) -> ();
            fn search_with(self: &Self, query: &str, options: &SearchOptions) -> SearchResults;
            fn search_for(self: &Self, request: &SearchRequest) -> SearchResults;
            fn complete(self: &Self, prefix: &str, limit: usize) -> Vec<Completion>;
            fn complete_within(self: &Self, prefix: &str, limit: usize, filter: &Filter) -> Vec<Completion>;
            fn get(self: &Self, id: &str) -> Option<Document>;
            fn contains(self: &Self, id: &str) -> bool;
        }
    };
    ($(fn $name:ident($this:ident: $type:ty $(, $arg:ident: $of:ty)*) -> $result:ty;)+) => {
        $(fn $name($this: $type $(, $arg: $of)*) -> Result<$result> { Self::$name($this $(, $arg)*) })*
    };
}
#[cfg(feature = "opensearch")]
pub(crate) use forward;

impl SearchIndex for LinkyIndex {
    forward!();

    fn count(&self) -> Result<usize> {
        Ok(self.len())
    }

    fn is_fresh(&self) -> bool {
        *self.freshness() == Freshness::Fresh
    }
}

impl Sources for LinkyIndex {
    fn folder(&self) -> Option<&Path> {
        Some(self.dir())
    }

    fn begin(&mut self) -> Result<()> {
        self.lock()
    }

    fn abandon(&mut self) -> Result<()> {
        self.rollback();
        Ok(())
    }

    fn files(&self) -> Result<FileLookup> {
        let index = self.snapshot();
        Ok(Box::new(move |key| index.stored(key)))
    }

    fn for_each(&self, visit: &mut dyn FnMut(Document)) -> Result<()> {
        self.for_each_stored(visit)
    }
}
