//! The mapping, the documents and the queries of an index in a cluster, as JSON.

use std::fmt;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use tantivy::{Index, ReloadPolicy, Searcher};

use super::facts::Facts;
use super::inquiry::Inquiry;
use super::mapping::{self, SEARCHED, TEXT, TITLE};
use super::record::Record;
use super::{fields, plan, reply, terms};
use crate::fields::{FieldTypes, Zone};
use crate::index::easy::document::DocumentFields;
use crate::query::deadline::Deadline;
use crate::query::policy::BM25;
use crate::{Document, Error, Freshness, LinkyQuery, LinkyQueryParser, LinkyTokenizer, Result};
use crate::{SearchOptions, Settings};

/// Turns texts and queries into the JSON of an OpenSearch index. It opens no connection.
#[derive(Clone)]
pub struct Translator {
    pub(super) record: Arc<Record>,
    /// The indexes whose mapping it has read, and the documents' own fields in those.
    pub(super) indexes: Vec<String>,
    pub(super) types: FieldTypes,
    pub(super) zone: Zone,
    tokenizer: LinkyTokenizer,
    /// It has the schema, and no documents.
    pub(super) searcher: Searcher,
    /// For an index without titles, and for one with them.
    parsers: [LinkyQueryParser; 2],
}

/// A search, ready to be sent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The body for `_search?search_type=dfs_query_then_fetch`. Without that search type, scores
    /// are wrong on more than one shard.
    pub body: Value,
    /// How the query was read. It has the suggestions and makes the snippets.
    pub query: LinkyQuery,
}

impl Translator {
    /// For a new index. It reads the files that the settings name. If they name no edition, it is
    /// the newest.
    pub fn new(settings: Settings) -> Result<Translator> {
        let (record, tokenizer) = Record::new(settings, None)?;
        Self::of(record, tokenizer)
    }

    /// For an existing index or alias, from the reply to `GET /NAME/_mapping`. Of several indexes it
    /// takes the synonyms of the last by name.
    ///
    /// # Errors
    /// An index was not made from [`mapping`](Self::mapping), or two differ in their analysis.
    pub fn from_mapping(reply: &Value) -> Result<Translator> {
        Self::of_mapping(reply, None)
    }

    /// It keeps the tokenizer of an `earlier` one, unless the settings have changed.
    pub(super) fn of_mapping(reply: &Value, earlier: Option<&Self>) -> Result<Translator> {
        let (mut indexes, mut types, mut last) =
            (Vec::new(), FieldTypes::default(), None::<Record>);
        for (name, entry) in reply.as_object().into_iter().flatten() {
            let Some(mapping) = entry.get("mappings") else { continue };
            let analysis = |it: &Record| (it.fingerprint.clone(), it.settings.time_zone.clone());
            let record = Record::from_meta(&mapping["_meta"]).and_then(|own| match last {
                Some(last) if analysis(&last) != analysis(&own) => {
                    Err(Error::Invalid(format!("its analysis is not that of {}", indexes[0])))
                }
                _ => Ok(own),
            });
            last = Some(record.map_err(|cause| Error::Invalid(format!("{name}: {cause}")))?);
            indexes.push(name.clone());
            types.0.extend(fields::types(mapping).0);
        }
        let record =
            last.ok_or(Error::Invalid("the reply is not the mapping of an index".into()))?;
        let translator = match earlier.filter(|it| *it.record == record) {
            Some(earlier) => earlier.clone(),
            None => record.tokenizer().and_then(|tokenizer| Self::of(record, tokenizer))?,
        };
        Ok(Translator { indexes, types, ..translator })
    }

    pub(super) fn of(record: Record, tokenizer: LinkyTokenizer) -> Result<Translator> {
        let index = Index::create_in_ram(DocumentFields::schema(&tokenizer));
        tokenizer.register(&index);
        let reader = index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into();
        let parser = |fields| LinkyQueryParser::new(&index, &tokenizer, fields);
        Ok(Translator {
            zone: Zone::new(record.settings.time_zone.as_deref())?,
            record: Arc::new(record),
            indexes: Vec::new(),
            types: FieldTypes::default(),
            searcher: reader.map_err(Error::index)?.searcher(),
            parsers: [parser(&[TEXT])?, parser(&[TEXT, TITLE])?],
            tokenizer,
        })
    }

    /// The body for `PUT /INDEX`: the analyser, the fields, and the settings with their files. You
    /// may add index settings and fields of your own.
    pub fn mapping(&self) -> Value {
        mapping::index(json!({"linky": *self.record}))
    }

    /// A text's terms, as the fields `text_terms` and `title_terms` take them.
    pub fn field(&self, text: &str) -> String {
        terms::analyse(&mut self.tokenizer.clone(), text)
    }

    /// The source of a document, whose `_id` should be its `id`.
    pub fn document(&self, id: &str, text: &str, title: Option<&str>) -> Value {
        let document = Document { title: title.map(Into::into), ..Document::new(id, text) };
        let source = mapping::write(&mut self.tokenizer.clone(), &document, Value::Null);
        source
            .as_object()
            .into_iter()
            .flatten()
            .filter(|it| !it.1.is_null())
            .map(|(key, it)| (key, it.clone()))
            .collect()
    }

    /// Translates a query without asking the cluster anything. So it corrects no typo, completes
    /// few words, reads little romaji, and never relaxes keywords. It has at most 768 clauses, which
    /// leaves 256 for your own filters.
    pub fn query(&self, typed: &str, options: &SearchOptions) -> Result<Request> {
        let facts = Facts { deadline: Deadline::after(options.timeout), ..Facts::default() };
        self.request(typed, &options.typos(false), &facts)
    }

    /// Translates a query with all that the cluster knows of its words. `post` gets a path under
    /// the index, which is `_msearch`, and a body. It is to `POST` that as `application/json`, and
    /// give the reply. It is called once for a clean query, and a few times for a misspelled one.
    pub fn query_with<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        &self,
        typed: &str,
        options: &SearchOptions,
        post: impl Fn(&str, &str) -> Result<Value, E> + Sync,
    ) -> Result<Request> {
        let post = |lines: &str| {
            let reply = post("_msearch", lines).map_err(Error::index)?;
            reply::check(&reply).map(|()| reply).map_err(|fault| fault.at("_msearch"))
        };
        let (memory, deadline) = (&Mutex::default(), Deadline::after(options.timeout));
        Inquiry { post: &post, memory, deadline }
            .settle(None, |facts| self.request(typed, options, facts))
    }

    /// The tokenizer of its settings.
    pub fn tokenizer(&self) -> &LinkyTokenizer {
        &self.tokenizer
    }

    /// Whether that tokenizer is the one that the index was made with. If not, add no documents.
    pub fn freshness(&self) -> Freshness {
        match self.record.fingerprint == self.tokenizer.fingerprint() {
            true => Freshness::Fresh,
            false => Freshness::Stale { built_with: self.record.fingerprint.clone() },
        }
    }

    pub(super) fn parser(&self, facts: &Facts) -> &LinkyQueryParser {
        &self.parsers[usize::from(facts.limits.has_titles != Some(false))]
    }

    pub(super) fn read(
        &self,
        typed: &str,
        options: &SearchOptions,
        facts: &Facts,
    ) -> Result<LinkyQuery> {
        if options.bm25.is_some_and(|given| given != BM25) {
            let cause = "a cluster takes k1 and b from its index's setting `similarity.linky`";
            return Err(Error::Invalid(format!("{cause}, and not from a search")));
        }
        let parser = options.apply(self.parser(facts).clone())?;
        let query =
            parser.parse_in(facts, Default::default(), &self.searcher, typed, facts.deadline);
        query.inspect(|query| facts.foresee(query))
    }

    /// It has no `rescore`, so that its user may sort it.
    fn request(&self, typed: &str, options: &SearchOptions, facts: &Facts) -> Result<Request> {
        let query = self.read(typed, options, facts)?;
        let body = json!({
            "query": plan::query(&query.0.reading.plan, facts.limits.clauses)?.whole(),
            "from": options.offset, "size": options.limit,
            // Ties would otherwise fall in the order of the shards.
            "sort": ["_score", "id"],
            "_source": {"excludes": SEARCHED}, "track_total_hits": false,
        });
        Ok(Request { body, query })
    }
}

impl fmt::Debug for Translator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("Translator").field("fingerprint", &self.record.fingerprint))
            .finish_non_exhaustive()
    }
}
