//! Counts the values of fields among a query's matches, by tantivy's terms aggregation.

use serde_json::json;
use tantivy::Searcher;
use tantivy::aggregation::agg_result::{AggregationResult, BucketResult};
use tantivy::aggregation::{self, AggContextParams, AggregationCollector, AggregationLimitsGuard};
use tantivy::query::Query;

use super::{DATE_TEXT, Key, damaged};
use crate::fields::Zone;
use crate::{Facets, FieldType, FieldValue};

/// More than any segment has, so that the counts are exact. tantivy multiplies it by ten.
const ALL_VALUES: u32 = u32::MAX / 10;

/// Keeps the `limit` commonest values of each field.
pub fn count(
    searcher: &Searcher,
    query: &dyn Query,
    fields: &[(&str, FieldType)],
    zone: &Zone,
    limit: usize,
) -> tantivy::Result<Facets> {
    let request = serde_json::Map::from_iter(fields.iter().map(|&(name, kind)| {
        let key =
            if kind == FieldType::Date { Key::new(DATE_TEXT, name) } else { Key::of(name, kind) };
        (name.to_owned(), json!({"terms": {"field": key.path(), "size": ALL_VALUES}}))
    }));
    let limits = AggregationLimitsGuard::new(Some(u64::MAX), Some(u32::MAX));
    let context = AggContextParams::new(limits, Default::default());
    let collector =
        AggregationCollector::from_aggs(serde_json::from_value(request.into())?, context);
    let (counted, mut facets) = (searcher.search(query, &collector)?.0, Facets::new());
    for &(name, kind) in fields {
        let Some(AggregationResult::BucketResult(BucketResult::Terms { buckets, .. })) =
            counted.get(name)
        else {
            return Err(damaged().into());
        };
        let counts = buckets.iter().map(|it| Some((value(&it.key, kind)?, it.doc_count as usize)));
        let mut counts = counts.collect::<Option<Vec<_>>>().ok_or_else(damaged)?;
        counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.compare(&b.0, zone)));
        counts.truncate(limit);
        facets.insert(name.to_owned(), counts);
    }
    Ok(facets)
}

fn value(key: &aggregation::Key, kind: FieldType) -> Option<FieldValue> {
    Some(match *key {
        aggregation::Key::Str(ref text) => kind.parse(text).ok()?,
        aggregation::Key::U64(code) if kind == FieldType::Bool => FieldValue::Bool(code == 1),
        aggregation::Key::U64(number) => {
            i64::try_from(number).map_or((number as f64).into(), Into::into)
        }
        aggregation::Key::I64(number) => number.into(),
        aggregation::Key::F64(number) => number.into(),
    })
}
