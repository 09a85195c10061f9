//! What kana, romaji and wildcards find, and what they must not. The table's rows are model-written.
#![cfg(feature = "query")]

mod common;

use common::cases::{EVERYWHERE, check};
use common::{Library, edition};
use tantivy_linky::{MatchMode, UserWord};

edition::test_every_edition!();

#[test]
fn rows_of_each_kind() {
    let known_failures = [
        // A loanword that is far rarer than a noun of its sound.
        ("ジム", EVERYWHERE),
        // The document's kana are analysed as another word.
        ("蛸", EVERYWHERE),
        ("鰤", EVERYWHERE),
        // Two nouns share the term そば.
        ("蕎麦", EVERYWHERE),
    ];
    check(include_str!("data/sounds.tsv"), &known_failures);
}

#[test]
fn a_rare_reading_matches_only_where_nothing_else_does() {
    let library = Library::new(&["別荘を建てた。", "荘の字を書く。"]);
    assert!(library.search("しょう").is_empty());
    let auto = library.parser.clone().match_mode(MatchMode::Auto);
    assert_eq!(library.run(&auto.parse(&library.searcher, "しょう").unwrap()), ["荘の字を書く。"]);
}

#[test]
fn a_user_word_is_found_and_completed_by_its_own_reading() {
    let texts = ["月見里製菓の新作。", "月見の里を歩く。"];
    let word = UserWord::new("月見里製菓").reading("やまなしせいか");
    let library = Library::with(edition::builder().user_word(word).build().unwrap(), &texts);
    for typed in ["やまなしせいか", "ヤマナシセイカ", "yamanashiseika"] {
        assert_eq!(library.search(typed), [texts[0]], "{typed}");
    }
    let completions = library.parser.complete(&library.searcher, "やまなしせ", 5).unwrap();
    assert_eq!(Vec::from_iter(completions.iter().map(|it| &it.text)), ["月見里製菓"]);
}

#[test]
fn a_wildcard_lights_up_its_word_and_is_text_in_a_plain_query() {
    let text = "夜にプログラミングを学ぶ。";
    let library = Library::new(&[text]);
    let marked = library.parse("*ログラミ*").highlights(text);
    assert_eq!(Vec::from_iter(marked.into_iter().map(|at| &text[at])), ["プログラミング"]);
    let plain = library.parser.clone().plain(true).typos(false);
    assert!(library.run(&plain.parse(&library.searcher, "*ログラミ*").unwrap()).is_empty());
}
