//! An index in a cluster, with the methods of one in a folder.

use std::fmt;
use std::sync::Arc;

use serde_json::{Value, json};

use super::bulk::Bulk;
use super::connection::Connection;
use super::http::Http;
use super::record::Record;
use super::reply::{Fault, count};
use super::translator::{Translator, only_index};
use super::{inquiry, search};
use crate::index::easy::document::Document;
use crate::{Completion, Error, Freshness, Result, SearchOptions, SearchResults, Settings};

/// What [`LinkyIndex`](crate::LinkyIndex) is for a folder, for an index in an OpenSearch cluster.
///
/// ```no_run
/// use tantivy_linky::opensearch::{ClusterIndex, Connection};
///
/// let mut index = ClusterIndex::open_or_create(&Connection::from_env("http://localhost:9200/articles")?)?;
/// index.add("a", "関西国際空港に着いた。", None)?;
/// index.commit()?;
/// assert_eq!(index.search("国際空港")?.hits[0].id, "a");
/// # Ok::<(), tantivy_linky::Error>(())
/// ```
///
/// A cluster has no transactions. Changes are sent as they pile up, and others may see them at
/// once. Only [`commit`](Self::commit) sends the last ones, and says whether all were made.
pub struct ClusterIndex {
    pub(super) http: Arc<Http>,
    translator: Translator,
    bulk: Option<Bulk>,
}

impl ClusterIndex {
    /// Opens an index. Through an alias, it keeps to the index that the alias stands for now.
    pub fn open(connection: &Connection) -> Result<ClusterIndex> {
        let missing = || {
            Fault::new(404, "no such index; `linky index` makes one").at(&connection.to_string())
        };
        Self::find(connection)?.ok_or_else(missing)
    }

    /// Opens an index, or makes one of the newest edition with the cluster's default shards.
    pub fn open_or_create(connection: &Connection) -> Result<ClusterIndex> {
        match Self::find(connection)? {
            Some(index) => Ok(index),
            None => Self::create(connection, Settings::default(), &json!({})),
        }
    }

    /// Makes an index that remembers `settings`, with a copy of their files. `index_settings` are
    /// OpenSearch's own, such as `{"number_of_shards": 3}`. If the index exists, it only takes the
    /// settings, as [`LinkyIndex::open_or_create_with`](crate::LinkyIndex::open_or_create_with) does.
    pub fn open_or_create_with(
        connection: &Connection,
        settings: Settings,
        index_settings: &Value,
    ) -> Result<ClusterIndex> {
        match Self::find(connection)? {
            Some(index) => index.adopt(settings),
            None => Self::create(connection, settings, index_settings),
        }
    }

    /// `None` if the cluster has no index of that name.
    pub(crate) fn find(connection: &Connection) -> Result<Option<ClusterIndex>> {
        let mut http = Http::new(connection.clone())?;
        let reply = match http.send("GET", "_mapping", &[]) {
            Err(fault) if fault.cause.starts_with("index_not_found") => return Ok(None),
            reply => reply.map_err(|fault| http.error(fault))?,
        };
        let located = |cause: Error| Error::Invalid(format!("{connection}: {cause}"));
        let translator = Translator::from_mapping(&reply).map_err(located)?;
        http.connection.index.clone_from(only_index(&reply)?.0);
        Ok(Some(ClusterIndex { http: Arc::new(http), translator, bulk: None }))
    }

    fn create(connection: &Connection, settings: Settings, own: &Value) -> Result<ClusterIndex> {
        let own =
            own.as_object().ok_or(Error::Invalid("index settings are a JSON object".into()))?;
        let (http, translator) =
            (Http::new(connection.clone())?, Translator::new(settings.clone())?);
        let mut body = translator.mapping();
        own.iter().for_each(|(key, value)| body["settings"][key] = value.clone());
        match http.send("PUT", "", body.to_string().as_bytes()) {
            Ok(_) => Ok(ClusterIndex { http: Arc::new(http), translator, bulk: None }),
            // Another client was quicker.
            Err(fault) if fault.cause.starts_with("resource_already_exists") => {
                Self::open(connection)?.adopt(settings)
            }
            Err(fault) => Err(http.error(fault)),
        }
    }

    /// Its settings. Their files are the index's copies, which only [`Self::amend`] and
    /// [`Self::adopt`] know by those names.
    #[cfg(feature = "cli")]
    pub(crate) fn settings(&self) -> Settings {
        self.translator.record.settings.clone()
    }

    /// Searches with other settings, and does not remember them.
    #[cfg(feature = "cli")]
    pub(crate) fn amend(self, settings: Settings) -> Result<ClusterIndex> {
        let old = &self.translator.record;
        if settings == old.settings {
            return Ok(self);
        }
        let (mut record, tokenizer) = Record::new(settings, Some(old))?;
        record.fingerprint.clone_from(&old.fingerprint);
        Ok(ClusterIndex { translator: Translator::of((record, tokenizer))?, ..self })
    }

    /// Makes the index remember `settings`, unless its documents were analysed in another way.
    pub(crate) fn adopt(self, settings: Settings) -> Result<ClusterIndex> {
        let old = &*self.translator.record;
        let (record, tokenizer) = Record::new(settings, Some(old))?;
        if record.fingerprint != old.fingerprint && self.refresh().and_then(|()| self.count())? > 0
        {
            return Err(self.refusal());
        } else if record != *old {
            // A new `_meta` replaces all of the old, of which others may own a part.
            let mut meta = self.meta()?;
            meta["linky"] = record.to_meta()["linky"].take();
            self.send("PUT", "_mapping", &json!({"_meta": meta}).to_string())?;
        }
        Ok(ClusterIndex { translator: Translator::of((record, tokenizer))?, ..self })
    }

    fn send(&self, method: &str, path: &str, body: &str) -> Result<Value> {
        self.http.send(method, path, body.as_bytes()).map_err(|fault| self.http.error(fault))
    }

    fn meta(&self) -> Result<Value> {
        Ok(only_index(&self.send("GET", "_mapping", "")?)?.1["mappings"]["_meta"].clone())
    }

    pub(super) fn refresh(&self) -> Result<()> {
        self.send("POST", "_refresh", "").map(drop)
    }

    fn refusal(&self) -> Error {
        let start = format!(
            "{} was built with another edition, or other data, settings or user words. Index the \
             documents under a new name, as ",
            self.http.connection
        );
        Error::of_kind(crate::ErrorKind::Stale, start)
    }

    /// Adds a document, in place of any with the same id.
    ///
    /// # Errors
    /// [`Error::NotWritten`] if the cluster has stopped taking documents.
    pub fn add(&mut self, id: &str, text: &str, title: Option<&str>) -> Result<()> {
        let (id, text, title) = (id.to_owned(), text.to_owned(), title.map(str::to_owned));
        self.add_document(Document { id, title, text, ..Document::default() })
    }

    pub(crate) fn add_document(&mut self, document: Document) -> Result<()> {
        if self.translator.freshness() != Freshness::Fresh {
            return Err(self.refusal());
        }
        self.change(document.id.clone(), Some(document))
    }

    /// Deletes the document with this id, if there is one.
    pub fn delete(&mut self, id: &str) -> Result<()> {
        self.change(id.to_owned(), None)
    }

    fn change(&mut self, id: String, document: Option<Document>) -> Result<()> {
        Document::check_id(&id)?;
        let bulk =
            self.bulk.get_or_insert_with(|| Bulk::new(&self.http, self.translator.tokenizer()));
        bulk.push(id, document);
        if bulk.has_broken_down() { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> Result<()> {
        let mut failures = self.bulk.take().map(Bulk::finish).unwrap_or_default();
        failures.sort_unstable();
        match failures.is_empty() {
            true => Ok(()),
            false => Err(Error::NotWritten { url: self.http.connection.to_string(), failures }),
        }
    }

    /// Waits until the cluster has all changes, and makes them searchable.
    ///
    /// # Errors
    /// [`Error::NotWritten`] lists each change that the cluster has not acknowledged. All others
    /// were made, and making any again does no harm.
    pub fn commit(&mut self) -> Result<()> {
        self.flush().inspect_err(|_| _ = self.http.read("_refresh", ""))?;
        self.refresh()?;
        // A bulk request makes a plain index where ours has been deleted.
        if self.meta()?["linky"]["fingerprint"] != *self.translator.record.fingerprint {
            let cause =
                "the index was replaced while documents were sent; delete it and start again";
            return Err(self.http.error(Fault::new(409, cause)));
        }
        Ok(())
    }

    /// The best ten documents for what someone typed.
    pub fn search(&self, query: &str) -> Result<SearchResults> {
        self.search_with(query, &SearchOptions::default())
    }

    /// The same, with a choice of page and of what matches. It fails rather than give the hits of
    /// only some shards.
    pub fn search_with(&self, query: &str, options: &SearchOptions) -> Result<SearchResults> {
        search::search(&self.http, &self.translator, query, options)
    }

    /// Up to `limit` of the documents' words that finish `prefix`, commonest first.
    pub fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>> {
        search::complete(&self.http, &self.translator, prefix, limit)
    }

    /// How many documents it has.
    pub fn count(&self) -> Result<usize> {
        Ok(self.size()?.1 as usize)
    }

    /// How many shards and documents it has.
    pub(crate) fn size(&self) -> Result<(u64, u64)> {
        inquiry::size(&|path, body| self.http.read(path, body))
    }

    /// Whether a document has this id.
    pub fn contains(&self, id: &str) -> Result<bool> {
        let body = json!({"query": {"ids": {"values": [id]}}});
        Ok(count(&self.http.read("_count", &body.to_string())?["count"]) > 0)
    }

    /// The translator of its settings, which also has their tokenizer and their freshness.
    pub fn translator(&self) -> &Translator {
        &self.translator
    }
}

impl fmt::Debug for ClusterIndex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ClusterIndex")
            .field("connection", &self.http.connection)
            .finish_non_exhaustive()
    }
}
