//! The mapping, the documents and the queries of an index in a cluster, as JSON.

use std::fmt;
use std::sync::Arc;

use serde_json::{Value, json};
use tantivy::{Index, ReloadPolicy, Searcher};

use super::facts::Facts;
use super::inquiry::Post;
use super::mapping::{self, TEXT, TITLE};
use super::record::Record;
use super::{dsl, plan, reply, terms};
use crate::index::easy::document::{Document, DocumentFields};
use crate::query::deadline::Deadline;
use crate::query::policy::Weights;
use crate::{Error, Freshness, LinkyQuery, LinkyQueryParser, LinkyTokenizer, Result};
use crate::{SearchOptions, Settings};

/// No query is read more often than this. A misspelled one takes about eight readings.
const MAX_ROUNDS: usize = 40;

/// Turns texts and queries into the JSON of an OpenSearch index. It opens no connection.
#[derive(Clone)]
pub struct Translator {
    pub(super) record: Arc<Record>,
    tokenizer: LinkyTokenizer,
    /// It has the schema, and no documents.
    searcher: Searcher,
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
        Self::of(Record::new(settings, None)?)
    }

    /// For an existing index, from the reply to `GET /INDEX/_mapping`.
    ///
    /// # Errors
    /// The reply is of several indexes, or of one that was not made from [`mapping`](Self::mapping).
    pub fn from_mapping(reply: &Value) -> Result<Translator> {
        let record = Record::from_meta(&only_index(reply)?.1["mappings"]["_meta"])?;
        let tokenizer = record.tokenizer()?;
        Self::of((record, tokenizer))
    }

    pub(super) fn of((record, tokenizer): (Record, LinkyTokenizer)) -> Result<Translator> {
        let index = Index::create_in_ram(DocumentFields::schema(&tokenizer));
        tokenizer.register(&index);
        let reader = index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into();
        let parser = |fields| LinkyQueryParser::new(&index, &tokenizer, fields);
        Ok(Translator {
            record: Arc::new(record),
            searcher: reader.map_err(Error::index)?.searcher(),
            parsers: [parser(&[TEXT])?, parser(&[TEXT, TITLE])?],
            tokenizer,
        })
    }

    /// The body for `PUT /INDEX`: the analyser, the fields, and the settings with their files. You
    /// may add index settings and fields of your own.
    pub fn mapping(&self) -> Value {
        mapping::index(self.record.to_meta())
    }

    /// A text's terms, as the fields `text_terms` and `title_terms` take them.
    pub fn field(&self, text: &str) -> String {
        terms::analyse(&mut self.tokenizer.clone(), text)
    }

    /// The source of a document, whose `_id` should be its `id`.
    pub fn document(&self, id: &str, text: &str, title: Option<&str>) -> Value {
        let (id, text, title) = (id.to_owned(), text.to_owned(), title.map(str::to_owned));
        let document = Document { id, title, text, ..Document::default() };
        mapping::write(&mut self.tokenizer.clone(), &document)
    }

    /// Translates a query without asking the cluster anything. So it corrects no typo, completes
    /// few words, reads no romaji, never relaxes keywords, and ranks a little worse.
    pub fn query(&self, typed: &str, options: &SearchOptions) -> Result<Request> {
        let facts = Facts::new(dsl::MAX_CLAUSES, Deadline::after(options.timeout));
        self.read(typed, &options.typos(false), &facts)
    }

    /// Translates a query with all that the cluster knows of its words. `post` gets a path under
    /// the index, such as `_msearch`, and a body. It is to `POST` that as `application/json`, and
    /// give the reply. It is called a few times, also from several threads.
    pub fn query_with<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        &self,
        typed: &str,
        options: &SearchOptions,
        post: impl Fn(&str, &str) -> Result<Value, E> + Sync,
    ) -> Result<Request> {
        let post = |path: &str, body: &str| {
            let reply = post(path, body).map_err(Error::index)?;
            reply::check(&reply).map(|()| reply).map_err(|fault| fault.at(path))
        };
        let facts = Facts::new(dsl::MAX_CLAUSES, Deadline::after(options.timeout));
        settle(&post, facts, |facts| self.read(typed, options, facts))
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

    fn parser(&self, facts: &Facts) -> &LinkyQueryParser {
        &self.parsers[facts.fields().len() - 1]
    }

    #[cfg(feature = "opensearch")]
    pub(super) fn complete(
        &self,
        prefix: &str,
        limit: usize,
        facts: &Facts,
    ) -> Result<Vec<crate::Completion>> {
        self.parser(facts).complete_in(facts, &self.searcher, prefix, limit, facts.deadline)
    }

    pub(super) fn read(
        &self,
        typed: &str,
        options: &SearchOptions,
        facts: &Facts,
    ) -> Result<Request> {
        if options.bm25 != (Weights::FITTED.k1, Weights::FITTED.b) {
            let cause = "a cluster takes k1 and b from its index's setting `similarity.linky`";
            return Err(Error::Invalid(format!("{cause}, and not from a search")));
        }
        let parser = options.apply(self.parser(facts).clone())?;
        let query =
            parser.parse_in(facts, Default::default(), &self.searcher, typed, facts.deadline)?;
        let body = json!({
            "query": plan::query(&query.0.reading.plan, facts)?,
            "from": options.offset, "size": options.limit,
            // Ties would otherwise fall in the order of the shards.
            "sort": ["_score", "id"],
            "_source": {"excludes": [mapping::searched(TEXT), mapping::searched(TITLE)]},
            "track_total_hits": false,
        });
        Ok(Request { body, query })
    }
}

/// Repeats some work until it has needed no guess.
pub fn settle<T>(post: Post, mut facts: Facts, work: impl Fn(&Facts) -> Result<T>) -> Result<T> {
    loop {
        facts.deadline.check()?;
        // An error too may rest on a guess.
        let outcome = work(&facts);
        if facts.rounds == MAX_ROUNDS || !facts.inquire(post)? {
            return outcome;
        }
    }
}

/// The name and the entry of the one index of a reply.
pub fn only_index(reply: &Value) -> Result<(&String, &Value)> {
    let indexes = reply.as_object().into_iter().flatten();
    match Vec::from_iter(indexes.filter(|(_, entry)| entry.get("mappings").is_some()))[..] {
        [only] => Ok(only),
        [] => Err(Error::Invalid("the reply is not the mapping of an index".into())),
        ref all => Err(Error::Invalid(format!("the name stands for {} indexes", all.len()))),
    }
}

impl fmt::Debug for Translator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        (f.debug_struct("Translator").field("fingerprint", &self.record.fingerprint))
            .finish_non_exhaustive()
    }
}
