//! What a search of a [`LinkyIndex`](crate::LinkyIndex) takes and gives.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use tantivy::Searcher;
use tantivy::collector::{Count, DocSetCollector, TopDocs};
use tantivy::query::TermQuery;
use tantivy::schema::IndexRecordOption;

use super::document::{Document, DocumentFields};
use crate::query::policy::Weights;
use crate::{Error, LinkyQuery, LinkyQueryParser, MatchMode, Result, Snippet, Suggestion, Why};

const STRETCH_BYTES: usize = 1 << 16;

/// How [`LinkyIndex::search_with`](crate::LinkyIndex::search_with) searches. By default it gives
/// the best ten hits of [`MatchMode::Auto`], and corrects typos.
#[derive(Clone, Copy, Debug)]
pub struct SearchOptions {
    mode: MatchMode,
    pub(crate) limit: usize,
    pub(crate) offset: usize,
    prefix: bool,
    typos: bool,
    as_typed: bool,
    plain: bool,
    /// k1 and b.
    pub(crate) bm25: (f32, f32),
    pub(crate) timeout: Option<Duration>,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            mode: MatchMode::Auto,
            limit: 10,
            offset: 0,
            prefix: false,
            typos: true,
            as_typed: false,
            plain: false,
            bm25: (Weights::FITTED.k1, Weights::FITTED.b),
            timeout: None,
        }
    }
}

impl SearchOptions {
    /// Sets which documents match.
    pub fn match_mode(self, mode: MatchMode) -> Self {
        Self { mode, ..self }
    }

    /// Sets the most hits to give.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }

    /// Passes over this many of the best hits, for a later page.
    pub fn offset(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// Takes the last word as unfinished unless a space follows it, for search as you type.
    pub fn prefix(self, prefix: bool) -> Self {
        Self { prefix, ..self }
    }

    /// Sets whether misspelled words also match their corrections.
    pub fn typos(self, typos: bool) -> Self {
        Self { typos, ..self }
    }

    /// Sets BM25's parameters, as [`LinkyQueryParser::bm25`] does. The search fails if they are out
    /// of range.
    pub fn bm25(self, k1: f32, b: f32) -> Self {
        Self { bm25: (k1, b), ..self }
    }

    /// Lets words find no readings, synonyms or corrections. See [`LinkyQueryParser::as_typed`].
    pub fn as_typed(self, as_typed: bool) -> Self {
        Self { as_typed, ..self }
    }

    /// Takes nothing for an operator, for text that a program passes on.
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// Ends the search with [`Error::Timeout`] once it has taken so long. Counting its
    /// [`total`](SearchResults::total) may take as long again.
    pub fn timeout(self, limit: Duration) -> Self {
        Self { timeout: Some(limit), ..self }
    }

    pub(crate) fn apply(&self, parser: LinkyQueryParser) -> Result<LinkyQueryParser> {
        let parser = parser.match_mode(self.mode).prefix(self.prefix).typos(self.typos);
        let parser = self.timeout.into_iter().fold(parser, LinkyQueryParser::timeout);
        parser.as_typed(self.as_typed).plain(self.plain).bm25(self.bm25.0, self.bm25.1)
    }
}

type Counter = dyn Fn(&LinkyQuery) -> Result<usize> + Send + Sync;

/// One page of the hits of a search. Later commits do not change it.
#[derive(Clone)]
pub struct SearchResults {
    /// The hits, best first.
    pub hits: Vec<Hit>,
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
        let hit = |(score, Document { id, title, text, source, .. })| Hit {
            id,
            title,
            text,
            score,
            source,
            query: query.clone(),
        };
        SearchResults {
            hits: hits.into_iter().map(hit).collect(),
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
