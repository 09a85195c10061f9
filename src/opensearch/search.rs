//! Runs a search in the cluster.

use std::sync::Arc;

use serde_json::{Value, json};

use super::facts::Facts;
use super::http::Http;
use super::reply::{Fault, count};
use super::translator::{Request, Translator, settle};
use super::{dsl, mapping};
use crate::query::deadline::Deadline;
use crate::{Completion, Error, Result, SearchOptions, SearchResults};

/// The most hits that one request may give or pass over: `index.max_result_window`.
const WINDOW: usize = 10_000;
const SEARCH: &str = "_search?search_type=dfs_query_then_fetch&allow_partial_search_results=false";
/// No query is cut down further for a cluster that has lowered its limit of clauses.
const FEWEST_CLAUSES: usize = 8;

pub fn search(
    http: &Arc<Http>,
    translator: &Translator,
    typed: &str,
    options: &SearchOptions,
) -> Result<SearchResults> {
    let (mut max_clauses, deadline) = (dsl::MAX_CLAUSES, Deadline::after(options.timeout));
    loop {
        let post = |path: &str, body: &str| http.read(path, body);
        let request = settle(&post, Facts::new(max_clauses, deadline), |facts| {
            translator.read(typed, options, facts)
        });
        match request.and_then(|request| run(http, request, options)) {
            Err(Error::Cluster { status, cause, .. })
                if (Fault { status, cause: cause.clone() }).is_too_many_clauses() =>
            {
                max_clauses /= 2;
                if max_clauses < FEWEST_CLAUSES {
                    return Err(dsl::too_many_clauses());
                }
            }
            outcome => return outcome.and_then(|found| deadline.check().map(|()| found)),
        }
    }
}

fn run(
    http: &Arc<Http>,
    Request { body, query }: Request,
    options: &SearchOptions,
) -> Result<SearchResults> {
    let counting = json!({"query": body["query"]}).to_string();
    let (mut hits, SearchOptions { offset, limit, .. }) = (Vec::new(), *options);
    for_each_hit(http, body, offset, limit, |hit| {
        hits.push((hit["sort"][0].as_f64().unwrap_or_default() as f32, mapping::read(hit)));
    })?;
    let http = http.clone();
    let total = move |_: &_| Ok(count(&http.read("_count", &counting)?["count"]) as usize);
    Ok(SearchResults::of(query, hits, total))
}

/// Visits a page of the hits of a search that is sorted by id at last, however deep that lies.
pub fn for_each_hit(
    http: &Http,
    mut body: Value,
    mut offset: usize,
    mut limit: usize,
    mut visit: impl FnMut(&Value),
) -> Result<()> {
    let source = body["_source"].take();
    while limit > 0 {
        let passes_over = offset >= WINDOW;
        let (from, size) = match body.get("search_after") {
            _ if passes_over => (0, WINDOW),
            None => (offset, limit.min(WINDOW - offset)),
            Some(_) => (0, offset.saturating_add(limit).min(WINDOW)),
        };
        (body["from"], body["size"]) = (from.into(), size.into());
        body["_source"] = if passes_over { false.into() } else { source.clone() };
        let reply = http.read(SEARCH, &body.to_string())?;
        let hits = reply["hits"]["hits"].as_array().ok_or_else(|| http.error(Fault::strange()))?;
        let wanted = hits.get(offset - from..).unwrap_or_default();
        wanted.iter().for_each(&mut visit);
        (offset, limit) =
            (offset.saturating_sub(from + hits.len()), limit.saturating_sub(wanted.len()));
        match hits.last() {
            Some(last) if hits.len() == size => body["search_after"] = last["sort"].clone(),
            _ => break,
        }
    }
    Ok(())
}

pub fn complete(
    http: &Http,
    translator: &Translator,
    prefix: &str,
    limit: usize,
) -> Result<Vec<Completion>> {
    let facts = Facts::new(dsl::MAX_CLAUSES, Deadline::default());
    settle(&|path, body| http.read(path, body), facts, |facts| {
        translator.complete(prefix, limit, facts)
    })
}
