//! The easy way in: documents in a folder.

mod changes;
pub(crate) mod document;
pub(crate) mod record;
mod results;
#[cfg(feature = "cli")]
mod sources;
pub(crate) mod store;

use std::fmt;
use std::path::Path;

use tantivy::collector::Count;
use tantivy::query::{Bm25StatisticsProvider, TermQuery};
use tantivy::schema::IndexRecordOption;
use tantivy::{ReloadPolicy, Searcher};

pub use results::{Hit, SearchOptions, SearchResults};

use super::damage::{self, Scope};
use crate::{
    Completion, Edition, Error, Freshness, LinkyQueryParser, LinkyTokenizer, Result, Settings,
};
use changes::Changes;
use document::Document;
use store::Store;

/// A searchable folder of documents, each with an id, a text and perhaps a title. It is the index
/// of the `linky` command, and remembers its settings.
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
/// committed, and dropping the index discards those.
pub struct LinkyIndex {
    store: Store,
    tokenizer: LinkyTokenizer,
    freshness: Freshness,
    searcher: Searcher,
    parser: LinkyQueryParser,
    changes: Option<Changes>,
    /// Whether every file is known to agree with its checksum.
    is_checked: bool,
}

impl LinkyIndex {
    /// Opens an index. That needs no right to write.
    pub fn open(dir: impl AsRef<Path>) -> Result<LinkyIndex> {
        Self::open_as(dir.as_ref(), |remembered| remembered)
    }

    /// Opens an index, or makes one of the newest edition in a new or empty folder.
    pub fn open_or_create(dir: impl AsRef<Path>) -> Result<LinkyIndex> {
        match Store::exists(dir.as_ref()) {
            true => Self::open(dir),
            false => Self::open_or_create_with(dir, Settings::default()),
        }
    }

    /// The same with settings, which the index remembers with a copy of their files. If they name
    /// no edition, a new index gets the newest and an old one keeps its own.
    ///
    /// # Errors
    /// Among others: the index has documents that were analysed in another way. Its synonyms may
    /// change, but all else takes [`reindex`](Self::reindex).
    pub fn open_or_create_with(
        dir: impl AsRef<Path>,
        mut settings: Settings,
    ) -> Result<LinkyIndex> {
        let dir = dir.as_ref();
        if Store::exists(dir) {
            let store = Store::open(dir)?;
            settings.edition.get_or_insert(store.edition);
            store.adopt(&settings)?;
        } else if let Some(file) = Store::stranger(dir) {
            return Err(Error::Invalid(format!(
                "{}: the folder holds no index but other files, such as {}; name a new or empty one",
                dir.display(),
                file.display()
            )));
        } else {
            settings.edition.get_or_insert(Edition::NEWEST);
            Store::create(dir, &settings)?;
        }
        Self::open(dir)
    }

    /// Rebuilds an index from its stored documents, and opens it. Without `settings` it keeps those
    /// that it remembers, and its edition unless they name one. `progress` gets the documents done
    /// and their total. After an error or a crash the index is the old or the new one, whole.
    pub fn reindex(
        dir: impl AsRef<Path>,
        settings: Option<Settings>,
        progress: impl FnMut(u64, u64),
    ) -> Result<LinkyIndex> {
        let store = Store::open(dir.as_ref())?;
        let mut settings = settings.map_or_else(|| store.settings(), Ok)?;
        settings.edition.get_or_insert(store.edition);
        store.rebuild(&settings, progress)?;
        Self::open(dir)
    }

    /// Opens an index with what `amend` makes of its settings, and does not remember that.
    pub(crate) fn open_as(dir: &Path, amend: impl Fn(Settings) -> Settings) -> Result<LinkyIndex> {
        Self::at_last_commit(dir, |store| {
            damage::check(dir, Scope::Quick)?;
            store::tokenizer(&amend(store.settings()?))
        })
    }

    fn at_last_commit(
        dir: &Path,
        tokenizer: impl Fn(&Store) -> Result<LinkyTokenizer>,
    ) -> Result<LinkyIndex> {
        loop {
            let store = Store::open(dir)?;
            let opened = tokenizer(&store).and_then(|tokenizer| {
                let reader = store.index.reader_builder().reload_policy(ReloadPolicy::Manual);
                Ok((tokenizer, reader.try_into().map_err(Error::index)?.searcher()))
            });
            // A writer may have deleted the files of the commit that was being opened.
            if opened.is_err() && !store.is_current() {
                continue;
            }
            let (tokenizer, searcher) = opened?;
            let (freshness, fields) = (tokenizer.register(&store.index), store.fields);
            let has_titles = searcher.total_num_tokens(fields.title).map_err(Error::index)? > 0;
            let searched = &[fields.text, fields.title][..1 + usize::from(has_titles)];
            let parser = LinkyQueryParser::new(&store.index, &tokenizer, searched)?;
            let (changes, is_checked) = (None, false);
            return Ok(Self { store, tokenizer, freshness, searcher, parser, changes, is_checked });
        }
    }

    /// Adds a document at the next commit, in place of any with the same id.
    pub fn add(&mut self, id: &str, text: &str, title: Option<&str>) -> Result<()> {
        let (id, text, title) = (id.to_owned(), text.to_owned(), title.map(str::to_owned));
        self.add_document(Document { id, title, text, source: None })
    }

    pub(crate) fn add_document(&mut self, document: Document) -> Result<()> {
        Document::check_id(&document.id)?;
        let (had_changes, changes) = (self.changes.is_some(), self.take_changes()?);
        if self.freshness != Freshness::Fresh {
            self.changes = had_changes.then_some(changes);
            return Err(self.store.refusal(&self.tokenizer));
        }
        self.changes.insert(changes).add(document)
    }

    /// Deletes the document with this id, if there is one, at the next commit.
    pub fn delete(&mut self, id: &str) -> Result<()> {
        Document::check_id(id)?;
        let changes = self.take_changes()?;
        self.changes.insert(changes).delete(id)
    }

    /// The changes so far. The first takes the writer's lock, and catches up with other writers.
    fn take_changes(&mut self) -> Result<Changes> {
        loop {
            if let Some(changes) = self.changes.take() {
                return Ok(changes);
            }
            self.reload()?;
            let Store { dir, index, fields, .. } = &self.store;
            let changes = Changes::new(dir, index, *fields)?;
            if !self.is_checked {
                // A merge would give damaged data a new checksum.
                self.check()?;
            }
            self.is_checked = true;
            self.changes = self.store.is_current().then_some(changes);
        }
    }

    /// Makes all changes durable and searchable at once, and lets others write.
    pub fn commit(&mut self) -> Result<()> {
        if let Some(changes) = self.changes.take() {
            changes.commit()?;
            *self = Self::at_last_commit(&self.store.dir, |_| Ok(self.tokenizer.clone()))?;
            self.is_checked = true;
        }
        Ok(())
    }

    /// Discards the changes since the last commit, and lets others write.
    pub fn rollback(&mut self) {
        self.changes = None;
    }

    /// Catches up with what others have committed. If they have not, it only reads one small file.
    pub fn reload(&mut self) -> Result<()> {
        if self.changes.is_none() && !self.store.is_current() {
            *self = Self::open(&self.store.dir)?;
        }
        Ok(())
    }

    /// The best ten committed documents for what someone typed.
    pub fn search(&self, query: &str) -> Result<SearchResults> {
        self.search_with(query, &SearchOptions::default())
    }

    /// The same, with a choice of page and of what matches.
    pub fn search_with(&self, query: &str, options: &SearchOptions) -> Result<SearchResults> {
        let query = options.apply(self.parser.clone())?.parse(&self.searcher, query)?;
        SearchResults::new(&self.searcher, self.store.fields, query, options)
            .or_else(|cause| self.check().and(Err(Error::index(cause))))
    }

    /// Up to `limit` of the documents' words that finish `prefix`, commonest first. See
    /// [`LinkyQueryParser::complete`].
    pub fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>> {
        self.parser.complete(&self.searcher, prefix, limit)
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
        let query = TermQuery::new(self.store.fields.id_term(id), IndexRecordOption::Basic);
        Ok(self.searcher.search(&query, &Count).map_err(Error::index)? > 0)
    }

    /// The settings that it remembers. They name its edition, and its own copies of their files.
    pub fn settings(&self) -> Result<Settings> {
        self.store.settings()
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
        damage::check(&self.store.dir, Scope::Everything)
    }
}

impl fmt::Debug for LinkyIndex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("LinkyIndex").field("dir", &self.store.dir))
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
