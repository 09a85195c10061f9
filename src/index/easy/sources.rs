//! What the command needs to keep an index in step with files.

use tantivy::collector::TopDocs;
use tantivy::query::TermQuery;
use tantivy::schema::IndexRecordOption;

use super::LinkyIndex;
use super::document::Document;
use crate::{Error, Result};

impl LinkyIndex {
    /// A committed document with this id, or with this key of a source.
    pub(crate) fn stored(&self, key: &str) -> Result<Option<Document>> {
        let fields = self.store.fields;
        let term = fields.id_term(key);
        let query = TermQuery::new(term, IndexRecordOption::Basic);
        let found = self.searcher.search(&query, &TopDocs::with_limit(1).order_by_score());
        let stored = found.and_then(|it| it.first().map(|it| self.searcher.doc(it.1)).transpose());
        Ok(stored.map_err(Error::index)?.map(|stored| fields.read(&stored)))
    }

    /// Takes the writer's lock now, so that what is read stays true until the commit.
    pub(crate) fn begin(&mut self) -> Result<()> {
        self.changes = Some(self.take_changes()?);
        Ok(())
    }

    /// Visits the committed documents.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(Document)) -> Result<()> {
        for segment in self.searcher.segment_readers() {
            let documents = segment.get_store_reader(1).map_err(Error::index)?;
            for stored in documents.iter(segment.alive_bitset()) {
                visit(self.store.fields.read(&stored.map_err(Error::index)?));
            }
        }
        Ok(())
    }
}
