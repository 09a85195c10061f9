//! What a search of an index takes.

use std::time::Duration;

use crate::{Filter, LinkyQueryParser, MatchMode, Result, Sort};

/// How [`LinkyIndex::search_with`](crate::LinkyIndex::search_with) searches. By default it gives
/// the best ten hits of [`MatchMode::Auto`], and corrects typos.
#[derive(Clone, Copy, Debug)]
pub struct SearchOptions {
    pub(crate) mode: MatchMode,
    pub(crate) limit: usize,
    pub(crate) offset: usize,
    prefix: bool,
    typos: bool,
    as_typed: bool,
    plain: bool,
    /// k1 and b.
    pub(crate) bm25: Option<(f32, f32)>,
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
            bm25: None,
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
        Self { bm25: Some((k1, b)), ..self }
    }

    /// Lets words find no readings, synonyms or corrections. See [`LinkyQueryParser::as_typed`].
    pub fn as_typed(self, as_typed: bool) -> Self {
        Self { as_typed, ..self }
    }

    /// Takes nothing for an operator, for text that a program passes on.
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// Ends the search with [`Error::Timeout`](crate::Error::Timeout) once it has taken so long. Counting its
    /// [`total`](crate::SearchResults::total) may take as long again.
    pub fn timeout(self, limit: Duration) -> Self {
        Self { timeout: Some(limit), ..self }
    }

    pub(crate) fn apply(&self, parser: LinkyQueryParser) -> Result<LinkyQueryParser> {
        let parser = parser.match_mode(self.mode).prefix(self.prefix).typos(self.typos);
        let parser = self.timeout.into_iter().fold(parser, LinkyQueryParser::timeout);
        let parser = parser.as_typed(self.as_typed).plain(self.plain);
        self.bm25.into_iter().try_fold(parser, |parser, (k1, b)| parser.bm25(k1, b))
    }
}

/// A search that uses the documents' own fields. See
/// [`LinkyIndex::search_for`](crate::LinkyIndex::search_for).
///
/// If its query is blank and it has a filter, an order or a facet, it lists every document that
/// passes the filter, each with the score 0.
#[derive(Clone, Debug)]
pub struct SearchRequest {
    pub(crate) query: String,
    pub(crate) options: SearchOptions,
    pub(crate) filter: Option<Filter>,
    pub(crate) sort: Option<Sort>,
    pub(crate) facets: Vec<String>,
    pub(crate) facet_limit: usize,
}

impl SearchRequest {
    /// A search for what someone typed, with the default options.
    pub fn new(query: impl Into<String>) -> Self {
        let (query, options) = (query.into(), SearchOptions::default());
        Self {
            query,
            options,
            filter: None,
            sort: None,
            facets: Vec::new(),
            facet_limit: usize::MAX,
        }
    }

    /// Sets the page, and what matches.
    pub fn options(self, options: SearchOptions) -> Self {
        Self { options, ..self }
    }

    /// Searches only the documents that pass this filter, and any earlier one. The query is relaxed
    /// and corrected as if the index had no others.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter: Some(Filter::all(self.filter.into_iter().chain([filter]))), ..self }
    }

    /// Orders the hits by a field, such as `"-price"`, and not by their scores.
    pub fn sort(self, sort: impl Into<Sort>) -> Self {
        Self { sort: Some(sort.into()), ..self }
    }

    /// Also counts the values of this field among all the matches.
    pub fn facet(mut self, field: impl Into<String>) -> Self {
        self.facets.push(field.into());
        self
    }

    /// Keeps only so many of each facet's commonest values. By default it has them all.
    pub fn facet_limit(self, facet_limit: usize) -> Self {
        Self { facet_limit, ..self }
    }

    pub(crate) fn is_listing(&self) -> bool {
        let uses_fields = self.filter.is_some() || self.sort.is_some() || !self.facets.is_empty();
        uses_fields && self.query.trim().is_empty()
    }
}
