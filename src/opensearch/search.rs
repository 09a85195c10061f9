//! Runs searches in the cluster, with the analysis of the index that the name stands for now.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use serde_json::{Value, json};

use super::facts::{Facts, total};
use super::http::Http;
use super::inquiry::{Inquiry, MAX_AGE, Memory};
use super::mapping::{self, SEARCHED};
use super::plan::Translation;
use super::record::Record;
use super::reply::{Fault, items};
use super::translator::Translator;
use super::{dsl, fields, plan};
use crate::index::easy::results::{no_document, why_of_scored};
use crate::query::deadline::Deadline;
use crate::query::plan::Plan;
use crate::{
    Completion, Document, Error, Filter, LinkyQuery, Result, SearchOptions, SearchRequest,
};
use crate::{LinkyTokenizer, SearchResults, Why};

/// So many of each shard's best documents are scored in full.
const RESCORED_DOCS: usize = 50;
/// A search counts its matches up to here, so that a small total takes no request of its own.
const COUNTED_DOCS: usize = 1000;

pub struct Client {
    pub http: Http,
    /// Of the mapping as it was last read, and the time of that.
    translator: Mutex<(Arc<Translator>, Instant)>,
    memory: Mutex<Memory>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn hits(reply: &Value) -> &[Value] {
    items(&reply["hits"]["hits"])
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
        let (reply, last) = (
            self.http.read("_mapping", "", Deadline::default())?,
            lock(&self.translator).0.clone(),
        );
        let located = |cause| Error::Invalid(format!("{}: {cause}", self.http.connection));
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
    fn ask<T>(
        &self,
        deadline: Deadline,
        is_empty: impl Fn(&T) -> bool,
        mut work: impl FnMut(&Translator, &Inquiry) -> Result<T>,
    ) -> Result<T> {
        let mut attempt = |translator: &Translator, is_last: bool| {
            let post = |lines: &str| {
                let reply = self.http.read("_msearch", lines, deadline)?;
                let is_known =
                    items(&reply["responses"]).iter().flat_map(hits).all(|it| translator.knows(it));
                (is_last || is_known)
                    .then_some(reply)
                    .ok_or(Error::Invalid("another mapping".into()))
            };
            work(translator, &Inquiry { post: &post, memory: &self.memory, deadline })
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

    /// An index that is still empty takes any name for a field.
    fn or_if_empty<T>(&self, outcome: Result<T>, empty: impl FnOnce() -> Result<T>) -> Result<T> {
        match outcome {
            Err(Error::Invalid(_)) if self.count(&dsl::everything(), Deadline::default())? == 0 => {
                empty()
            }
            outcome => outcome,
        }
    }

    pub fn search(self: &Arc<Self>, request: &SearchRequest) -> Result<SearchResults> {
        let deadline = Deadline::after(request.options.timeout);
        let run = |request| {
            self.ask(
                deadline,
                |it: &SearchResults| it.hits.is_empty(),
                |translator, inquiry| self.run(translator, inquiry, request),
            )
        };
        let plain = SearchRequest::new(&request.query).options(request.options);
        let found = self.or_if_empty(run(request), || {
            let facets = request.facets.iter().map(|name| (name.clone(), Vec::new())).collect();
            run(&plain).map(|mut found| (found.facets = facets, found).1)
        });
        found.and_then(|found| deadline.check().map(|()| found))
    }

    fn run(
        self: &Arc<Self>,
        translator: &Translator,
        inquiry: &Inquiry,
        request: &SearchRequest,
    ) -> Result<SearchResults> {
        let SearchRequest { options, facets, facet_limit, .. } = request;
        let (SearchOptions { offset, limit, timeout, .. }, types) = (*options, &translator.types);
        let filter = translator.filter(request.filter.as_ref())?;
        let (query, body, reply, window) = inquiry.settle(filter.clone(), |facts| {
            if facts.rounds == 0 {
                facts.hoped.set(Some(options.mode));
            }
            let query = translator.read(&request.query, options, facts)?;
            let plan = if request.is_listing() { &Plan::Everything } else { &query.0.reading.plan };
            let body = body(plan::query(plan, facts.limits.clauses)?, request, translator, facts)?;
            let reply = facts.search(plan, &body)?.cloned();
            Ok((query, body, reply, facts.limits.window))
        })?;
        let reply = reply
            .map_or_else(|| inquiry.run(&[body.to_string()], &[]).map(|mut it| it.remove(0)), Ok)?;
        let score = |hit: &Value| {
            hit["_score"].as_f64().filter(|_| !request.is_listing()).unwrap_or(0.0) as f32
        };
        let read = |hit: &Value| (score(hit), mapping::read(hit, types));
        let mut page = Vec::from_iter(hits(&reply).iter().map(read));
        let exact = (reply["hits"]["total"]["relation"] == "eq").then(|| total(&reply) as usize);
        if offset.saturating_add(limit).min(exact.unwrap_or(usize::MAX)) > window {
            // Beyond the window only a sorted search goes on, which cannot be rescored.
            let mut first = body.clone();
            (first["from"], first["size"], first["_source"]) =
                (0.into(), window.into(), false.into());
            let first = inquiry.run(&[first.to_string()], &[])?;
            let seen = BTreeSet::from_iter(hits(&first[0]).iter().map(address));
            let sort = body.get("sort").cloned().unwrap_or(json!(["_score", "id"]));
            let rest = json!({"query": body["query"], "sort": sort, "track_scores": true, "_source": body["_source"]});
            let (mut skipped, wanted) = (offset.saturating_sub(window), limit);
            scan(inquiry, rest, window, |hit| {
                match seen.contains(&address(hit)) {
                    true => {}
                    false if skipped > 0 => skipped -= 1,
                    false => page.push(read(hit)),
                }
                page.len() < wanted
            })?;
            page.truncate(limit);
        }
        let (client, other, matching) = (self.clone(), self.clone(), body["query"].clone());
        let total = move |_: &_| {
            exact.map_or_else(|| client.count(&matching, Deadline::after(timeout)), Ok)
        };
        let why = move |query: &_, id: &_| other.why(query, filter.as_ref(), id);
        let mut found = SearchResults::of(query, page, total, why);
        found.facets = fields::facets(facets, *facet_limit, types, &reply);
        Ok(found)
    }

    pub fn complete(
        &self,
        prefix: &str,
        limit: usize,
        filter: Option<&Filter>,
    ) -> Result<Vec<Completion>> {
        let found = self.ask(Deadline::default(), Vec::is_empty, |translator, inquiry| {
            inquiry.settle(translator.filter(filter)?, |facts| {
                translator.parser(facts).complete_in(
                    facts,
                    &translator.searcher,
                    prefix,
                    limit,
                    facts.deadline,
                )
            })
        });
        self.or_if_empty(found, || Ok(Vec::new()))
    }

    /// A search, since `GET` by id would pass over the filter of an alias.
    pub fn get(&self, id: &str) -> Result<Option<Document>> {
        let body =
            json!({"query": dsl::id(id), "size": 1, "_source": {"excludes": SEARCHED}}).to_string();
        self.ask(
            Deadline::default(),
            |_| false,
            |translator, inquiry| {
                let replies = inquiry.run(std::slice::from_ref(&body), &[])?;
                Ok(hits(&replies[0]).first().map(|hit| mapping::read(hit, &translator.types)))
            },
        )
    }

    /// Visits the id, the source and the origin of each document that matches.
    pub fn for_each(&self, query: Value, visit: &mut dyn FnMut(Document)) -> Result<()> {
        let body = json!({"query": query, "sort": ["id"], "_source": ["source", "origin"]});
        let post = |lines: &str| {
            let reply = self.http.send("POST", "_msearch", lines);
            reply
                .and_then(|it| super::reply::check(&it).map(|()| it))
                .map_err(|it| self.http.error(it))
        };
        let inquiry = Inquiry { post: &post, memory: &self.memory, deadline: Deadline::default() };
        let mut visit = |hit: &Value| (visit(mapping::read(hit, &Default::default())), true).1;
        inquiry.within_limits(|limits| scan(&inquiry, body.clone(), limits.window, &mut visit))
    }

    /// The cluster scores the document by each addend. What it lacks is found here, in its text.
    fn why(&self, query: &LinkyQuery, filter: Option<&Value>, id: &str) -> Result<Why> {
        let document = self.get(id)?.ok_or_else(|| no_document(id))?;
        let only = dsl::all(filter.cloned().into_iter().chain([dsl::id(id)]));
        self.ask(Deadline::default(), |_| false, |translator, inquiry| {
            inquiry.within_limits(|limits| {
                let all = plan::query(&query.0.reading.plan, limits.clauses)?;
                let clauses = all.addends.iter().map(|it| it.clause.clone()).chain([all.whole()]);
                let body = |it| json!({"query": {"bool": {"must": it, "filter": only}}, "size": 1, "_source": false});
                let replies = inquiry.run(&Vec::from_iter(clauses.map(|it| body(it).to_string())), &[])?;
                let mut scores = replies.iter().map(|it| Some(hits(it).first()?["_score"].as_f64()? as f32));
                let score = scores.next_back().flatten();
                let parts = scores.zip(&all.addends).filter_map(|(own, it)| Some((own?, it.label.clone())));
                why_of_scored(query, translator.tokenizer(), document.clone(), score.map(|score| (score, parts.collect())))
            })
        })
    }
}

impl Translator {
    /// With another tokenizer, and perhaps another record.
    pub(super) fn with(&self, record: Option<Record>, tokenizer: LinkyTokenizer) -> Result<Self> {
        let mut new = Self::of(record.unwrap_or_else(|| (*self.record).clone()), tokenizer)?;
        (new.indexes, new.types) = (self.indexes.clone(), self.types.clone());
        Ok(new)
    }

    /// Whether it has read the mapping of a hit's index, with all of its fields.
    fn knows(&self, hit: &Value) -> bool {
        let fields = hit["_source"]["fields"].as_object().map_or(0, |it| it.len());
        self.indexes.iter().any(|name| hit["_index"] == **name) && fields <= self.types.0.len()
    }

    fn filter(&self, filter: Option<&Filter>) -> Result<Option<Value>> {
        filter.map(|it| Ok(fields::filter(&it.resolve(&self.types, &self.zone)?))).transpose()
    }
}

fn body(
    translation: Translation,
    request: &SearchRequest,
    translator: &Translator,
    facts: &Facts,
) -> Result<Value> {
    let (SearchOptions { offset, limit, .. }, window) = (request.options, facts.limits.window);
    let from = offset.min(window);
    let mut body = json!({
        "from": from, "size": limit.min(window - from), "track_total_hits": COUNTED_DOCS,
        "_source": {"excludes": SEARCHED},
    });
    if !request.facets.is_empty() {
        body["aggs"] =
            fields::aggregations(&request.facets, request.facet_limit, &translator.types)?;
    }
    if let Some(sort) = &request.sort {
        (body["sort"], body["track_scores"]) =
            (fields::order(sort, &translator.types)?, true.into());
    } else if !translation.refinements.is_empty() {
        let query = json!({"rescore_query": {"bool": {"should": translation.refinements}}});
        body["rescore"] = json!({"window_size": RESCORED_DOCS.min(window), "query": query});
    }
    body["query"] = facts.within(translation.query);
    Ok(body)
}

fn address(hit: &Value) -> [Option<&str>; 2] {
    ["_index", "_id"].map(|key| hit[key].as_str())
}

/// Visits the hits of a search that is sorted by id at last, for as long as `visit` says so.
fn scan(
    inquiry: &Inquiry,
    mut body: Value,
    window: usize,
    mut visit: impl FnMut(&Value) -> bool,
) -> Result<()> {
    (body["size"], body["track_total_hits"]) = (window.into(), false.into());
    loop {
        let replies = inquiry.run(&[body.to_string()], &[])?;
        let hits = hits(&replies[0]);
        if !hits.iter().all(&mut visit) || hits.len() < window {
            return Ok(());
        }
        body["search_after"] = hits[window - 1]["sort"].clone();
    }
}
