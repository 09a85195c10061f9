//! Searches, completes and explains in the cluster.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::{Value, json};

use super::client::{Client, scan};
use super::facts::Facts;
use super::inquiry::Inquiry;
use super::mapping::SEARCHED;
use super::reply::{hits, total};
use super::translator::Translator;
use super::{dsl, fields, plan};
use crate::fields::FieldTypes;
use crate::index::easy::results::{no_document, why_of_scored};
use crate::query::deadline::Deadline;
use crate::query::plan::Plan;
use crate::{Completion, Error, Filter, LinkyQuery, Result, SearchOptions, SearchRequest};
use crate::{SearchResults, Why};

/// So many of each shard's best documents are scored in full.
const RESCORED_DOCS: usize = 50;
/// A search counts its matches up to here, so that a small total takes no request of its own.
const COUNTED_DOCS: usize = 1000;

impl Client {
    pub fn search(self: &Arc<Self>, request: &SearchRequest) -> Result<SearchResults> {
        let deadline = Deadline::after(request.options.timeout);
        let is_empty = |it: &SearchResults| it.hits.is_empty();
        let run = |it| self.ask(deadline, is_empty, |known, inquiry| self.run(known, inquiry, it));
        let plain = SearchRequest::new(&request.query).options(request.options);
        let outcome = run(request);
        let mut found = if self.is_excused(&outcome)? { run(&plain)? } else { outcome? };
        request.facets.iter().for_each(|name| _ = found.facets.entry(name.clone()).or_default());
        deadline.check().map(|()| found)
    }

    /// An index that is still empty takes any name for a field.
    fn is_excused<T>(&self, outcome: &Result<T>) -> Result<bool> {
        let is_invalid = matches!(outcome, Err(Error::Invalid(_)));
        Ok(is_invalid && self.count(&dsl::everything(), Deadline::default())? == 0)
    }

    fn run(
        self: &Arc<Self>,
        known: &Translator,
        inquiry: &Inquiry,
        request: &SearchRequest,
    ) -> Result<SearchResults> {
        let SearchOptions { mode, offset, limit, timeout, .. } = request.options;
        let filter = condition(known, request.filter.as_ref())?;
        let (query, body, reply, window) = inquiry.settle(filter.clone(), |facts| {
            facts.hoped.set(if facts.rounds == 0 { Some(mode) } else { facts.hoped.get() });
            let query = known.read(&request.query, &request.options, facts)?;
            let plan = if request.is_listing() { &Plan::Everything } else { &query.0.reading.plan };
            let body = body(plan, request, &known.types, facts)?;
            let reply = facts.search(plan, &body, !query.suggestions().is_empty())?.cloned();
            Ok((query, body, reply, facts.limits.window))
        })?;
        let reply = reply.map_or_else(|| inquiry.search(&body), Ok)?;
        let exact = (reply["hits"]["total"]["relation"] == "eq").then(|| total(&reply) as usize);
        let mut page = hits(&reply).to_vec();
        if offset.saturating_add(limit).min(exact.unwrap_or(usize::MAX)) > window {
            page.extend(beyond(
                inquiry,
                &body,
                window,
                offset.saturating_sub(window),
                limit - page.len(),
            )?);
        }
        let page = page.iter().map(|hit| {
            let score = hit["_score"].as_f64().filter(|_| !request.is_listing());
            (score.unwrap_or(0.0) as f32, fields::read(hit, &known.types))
        });
        let (client, other) = (self.clone(), self.clone());
        let count = move || client.count(&body["query"], Deadline::after(timeout));
        let total = move |_: &_| exact.map_or_else(&count, Ok);
        let why = move |query: &_, id: &_| other.why(query, filter.clone(), id);
        let mut found = SearchResults::of(query, page.collect(), total, why);
        found.facets = fields::facets(request, &known.types, &known.zone, &reply);
        Ok(found)
    }

    pub fn complete(
        &self,
        prefix: &str,
        limit: usize,
        filter: Option<&Filter>,
    ) -> Result<Vec<Completion>> {
        let outcome = self.ask(Deadline::default(), Vec::is_empty, |known, inquiry| {
            inquiry.settle(condition(known, filter)?, |facts| {
                let parser = known.parser(facts);
                parser.complete_in(facts, &known.searcher, prefix, limit, facts.deadline)
            })
        });
        if self.is_excused(&outcome)? { Ok(Vec::new()) } else { outcome }
    }

    /// The cluster scores the document by each addend. What it lacks is found here, in its text.
    fn why(&self, query: &LinkyQuery, filter: Option<Value>, id: &str) -> Result<Why> {
        let document = self.get(id)?.ok_or_else(|| no_document(id))?;
        let only = dsl::all(filter.into_iter().chain([dsl::id(id)]));
        let body = |it| json!({"query": {"bool": {"must": it, "filter": only}}, "size": 1, "_source": false});
        let score = |reply: &Value| Some(hits(reply).first()?["_score"].as_f64()? as f32);
        let work = |known: &Translator, inquiry: &Inquiry| {
            inquiry.within_limits(|limits| {
                let all = plan::query(&query.0.reading.plan, limits.clauses)?;
                let clauses = all.addends.iter().map(|it| it.clause.clone()).chain([all.whole()]);
                let replies = inquiry.run(&Vec::from_iter(clauses.map(body)), &[])?;
                let parts = replies.iter().zip(all.addends);
                let parts = parts.filter_map(|(reply, it)| Some((score(reply)?, it.label)));
                let scored = replies.last().and_then(score).map(|sum| (sum, parts.collect()));
                why_of_scored(query, known.tokenizer(), document.clone(), scored)
            })
        };
        self.ask(Deadline::default(), |_| false, work)
    }
}

fn condition(known: &Translator, filter: Option<&Filter>) -> Result<Option<Value>> {
    filter.map(|it| Ok(fields::filter(&it.resolve(&known.types, &known.zone)?))).transpose()
}

/// It asks for as much of the page as lies in the result window.
fn body(plan: &Plan, request: &SearchRequest, types: &FieldTypes, facts: &Facts) -> Result<Value> {
    let (SearchOptions { offset, limit, .. }, window) = (request.options, facts.limits.window);
    let (translation, from) = (plan::query(plan, facts.limits.clauses)?, offset.min(window));
    let mut body = json!({
        "query": facts.within(translation.query), "aggs": fields::aggregations(request, types)?,
        "from": from, "size": limit.min(window - from), "track_total_hits": COUNTED_DOCS,
        "_source": {"excludes": SEARCHED},
    });
    if let Some(sort) = &request.sort {
        (body["sort"], body["track_scores"]) = (fields::order(sort, types)?, true.into());
    } else if !translation.refinements.is_empty() {
        let query = json!({"rescore_query": {"bool": {"should": translation.refinements}}});
        body["rescore"] = json!({"window_size": RESCORED_DOCS.min(window), "query": query});
    }
    body.as_object_mut().into_iter().for_each(|it| it.retain(|_, value| *value != json!({})));
    Ok(body)
}

/// A page of the hits after the result window. Only a sorted search gets there, which cannot be
/// rescored. So it passes over the hits of the window, wherever it meets them.
fn beyond(
    inquiry: &Inquiry,
    body: &Value,
    window: usize,
    mut offset: usize,
    limit: usize,
) -> Result<Vec<Value>> {
    let (mut first, mut page) = (body.clone(), Vec::new());
    (first["from"], first["size"], first["_source"]) = (0.into(), window.into(), false.into());
    let address = |hit: &Value| ["_index", "_id"].map(|key| hit[key].to_string());
    let seen = BTreeSet::from_iter(hits(&inquiry.search(&first)?).iter().map(address));
    let sort = body.get("sort").cloned().unwrap_or(json!(["_score", "id"]));
    let mut rest = json!({"query": body["query"], "sort": sort, "track_scores": true});
    rest["_source"] = body["_source"].clone();
    scan(inquiry, rest, window, &mut |hit| {
        match seen.contains(&address(hit)) {
            false if offset > 0 => offset -= 1,
            false if page.len() < limit => page.push(hit.clone()),
            _ => {}
        }
        page.len() < limit
    })?;
    Ok(page)
}
