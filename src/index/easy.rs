//! The easy way in: documents in a folder.

mod changes;
mod columns;
pub(crate) mod document;
mod journal;
mod opening;
pub(crate) mod record;
mod request;
pub(crate) mod results;
mod search;
mod sources;
pub(crate) mod store;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use tantivy::Searcher;
use tantivy::query::Bm25StatisticsProvider;

pub use request::{SearchOptions, SearchRequest};
pub use results::{Hit, SearchResults};

use super::damage::{self, Scope};
use super::lock::WriteLock;
use crate::fields::FieldTypes;
use crate::{Error, FieldType, Freshness, LinkyQueryParser, LinkyTokenizer, Result, Settings};
use changes::Changes;
use document::Document;
use journal::Change;
use search::Selections;
use store::Store;

/// A searchable folder of documents, each with an id, a text, and perhaps a title and fields of
/// your own. It is the index of the `linky` command, and remembers its settings.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let mut index = tantivy_linky::LinkyIndex::open_or_create(&folder)?;
/// index.add("a", "関西国際空港に着いた。", None)?;
/// index.commit()?;
/// let hit = &index.search("国際空港")?.hits[0];
/// assert_eq!(hit.snippet(80).to_html(), "関西<b>国際空港</b>に着いた。");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Any number of threads and processes may search. One at a time may have changes that it has not
/// committed, and dropping the index discards those. A call that fails changes nothing, and can be
/// repeated.
pub struct LinkyIndex {
    store: Store,
    tokenizer: LinkyTokenizer,
    freshness: Freshness,
    searcher: Searcher,
    parser: LinkyQueryParser,
    types: Arc<FieldTypes>,
    selections: Arc<Selections>,
    changes: Option<Changes>,
    /// Whether every file is known to agree with its checksum.
    is_checked: bool,
}

impl LinkyIndex {
    /// Opens the segments before it asks for the tokenizer, which may take long enough for a writer
    /// to delete them.
    fn at(
        store: &Store,
        tokenizer: impl FnOnce(&Store) -> Result<LinkyTokenizer>,
    ) -> Result<LinkyIndex> {
        let (searcher, tokenizer, store) = (store.searcher()?, tokenizer(store)?, store.clone());
        let (freshness, fields) = (tokenizer.register(&store.index), store.fields);
        let has_titles = searcher.total_num_tokens(fields.title).map_err(Error::index)? > 0;
        let searched = &[fields.text, fields.title][..1 + usize::from(has_titles)];
        let parser = LinkyQueryParser::new(&store.index, &tokenizer, searched)?;
        let (types, selections) = (Arc::new(store.types(&searcher)?), Arc::default());
        let (changes, is_checked) = (None, false);
        Ok(Self {
            store,
            tokenizer,
            freshness,
            searcher,
            parser,
            types,
            selections,
            changes,
            is_checked,
        })
    }

    /// Another handle at the same commit, without the uncommitted changes. It reads no file. Other
    /// threads can search it while this one commits.
    pub fn snapshot(&self) -> LinkyIndex {
        LinkyIndex {
            store: self.store.clone(),
            tokenizer: self.tokenizer.clone(),
            freshness: self.freshness.clone(),
            searcher: self.searcher.clone(),
            parser: self.parser.clone(),
            types: self.types.clone(),
            selections: self.selections.clone(),
            changes: None,
            is_checked: self.is_checked,
        }
    }

    /// Adds a document at the next commit, in place of any with the same id.
    pub fn add(&mut self, id: &str, text: &str, title: Option<&str>) -> Result<()> {
        let (id, text, title) = (id.to_owned(), text.to_owned(), title.map(str::to_owned));
        self.add_document(Document { id, title, text, ..Document::default() })
    }

    /// The same for a document that may have fields.
    ///
    /// # Errors
    /// Among others: other documents have values of another type in one of its fields, or an earlier
    /// release made the index, which takes fields once it is [reindexed](Self::reindex).
    pub fn add_document(&mut self, document: Document) -> Result<()> {
        Document::check_id(&document.id)?;
        let (had_changes, changes) = (self.own_changes().is_some(), self.take_changes()?);
        match self.admit(&document, &changes.types) {
            Ok(new) => {
                let changes = self.changes.insert(changes);
                changes.push(Change::Add(document)).map(|()| changes.types.0.extend(new.0))
            }
            Err(refusal) => {
                self.changes = had_changes.then_some(changes);
                Err(refusal)
            }
        }
    }

    /// Checks that a document fits, and gives those of its fields that no `pending` document has.
    fn admit(
        &self,
        Document { id, fields, .. }: &Document,
        pending: &FieldTypes,
    ) -> Result<FieldTypes> {
        if self.freshness != Freshness::Fresh {
            return Err(self.store.refusal(&self.tokenizer));
        } else if self.store.fields.columns.is_none() && !fields.is_empty() {
            return Err(self.store.refusal_of_fields(id));
        }
        let (new, mut held) = (pending.admit(id, fields)?, FieldTypes::default());
        // A field keeps its type as long as a committed document has it.
        for (name, kind) in &new.0 {
            if let Some(&old) = self.types.0.get(name).filter(|&old| old != kind)
                && self.uses_field(name, old)?
            {
                held.0.insert(name.clone(), old);
            }
        }
        if held.0.is_empty() {
            return Ok(new);
        }
        let remedy = "a field changes its type only in a new index, or once no document has it";
        held.admit(id, fields).map_err(|conflict| Error::Invalid(format!("{conflict}; {remedy}")))
    }

    /// Deletes the document with this id, if there is one, at the next commit.
    pub fn delete(&mut self, id: &str) -> Result<()> {
        Document::check_id(id)?;
        let changes = self.take_changes()?;
        self.changes.insert(changes).push(Change::Delete(id.to_owned()))
    }

    /// The changes so far. A forked child has none of its parent's.
    fn own_changes(&mut self) -> &mut Option<Changes> {
        self.changes.take_if(|changes| changes.are_inherited());
        &mut self.changes
    }

    /// The same, but the first call takes the writer's lock, and catches up with other writers.
    fn take_changes(&mut self) -> Result<Changes> {
        if let Some(changes) = self.own_changes().take() {
            return Ok(changes);
        }
        // If the index is gone, that is the error, and its folder gets no lock file.
        self.reload()?;
        let lock = WriteLock::take(&self.store.dir)?;
        self.reload()?;
        if !self.is_checked {
            // A merge would give damaged data a new checksum.
            self.check()?;
            self.is_checked = true;
        }
        Changes::new(lock, self.store.clone(), None)
    }

    /// Makes all changes durable and searchable at once, and lets others write.
    ///
    /// # Errors
    /// After an error, such as a full disk, the changes are still pending. Commit again, or
    /// [roll back](Self::rollback).
    pub fn commit(&mut self) -> Result<()> {
        let types = self.types.clone();
        if let Some(changes) = self.own_changes() {
            changes.commit((*types).clone())?;
            let committed =
                Self::at(&Store::open(&self.store.dir)?, |_| Ok(self.tokenizer.clone()));
            *self = LinkyIndex { is_checked: true, ..committed? };
        }
        Ok(())
    }

    /// Discards the changes since the last commit, and lets others write.
    pub fn rollback(&mut self) {
        self.changes = None;
    }

    /// Catches up with the documents and settings that others have committed. If they have not, it
    /// only reads two small files.
    pub fn reload(&mut self) -> Result<()> {
        if self.own_changes().is_none() && !self.store.is_current() {
            *self = Self::reopen(&self.store, &self.tokenizer)?;
        }
        Ok(())
    }

    /// The committed document with this id.
    pub fn get(&self, id: &str) -> Result<Option<Document>> {
        let (fields, searcher) = (self.store.fields, &self.searcher);
        let stored = fields.address(searcher, id)?.map(|address| searcher.doc(address)).transpose();
        Ok(stored.map_err(Error::index)?.map(|it| fields.read(&it)).filter(|it| it.id == id))
    }

    /// The name and the type of each field that a committed document has ever had.
    pub fn field_types(&self) -> &BTreeMap<String, FieldType> {
        &self.types.0
    }

    /// How many documents are committed.
    pub fn len(&self) -> usize {
        self.searcher.num_docs() as usize
    }

    /// Whether no document is committed.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether a committed document has this id.
    pub fn contains(&self, id: &str) -> Result<bool> {
        Ok(self.store.fields.address(&self.searcher, id)?.is_some())
    }

    /// The settings that it remembers. They name its edition, and its own copies of their files.
    pub fn settings(&self) -> Result<Settings> {
        Store::open(&self.store.dir)?.settings()
    }

    /// The tokenizer of its settings.
    pub fn tokenizer(&self) -> &LinkyTokenizer {
        &self.tokenizer
    }

    /// Whether that tokenizer built the index. A stale index is searched, but takes no documents
    /// until it is [reindexed](Self::reindex).
    pub fn freshness(&self) -> &Freshness {
        &self.freshness
    }

    /// Compares every file with its checksum. Opening does so for 64 MiB, and the first change for all.
    pub fn check(&self) -> Result<()> {
        damage::check(&self.store.dir, Scope::Everything)?;
        Store::read_last(&self.store.dir, |store| record::check_copies(&store.settings()?))
    }
}

impl fmt::Debug for LinkyIndex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("LinkyIndex").field("dir", &self.store.dir))
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
