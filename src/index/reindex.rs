//! Rebuilds an index from its stored fields, as a [`Draft`] that starts without documents.

mod analyzers;
mod audit;
mod documents;

use std::path::Path;
use std::sync::Arc;

use tantivy::schema::{FieldEntry, Schema};
use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, TantivyDocument};

use super::damage::{self, Scope};
use super::draft::Draft;
use super::ledger;
use super::lock::WriteLock;
use super::stamp::indexing;
use super::writer::Writer;
use crate::{Error, LinkyTokenizer, Result};
use analyzers::Renewed;

impl LinkyTokenizer {
    /// Rebuilds the index in `dir` from its stored and fast fields, and returns it with this
    /// tokenizer registered. `others` has the tokenizers of the other fields, fast ones too:
    /// `TokenizerManager::default()` if they are tantivy's own. If it has this tokenizer with
    /// filters on top, under its name or the field's, those are kept. `progress` gets the documents
    /// done and their total.
    ///
    /// It is refused if a field's values or terms would be lost, or a writer is open. After an error or a crash the
    /// index is either the old one or the new one, whole. It needs disk space for two more copies.
    /// Readers keep their searchers. Open the index again to see the new schema, and before any
    /// write: a commit through an older handle makes the index stale.
    pub fn reindex(
        &self,
        dir: impl AsRef<Path>,
        others: &TokenizerManager,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Index> {
        let dir = dir.as_ref();
        // A folder without an index has always given tantivy's own error.
        Index::open_in_dir(dir).map_err(Error::index)?;
        let lock = WriteLock::take(dir)?;
        let rebuilding = Rebuilding::new(self, &lock, others)?;
        // Damaged terms are lost already.
        if damage::check(dir, Scope::Everything).is_ok() {
            audit::audit(self, &rebuilding.old, &rebuilding.renewed, others)?;
        }
        let progress = |done, total| {
            progress(done, total);
            Ok(())
        };
        rebuilding.run(|document| document, progress, |_| Ok(()))?;

        let mut index = damage::open(dir)?;
        index.set_tokenizers(others.clone());
        let given = others.get(self.name());
        self.register(&index);
        rebuilding.renewed.register(&index);
        // `others` shares the index's tokenizers, and its filters must stay.
        if let Some(given) = given.filter(|it| self.is_inside(it)) {
            others.register(self.name(), given);
        }
        Ok(index)
    }
}

/// An index whose documents can all be read back.
pub struct Rebuilding {
    lock: Arc<WriteLock>,
    old: Index,
    renewed: Renewed,
    /// The new tokenizer's name in a schema.
    analysis: String,
}

impl Rebuilding {
    pub fn new(
        tokenizer: &LinkyTokenizer,
        lock: &Arc<WriteLock>,
        others: &TokenizerManager,
    ) -> Result<Rebuilding> {
        let old = damage::open(&lock.dir)?;
        documents::check(&old.schema())?;
        let renewed = Renewed::new(tokenizer, &old.schema(), others)?;
        let has_columns = old.schema().fields().any(|(_, field)| documents::is_in_column(field));
        damage::check(&lock.dir, if has_columns { Scope::Everything } else { Scope::Documents })?;
        Ok(Rebuilding { lock: lock.clone(), old, renewed, analysis: tokenizer.schema_name() })
    }

    /// Gives the new schema a last field, unless it has one of that name.
    pub fn with_field(mut self, field: FieldEntry) -> Rebuilding {
        let (old, mut schema) = (&self.renewed.schema, Schema::builder());
        let new = old.get_field(field.name()).is_err().then_some(field);
        for field in old.fields().map(|(_, field)| field.clone()).chain(new) {
            schema.add_field(field);
        }
        self.renewed.schema = schema.build();
        self
    }

    /// Each document goes through `renew`. An error from `progress` calls it off. The last document
    /// counts as done only when all that remains is to publish, for which see [`Draft::publish`].
    pub fn run(
        &self,
        renew: impl Fn(TantivyDocument) -> TantivyDocument,
        mut progress: impl FnMut(u64, u64) -> Result<()>,
        prepare: impl FnOnce(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let Rebuilding { lock, old, renewed, analysis } = self;
        let draft = Draft::anew(lock, renewed.schema.clone(), old.settings().clone())?;
        renewed.register(&draft.index);
        let (writer, meta) = (Writer::new(draft)?, old.load_metas().map_err(Error::index)?);
        let total = meta.segments.iter().map(|segment| u64::from(segment.num_docs())).sum();
        let mut done = 0;
        for segment in old.searchable_segments().map_err(Error::index)? {
            documents::for_each(&segment, |_, document| {
                writer.add(renew(document))?;
                done += 1;
                if done < total { progress(done, total) } else { Ok(()) }
            })?;
        }
        writer.publish(meta.payload.as_deref(), |next| {
            if total > 0 {
                progress(total, total)?;
            }
            let schema = old.schema();
            let names = schema.fields().filter_map(|(_, field)| Some(indexing(field)?.tokenizer()));
            ledger::drop_if_redundant(old, names.collect()).map_err(Error::index)?;
            prepare(next)
        })?;
        // The index is rebuilt, whatever becomes of this.
        let _ = ledger::restart(old, analysis.clone());
        Ok(())
    }
}
