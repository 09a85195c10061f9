//! Runs a request in a folder.

use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, PoisonError};

use lru::LruCache;
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{EnableScoring, Query};
use tantivy::{DocAddress, DocSet, Score};

use super::LinkyIndex;
use super::columns::order::Order;
use super::columns::{facets, select};
use super::request::{SearchOptions, SearchRequest};
use super::results::SearchResults;
use crate::fields::filter::{Condition, Test};
use crate::query::filter::Selection;
use crate::{Completion, Error, FieldType, Filter, LinkyQuery, LinkyQueryParser, Result};

/// Each takes a bit for each document, or with a range three.
const REMEMBERED_FILTERS: NonZeroUsize = NonZeroUsize::new(32).unwrap();

/// What the latest filters select, by their conditions as text.
pub struct Selections(Mutex<LruCache<String, Arc<Selection>>>);

impl Default for Selections {
    fn default() -> Self {
        Selections(Mutex::new(LruCache::new(REMEMBERED_FILTERS)))
    }
}

impl LinkyIndex {
    /// The best ten committed documents for what someone typed.
    pub fn search(&self, query: &str) -> Result<SearchResults> {
        self.search_with(query, &SearchOptions::default())
    }

    /// The same, with a choice of page and of what matches.
    pub fn search_with(&self, query: &str, options: &SearchOptions) -> Result<SearchResults> {
        self.search_for(&SearchRequest::new(query).options(*options))
    }

    /// The same, with a filter, an order and facets.
    ///
    /// ```
    /// # use tantivy_linky::{Document, LinkyIndex, SearchRequest};
    /// # let folder = tempfile::tempdir()?;
    /// # let mut index = LinkyIndex::open_or_create(&folder)?;
    /// for (id, kind, price) in [("a", "本", 1200), ("b", "本", 800), ("c", "雑誌", 1400)] {
    ///     index.add_document(Document::new(id, "猫の写真").field("kind", kind).field("price", price))?;
    /// }
    /// index.commit()?;
    /// let request = SearchRequest::new("猫").filter("price:>1000".parse()?).sort("-price");
    /// let results = index.search_for(&request.facet("kind"))?;
    /// assert_eq!(results.hits[0].fields["price"], 1400.into());
    /// assert_eq!(results.facets["kind"], [("本".into(), 1), ("雑誌".into(), 1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Among others: the index has documents but none has ever had a field that the request names,
    /// or the filter has a value of the wrong type.
    pub fn search_for(&self, request: &SearchRequest) -> Result<SearchResults> {
        let everything = request.is_listing().then(|| Filter::all([]));
        let parser = self.parser_within(request.filter.as_ref().or(everything.as_ref()))?;
        let order = request
            .sort
            .as_ref()
            .map(|it| self.type_of(&it.field).map(|kind| Order::new(it, kind)));
        let counted = request.facets.iter().map(|name| Ok((&**name, self.type_of(name)?)));
        let (order, counted) = (order.transpose()?, counted.collect::<Result<Vec<_>>>()?);
        let query = request.options.apply(parser)?.parse(&self.searcher, &request.query)?;
        self.run(query, request, order, &counted).map_err(Error::index).or_else(|error| match error
        {
            Error::Timeout { .. } => Err(error),
            _ => self.check().and(Err(error)),
        })
    }

    /// Up to `limit` of the documents' words that finish `prefix`, commonest first. See
    /// [`LinkyQueryParser::complete`].
    pub fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>> {
        self.parser.complete(&self.searcher, prefix, limit)
    }

    /// The same of the documents that pass a filter. It offers no word that only others have.
    pub fn complete_within(
        &self,
        prefix: &str,
        limit: usize,
        filter: &Filter,
    ) -> Result<Vec<Completion>> {
        self.parser_within(Some(filter))?.complete(&self.searcher, prefix, limit)
    }

    /// Whether a committed document has the field, with values of this type.
    pub(super) fn uses_field(&self, name: &str, kind: FieldType) -> Result<bool> {
        let exists = self.selection(Condition::Field(name.to_owned(), kind, Test::Exists));
        let query = self.parser.clone().within(exists).parse(&self.searcher, "")?;
        Ok(self.searcher.search(&query, &Count).map_err(Error::index)? > 0)
    }

    /// An index that is still empty takes any name.
    fn type_of(&self, name: &str) -> Result<FieldType> {
        if self.is_empty() { Ok(FieldType::Keyword) } else { self.types.get(name) }
    }

    fn parser_within(&self, filter: Option<&Filter>) -> Result<LinkyQueryParser> {
        let parser = self.parser.clone();
        let Some(filter) = filter.filter(|_| !self.is_empty()) else { return Ok(parser) };
        Ok(parser.within(self.selection(filter.resolve(&self.types, &self.store.zone)?)))
    }

    fn selection(&self, condition: Condition) -> Arc<Selection> {
        let (columns, key) = (self.store.fields.columns, format!("{condition:?}"));
        let new = || Selection::new(move |_, segment| select::select(columns, &condition, segment));
        let mut known = self.selections.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.get_or_insert(key, || Arc::new(new())).clone()
    }

    fn run(
        &self,
        query: LinkyQuery,
        request: &SearchRequest,
        order: Option<Order>,
        counted: &[(&str, FieldType)],
    ) -> tantivy::Result<SearchResults> {
        let (searcher, SearchOptions { offset, limit, .. }) = (&self.searcher, request.options);
        // The collector allocates for its limit, and refuses 0.
        let limit = limit.min(self.len().saturating_sub(offset));
        let page = (limit > 0).then(|| TopDocs::with_limit(limit).and_offset(offset));
        let top = match (page, order) {
            (None, _) => Vec::new(),
            (Some(page), None) => searcher.search(&query, &page.order_by_score())?,
            (Some(page), Some(order)) => {
                let top = searcher.search(&query, &page.order_by(order))?;
                self.scored(&query, top.into_iter().map(|(_, address)| address))?
            }
        };
        let facets = match counted {
            [] => Default::default(),
            _ => facets::count(searcher, &query, counted, &self.store.zone, request.facet_limit)?,
        };
        let mut results = SearchResults::new(searcher, self.store.fields, query, top)?;
        results.facets = facets;
        Ok(results)
    }

    /// Scores the hits of a page, which is less work than scoring all that were sorted.
    fn scored(
        &self,
        query: &LinkyQuery,
        page: impl Iterator<Item = DocAddress>,
    ) -> tantivy::Result<Vec<(Score, DocAddress)>> {
        let mut hits = Vec::from_iter(page.map(|address| (0.0, address)));
        let mut in_order = Vec::from_iter(&mut hits);
        in_order.sort_by_key(|hit| hit.1);
        let weight = query.weight(EnableScoring::enabled_from_searcher(&self.searcher))?;
        for run in in_order.chunk_by_mut(|a, b| a.1.segment_ord == b.1.segment_ord) {
            let mut scorer =
                weight.scorer(self.searcher.segment_reader(run[0].1.segment_ord), 1.0)?;
            for (score, address) in run.iter_mut().map(|hit| &mut **hit) {
                scorer.seek(address.doc_id);
                *score = scorer.score();
            }
        }
        Ok(hits)
    }
}
