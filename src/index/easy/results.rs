//! What a search of a [`LinkyIndex`](crate::LinkyIndex) gives.

use std::ops::Range;
use std::sync::Arc;

use tantivy::Searcher;
use tantivy::collector::{Count, DocSetCollector, TopDocs};
use tantivy::query::TermQuery;
use tantivy::schema::IndexRecordOption;

use super::document::{Document, DocumentFields};
use super::request::SearchOptions;
use crate::{Error, Facets, Fields, LinkyQuery, Result, Snippet, Suggestion, Why};

const STRETCH_BYTES: usize = 1 << 16;

type Counter = dyn Fn(&LinkyQuery) -> Result<usize> + Send + Sync;

/// One page of the hits of a search. Later commits do not change it.
#[derive(Clone)]
pub struct SearchResults {
    /// The hits, best first.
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
        options: &SearchOptions,
    ) -> tantivy::Result<SearchResults> {
        // The collector allocates for its limit, and refuses 0.
        let room = (searcher.num_docs() as usize).saturating_sub(options.offset);
        let top = match options.limit.min(room) {
            0 => Vec::new(),
            limit => {
                let page = TopDocs::with_limit(limit).and_offset(options.offset);
                searcher.search(&query, &page.order_by_score())?
            }
        };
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
        let hit = |(score, Document { id, title, text, fields, source, .. })| Hit {
            id,
            title,
            text,
            fields,
            score,
            source,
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
        let own = TermQuery::new(fields.id_term(id), IndexRecordOption::Basic);
        match searcher.search(&own, &DocSetCollector).map_err(Error::index)?.into_iter().next() {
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
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) source: Option<String>,
    query: Arc<LinkyQuery>,
}

impl Hit {
    /// The part of the text with the most matches, of at most `max_chars` characters. In a text of
    /// over 64 KB it lies in the first stretch that has a match, so that a book is not analysed whole.
    pub fn snippet(&self, max_chars: usize) -> Snippet {
        let text = &self.text;
        let next = |last: &Range<usize>| (last.end < text.len()).then(|| stretch(text, last.end));
        let has_match = |part: &Range<usize>| {
            part.len() == text.len() || !self.query.highlights(&text[part.clone()]).is_empty()
        };
        let found = std::iter::successors(Some(stretch(text, 0)), next).find(has_match);
        let part = found.unwrap_or_else(|| stretch(text, 0));
        let mut snippet = self.query.snippet(&text[part.clone()], max_chars);
        let Range { start, end } = snippet.range_byte;
        snippet.range_byte = part.start + start..part.start + end;
        snippet
    }
}

impl std::fmt::Debug for Hit {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        (f.debug_struct("Hit").field("id", &self.id).field("title", &self.title))
            .field("score", &self.score)
            .finish_non_exhaustive()
    }
}

/// Whole sentences from `start` on, of about [`STRETCH_BYTES`].
fn stretch(text: &str, start: usize) -> Range<usize> {
    let end = (start + STRETCH_BYTES..text.len()).find(|&end| text.is_char_boundary(end));
    let Some(end) = end else { return start..text.len() };
    let sentences = text[start..end].trim_end_matches(|c| !matches!(c, '。' | '\n'));
    start..if sentences.is_empty() { end } else { start + sentences.len() }
}
