//! A cluster's index as a [`SearchIndex`].

use std::path::Path;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::index::ClusterIndex;
use super::{dsl, mapping, search};
use crate::index::easy::document::{Document, source_key};
use crate::index::search_index::{FileLookup, Sources};
use crate::{Completion, Freshness, Result, SearchIndex, SearchOptions, SearchResults};

impl SearchIndex for ClusterIndex {
    fn add(&mut self, id: &str, text: &str, title: Option<&str>) -> Result<()> {
        self.add(id, text, title)
    }

    fn delete(&mut self, id: &str) -> Result<()> {
        self.delete(id)
    }

    fn commit(&mut self) -> Result<()> {
        self.commit()
    }

    fn search_with(&self, query: &str, options: &SearchOptions) -> Result<SearchResults> {
        self.search_with(query, options)
    }

    fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>> {
        self.complete(prefix, limit)
    }

    fn count(&self) -> Result<usize> {
        self.count()
    }

    fn contains(&self, id: &str) -> Result<bool> {
        self.contains(id)
    }

    fn is_fresh(&self) -> bool {
        self.translator().freshness() == Freshness::Fresh
    }
}

impl Sources for ClusterIndex {
    fn folder(&self) -> Option<&Path> {
        None
    }

    fn begin(&mut self) -> Result<()> {
        self.flush()
    }

    fn abandon(&mut self) -> Result<()> {
        self.commit()
    }

    fn add_read(&mut self, document: Document) -> Result<()> {
        self.add_document(document)
    }

    /// Fetches them all, since one look-up for each file would take longer than indexing it.
    fn files(&self) -> Result<FileLookup> {
        let mut found = HashMap::<_, Vec<_>>::default();
        self.for_each_of(json!({"term": {"is_file": true}}), &mut |file| {
            for key in file.source.as_deref().map(source_key).into_iter().chain([file.id.clone()]) {
                found.entry(key).or_default().push(file.clone());
            }
        })?;
        Ok(Box::new(move |key| Ok(found.get(key).cloned().unwrap_or_default())))
    }

    fn for_each(&self, visit: &mut dyn FnMut(Document)) -> Result<()> {
        self.for_each_of(dsl::everything(), visit)
    }
}

impl ClusterIndex {
    /// Visits the id, the source and the origin of each document that matches.
    fn for_each_of(&self, query: Value, visit: &mut dyn FnMut(Document)) -> Result<()> {
        // A run that was broken off has left documents that no search sees yet.
        self.refresh()?;
        let body = json!({"query": query, "sort": ["id"], "_source": ["source", "origin"], "track_total_hits": false});
        search::for_each_hit(&self.http, body, 0, usize::MAX, |hit| visit(mapping::read(hit)))
    }
}
