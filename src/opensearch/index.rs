//! An index in a cluster, with the methods of one in a folder.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::bulk::Bulk;
use super::client::Client;
use super::connection::Connection;
use super::http::Http;
use super::record::Record;
use super::reply::Fault;
use super::translator::Translator;
use super::{dsl, fields, mapping};
use crate::index::easy::document::source_key;
use crate::index::search_index::{FileLookup, Sources, forward};
use crate::query::deadline::Deadline;
use crate::{Completion, Document, Error, ErrorKind, FieldType, Filter, Freshness, Result};
use crate::{LinkyTokenizer, SearchIndex, SearchOptions, SearchRequest, SearchResults, Settings};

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
///
/// Every request goes to the name that was given. So the filter and the routing of an alias hold,
/// and when an alias is moved, this follows it and takes the analysis of the new index.
pub struct ClusterIndex {
    client: Arc<Client>,
    translator: Arc<Translator>,
    bulk: Option<Bulk>,
}

impl ClusterIndex {
    /// Opens an index, or an alias of indexes that share an analysis.
    pub fn open(connection: &Connection) -> Result<ClusterIndex> {
        let missing = Fault::new(404, "no such index; `linky index` makes one");
        Self::find(connection)?.ok_or_else(|| missing.at(&connection.to_string()))
    }

    /// Opens an index, or makes one of the newest edition with the cluster's default shards.
    pub fn open_or_create(connection: &Connection) -> Result<ClusterIndex> {
        Self::open_amending(connection, |known| Ok(known.unwrap_or_default()))
    }

    /// Makes an index that remembers `settings`, with a copy of their files. `index_settings` are
    /// OpenSearch's own, such as `{"number_of_shards": 3}`. If the index exists, it only takes the
    /// settings, as [`LinkyIndex::open_or_create_with`](crate::LinkyIndex::open_or_create_with) does.
    pub fn open_or_create_with(
        connection: &Connection,
        settings: Settings,
        index_settings: &Value,
    ) -> Result<ClusterIndex> {
        Self::open_choosing(connection, &|_| Ok(settings.clone()), index_settings)
    }

    /// The same with what `amend` makes of the remembered settings, if the index exists.
    pub fn open_amending(
        connection: &Connection,
        amend: impl Fn(Option<Settings>) -> Result<Settings>,
    ) -> Result<ClusterIndex> {
        Self::open_choosing(connection, &amend, &json!({}))
    }

    pub(crate) fn open_choosing(
        connection: &Connection,
        amend: &dyn Fn(Option<Settings>) -> Result<Settings>,
        index_settings: &Value,
    ) -> Result<ClusterIndex> {
        if let Some(index) = Self::find(connection)? {
            return index.adopt(amend);
        }
        let (http, mut translator) =
            (Http::new(connection.clone())?, Translator::new(amend(None)?)?);
        let mut body = translator.mapping();
        mapping::add_settings(&mut body["settings"], index_settings)?;
        translator.indexes = vec![connection.index.clone()];
        match http.send("PUT", "", &body.to_string()) {
            Ok(_) => Ok(Self::new(http, translator)),
            // Another client was quicker.
            Err(fault) if fault.cause.starts_with("resource_already_exists") => {
                Self::open(connection)?.adopt(amend)
            }
            Err(fault) => Err(http.error(fault)),
        }
    }

    fn new(http: Http, translator: Translator) -> ClusterIndex {
        let translator = Arc::new(translator);
        ClusterIndex {
            client: Client::new(http, translator.clone()).into(),
            translator,
            bulk: None,
        }
    }

    /// `None` if the cluster has no index of that name.
    fn find(connection: &Connection) -> Result<Option<ClusterIndex>> {
        let http = Http::new(connection.clone())?;
        let reply = match http.read("_mapping", "", Deadline::default()) {
            Err(Error::Cluster { cause, .. }) if cause.starts_with("index_not_found") => {
                return Ok(None);
            }
            reply => reply?,
        };
        let located = |cause| Error::Invalid(format!("{connection}: {cause}"));
        Ok(Some(Self::new(http, Translator::from_mapping(&reply).map_err(located)?)))
    }

    /// Searches with other settings, and does not remember them.
    #[cfg(feature = "cli")]
    pub(crate) fn amend(mut self, settings: Settings) -> Result<ClusterIndex> {
        if settings != self.translator.record.settings {
            let (_, tokenizer) = Record::new(settings, Some(&self.translator.record))?;
            self.analyse_with((*self.translator.record).clone(), tokenizer)?;
        }
        Ok(self)
    }

    /// Makes the index remember amended settings, unless its documents were analysed in another way.
    fn adopt(mut self, amend: &dyn Fn(Option<Settings>) -> Result<Settings>) -> Result<Self> {
        let settings = amend(Some(self.settings()))?;
        let (Translator { record: old, types, indexes, .. }, http) =
            (&*self.translator, &self.client.http);
        if settings == old.settings {
            return Ok(self);
        }
        let (record, tokenizer) = Record::new(settings, Some(old))?;
        let moves_dates = record.settings.time_zone != old.settings.time_zone
            && types.0.values().any(|kind| *kind == FieldType::Date);
        // An alias may hide documents.
        let is_alias = *indexes != [&*http.connection.index];
        if (moves_dates || record.fingerprint != old.fingerprint)
            && (is_alias || self.refresh().and_then(|()| self.count())? > 0)
        {
            return Err(self.refusal());
        } else if record != **old {
            // A new `_meta` replaces all of the old, of which others may own a part.
            let mut reply = http.read("_mapping", "", Deadline::default())?;
            let mut meta = reply[&indexes[indexes.len() - 1]]["mappings"]["_meta"].take();
            meta["linky"] = json!(record);
            self.send("PUT", "_mapping", &json!({"_meta": meta}).to_string())?;
        }
        self.analyse_with(record, tokenizer).map(|()| self)
    }

    fn analyse_with(&mut self, record: Record, tokenizer: LinkyTokenizer) -> Result<()> {
        let (mut new, old) = (Translator::of(record, tokenizer)?, &self.translator);
        (new.indexes, new.types) = (old.indexes.clone(), old.types.clone());
        self.translator = self.client.take(new);
        Ok(())
    }

    fn send(&self, method: &str, path: &str, body: &str) -> Result<Value> {
        self.client.http.send(method, path, body).map_err(|fault| self.client.http.error(fault))
    }

    /// Without the permission for it, changes show at the cluster's next refresh.
    fn refresh(&self) -> Result<()> {
        match self.send("POST", "_refresh", "") {
            Err(Error::Cluster { status: Some(403), .. }) => Ok(()),
            outcome => outcome.map(drop),
        }
    }

    fn refusal(&self) -> Error {
        let start = format!(
            "{} was built with another edition, or other data, settings or user words. Index the \
             documents under a new name, as ",
            self.client.http.connection
        );
        Error::of_kind(ErrorKind::Stale, start)
    }

    /// A second handle, without the pending changes. It shares the connections and the caches.
    pub fn snapshot(&self) -> ClusterIndex {
        ClusterIndex {
            client: self.client.clone(),
            translator: self.translator.clone(),
            bulk: None,
        }
    }

    /// Adds a document, in place of any with the same id. What others have added to that stays.
    ///
    /// # Errors
    /// [`Error::NotWritten`] if the cluster has stopped taking documents.
    pub fn add(&mut self, id: &str, text: &str, title: Option<&str>) -> Result<()> {
        self.add_document(Document { title: title.map(Into::into), ..Document::new(id, text) })
    }

    /// The same for a document that may have fields. A new field is added to the mapping.
    pub fn add_document(&mut self, document: Document) -> Result<()> {
        self.begin_change(&document.id)?;
        if !self.is_fresh() {
            return Err(self.refusal());
        }
        let new = self.translator.types.admit(&document.id, &document.fields)?;
        if !new.0.is_empty() {
            self.send("PUT", "_mapping", &fields::mapping(&new).to_string())?;
            Arc::make_mut(&mut self.translator).types.0.extend(new.0);
        }
        let (Translator { types, zone, .. }, mut own) = (&*self.translator, Value::Null);
        let located = |cause| Error::Invalid(format!("document {:?}, {cause}", document.id));
        fields::write(&document.fields, types, zone, &mut own).map_err(located)?;
        self.change(document.id.clone(), Some((document, own)))
    }

    /// Deletes the document with this id, if there is one.
    pub fn delete(&mut self, id: &str) -> Result<()> {
        self.begin_change(id)?;
        self.change(id.to_owned(), None)
    }

    /// The first change after a commit reads the mapping again, in case an alias has been moved.
    fn begin_change(&mut self, id: &str) -> Result<()> {
        Document::check_id(id)?;
        if self.bulk.is_none() {
            self.translator = self.client.renew()?;
            self.bulk = Some(Bulk::new(&self.client, self.translator.tokenizer()));
        }
        Ok(())
    }

    fn change(&mut self, id: String, document: Option<(Document, Value)>) -> Result<()> {
        let goes_on = self.bulk.as_mut().is_some_and(|bulk| bulk.push(id, document));
        if goes_on { Ok(()) } else { self.flush() }
    }

    fn flush(&mut self) -> Result<()> {
        let mut failures = self.bulk.take().map(Bulk::finish).unwrap_or_default();
        failures.sort_unstable();
        let url = self.client.http.connection.to_string();
        if failures.is_empty() { Ok(()) } else { Err(Error::NotWritten { url, failures }) }
    }

    /// Waits until the cluster has all changes, and makes them searchable.
    ///
    /// # Errors
    /// [`Error::NotWritten`] lists each change that the cluster has not acknowledged. All others
    /// were made, and making any again does no harm.
    pub fn commit(&mut self) -> Result<()> {
        let (had_changes, written_with) = (self.bulk.is_some(), self.translator.record.clone());
        self.flush()
            .inspect_err(|_| _ = self.client.http.read("_refresh", "", Deadline::default()))?;
        self.refresh()?;
        // A bulk request makes a plain index where ours has been deleted.
        match self.client.renew() {
            Ok(now) if !had_changes || now.record.fingerprint == written_with.fingerprint => {
                self.translator = now;
                Ok(())
            }
            Err(error @ Error::Cluster { .. }) => Err(error),
            _ => {
                let cause = "the index was replaced while documents were sent; add them again";
                Err(self.client.http.error(Fault::new(409, cause)))
            }
        }
    }

    /// The best ten documents for what someone typed.
    pub fn search(&self, query: &str) -> Result<SearchResults> {
        self.search_for(&SearchRequest::new(query))
    }

    /// The same, with a choice of page and of what matches. It fails rather than give the hits of
    /// only some shards.
    pub fn search_with(&self, query: &str, options: &SearchOptions) -> Result<SearchResults> {
        self.search_for(&SearchRequest::new(query).options(*options))
    }

    /// The same, with a filter, an order and facets.
    pub fn search_for(&self, request: &SearchRequest) -> Result<SearchResults> {
        self.client.search(request)
    }

    /// Up to `limit` of the documents' words that finish `prefix`, commonest first.
    pub fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<Completion>> {
        self.client.complete(prefix, limit, None)
    }

    /// The same of the documents that pass a filter.
    pub fn complete_within(
        &self,
        prefix: &str,
        limit: usize,
        filter: &Filter,
    ) -> Result<Vec<Completion>> {
        self.client.complete(prefix, limit, Some(filter))
    }

    /// The document with this id.
    pub fn get(&self, id: &str) -> Result<Option<Document>> {
        self.client.get(id)
    }

    /// How many documents it has.
    pub fn count(&self) -> Result<usize> {
        self.client.count(&dsl::everything(), Deadline::default())
    }

    /// Whether a document has this id.
    pub fn contains(&self, id: &str) -> Result<bool> {
        Ok(self.client.count(&dsl::id(id), Deadline::default())? > 0)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn shards(&self) -> Result<u64> {
        Ok(super::reply::count(
            &self.client.http.read("_count", "{}", Deadline::default())?["_shards"]["total"],
        ))
    }

    /// The settings that it remembers. Their files are the index's copies, which only this index
    /// knows by those names.
    pub fn settings(&self) -> Settings {
        self.translator.record.settings.clone()
    }

    /// The name and the type of each field that a document has ever had.
    pub fn field_types(&self) -> &BTreeMap<String, FieldType> {
        &self.translator.types.0
    }

    /// The translator of its settings as of opening or of the last change, which also has their
    /// tokenizer and their freshness.
    pub fn translator(&self) -> &Translator {
        &self.translator
    }
}

impl SearchIndex for ClusterIndex {
    forward!();

    fn count(&self) -> Result<usize> {
        self.count()
    }

    fn is_fresh(&self) -> bool {
        self.translator.freshness() == Freshness::Fresh
    }
}

impl Sources for ClusterIndex {
    fn folder(&self) -> Option<&Path> {
        None
    }

    /// A run that was broken off has left documents that no search sees yet.
    fn begin(&mut self) -> Result<()> {
        self.flush().and_then(|()| self.refresh())
    }

    fn abandon(&mut self) -> Result<()> {
        self.commit()
    }

    /// Fetches them all, since one look-up for each file would take longer than indexing it.
    fn files(&self) -> Result<FileLookup> {
        let mut found = HashMap::<_, Vec<_>>::default();
        self.client.for_each(json!({"term": {"is_file": true}}), &mut |file| {
            for key in file.source.as_deref().map(source_key).into_iter().chain([file.id.clone()]) {
                found.entry(key).or_default().push(file.clone());
            }
        })?;
        Ok(Box::new(move |key| Ok(found.get(key).cloned().unwrap_or_default())))
    }

    fn for_each(&self, visit: &mut dyn FnMut(Document)) -> Result<()> {
        self.client.for_each(dsl::everything(), visit)
    }
}

impl fmt::Debug for ClusterIndex {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ClusterIndex({})", self.client.http.connection)
    }
}
