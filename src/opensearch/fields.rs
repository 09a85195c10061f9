//! The documents' own fields: their mapping and their values, and filters, orders and facets.
//!
//! A value stands in `fields.NAME`. A date is text there, and has its first microsecond in
//! `instants.NAME`. The mapping is the only record of the types, so the cluster refuses a conflict.

use std::ops::Bound;

use serde_json::{Map, Value, json};

use super::{dsl, terms};
use crate::fields::filter::{Condition, Test};
use crate::fields::{FieldTypes, Number, Zone};
use crate::{Document, Error, Facets, FieldType, FieldValue, Fields, Result, SearchRequest, Sort};

const TYPES: [(FieldType, &str); 4] = [
    (FieldType::Keyword, "keyword"),
    (FieldType::Number, "double"),
    (FieldType::Bool, "boolean"),
    (FieldType::Date, "keyword"),
];
/// Each shard reports at least so many values of a facet. With more, a count may be too low.
const FACET_VALUES_A_SHARD: usize = 10_000;

/// OpenSearch would take a dot for a path, and a star for a pattern.
fn key(name: &str) -> String {
    terms::escape(name).replace('.', "%2E").replace('*', "%2A")
}

/// Where a field is compared.
fn column(name: &str, kind: FieldType) -> String {
    format!("{}.{}", if kind == FieldType::Date { "instants" } else { "fields" }, key(name))
}

pub fn types(mapping: &Value) -> FieldTypes {
    let [fields, instants] =
        ["fields", "instants"].map(|it| &mapping["properties"][it]["properties"]);
    let typed = |(key, entry): (&String, &Value)| {
        let kind = TYPES.iter().find(|it| entry["type"] == it.1)?.0;
        Some((terms::unescape(key)?, if instants[key].is_null() { kind } else { FieldType::Date }))
    };
    FieldTypes(fields.as_object().into_iter().flatten().filter_map(typed).collect())
}

/// What adds some fields to a mapping.
pub fn mapping(types: &FieldTypes) -> Value {
    let mut all = json!({});
    for (name, kind) in &types.0 {
        let own = TYPES.iter().find(|it| it.0 == *kind).map(|it| it.1);
        all["fields"]["properties"][key(name)] = json!({"type": own});
        if *kind == FieldType::Date {
            all["instants"]["properties"][key(name)] = json!({"type": "long"});
        }
    }
    json!({"properties": all})
}

/// A null clears each field that the document lacks, since an update merges objects.
pub fn write(fields: &Fields, types: &FieldTypes, zone: &Zone, source: &mut Value) -> Result<()> {
    for (name, kind) in &types.0 {
        let value = fields.get(name);
        source["fields"][key(name)] = match value {
            Some(FieldValue::Integer(it)) if it.unsigned_abs() >> f64::MANTISSA_DIGITS > 0 => {
                let cause = "a cluster holds integers below 2^53; make it a keyword";
                return Err(Error::Invalid(format!("field {name:?}: {cause}")));
            }
            // serde_json may read a long float back with another last digit. The cluster takes text too.
            Some(FieldValue::Float(it)) if it.to_string().len() > 15 => format!("{it:?}").into(),
            _ => value.map(FieldValue::to_json).into(),
        };
        if *kind == FieldType::Date {
            let span = value.and_then(|it| it.span(zone));
            source["instants"][key(name)] = span.map(|[first, _]| number(&first)).into();
        }
    }
    Ok(())
}

/// The document of a hit, with its fields.
pub fn read(hit: &Value, types: &FieldTypes) -> Document {
    let source = &hit["_source"];
    let own = |(name, &kind): (&String, _)| {
        Some((name.clone(), value(&source["fields"][key(name)], kind)?))
    };
    Document { fields: types.0.iter().filter_map(own).collect(), ..super::mapping::read(hit) }
}

fn value(json: &Value, kind: FieldType) -> Option<FieldValue> {
    match json {
        Value::Null => None,
        Value::Array(list) => Some(Vec::from_iter(list.iter().flat_map(Value::as_str)).into()),
        Value::String(text) => kind.parse(text).ok(),
        other => kind.parse(&other.to_string()).ok(),
    }
}

fn number(number: &Number) -> Value {
    match *number {
        Number::Integer(number) => number.into(),
        Number::Float(number) => number.into(),
    }
}

pub fn filter(condition: &Condition) -> Value {
    let (field, test) = match condition {
        Condition::All(all) => return dsl::all(all.iter().map(filter)),
        Condition::Any(all) => return dsl::any(all.iter().map(filter)),
        Condition::Not(inner) => return json!({"bool": {"must_not": filter(inner)}}),
        Condition::Field(name, kind, test) => (column(name, *kind), test),
    };
    let ends = match test {
        Test::Exists => return json!({"exists": {"field": field}}),
        Test::Keywords(all) => return json!({"terms": {field: all}}),
        Test::Bool(truth) => return json!({"term": {field: truth}}),
        Test::KeywordRange(from, to) => [from, to].map(|end| end.as_ref().map(|it| json!(it))),
        Test::Range(from, to) => [from, to].map(|end| end.as_ref().map(number)),
    };
    let ends = ends.into_iter().zip(["gt", "lt"]).filter_map(|(end, name)| match end {
        Bound::Included(value) => Some((format!("{name}e"), value)),
        Bound::Excluded(value) => Some((name.to_owned(), value)),
        Bound::Unbounded => None,
    });
    json!({"range": {field: Map::from_iter(ends)}})
}

pub fn order(Sort { field, is_descending }: &Sort, types: &FieldTypes) -> Result<Value> {
    let (kind, order) = (types.get(field)?, if *is_descending { "desc" } else { "asc" });
    // Another index of an alias may lack the field.
    let own = TYPES[..3].iter().find(|it| it.0 == kind).map_or("long", |it| it.1);
    Ok(json!([{column(field, kind): {"order": order, "unmapped_type": own}}, "id"]))
}

/// The aggregations of some facets, each named by its place.
pub fn aggregations(request: &SearchRequest, types: &FieldTypes) -> Result<Value> {
    let size = request.facet_limit.clamp(1, i32::MAX as usize / 2);
    let own = |(i, name): (usize, &String)| {
        let (field, each) = (format!("fields.{}", key(name)), size.max(FACET_VALUES_A_SHARD));
        let mut terms = json!({"field": field, "size": size, "shard_size": each});
        if types.get(name)? == FieldType::Number {
            terms["format"] = "0.0################E0".into();
        }
        Ok((i.to_string(), json!({"terms": terms})))
    };
    request.facets.iter().enumerate().map(own).collect()
}

pub fn facets(request: &SearchRequest, types: &FieldTypes, zone: &Zone, reply: &Value) -> Facets {
    let own = |(i, name): (usize, &String)| {
        let count = |bucket: &Value| {
            let key = bucket.get("key_as_string").unwrap_or(&bucket["key"]);
            let key = match value(key, *types.0.get(name)?)? {
                FieldValue::Float(it) if it == it as i64 as f64 => FieldValue::Integer(it as i64),
                key => key,
            };
            Some((key, bucket["doc_count"].as_u64()? as usize))
        };
        let buckets = reply["aggregations"][i.to_string()]["buckets"].as_array();
        let counts = buckets.into_iter().flatten().filter_map(count);
        let mut counts = Vec::from_iter(counts.take(request.facet_limit));
        counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.compare(&b.0, zone)));
        (name.clone(), counts)
    };
    request.facets.iter().enumerate().map(own).collect()
}
