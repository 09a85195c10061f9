//! Filters, orders and facets give what they do in a folder.

use std::collections::BTreeSet;

use fastrand::Rng;
use tantivy_linky::{Date, Document, FieldValue, Filter, LinkyIndex, MatchMode, SearchIndex};
use tantivy_linky::{SearchOptions, SearchRequest, Settings};

use crate::{ids, index, open};

/// Some are names that OpenSearch would misread.
const FIELDS: [&str; 5] = ["種類", "a.b* %2E", "price", "flag", "day"];

fn value(rng: &mut Rng, field: &str) -> FieldValue {
    let days = ["1603-03-24", "2024-04-01", "2024-04-01T23:30:00Z", "2024-04-02T01:00:00.000001"];
    let numbers: [FieldValue; 6] = [
        (-1e30).into(),
        (-3).into(),
        0.into(),
        (0.1 + 0.2).into(),
        2.5.into(),
        ((1i64 << 53) - 1).into(),
    ];
    match field {
        "price" => rng.choice(numbers).unwrap(),
        "flag" => rng.bool().into(),
        "day" => rng.choice(days).unwrap().parse::<Date>().unwrap().into(),
        _ => rng.choice(["", "1", "A", "a", "本", "本 棚"]).unwrap().into(),
    }
}

fn filter(rng: &mut Rng, depth: u8) -> Filter {
    let field = rng.choice(FIELDS).unwrap();
    match rng.u8(..if depth == 0 { 4 } else { 7 }) {
        0 => Filter::exists(field),
        1 if field != "flag" => Filter::range(field, value(rng, field)..),
        2 if field != "flag" => Filter::range(field, value(rng, field)..value(rng, field)),
        1..4 => Filter::any_of(field, Vec::from_iter((0..rng.u8(..3)).map(|_| value(rng, field)))),
        4 => !filter(rng, depth - 1),
        5 => Filter::all([filter(rng, depth - 1), filter(rng, depth - 1)]),
        _ => Filter::any([filter(rng, depth - 1), filter(rng, depth - 1)]),
    }
}

#[test]
#[ignore = "needs a cluster"]
fn random_requests_get_the_answers_of_a_folder() {
    let (mut rng, mut settings, dir) =
        (Rng::with_seed(27), Settings::default(), tempfile::tempdir().unwrap());
    settings.time_zone = Some("Asia/Tokyo".into());
    let mut folder = LinkyIndex::open_or_create_with(&dir, settings.clone()).unwrap();
    let mut cluster = index("catalogue", settings, [3, 0], &[]);
    let early = open("catalogue");
    for round in 0..200 {
        let text = rng.choice(["猫の写真", "犬と猫", "国際空港の猫", "国際空港"]).unwrap();
        let mut document = Document::new(rng.u8(..100).to_string(), text);
        for field in FIELDS {
            document = match rng.u8(..4) {
                0 => document,
                1 if field == "種類" => document.field(
                    field,
                    Vec::from_iter((0..rng.u8(..3)).map(|_| value(&mut rng, field).to_string())),
                ),
                _ => document.field(field, value(&mut rng, field)),
            };
        }
        for index in [&mut folder as &mut dyn SearchIndex, &mut cluster] {
            index.add_document(document.clone()).unwrap();
            (round % 100 == 99).then(|| index.commit().unwrap());
        }
    }
    for id in (0..100).map(|id| id.to_string()) {
        assert_eq!(early.get(&id).unwrap(), folder.get(&id).unwrap());
    }
    let mut found = 0;
    for _ in 0..150 {
        let (field, query) =
            (rng.choice(FIELDS).unwrap(), rng.choice(["", "猫", "国際空港 -猫"]).unwrap());
        let options = SearchOptions::default().match_mode(MatchMode::All).limit(usize::MAX);
        let request = SearchRequest::new(query).options(options).filter(filter(&mut rng, 2));
        let request =
            request.facet(field).sort(&*format!("{}{field}", rng.choice(["", "-"]).unwrap()));
        let [here, there] =
            [folder.search_for(&request), cluster.search_for(&request)].map(|results| {
                let results = results.unwrap();
                // A list is in order by one of its keywords.
                let key = |value: &FieldValue| (field != "種類").then(|| value.clone());
                let keys = Vec::from_iter(
                    results.hits.iter().map(|hit| hit.fields.get(field).and_then(key)),
                );
                (
                    keys,
                    results.facets.clone(),
                    results.total().unwrap(),
                    BTreeSet::from_iter(ids(results)),
                )
            });
        assert_eq!(there, here, "{request:?}");
        found += here.2;
    }
    assert!(found > 1000);
}

#[test]
#[ignore = "needs a cluster"]
fn guesses_keep_to_a_filter_and_wrong_fields_are_refused() {
    let mut index = index("shop", Settings::default(), [2, 0], &[]);
    let request = |query, kind| SearchRequest::new(query).filter(Filter::is("kind", kind));
    assert!(
        index.search_for(&request("猫", "本").sort("price").facet("kind")).unwrap().facets["kind"]
            .is_empty()
    );
    for (id, kind, text) in [("a", "本", "地球の国際会議"), ("b", "雑誌", "地球温暖化と国際空港")]
    {
        index.add_document(Document::new(id, text).field("kind", kind)).unwrap();
    }
    for (wrong, cause) in [(("kind", 3), "\"kind\": it holds keywords"), (("n", i64::MAX), "2^53")]
    {
        let error = index
            .add_document(Document::new("c", "猫").field(wrong.0, wrong.1))
            .unwrap_err()
            .to_string();
        assert!(error.contains("document \"c\"") && error.contains(cause), "{error}");
    }
    index.commit().unwrap();
    let search = |query, kind| index.search_for(&request(query, kind)).unwrap();
    assert_eq!(search("地球 空港", "本").query().dropped_words(), ["空港"]);
    assert_eq!(
        ["本", "雑誌"].map(|kind| search("地球温段化", kind).suggestions().len().min(1)),
        [0, 1]
    );
    let completed =
        |kind| index.complete_within("くう", 5, &Filter::is("kind", kind)).unwrap().len();
    assert_eq!([completed("本"), completed("雑誌")], [0, 1]);
    let error = index.search_for(&SearchRequest::new("地球").sort("prise")).unwrap_err();
    assert!(error.to_string().contains("no document has the field \"prise\""), "{error}");
}
