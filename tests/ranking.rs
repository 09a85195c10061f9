//! What ranks a document higher, and what must not. The texts are model-written.
#![cfg(feature = "query")]

mod common;

use std::collections::BTreeSet;

use common::{Library, analyses, edition};
use tantivy::collector::TopDocs;
use tantivy_linky::{Edition, LinkyToken, LinkyTokenizer, MatchMode, TokenKind};

edition::test_every_edition!();

const OTHERS: [&str; 4] =
    ["今日は晴れた。", "駅から家まで歩いた。", "新しい靴を買った。", "夕飯は魚にした。"];

fn any(tokenizer: LinkyTokenizer, texts: &[&str]) -> Library {
    let mut library = Library::with(tokenizer, &[texts, &OTHERS].concat());
    library.parser = library.parser.match_mode(MatchMode::Any);
    library
}

/// The worse text comes first in the index, so a tie does not pass.
#[track_caller]
fn prefers(query: &str, better: &str, worse: &str) {
    for (name, tokenizer) in analyses() {
        let library = any(tokenizer, &[worse, better]);
        assert_eq!(library.search(query)[0], better, "{name}: {}", library.parse(query));
    }
}

#[test]
fn a_long_compound_does_not_drown_the_word_that_tells_documents_apart() {
    let long =
        ["変更", "受付", "廃止", "開始", "延期"].map(|it| format!("児童扶養手当現況届の{it}。"));
    let texts = [&long.each_ref().map(String::as_str)[..], &["手当の郵送について。"]].concat();
    for (name, tokenizer) in analyses() {
        let library = any(tokenizer, &texts);
        let query = library.parse("児童扶養手当現況届の郵送");
        let weight = |text: &str| query.terms().iter().find(|it| it.text == text).unwrap().weight;
        assert!(weight("扶養") < weight("郵送"), "{name}");
        let top = library.searcher.search(&query, &TopDocs::with_limit(6).order_by_score());
        let top = top.unwrap();
        let telling = top.iter().find(|it| it.1.doc_id == 5).unwrap().0;
        assert!(top[0].0 < 2.0 * telling, "{name}: {top:?}");
    }
}

#[test]
fn the_very_wording_counts_with_its_particles() {
    prefers("税とは", "税とは会費だ。", "税は会費とする。");
    prefers("思っていたより", "思っていたより軽い。", "軽いと思ったよりいる。");
    prefers("手を貸す", "手を少し貸す。", "手を洗って、服を着て、駅へ行って、本を貸す。");
}

#[test]
fn a_short_phrase_finds_its_wording_however_common_its_words() {
    let others = ["値段は安いですが、物は良いとは言えないと思います。"; 200];
    let (worse, better) = ("良い物です。安い物が良いか。", "届くのは遅いが、安くて良いです。");
    for (name, tokenizer) in analyses() {
        let library = any(tokenizer, &[&others[..], &[worse, better]].concat());
        assert_eq!(library.search("安くて良いです")[0], better, "{name}");
    }
}

#[test]
fn all_the_keywords_beat_the_repeats_of_one() {
    let filler = "議会は予算を審議し、来月の採決を目指している。".repeat(2);
    let better = format!("{filler}地震で道が崩れた。{filler}津波は来なかった。");
    let others = [&*filler; 6];
    for (name, tokenizer) in analyses() {
        let library = any(tokenizer, &[&["地震。地震の後の地震。", &better], &others[..]].concat());
        assert_eq!(library.search("地震 津波")[0], better, "{name}");
    }
}

#[test]
fn a_document_that_lacks_a_word_earns_by_a_part_or_a_relative() {
    prefers("診察の費用", "診察の料金を払う。", "診察の順番を待つ。");
    prefers("保育園の申請", "保育の申請をする。", "旅券の申請をする。");
}

#[test]
fn a_related_word_ranks_but_never_matches_in_all() {
    let text = "料金を払う。";
    assert_eq!(any(edition::tokenizer(), &[text]).search("費用"), [text]);
    assert!(Library::new(&[text]).search("費用").is_empty());
}

#[test]
fn noise_counts_for_little_or_nothing() {
    prefers("★温泉", "温泉に入る。", "★を描く。");
    for (name, tokenizer) in analyses() {
        assert!(any(tokenizer, &["顔が火照る。"]).search("ホテル").is_empty(), "{name}");
    }
    assert!(any(edition::tokenizer(), &["本がある。"]).search("アルゴリズム").is_empty());
}

#[test]
fn the_quotation_marks_of_a_pasted_sentence_change_nothing() {
    let library = any(edition::tokenizer(), &["首相は改革を続けると述べた。", "改革の歴史。"]);
    let top = |query| {
        library.searcher.search(&library.parse(query), &TopDocs::with_limit(5).order_by_score())
    };
    let hits = top("首相は\"改革は続ける\"と述べた。").unwrap();
    assert_eq!(Vec::from_iter(hits.iter().map(|it| it.1.doc_id))[..2], [0, 1]);
}

#[test]
fn k1_and_b_are_the_users_to_set() {
    let (short, repeating) = ("猫がいる。", "猫と猫と猫が、庭と屋根と塀の上をゆっくり歩いていた。");
    let library = any(edition::tokenizer(), &[short, repeating]);
    let best = |k1, b| {
        let query = library.parser.clone().bm25(k1, b).unwrap().parse(&library.searcher, "猫");
        library.run(&query.unwrap())[0]
    };
    assert_eq!([best(2.0, 0.0), best(2.0, 1.0)], [repeating, short]);
    for (k1, b, name) in [(-1.0, 0.5, "k1"), (f32::NAN, 0.5, "k1"), (1.0, 1.5, "b")] {
        let error = library.parser.clone().bm25(k1, b).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{name} must be from 0")), "{error}");
    }
}

#[test]
fn a_token_over_several_words_takes_all_their_positions() {
    let (short, long) = ("早稲田大学院の案内。", "早稲田大学大学院の案内。");
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &[short, long]);
        assert_eq!(library.search("\"早稲田大学大学院\""), [long], "{name}");
        assert_eq!(library.search("案内 -早稲田大学大学院"), [short], "{name}");
    }
}

#[test]
fn a_quotation_matches_the_same_with_and_without_overlapping_tokens() {
    let words = Vec::from_iter(
        "早稲田 大学 院 関西 国際 空港 の 手を貸す 山田 太郎 、 情報 処理".split(' '),
    );
    let mut rng = fastrand::Rng::with_seed(3);
    let mut text =
        |most| String::from_iter((0..rng.usize(1..most)).map(|_| words[rng.usize(..13)]));
    let texts = Vec::from_iter((0..300).map(|_| text(9)));
    let texts = Vec::from_iter(texts.iter().map(String::as_str));
    let [first, second, third, _] = analyses().map(|(_, it)| Library::with(it, &texts));
    let [plain, newest_plain] = [Edition::V2, Edition::V3].map(|edition| {
        let builder = LinkyTokenizer::builder().edition(edition).linky(false).locutions(false);
        Library::with(builder.names(false).build().unwrap(), &texts)
    });
    let has_overlaps = |text: &&&str| {
        LinkyTokenizer::new(Edition::V2).tokens(text).any(|it| it.kind != TokenKind::Morpheme)
    };
    assert!(texts.iter().filter(has_overlaps).count() > 100);
    // Edition 1 has the nouns inside an unknown word as plain terms, which pass for morphemes.
    let has_part = |text: &str| {
        let is_part = |it: LinkyToken| it.kind == TokenKind::Linky && it.position_length == 1;
        LinkyTokenizer::default().tokens(text).any(is_part)
    };
    let mut with_hits = 0;
    for _ in 0..200 {
        let query = format!("\"{}\"", text(5));
        let [first, second, plain] =
            [&first, &second, &plain].map(|it| BTreeSet::from_iter(it.search(&query)));
        assert_eq!(second, plain, "{query}");
        // Edition 3 finds the words of its doubtful cuts too.
        let [third, newest_plain] =
            [&third, &newest_plain].map(|it| BTreeSet::from_iter(it.search(&query)));
        let is_doubtful = |text: &&str| {
            LinkyTokenizer::new(Edition::V3)
                .tokens(text)
                .any(|it| it.kind == TokenKind::Alternative)
        };
        assert!(third.is_superset(&newest_plain), "{query}");
        assert!(third.difference(&newest_plain).all(is_doubtful), "{query}");
        assert!(first.symmetric_difference(&plain).all(|text| has_part(text)), "{query}");
        with_hits += usize::from(!plain.is_empty());
    }
    assert!(with_hits > 80, "{with_hits}");
}

#[test]
fn a_noun_inside_an_unknown_word_is_found_but_not_quoted() {
    let library = Library::with(LinkyTokenizer::new(Edition::V2), &["早稲田の院太郎"]);
    assert_eq!([library.search("太郎").len(), library.search("\"太郎\"").len()], [1, 0]);
}
