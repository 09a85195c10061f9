//! Searching with synonyms, user words and other settings.
#![cfg(feature = "query")]

mod common;

use common::{Library, edition};
use tantivy_linky::{Error, LinkyTokenizer, MatchMode, TermForm, UserWord};

edition::test_every_edition!();

fn with_synonyms(content: &str) -> Result<LinkyTokenizer, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    edition::builder().synonym_file(file.path()).build()
}

#[test]
fn synonyms_work_across_compounds_and_the_typed_word_ranks_first() {
    let [long, short, other] =
        ["高等学校の入試", "高校の入試の日程と会場について", "高等な技術を学校で学ぶ"];
    let sudachi = "000001,1,0,1,0,0,0,(),高等学校,,\n000001,1,0,1,0,2,0,(),高校,,\n";
    for file in ["高校, 高等学校", "高校\t高等学校", sudachi, &format!("番号,品詞,展開\n{sudachi}")]
    {
        let mut library = Library::with(with_synonyms(file).unwrap(), &[long, short, other]);
        assert_eq!(library.search("高校"), [short, long]);
        assert_eq!(library.search("高校入試"), [short, long]);
        assert_eq!(library.search("高等学校")[0], long);
        assert!(library.search("高等学校").contains(&short));
        assert!(library.search("学校").contains(&long));
        assert_eq!(library.search("\"高校\""), [short]);
        let highlights = library.parse("高校").highlights(long);
        assert_eq!(Vec::from_iter(highlights.into_iter().map(|at| &long[at])), ["高等学校"]);
        library.parser = library.parser.clone().match_mode(MatchMode::Any);
        assert_eq!(library.search("高校"), [short, long], "the parts of a synonym matched apart");
        assert!(library.parse("高校").terms().iter().any(|term| term.text == "高等学校"));
    }
}

#[test]
fn one_way_rules_do_not_run_backwards() {
    let sudachi = "7,1,0,1,0,0,0,(),果物,,\n7,1,1,2,0,0,0,(),林檎,,\n7,1,2,3,0,0,0,(),野菜,,";
    let resaved =
        "7.0,1.0,0.0,1,0,0,0,(),果物\n７,１,１,2,0,0,0,(),林檎\n7E+00,1,2.0,3,0,0,0,(),野菜";
    for file in ["# 食品\n果物, フルーツ => 林檎, 蜜柑", sudachi, resaved] {
        let library = Library::with(with_synonyms(file).unwrap(), &["林檎", "果物", "野菜"]);
        assert_eq!(library.search("果物"), ["果物", "林檎"]);
        assert_eq!(library.search("林檎"), ["林檎"]);
        assert_eq!(library.search("野菜"), ["野菜"]);
    }
}

#[test]
fn a_rule_covers_spellings_inflections_and_spaces() {
    let tokenizer =
        with_synonyms("買う, 購入\nＮＹ, New York, 紐育\n引越し, 転居\n1\\,000円札, 野口").unwrap();
    let library =
        Library::with(tokenizer, &["本を購入", "nyの夜", "new yorkの朝", "転居の届け", "野口"]);
    assert_eq!(library.search("本を買った"), ["本を購入"]);
    assert_eq!(library.search("引っ越し"), ["転居の届け"]);
    assert_eq!(library.search("NY"), ["nyの夜", "new yorkの朝"]);
    assert_eq!(library.search("夜　New York"), ["nyの夜"]);
    assert_eq!(library.search("1,000円札"), ["野口"]);
}

#[test]
fn a_bad_rule_is_named_with_its_line() {
    let sudachi = "1,1,0,1,0,0,0,(),犬,,";
    for (first, second) in [
        ("犬, 猫", "犬 =>"),
        ("犬, 猫", "犬 => 猫 => 鳥"),
        ("犬, 猫", "犬、猫"),
        (sudachi, "1,1,0,1,0"),
        ("# 語のない表", "1,1,0,1,0,0,0,(),,,"),
        ("# 一行だけの表", "1,n/a,0,1,0,0,0,(),猫,,"),
        (sudachi, "1,1,9,1,0,0,0,(),猫,,"),
        ("# 犬\n1,1,9,1,0,0,0,(),猫,,", sudachi),
    ] {
        let outcome = with_synonyms(&format!("{first}\n{second}\n"));
        assert!(matches!(outcome, Err(Error::BadRow { line: 2, .. })), "{second}: {outcome:?}");
    }
}

#[test]
fn user_words_and_their_parts_are_found() {
    let texts = [
        "東京スカイツリーに登る",
        "星見台駅で降りる",
        "ぽよ るんが歌う",
        "ｍｉ６の本部",
        "朝青龍が勝つ",
    ];
    let tokenizer = ["東京スカイツリー", "ぽよ るん", "MI6"]
        .into_iter()
        .fold(edition::builder(), |builder, word| builder.user_word(word))
        .user_word(UserWord::new("星見台駅").parts(["星見台", "駅"]))
        .user_word(UserWord::new("朝青龍").term("ドルジ"));
    let library = Library::with(tokenizer.build().unwrap(), &texts);
    let queries = [
        &["東京スカイツリー", "スカイツリー", "東京", "\"スカイツリー\"", "東京 スカイツリー"][..],
        &["星見台駅", "星見台", "駅"],
        &["ぽよ るん", "ぽよ　るん 歌う", "\"ぽよ るん\""],
        &["MI6", "mi6の本部"],
        &["朝青龍", "ドルジ"],
    ];
    for (text, queries) in texts.into_iter().zip(queries) {
        for query in queries {
            assert_eq!(library.search(query), [text], "{query}");
        }
    }
}

#[test]
fn a_misspelled_user_word_is_corrected() {
    let builder = edition::builder().user_word("ポヨルンテック").user_word("星見台駅");
    let library = Library::with(builder.build().unwrap(), &["ポヨルンテックの株", "星見台駅の前"]);
    assert_eq!(library.search("ポヨルソテック"), ["ポヨルンテックの株"]);
    assert_eq!(library.parse("星見代駅").suggestions()[0].query, "星見台駅");
}

#[test]
fn a_user_word_does_not_find_documents_with_only_its_parts() {
    let tokenizer = edition::builder().user_word("東京スカイツリー").build().unwrap();
    let library = Library::with(tokenizer, &["東京に住む", "東京スカイツリー", "ツリーを飾る"]);
    assert_eq!(library.search("東京スカイツリー"), ["東京スカイツリー"]);
    assert_eq!(library.search("東京 -東京スカイツリー"), ["東京に住む"]);
}

#[test]
fn every_term_form_and_stop_list_finds_what_is_written() {
    let texts = ["関西国際空港で友人に手を貸した", "1,200円の本を読んでいる"];
    for form in [TermForm::Normalized, TermForm::Dictionary, TermForm::Surface, TermForm::Reading] {
        let builder = edition::builder().term_form(form);
        for builder in [builder.clone(), builder.stop_tags(["助詞", "助動詞"]).stop_words(["国際"])]
        {
            let library = Library::with(builder.build().unwrap(), &texts);
            for (query, text) in
                [("関西国際空港", 0), ("\"友人に手を貸した\"", 0), ("1,200円の本", 1)]
            {
                assert_eq!(library.search(query), [texts[text]], "{form:?} {query}");
            }
        }
    }
}
