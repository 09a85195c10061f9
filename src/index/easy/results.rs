//! What a search of a [`LinkyIndex`](crate::LinkyIndex) gives.

use std::sync::Arc;

use tantivy::collector::Count;
use tantivy::{DocAddress, Score, Searcher};

use super::document::{Document, DocumentFields};
use crate::{Error, Facets, Fields, LinkyQuery, Result, Snippet, Suggestion, Why};

type Counter = dyn Fn(&LinkyQuery) -> Result<usize> + Send + Sync;
type Explainer = dyn Fn(&LinkyQuery, &str) -> Result<Why> + Send + Sync;

/// One page of the hits of a search. Later commits do not change it.
#[derive(Clone)]
pub struct SearchResults {
    /// The hits, best first unless the request has another order.
    pub hits: Vec<Hit>,
    /// The counts of the values of each field that the request named.
    pub facets: Facets,
    query: Arc<LinkyQuery>,
    total: Arc<Counter>,
    why: Arc<Explainer>,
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
        let (searcher, other) = (searcher.clone(), searcher.clone());
        let total = move |query: &LinkyQuery| searcher.search(query, &Count).map_err(Error::index);
        let why = move |query: &LinkyQuery, id: &str| {
            query.why(&other, fields.address(&other, id)?.ok_or_else(|| no_document(id))?)
        };
        Ok(Self::of(query, hits, total, why))
    }

    /// `hits` have their scores, `total` counts all matches, and `why` explains the document of an id.
    pub(crate) fn of(
        query: LinkyQuery,
        hits: Vec<(f32, Document)>,
        total: impl Fn(&LinkyQuery) -> Result<usize> + Send + Sync + 'static,
        why: impl Fn(&LinkyQuery, &str) -> Result<Why> + Send + Sync + 'static,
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
            why: Arc::new(why),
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
    /// No document has the id.
    pub fn why(&self, id: &str) -> Result<Why> {
        (self.why)(&self.query, id)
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

pub(crate) fn no_document(id: &str) -> Error {
    Error::Invalid(format!("no document has the id {id:?}"))
}

/// Explains a document that another engine has scored, by way of an index of that document alone.
#[cfg(feature = "opensearch")]
pub(crate) fn why_of_scored(
    query: &LinkyQuery,
    tokenizer: &crate::LinkyTokenizer,
    document: Document,
    scored: Option<(f32, Vec<(f32, String)>)>,
) -> Result<Why> {
    let schema = DocumentFields::schema(tokenizer);
    let stored = DocumentFields::of(&schema).map(|it| it.write(document, &Default::default()));
    let index = tantivy::Index::create_in_ram(schema);
    tokenizer.register(&index);
    let searcher = || {
        let mut writer = index.writer_with_num_threads(1, 15_000_000)?;
        writer.add_document(stored.unwrap_or_default())?;
        writer.commit()?;
        let reader = index.reader_builder();
        tantivy::Result::Ok(
            reader.reload_policy(tantivy::ReloadPolicy::Manual).try_into()?.searcher(),
        )
    };
    query.why_scored(&searcher().map_err(Error::index)?, DocAddress::new(0, 0), scored)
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
