//! Clauses of the query DSL.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use tantivy::schema::Field;

use super::mapping::searched;
use super::terms::{Writer, escape};

pub fn everything() -> Value {
    json!({"match_all": {}})
}

pub fn nothing() -> Value {
    json!({"match_none": {}})
}

pub fn id(id: &str) -> Value {
    json!({"ids": {"values": [id]}})
}

pub fn unscored(test: Value) -> Value {
    json!({"bool": {"filter": test}})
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

/// The documents whose title has just these terms, each after its position.
pub fn exact_title(tokens: &[(u32, String)]) -> Value {
    let mut writer = Writer::default();
    tokens.iter().for_each(|(position, term)| writer.push(*position as usize, term));
    json!({"term": {"title_terms.whole": writer.text}})
}

/// A term or a phrase.
pub fn scored(field: Field, terms: &[&str], boost: f32) -> Value {
    match terms {
        [term] => json!({"term": {searched(field): {"value": escape(term), "boost": boost}}}),
        _ => placed(field, terms.iter().copied().enumerate(), boost),
    }
}

/// The same in any of some fields, as a test.
pub fn anywhere(fields: &[Field], terms: &[&str]) -> Value {
    let lists = Vec::from_iter(terms.iter().map(std::slice::from_ref));
    any(fields.iter().map(|&field| run(field, &lists)))
}

/// Terms that score as one, with the idf of the commonest.
pub fn synonyms<'a>(field: Field, terms: impl Iterator<Item = &'a str>, boost: f32) -> Value {
    let stack = Vec::from_iter(BTreeSet::from_iter(terms.map(escape))).join("|");
    json!({"match": {searched(field): {"query": stack, "boost": boost}}})
}

/// A position of a phrase. Without terms it is left open.
#[derive(Clone, Default)]
pub struct Place<'a> {
    pub terms: Vec<&'a str>,
    /// The terms that must not follow it, and one that must not share it.
    pub guards: Vec<&'a str>,
    pub rival: Option<&'a str>,
}

/// One term of each place, side by side. It does not score.
pub fn guarded_run(field: Field, places: &[&Place]) -> Value {
    if places.iter().all(|it| it.guards.is_empty() && it.rival.is_none()) {
        return run(field, &Vec::from_iter(places.iter().map(|it| &it.terms[..])));
    }
    let any = |terms: &[&str]| json!({"span_or": {"clauses": Vec::from_iter(terms.iter().map(|it| span(field, it)))}});
    let unless = |own, (others, post): (&[&str], u8)| match others {
        [] => own,
        _ => json!({"span_not": {"include": own, "exclude": any(others), "post": post}}),
    };
    let mut spans = Vec::from_iter(places.iter().map(|it| match it.terms[..] {
        [] => json!({"span_gap": {searched(field): 1}}),
        _ => [(it.rival.as_slice(), 0), (&it.guards, 1)].into_iter().fold(any(&it.terms), unless),
    }));
    if spans.len() == 1 {
        spans.remove(0)
    } else {
        json!({"span_near": {"clauses": spans, "slop": 0, "in_order": true}})
    }
}

fn run(field: Field, lists: &[&[&str]]) -> Value {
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
pub fn near(field: Field, terms: &[&str], reach: u8) -> Value {
    let spans = Vec::from_iter(terms.iter().map(|text| span(field, text)));
    json!({"span_near": {"clauses": spans, "slop": reach.saturating_sub(1), "in_order": false}})
}

/// A term before a position.
pub fn early(field: Field, text: &str, end: u32, boost: f32) -> Value {
    json!({"span_first": {"match": span(field, text), "end": end, "boost": boost}})
}

/// It scores by the best of some clauses.
pub fn best(mut clauses: Vec<Value>) -> Value {
    if clauses.len() == 1 { clauses.remove(0) } else { json!({"dis_max": {"queries": clauses}}) }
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
        let only = test.get_mut("bool").filter(|it| it.as_object().is_some_and(|it| it.len() == 1));
        if let Some(Value::Array(inner)) = only.and_then(|it| it.get_mut(occur)) {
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
        "term" | "terms" | "span_term" | "match" | "match_all" | "match_none" => 1,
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
