//! Random filters, orders and facets give what a plain list of the documents does.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use fastrand::Rng;
use tantivy_linky::{Document, FieldValue, Filter, MatchMode, SearchOptions, SearchRequest};

use super::{date, index_of};

/// Some are names that tantivy's paths would misread.
const FIELDS: [&str; 6] = ["種類", "a.b\\c%2E", "whole", "mixed", "flag", "day"];
const WORDS: [&str; 4] = ["猫", "犬", "国際空港", "写真"];

/// The values that a field may have, in their order.
fn values(field: &str) -> Vec<FieldValue> {
    match field {
        "whole" => {
            [i64::MIN, -7, 0, 10, 20, 1 << 53, (1 << 53) + 1, i64::MAX].map(Into::into).into()
        }
        "mixed" => vec![(-1e30).into(), (-3).into(), (-0.5).into(), 0.into(), 2.5.into(), 3.into()],
        "flag" => vec![false.into(), true.into()],
        "day" => [
            "1603-03-24T00:00",
            "1969-12-31T23:59:59.5",
            "2024-04-01T09:00+09:00",
            "9999-12-31T12:00",
        ]
        .map(|it| date(it).into())
        .into(),
        _ => ["", "1", "A", "a", "本", "本 棚", "𠮷"].map(Into::into).into(),
    }
}

/// The places of a document's values among those.
fn places(document: &Document, field: &str) -> Vec<usize> {
    let is_own = |value: &FieldValue| {
        document.fields.get(field).is_some_and(|own| {
            own == value || value.keywords().iter().any(|it| own.keywords().contains(it))
        })
    };
    values(field).iter().enumerate().filter(|(_, it)| is_own(it)).map(|it| it.0).collect()
}

/// A segment gets only some of the fields and values, so that its columns differ from the others'.
fn document(rng: &mut Rng, round: usize) -> Document {
    let text = Vec::from_iter((0..rng.usize(1..5)).map(|_| WORDS[rng.usize(..4)])).join("と");
    let mut document = Document::new(rng.u16(..500).to_string(), text);
    for (i, field) in FIELDS.into_iter().enumerate().filter(|&(i, _)| i != round) {
        let all = Vec::from_iter(values(field).into_iter().skip(round % 2).step_by(1 + round % 2));
        let pick = |rng: &mut Rng| all[rng.usize(..all.len())].clone();
        document = match rng.u8(..4) {
            0 if round > 0 => document,
            1 if i == 1 => document
                .field(field, Vec::from_iter((0..rng.u8(..4)).map(|_| pick(rng).to_string()))),
            _ => document.field(field, pick(rng)),
        };
    }
    document
}

type Test = Box<dyn Fn(&Document) -> bool>;

fn filter(rng: &mut Rng, depth: u8) -> (Filter, Test) {
    let field = FIELDS[rng.usize(..FIELDS.len())];
    let all = values(field);
    match rng.u8(..if depth == 0 { 3 } else { 6 }) {
        0 => (Filter::exists(field), Box::new(move |it| !places(it, field).is_empty())),
        1 if field != "flag" => {
            let mut bound = || -> Bound<usize> {
                let place = rng.usize(..all.len());
                [Included(place), Excluded(place), Unbounded][rng.usize(..3)]
            };
            let range = (bound(), bound());
            let ends = (range.0.map(|i| all[i].clone()), range.1.map(|i| all[i].clone()));
            let test = move |it: &_| places(it, field).iter().any(|place| range.contains(place));
            (Filter::range(field, ends), Box::new(test))
        }
        1 | 2 => {
            let wanted = Vec::from_iter((0..rng.u8(..3)).map(|_| rng.usize(..all.len())));
            let filter = Filter::any_of(field, wanted.iter().map(|&i| all[i].clone()));
            (
                filter,
                Box::new(move |it| places(it, field).iter().any(|place| wanted.contains(place))),
            )
        }
        3 => {
            let (inner, test) = filter(rng, depth - 1);
            (!inner, Box::new(move |it| !test(it)))
        }
        kind => {
            let (filters, tests): (Vec<_>, Vec<_>) = (0..2).map(|_| filter(rng, depth - 1)).unzip();
            match kind {
                4 => (Filter::all(filters), Box::new(move |it| tests.iter().all(|test| test(it)))),
                _ => (Filter::any(filters), Box::new(move |it| tests.iter().any(|test| test(it)))),
            }
        }
    }
}

#[test]
fn searches_equal_those_of_a_list() {
    let (mut rng, mut all) = (Rng::with_seed(26), BTreeMap::new());
    let (_folder, mut index) = index_of([]);
    for round in 0..4 {
        for document in Vec::from_iter((0..120).map(|_| document(&mut rng, round))) {
            index.add_document(document.clone()).unwrap();
            all.insert(document.id.clone(), document);
        }
        index.commit().unwrap();
    }
    all.values().for_each(|it| assert_eq!(index.get(&it.id).unwrap().as_ref(), Some(it)));

    let mut found = 0;
    for _ in 0..250 {
        let ((filter, test), query) =
            (filter(&mut rng, 2), rng.choice(["", "猫", "国際空港 -犬"]).unwrap());
        let mode = if rng.bool() { MatchMode::All } else { MatchMode::Any };
        let options = SearchOptions::default().match_mode(mode).typos(false).limit(usize::MAX);
        let unfiltered = index.search_with(query, &options).unwrap().hits.into_iter();
        let mut scores = BTreeMap::from_iter(unfiltered.map(|hit| (hit.id, hit.score)));
        scores.extend(all.keys().filter(|_| query.is_empty()).map(|id| (id.clone(), 0.0)));
        scores.retain(|id, _| test(&all[id]));
        found += scores.len();

        let (field, is_descending) = (FIELDS[rng.usize(..FIELDS.len())], rng.bool());
        let sort = rng.bool().then(|| format!("{}{field}", if is_descending { "-" } else { "" }));
        let (offset, limit) = (rng.usize(..3) * 5, rng.choice([1, 10, 1000]).unwrap());
        let request = SearchRequest::new(query).options(options.offset(offset).limit(limit));
        let request = sort.as_deref().into_iter().fold(request, SearchRequest::sort);
        let request = request.filter(filter).facet(field);
        let results = index.search_for(&request).unwrap();
        assert_eq!(results.total().unwrap(), scores.len(), "{request:?}");

        let key = |id: &String| match (places(&all[id], field), &sort) {
            (_, None) => -scores[id],
            (places, _) if places.is_empty() => 99.0,
            (places, _) if is_descending => -(places[places.len() - 1] as f32),
            (places, _) => places[0] as f32,
        };
        let mut keys = Vec::from_iter(scores.keys().map(key));
        keys.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let page = Vec::from_iter(keys.into_iter().skip(offset).take(limit));
        assert_eq!(results.hits.len(), page.len(), "{request:?}");
        for (hit, expected) in results.hits.iter().zip(page) {
            assert!((key(&hit.id) - expected).abs() < 1e-4, "{request:?}");
            assert!((hit.score - scores[&hit.id]).abs() < 1e-4, "{request:?}");
            assert_eq!(hit.fields, all[&hit.id].fields);
        }

        let count =
            |place| scores.keys().filter(|&id| places(&all[id], field).contains(&place)).count();
        let mut counts = Vec::from_iter(values(field).into_iter().zip((0..).map(count)));
        counts.retain(|it| it.1 > 0);
        counts.sort_by_key(|it| std::cmp::Reverse(it.1));
        assert_eq!(results.facets[field], counts, "{request:?}");
    }
    assert!(found > 10_000);
}

#[test]
fn a_facet_counts_all_of_many_values() {
    let numbered = |i: i32| {
        Document::new(i.to_string(), if i < 2000 { "猫" } else { "" }).field("n", i.min(69_000))
    };
    let (_folder, index) = index_of((0..69_003).map(numbered));
    let request = SearchRequest::new("").facet("n");
    assert_eq!(index.search_for(&request).unwrap().facets["n"].len(), 69_001);
    let few = index.search_for(&request.facet_limit(2)).unwrap();
    assert_eq!(few.facets["n"], [(69_000.into(), 3), (0.into(), 1)]);
    // The range crosses the blocks in which a column is searched.
    let range = SearchRequest::new("").filter(Filter::range("n", 4000..60_000));
    assert_eq!(index.search_for(&range).unwrap().total().unwrap(), 56_000);
    let outside = SearchRequest::new("").filter(!Filter::range("n", 4000..60_000));
    assert_eq!(index.search_for(&outside).unwrap().total().unwrap(), 13_003);
    // A sample of the documents has none of so narrow a range.
    let narrow = Filter::range("n", 1000..1002);
    assert_eq!(index.complete_within("猫", 1, &narrow).unwrap()[0].documents, 2);
}
