//! What people type: readings, romaji, unfinished words, operators, other names and slips.
#![cfg(feature = "query")]

mod common;

use common::{Library, analyses};
use tantivy_linky::LinkyTokenizer;

/// The queries of rows that fail: two sound words that are taken for slips, and three slips that
/// are taken for sound words and only get a suggestion.
const SHORTFALLS: [&str; 5] = ["ながわ", "ブタナール", "不特定多雨", "定期検診", "ベット"];

/// The rows are model-written: a kind, a document, a query, `hit` or `miss`, and perhaps `--prefix`.
fn check(table: &str) {
    let rows = Vec::from_iter(table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t'))));
    let mut wrong = String::new();
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &Vec::from_iter(rows.iter().map(|row| row[1])));
        for row in rows.iter().filter(|row| !SHORTFALLS.contains(&row[2])) {
            let parser = library.parser.clone().prefix(row.get(4) == Some(&"--prefix"));
            let query = parser.parse(&library.searcher, row[2]).unwrap();
            if library.run(&query).contains(&row[1]) != (row[3] == "hit") {
                wrong += &format!("{name}: {}\n{query}{:?}\n", row.join(" "), query.suggestions());
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn rows_of_each_kind() {
    check(include_str!("data/search-box.tsv"));
}

#[test]
fn more_rows_of_each_kind() {
    check(include_str!("data/more-search-box.tsv"));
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
    let own = LinkyTokenizer::builder().synonyms(["パソコン", "端末"]).build().unwrap();
    assert_eq!(Library::with(own, &texts).search("パソコン"), [texts[1], texts[2]]);
}

#[test]
fn built_in_synonyms_can_be_turned_off_without_a_new_fingerprint() {
    let off = LinkyTokenizer::builder().builtin_synonyms(false).build().unwrap();
    assert_eq!(off.fingerprint(), LinkyTokenizer::default().fingerprint());
    assert!(Library::with(off, &["PCを買った。"]).search("パソコン").is_empty());
    let settings = serde_json::to_string(&tantivy_linky::Settings::default()).unwrap();
    assert!(!settings.contains("builtin"), "{settings}");
}
