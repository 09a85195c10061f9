//! Clauses of the query DSL.

use serde_json::{Value, json};
use tantivy::schema::Field;

use super::mapping::searched;
use super::terms::{Writer, escape};
use crate::Error;

/// The most clauses of one query, nested ones included: `indices.query.bool.max_clause_count`.
pub const MAX_CLAUSES: usize = 1024;

pub fn too_many_clauses() -> Error {
    Error::Invalid(
        "the query requires more words than the cluster's limit of clauses allows; shorten it, or \
         let any word match"
            .into(),
    )
}

pub fn everything() -> Value {
    json!({"match_all": {}})
}

pub fn nothing() -> Value {
    json!({"match_none": {}})
}

pub fn term(field: Field, text: &str, boost: f32) -> Value {
    json!({"term": {searched(field): {"value": escape(text), "boost": boost}}})
}

/// Terms at their positions, of which several may share one.
pub fn placed<'a>(
    field: Field,
    terms: impl Iterator<Item = (usize, &'a str)>,
    boost: f32,
) -> Value {
    let mut writer = Writer::default();
    terms.for_each(|(position, term)| writer.push(position, term));
    json!({"match_phrase": {searched(field): {"query": writer.text, "boost": boost}}})
}

pub fn phrase(field: Field, terms: &[&str], boost: f32) -> Value {
    placed(field, terms.iter().copied().enumerate(), boost)
}

/// One term of each list, side by side. It does not score.
pub fn run(field: Field, lists: &[&[&str]]) -> Value {
    match lists {
        [] => everything(),
        [[]] => nothing(),
        [[only]] => json!({"term": {searched(field): escape(only)}}),
        [terms] => {
            json!({"terms": {searched(field): Vec::from_iter(terms.iter().map(|it| escape(it)))}})
        }
        _ => {
            let terms = lists.iter().enumerate();
            placed(field, terms.flat_map(|(at, list)| list.iter().map(move |it| (at, *it))), 1.0)
        }
    }
}

fn span(field: Field, text: &str) -> Value {
    json!({"span_term": {searched(field): escape(text)}})
}

/// Terms within so many positions of each other, in any order.
pub fn near(field: Field, terms: &[&str], reach: u32) -> Value {
    let spans = Vec::from_iter(terms.iter().map(|text| span(field, text)));
    json!({"span_near": {"clauses": spans, "slop": reach.saturating_sub(1), "in_order": false}})
}

/// A term before a position.
pub fn early(field: Field, text: &str, end: u32) -> Value {
    json!({"span_first": {"match": span(field, text), "end": end}})
}

/// Tests of which all must hold.
pub fn all(tests: impl IntoIterator<Item = Value>) -> Value {
    join("filter", tests, everything(), nothing())
}

/// Tests of which one must hold.
pub fn any(tests: impl IntoIterator<Item = Value>) -> Value {
    join("should", tests, nothing(), everything())
}

/// `idle` changes nothing, and `decisive` settles all.
fn join(
    occur: &str,
    tests: impl IntoIterator<Item = Value>,
    idle: Value,
    decisive: Value,
) -> Value {
    let mut joined = Vec::new();
    for mut test in tests.into_iter().filter(|test| *test != idle) {
        if test == decisive {
            return test;
        }
        if let Some(Value::Array(inner)) = test.get_mut("bool").and_then(|it| it.get_mut(occur)) {
            joined.append(inner);
        } else if !joined.contains(&test) {
            joined.push(test);
        }
    }
    match joined.len() {
        0 => idle,
        1 => joined.remove(0),
        _ => json!({"bool": {occur: joined}}),
    }
}

/// How many clauses Lucene counts in a query.
pub fn size(query: &Value) -> usize {
    let of_entry = |(key, inner): (&String, &Value)| match &**key {
        "term" | "terms" | "span_term" | "match_all" | "match_none" => 1,
        "match_phrase" => {
            let text = inner.as_object().and_then(|it| it.values().next()?["query"].as_str());
            text.filter(|text| text.contains('|')).map_or(1, |text| text.split(' ').count())
        }
        _ => size(inner),
    };
    match query {
        Value::Array(queries) => queries.iter().map(size).sum(),
        Value::Object(entries) => entries.iter().map(of_entry).sum(),
        _ => 0,
    }
}
