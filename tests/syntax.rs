//! Operators, and the text that only looks like them.
#![cfg(feature = "query")]

mod common;

use common::{Library, edition};
use tantivy_linky::{Error, MatchMode};

edition::test_every_edition!();

const WORDS: [&str; 4] = ["犬", "猫", "鳥", "魚"];

/// A random expression, and for each set of words whether it is true.
fn expression(rng: &mut fastrand::Rng, depth: usize) -> (String, u16) {
    if depth == 0 || rng.u8(..4) == 0 {
        let word = rng.usize(..WORDS.len());
        return (WORDS[word].to_owned(), (0..16).map(|set| (set >> word & 1) << set).sum());
    }
    let [(left, a), (right, b)] = [(); 2].map(|()| expression(rng, depth - 1));
    match rng.u8(..6) {
        0 => (format!("({left} {right})"), a & b),
        1 => (format!("（{left}　ＡＮＤ　{right}）"), a & b),
        2 => (format!("({left} NOT {right})"), a & !b),
        3 => (format!("(-{right} {left})"), a & !b),
        4 => (format!("({left} or {right})"), a | b),
        _ => (format!("({left} OR {right})"), a | b),
    }
}

#[test]
fn operators_follow_boolean_logic() {
    let text = |set: usize| {
        let held = (0..4).filter(|word| set >> word & 1 == 1);
        held.fold("庭".to_owned(), |text, word| text + "と" + WORDS[word])
    };
    let texts = Vec::from_iter((0..16).map(text));
    let library = Library::new(&Vec::from_iter(texts.iter().map(String::as_str)));
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let (query, truth) = expression(&mut rng, 3);
        let set = |text: &str| texts.iter().position(|it| it == text).unwrap();
        let found: u16 = library.search(&query).into_iter().map(|text| 1 << set(text)).sum();
        assert_eq!(found, truth, "{query}");
    }
}

#[test]
fn and_and_exclusions_hold_in_every_mode() {
    let library = Library::new(&["犬と猫", "犬と鳥", "魚"]);
    for mode in [MatchMode::All, MatchMode::Any, MatchMode::Auto] {
        let parser = library.parser.clone().match_mode(mode);
        let search = |query| library.run(&parser.parse(&library.searcher, query).unwrap());
        assert_eq!(search("犬 AND 猫"), ["犬と猫"]);
        assert_eq!(search("犬 -(猫 OR 魚)"), ["犬と鳥"]);
        assert_eq!(search("(犬 -猫) OR 馬"), ["犬と鳥"]);
        assert!(search("犬 AND 魚").is_empty());
    }
}

#[test]
fn the_documents_tell_text_from_an_exclusion() {
    let texts = [
        "一覧は ls -la で見る。",
        "列にNOT NULL制約を付ける。",
        "列の値はNULLでもよい。",
        "道具はRubyとSinatra。\n-Sinatra は軽い",
        "道具はRubyとRails。",
    ];
    let library = Library::new(&texts);
    assert_eq!(library.search("ls -la"), [texts[0]]);
    assert_eq!(library.search("列 NOT NULL"), [texts[1]]);
    assert_eq!(library.search("列 -NULL"), [""; 0]);
    assert_eq!(library.search("ruby -sinatra"), [texts[4]]);
    assert_eq!(library.search("ruby NOT sinatra"), [texts[4]]);
}

#[test]
fn only_nesting_beyond_the_limit_is_refused() {
    let library = Library::new(&["犬"]);
    let nested = |depth| "(猫 OR ".repeat(depth) + "犬" + &")".repeat(depth);
    assert_eq!(library.search(&nested(64)), ["犬"]);
    for query in [nested(65), "(".repeat(4999) + "犬" + &")".repeat(4999)] {
        let error = library.parser.parse(&library.searcher, &query).unwrap_err();
        assert!(matches!(error, Error::QueryTooDeep { max_depth: 64, .. }), "{error}");
    }
    assert_eq!(library.search(&("(".repeat(9000) + "犬")), ["犬"]);
    assert_eq!(library.search(&format!("犬 {}犬", "NOT ".repeat(2000))), ["犬"]);
}

#[test]
fn no_input_is_a_syntax_error() {
    let library = Library::new(&["犬 not a", "猫 -a"]);
    let parts: Vec<_> =
        "(|)|（|）| | |-|ー|\"|OR|AND|NOT|and|text:|犬|a|の|。".split('|').collect();
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..5000 {
        let query: String = (0..rng.usize(..14)).map(|_| parts[rng.usize(..parts.len())]).collect();
        assert!(library.search(&query).len() <= 2, "{query}");
    }
}
