//! What people type: readings, romaji, unfinished words, operators, other names and slips.
//! The tables' rows are model-written.
#![cfg(feature = "query")]

mod common;

use common::cases::{EVERYWHERE, check};
use common::{Library, analyses, edition};

edition::test_every_edition!();

#[test]
fn rows_of_each_kind() {
    check(include_str!("data/search-box.tsv"), &[]);
}

#[test]
fn more_rows_of_each_kind() {
    let known_failures = [
        // Sound words that are taken for slips.
        ("ブタナール", EVERYWHERE),
        // Slips that are taken for sound words, and only get a suggestion.
        ("不特定多雨", EVERYWHERE),
        ("定期検診", EVERYWHERE),
        ("ベット", EVERYWHERE),
    ];
    check(include_str!("data/more-search-box.tsv"), &known_failures);
}

#[test]
fn a_reading_needs_its_words_side_by_side_and_lights_them_up() {
    let texts = ["土地の所有権を移す。", "所有する者の権。"];
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &texts);
        for typed in
            ["しょゆうけん", "ショユウケン", "shoyuuken", "syoyuken", "shoyūken", "所有けん"]
        {
            let query = library.parse(typed);
            assert_eq!(library.run(&query), [texts[0]], "{name}: {typed}");
            let marked = query.highlights(texts[0]).into_iter().map(|at| &texts[0][at]);
            assert_eq!(String::from_iter(marked), "所有権", "{name}: {typed}");
            assert!(query.suggestions().is_empty(), "{name}: {typed}");
        }
        assert!(library.search("\"しょゆうけん\"").is_empty());
    }
}

#[test]
fn an_english_word_that_the_index_has_stays_english() {
    assert_eq!(Library::new(&["峰を歩く。"]).search("mine"), ["峰を歩く。"]);
    assert_eq!(Library::new(&["峰を歩く。", "This is mine."]).search("mine"), ["This is mine."]);
}

#[test]
fn built_in_synonyms_rank_below_the_word_and_yield_to_the_users() {
    let texts = ["PCを買った。", "パソコンを買った。", "端末を買った。"];
    assert_eq!(Library::new(&texts).search("パソコン"), [texts[1], texts[0]]);
    assert_eq!(Library::new(&texts).search("\"パソコン\""), [texts[1]]);
    let own = edition::builder().synonyms(["パソコン", "端末"]).build().unwrap();
    assert_eq!(Library::with(own, &texts).search("パソコン"), [texts[1], texts[2]]);
}

#[test]
fn built_in_synonyms_can_be_turned_off_without_a_new_fingerprint() {
    let off = edition::builder().builtin_synonyms(false).build().unwrap();
    assert_eq!(off.fingerprint(), edition::tokenizer().fingerprint());
    assert!(Library::with(off, &["PCを買った。"]).search("パソコン").is_empty());
    let settings = serde_json::to_string(&tantivy_linky::Settings::default()).unwrap();
    assert!(!settings.contains("builtin"), "{settings}");
}
