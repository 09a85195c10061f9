//! A connection, with the analysis of the index that its name stands for now.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use serde_json::{Value, json};

use super::http::Http;
use super::inquiry::{Inquiry, MAX_AGE, Memory, lock};
use super::mapping::{self, SEARCHED};
use super::reply::{self, Fault, hits, items};
use super::translator::Translator;
use super::{dsl, fields};
use crate::query::deadline::Deadline;
use crate::{Document, Error, Result};

pub struct Client {
    pub http: Http,
    /// Of the mapping as it was last read, and the time of that.
    translator: Mutex<(Arc<Translator>, Instant)>,
    memory: Mutex<Memory>,
}

impl Client {
    pub fn new(http: Http, translator: Arc<Translator>) -> Client {
        Client {
            http,
            translator: Mutex::new((translator, Instant::now())),
            memory: Mutex::default(),
        }
    }

    /// Reads the mapping again, and forgets what the cluster has said.
    pub fn renew(&self) -> Result<Arc<Translator>> {
        let reply = self.http.read("_mapping", "", Deadline::default())?;
        let located = |cause| Error::Invalid(format!("{}: {cause}", self.http.connection));
        let last = lock(&self.translator).0.clone();
        Ok(self.take(Translator::of_mapping(&reply, Some(&last)).map_err(located)?))
    }

    pub fn take(&self, translator: Translator) -> Arc<Translator> {
        let translator = Arc::new(translator);
        *lock(&self.translator) = (translator.clone(), Instant::now());
        *lock(&self.memory) = Memory::default();
        translator
    }

    /// Does some work, and again if the mapping has changed. Signs of that are a hit of another index
    /// or with another field, a request that makes no sense, and now and then an empty result.
    pub fn ask<T>(
        &self,
        deadline: Deadline,
        is_empty: fn(&T) -> bool,
        work: impl Fn(&Translator, &Inquiry) -> Result<T>,
    ) -> Result<T> {
        let attempt = |known: &Translator, is_last: bool| {
            let is_known = |hit: &Value| {
                let fields = hit["_source"]["fields"].as_object().map_or(0, |it| it.len());
                known.indexes.iter().any(|it| hit["_index"] == **it)
                    && fields <= known.types.0.len()
            };
            let post = |lines: &str| match self.http.read("_msearch", lines, deadline)? {
                it if is_last || items(&it["responses"]).iter().flat_map(hits).all(is_known) => {
                    Ok(it)
                }
                _ => Err(Error::Invalid("the mapping has changed".into())),
            };
            work(known, &Inquiry { post: &post, memory: &self.memory, deadline })
        };
        let (last, read) = lock(&self.translator).clone();
        match attempt(&last, false) {
            Err(Error::Invalid(_)) => attempt(&*self.renew()?, true),
            Ok(found) if is_empty(&found) && read.elapsed() > MAX_AGE => match self.renew()? {
                now if now.record == last.record => Ok(found),
                now => attempt(&now, true),
            },
            outcome => outcome,
        }
    }

    pub fn count(&self, query: &Value, deadline: Deadline) -> Result<usize> {
        let reply = self.http.read("_count", &json!({"query": query}).to_string(), deadline)?;
        Ok(reply["count"].as_u64().ok_or_else(|| self.http.error(Fault::strange()))? as usize)
    }

    /// A search, since `GET` by id would pass over the filter of an alias.
    pub fn get(&self, id: &str) -> Result<Option<Document>> {
        let body = json!({"query": dsl::id(id), "size": 1, "_source": {"excludes": SEARCHED}});
        self.ask(
            Deadline::default(),
            |_| false,
            |known, inquiry| {
                Ok(hits(&inquiry.search(&body)?).first().map(|hit| fields::read(hit, &known.types)))
            },
        )
    }

    /// Visits the id, the source and the origin of each document that matches, as patiently as a write.
    pub fn for_each(&self, query: Value, visit: &mut dyn FnMut(Document)) -> Result<()> {
        let body = json!({"query": query, "sort": ["id"], "_source": ["source", "origin"]});
        let whole = |it| reply::check(&it).map(|()| it);
        let send = |lines: &str| self.http.send("POST", "_msearch", lines).and_then(whole);
        let post = |lines: &str| send(lines).map_err(|fault| self.http.error(fault));
        let inquiry = Inquiry { post: &post, memory: &self.memory, deadline: Deadline::default() };
        let mut visit = |hit: &Value| {
            visit(mapping::read(hit));
            true
        };
        inquiry.within_limits(|limits| scan(&inquiry, body.clone(), limits.window, &mut visit))
    }
}

/// Visits the hits of a search that is sorted by id at last, for as long as `visit` says so.
pub fn scan(
    inquiry: &Inquiry,
    mut body: Value,
    window: usize,
    visit: &mut dyn FnMut(&Value) -> bool,
) -> Result<()> {
    (body["size"], body["track_total_hits"]) = (window.into(), false.into());
    loop {
        let reply = inquiry.search(&body)?;
        if !hits(&reply).iter().all(&mut *visit) || hits(&reply).len() < window {
            return Ok(());
        }
        body["search_after"] = hits(&reply)[window - 1]["sort"].clone();
    }
}
