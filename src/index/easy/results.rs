//! What a search of a [`LinkyIndex`](crate::LinkyIndex) gives.

use std::sync::Arc;

use tantivy::collector::Count;
use tantivy::{DocAddress, Score, Searcher};

use super::document::{Document, DocumentFields};
use crate::{Error, Facets, Fields, LinkyQuery, Result, Snippet, Suggestion, Why};

type Counter = dyn Fn(&LinkyQuery) -> Result<usize> + Send + Sync;

/// One page of the hits of a search. Later commits do not change it.
#[derive(Clone)]
pub struct SearchResults {
    /// The hits, best first unless the request has another order.
    pub hits: Vec<Hit>,
    /// The counts of the values of each field that the request named.
    pub facets: Facets,
    query: Arc<LinkyQuery>,
    total: Arc<Counter>,
    /// `None` for a cluster.
    documents: Option<(Searcher, DocumentFields)>,
}

impl SearchResults {
    pub(super) fn new(
        searcher: &Searcher,
        fields: DocumentFields,
        query: LinkyQuery,
        top: Vec<(Score, DocAddress)>,
    ) -> tantivy::Result<SearchResults> {
        let read = |(score, address)| Ok((score, fields.read(&searcher.doc(address)?)));
        let hits = top.into_iter().map(read).collect::<tantivy::Result<_>>()?;
        let (searcher, documents) = (searcher.clone(), Some((searcher.clone(), fields)));
        let total = move |query: &LinkyQuery| searcher.search(query, &Count).map_err(Error::index);
        Ok(SearchResults { documents, ..Self::of(query, hits, total) })
    }

    /// `hits` have their scores, and `total` counts all matches.
    pub(crate) fn of(
        query: LinkyQuery,
        hits: Vec<(f32, Document)>,
        total: impl Fn(&LinkyQuery) -> Result<usize> + Send + Sync + 'static,
    ) -> SearchResults {
        let query = Arc::new(query);
        let hit = |(score, Document { id, title, text, fields, source, origin })| Hit {
            id,
            title,
            text,
            fields,
            score,
            source,
            origin,
            query: query.clone(),
        };
        SearchResults {
            hits: hits.into_iter().map(hit).collect(),
            facets: Facets::new(),
            query,
            total: Arc::new(total),
            documents: None,
        }
    }

    /// How many documents match, on all pages. Each call counts them, which may take longer than
    /// finding the best did.
    pub fn total(&self) -> Result<usize> {
        (self.total)(&self.query)
    }

    /// Why the document with this id matches and how its score adds up, or which word it lacks. It
    /// need not be on this page.
    ///
    /// # Errors
    /// No document has the id, or the index is in a cluster.
    pub fn why(&self, id: &str) -> Result<Why> {
        let Some((searcher, fields)) = &self.documents else {
            return Err(Error::Invalid("only an index in a folder can say why".into()));
        };
        match fields.address(searcher, id)? {
            Some(address) => self.query.why(searcher, address),
            None => Err(Error::Invalid(format!("no document has the id {id:?}"))),
        }
    }

    /// What may have been meant, most probable first, if the query seems misspelled.
    pub fn suggestions(&self) -> &[Suggestion] {
        self.query.suggestions()
    }

    /// How the query was read. It highlights any text.
    pub fn query(&self) -> &LinkyQuery {
        &self.query
    }
}

impl std::fmt::Debug for SearchResults {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("SearchResults").field("hits", &self.hits).finish_non_exhaustive()
    }
}

/// A document that a search found.
#[derive(Clone)]
pub struct Hit {
    /// Its id.
    pub id: String,
    /// Its title, if it has one.
    pub title: Option<String>,
    /// Its whole text.
    pub text: String,
    /// Its own fields.
    pub fields: Fields,
    /// How well it matches. Only the scores of one search compare.
    pub score: f32,
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    pub(crate) source: Option<String>,
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    pub(crate) origin: Option<String>,
    query: Arc<LinkyQuery>,
}

impl Hit {
    /// The part of the text that holds the most of the query's words, of at most `max_chars`
    /// characters. Of a book, it compares the likeliest megabyte.
    pub fn snippet(&self, max_chars: usize) -> Snippet {
        self.query.snippet_by_stretches(&self.text, max_chars)
    }
}

impl std::fmt::Debug for Hit {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        (f.debug_struct("Hit").field("id", &self.id).field("title", &self.title))
            .field("score", &self.score)
            .finish_non_exhaustive()
    }
}
