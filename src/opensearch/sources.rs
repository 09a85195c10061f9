//! What the command needs to keep an index in step with files.

use serde_json::json;

use super::index::ClusterIndex;
use super::{dsl, mapping, search};
use crate::Result;
use crate::index::easy::document::Document;

impl ClusterIndex {
    /// Visits the id, the source and the origin of each document, or of each that is a whole file.
    pub(crate) fn for_each(&self, only_files: bool, mut visit: impl FnMut(Document)) -> Result<()> {
        // A run that was broken off has left documents that no search sees yet.
        self.refresh()?;
        let query = if only_files { json!({"term": {"is_file": true}}) } else { dsl::everything() };
        let body = json!({"query": query, "sort": ["id"], "_source": ["source", "origin"], "track_total_hits": false});
        search::for_each_hit(&self.http, body, 0, usize::MAX, |hit| visit(mapping::read(hit)))
    }
}
