//! What it takes to keep an index in step with files.

use std::collections::BTreeSet;
use std::path::Path;

use tantivy::collector::DocSetCollector;
use tantivy::query::TermQuery;
use tantivy::schema::IndexRecordOption;

use super::LinkyIndex;
use super::document::Document;
use crate::{Error, Result};

impl LinkyIndex {
    pub(crate) fn dir(&self) -> &Path {
        &self.store.dir
    }

    /// The committed documents with this id or this key of a source, without their texts.
    pub(crate) fn stored(&self, key: &str) -> Result<Vec<Document>> {
        let fields = self.store.fields;
        let query = TermQuery::new(fields.id_term(key), IndexRecordOption::Basic);
        let found = self.searcher.search(&query, &DocSetCollector).map_err(Error::index)?;
        let read = |address| {
            let stored = self.searcher.doc(address).map_err(Error::index)?;
            Ok(Document { text: String::new(), ..fields.read(&stored) })
        };
        BTreeSet::from_iter(found).into_iter().map(read).collect()
    }

    /// Commits any pending documents, and takes the writer's lock, so that what is read stays true
    /// until the next commit. New settings still wait for that.
    pub(crate) fn lock(&mut self) -> Result<()> {
        if self.own_changes().as_ref().is_some_and(|changes| !changes.is_empty()) {
            self.commit()?;
        }
        self.changes = Some(self.take_changes()?);
        Ok(())
    }

    /// Visits the committed documents.
    pub(crate) fn for_each_stored(&self, mut visit: impl FnMut(Document)) -> Result<()> {
        for segment in self.searcher.segment_readers() {
            let documents = segment.get_store_reader(1).map_err(Error::index)?;
            for stored in documents.iter(segment.alive_bitset()) {
                visit(self.store.fields.read(&stored.map_err(Error::index)?));
            }
        }
        Ok(())
    }
}
