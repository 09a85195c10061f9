//! The match mode for a search box.
#![cfg(feature = "query")]

mod common;

use common::{Library, edition};
use tantivy::collector::TopDocs;
use tantivy_linky::{LinkyQuery, MatchMode};

edition::test_every_edition!();

const TEXTS: [&str; 5] = [
    "京都の紅葉は十一月が見頃だ。",
    "奈良の紅葉は混雑する。",
    "京都で寺を巡る。",
    "紅葉の京都を歩くと、いつも混雑している。",
    "札幌は雪が多い。",
];

fn parse(library: &Library, mode: MatchMode, query: &str) -> LinkyQuery {
    library.parser.clone().match_mode(mode).parse(&library.searcher, query).unwrap()
}

fn acts_as(mode: MatchMode, query: &str) -> LinkyQuery {
    let library = Library::new(&TEXTS);
    let [auto, other] = [MatchMode::Auto, mode].map(|mode| parse(&library, mode, query));
    let top = TopDocs::with_limit(9).order_by_score();
    let hits = |query| library.searcher.search(query, &top).unwrap();
    assert!(!hits(&auto).is_empty(), "{query}");
    assert_eq!(hits(&auto), hits(&other), "{query}");
    assert_eq!(auto.is_relaxed(), mode == MatchMode::Any, "{query}");
    auto
}

#[test]
fn keywords_that_a_document_holds_match_as_in_all() {
    for query in ["京都 紅葉", "京都の紅葉", "紅葉 -混雑", "寺を巡る"] {
        assert!(acts_as(MatchMode::All, query).absent_words().is_empty());
    }
}

#[test]
fn sentences_rank_as_in_any() {
    for query in ["京都の紅葉はいつ？", "紅葉は混雑しますか"] {
        assert!(acts_as(MatchMode::Any, query).absent_words().is_empty(), "{query}");
    }
}

#[test]
fn a_headline_is_no_keyword_though_a_document_has_its_words() {
    let library =
        Library::new(&["強い台風20号はルソン島を横断した。", "台風20号がルソン島を通った。"]);
    for (query, hits) in [
        ("強い台風20号、ルソン島を横断", 2),
        ("強い台風20号、ルソン島横断中", 2),
        ("ルソン島を横断", 1),
    ] {
        assert_eq!(library.run(&parse(&library, MatchMode::Auto, query)).len(), hits, "{query}");
    }
}

#[test]
fn the_query_names_the_words_that_no_document_has() {
    let library = Library::new(&TEXTS);
    let absent = |query| parse(&library, MatchMode::Auto, query).absent_words().to_vec();
    assert_eq!(absent("沖縄 紅葉 沖縄の台風"), ["沖縄", "台風"]);
    assert_eq!(absent("沖縄の紅葉はいつですか"), ["沖縄"]);
    // Another spelling is no absence.
    assert_eq!(absent("さっぽろ 紅葉 台風"), ["台風"]);
}

#[test]
fn keywords_that_find_nothing_lose_the_fewest_and_least_telling() {
    let library = Library::new(&TEXTS);
    for (typed, dropped, hits) in [
        ("京都 紅葉 台風", &["台風"][..], &[0, 3][..]),
        ("京都 紅葉 混雑 札幌", &["札幌"], &[3]),
        ("札幌 紅葉", &["紅葉"], &[4]),
        ("奈良の紅葉 台風 沖縄", &["台風", "沖縄"], &[1]),
        ("台風 沖縄", &[], &[]),
        ("頭痛", &[], &[]),
        ("混まない紅葉", &[], &[]),
        // A filter alone makes no hit.
        ("text:奈良 台風", &[], &[]),
        ("text:奈良 台風はいつですか", &[], &[]),
    ] {
        let query = parse(&library, MatchMode::Auto, typed);
        let mut found = library.run(&query);
        found.sort_by_key(|hit| TEXTS.iter().position(|text| text == hit));
        assert_eq!(found, Vec::from_iter(hits.iter().map(|&i| TEXTS[i])), "{typed}");
        assert_eq!(query.dropped_words(), dropped, "{typed}");
        assert!(query.is_relaxed(), "{typed}");
    }
}

#[test]
fn quotations_exclusions_and_fields_are_never_relaxed() {
    let library = Library::new(&TEXTS);
    let hits = |query| {
        let mut hits = library.run(&parse(&library, MatchMode::Auto, query));
        hits.sort_by_key(|hit| TEXTS.iter().position(|text| text == hit));
        hits
    };
    assert_eq!(hits("\"京都の紅葉\" 台風"), [TEXTS[0]]);
    assert_eq!(hits("\"札幌の紅葉\" 京都"), [""; 0]);
    assert_eq!(hits("紅葉 台風 -混雑"), [TEXTS[0]]);
    assert_eq!(hits("text:奈良 京都の紅葉はいつですか"), [TEXTS[1]]);
    assert_eq!(hits("text:沖縄 紅葉"), [""; 0]);
}

#[test]
fn a_huge_query_is_read_by_sound_only_so_far() {
    let library = common::Library::new(&["札幌の紅葉"]);
    let parser = library.parser.clone().match_mode(MatchMode::Auto);
    for (count, hits) in [(50, 1), (70, 0)] {
        let others = String::from_iter((0..count).map(|i| format!("{} ", 1000 + i)));
        let query = parser.parse(&library.searcher, &format!("{others}sapporo")).unwrap();
        assert_eq!(library.run(&query).len(), hits);
    }
}
