//! What filters, dates and numbers mean as they are written.

use tantivy_linky::{Date, Document, FieldType, FieldValue, Filter, SearchRequest};

use super::{date, ids, in_zone, index_of, index_with, passing, shop};

#[test]
fn a_filter_lists_its_documents() {
    let (_folder, index) = index_of(shop());
    for (filter, expected) in [
        ("kind:本", "ab"),
        ("　kind：本　price:>1000 ", "a"),
        ("kind:本 OR kind:雑誌 price:>=1200", "ac"),
        ("kind:本 AND price:<1000 OR kind:雑誌", "bc"),
        ("kind:(本 OR 雑誌) -price:800", "ac"),
        ("NOT kind:本", "cd"),
        ("-(kind:本 OR tags:猫)", "cd"),
        ("+kind:\"雑貨 (大)\"", "d"),
        ("kind:雑貨", ""),
        ("kind:[本 TO 雑誌]", "abc"),
        ("kind:{本 TO *]", "cd"),
        ("price:[800 TO 1500]", "abc"),
        ("price:{800 TO 1500}", "a"),
        ("price:[1500 TO 800]", ""),
        ("price:[* TO 1,200}", "bd"),
        ("price:１２００", "a"),
        ("price:1200.0", "a"),
        ("price:(-0.5 OR 800)", "bd"),
        ("price:(>0 <=800)", "b"),
        ("price:<-1e30", ""),
        ("tags:(猫 写真)", "a"),
        ("tags:(猫 -写真)", "b"),
        ("tags:*", "ab"),
        ("tags:\"*\"", ""),
        ("\"sold out\":TRUE", "b"),
        ("-\"sold out\":true", "acd"),
        ("\"sold out\":false", ""),
        ("day:2024-04-01", "ac"),
        ("day:令和6年4月1日", "ac"),
        ("day:>2024/4/1", ""),
        ("day:>2024-04-01T00:00", "c"),
        ("day:2024-04-02T08:30+09:00", "c"),
        ("day:[1603-03-24 TO 9999-12-31]", "ac"),
    ] {
        assert_eq!(passing(&index, filter), expected, "{filter}");
    }
    assert_eq!(ids(&index, SearchRequest::new(" ").sort("-price")), ["c", "a", "b", "d"]);
    assert_eq!(ids(&index, SearchRequest::new("").filter(Filter::any([]))).len(), 0);
    // Without a filter a blank query asks for nothing, and nor does punctuation with one.
    assert_eq!(ids(&index, SearchRequest::new("")).len(), 0);
    assert_eq!(ids(&index, SearchRequest::new("、").filter(Filter::all([]))).len(), 0);
}

#[test]
fn a_filter_that_makes_no_sense_is_an_error_that_says_where() {
    let deep = "(".repeat(100_000);
    for (filter, cause) in [
        ("", "character 1: expected a field or a value"),
        ("kind:本 猫", "character 8: expected a field and its value"),
        ("kind:", "character 6: expected a field or a value"),
        ("kind:本 OR", "expected a field or a value"),
        ("kind:本 or kind:雑誌", "character 8"),
        ("(kind:本", "expected `)`"),
        ("kind:本)", "no `(`"),
        ("kind:\"本", "no end"),
        ("price:[1 5]", "expected TO"),
        ("price:[1 TO 5", "expected `]`"),
        (&deep, "nested more than 64"),
    ] {
        let error = filter.parse::<Filter>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn no_text_makes_a_filter_panic() {
    const PARTS: &str =
        "kind|price|day|:|：|(|)|（|[|]|{|}| TO | OR | AND |NOT |-|+|\"|\\|*|>|=| |本|1|2024年|.";
    let ((_folder, index), mut rng) = (index_of(shop()), fastrand::Rng::with_seed(1));
    let (parts, mut valid) = (Vec::from_iter(PARTS.split('|')), 0);
    for _ in 0..5000 {
        let start = rng.choice(["kind:", "price:", "day:", ""]).unwrap();
        let rest = String::from_iter((0..rng.usize(..7)).map(|_| parts[rng.usize(..parts.len())]));
        if let Ok(filter) = format!("{start}{rest}").parse() {
            valid += usize::from(index.search_for(&SearchRequest::new("").filter(filter)).is_ok());
        }
    }
    assert!(valid > 100);
}

#[test]
fn an_unknown_field_or_a_wrong_value_is_an_error_once_there_are_documents() {
    let (request, (_full, index), (_empty, empty)) =
        (SearchRequest::new("猫"), index_of(shop()), index_of([]));
    let filtered = |filter| request.clone().filter(filter);
    for (request, cause) in [
        (
            filtered(Filter::is("prise", 1)),
            "\"prise\"; the index has day, kind, price, sold out, tags",
        ),
        (request.clone().sort("-prise"), "no document has the field \"prise\""),
        (request.clone().facet("prise"), "no document has the field \"prise\""),
        (filtered(Filter::is("price", "高い")), "field \"price\": \"高い\" is no number"),
        (filtered(Filter::is("kind", 5)), "it holds keywords, but 5 is a number"),
        (filtered(Filter::range("price", f64::NAN..)), "NaN is not finite"),
        (filtered(Filter::range("sold out", false..)), "no range"),
        (filtered(Filter::is("day", "2024-02-30")), "is no date"),
    ] {
        let error = index.search_for(&request).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        let results = empty.search_for(&request).unwrap();
        assert!(results.hits.is_empty() && results.facets.values().all(Vec::is_empty));
    }
}

#[test]
fn a_day_lies_in_the_indexs_zone() {
    let days = |zone| {
        let (_folder, index) = index_with(in_zone(zone), shop());
        ["day:2024-04-01", "day:2024-04-02", "day:<2024-04-01T00:00Z"].map(|it| passing(&index, it))
    };
    assert_eq!(days("Asia/Tokyo"), ["a", "c", "a"]);
    assert_eq!(days("+09:00"), ["a", "c", "a"]);
    assert_eq!(days("-05:00"), ["ac", "", ""]);
    // There this day had 23 hours.
    let at = |id, time| Document::new(id, "").field("t", date(time));
    let times =
        [at("a", "2024-03-10T04:59Z"), at("b", "2024-03-11T03:59Z"), at("c", "2024-03-11T04:00Z")];
    assert_eq!(passing(&index_with(in_zone("America/New_York"), times).1, "t:2024-03-10"), "b");
}

#[test]
fn dates_and_numbers_are_read_as_people_write_them() {
    for (text, iso) in [
        ("2024.4.1", "2024-04-01"),
        ("令和元年5月1日", "2019-05-01"),
        ("昭和64年1月7日 6:33", "1989-01-07T06:33:00"),
        ("2024-04-01t09:00:00.5z", "2024-04-01T09:00:00.5+00:00"),
        ("2024-04-01 09:00:00 -0330", "2024-04-01T09:00:00-03:30"),
    ] {
        assert_eq!((date(text).to_string(), date(iso)), (iso.to_owned(), date(text)));
    }
    for text in [
        "",
        "2024",
        "2024-04",
        "4/1/2024",
        "24/4/1",
        "2023-02-29",
        "2024-04-01T25:00",
        "2024-04-01 夜",
    ] {
        assert!(text.parse::<Date>().is_err(), "{text}");
    }
    let number = |text| FieldType::Number.parse(text).ok();
    assert_eq!(number(" -1,200,000 "), Some(FieldValue::Integer(-1_200_000)));
    assert_eq!(number("１２．５"), Some(FieldValue::Float(12.5)));
    for text in ["", "1,2", ",100", "1.2,000", "nan", "inf", "1e999", "12円", "10²", "①"] {
        assert_eq!(number(text), None, "{text}");
    }
}
