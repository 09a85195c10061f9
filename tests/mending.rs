//! Edition 2 reads text as it was meant, and points to it as it was written.

use tantivy_linky::{
    Edition, LinkyTokenizer, LinkyTokenizerBuilder, Settings, TokenKind, UserWord,
};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

fn builder() -> LinkyTokenizerBuilder {
    LinkyTokenizer::builder().edition(Edition::V2)
}

fn terms_of(builder: LinkyTokenizerBuilder, text: &str) -> String {
    let mut tokenizer = builder.build().unwrap();
    let words = tokenizer.tokens(text).filter(|token| token.kind == TokenKind::Morpheme);
    Vec::from_iter(words.map(|token| token.text)).join(" ")
}

fn terms(text: &str) -> String {
    terms_of(builder(), text)
}

#[test]
fn mangled_text_has_the_terms_of_the_clean() {
    for (mangled, clean) in [
        ("来年度の予\n算を決める", "来年度の予算を決める"),
        ("来年度の予 \r\n　算を決める", "来年度の予算を決める"),
        ("> 来年度の予\n> 算を決める", "来年度の予算を決める"),
        ("新しいコンピュ\nーターを買う", "新しいコンピューターを買う"),
        ("the authen-\ntication", "the authentication"),
        ("平 成 1 2 年 に コ ー ヒ ー を 飲 ん だ 。", "平成12年にコーヒーを飲んだ。"),
        ("運 動\n会 を 行 う", "運動会を行う"),
        ("氏　　名", "氏名"),
        ("固定資 産税", "固定資産税"),
        ("⻑崎の⻘い海", "長崎の青い海"),
        ("Café Bjørk naïve", "cafe bjork naive"),
        ("｜羅生門《らしょうもん》の下で溺(おぼ)れる", "羅生門の下で溺れる"),
        ("うれしーーい、ラーーメン", "うれしい、ラーメン"),
        ("㈱山田と(有)川田", "株式会社山田と有限会社川田"),
        ("湿度50％、気温35℃", "湿度50パーセント、気温35度"),
        ("う回路を通って遠そくに行く", "迂回路を通って遠足に行く"),
    ] {
        assert_eq!(terms(mangled), terms(clean), "{mangled}");
    }
}

#[test]
fn real_boundaries_stay() {
    for (text, expected) in [
        ("駅の東\n\n北へ", "駅 の 東 北 へ"),
        ("# 駅の東\n北へ", "駅 の 東 北 へ"),
        ("・駅の東\n北へ", "駅 の 東 北 へ"),
        ("東\t北", "東 北"),
        ("12\n34", "12 34"),
        ("1 2 3 a b c", "1 2 3 a b c"),
        ("red\napple", "red apple"),
        ("旅行 列車", "旅行 列車"),
        ("彼は手を振る", "彼 は 手 を 振る"),
        ("q=1%E3%81", "q 1 e 3 81"),
    ] {
        assert_eq!(terms(text), expected, "{text}");
    }
}

#[test]
fn verbs_that_the_lexicon_merges_are_apart() {
    for text in ["バスを降りました", "雨なので駅で降りた", "降りる", "次で降ります"]
    {
        assert!(terms(text).contains("下りる"), "{text}");
    }
    for text in ["雨が降りました", "雨が降り、風も吹く", "雪が静かに降り始めた"]
    {
        assert!(terms(text).contains("降る"), "{text}");
    }
}

#[test]
fn a_word_covers_the_break_inside_it_and_none_beside_it() {
    let text = "来年の\n予\n算を 議 事 録 に";
    let spans = Vec::from_iter(builder().build().unwrap().analyze(text).map(|word| word.surface));
    assert_eq!(spans, ["来年", "の", "予\n算", "を", "議 事", "録", "に"]);
}

#[test]
fn joining_can_be_turned_off() {
    let text = "議 事 録の予\n算";
    assert_eq!(terms_of(builder().join(false), text), "議 事 録 の 予 算");
    let fingerprint =
        |builder: LinkyTokenizerBuilder| builder.build().unwrap().fingerprint().to_owned();
    assert_ne!(fingerprint(builder().join(false)), fingerprint(builder()));
    let first = LinkyTokenizer::builder;
    assert_eq!(fingerprint(first().join(false)), fingerprint(first()));

    let mut settings = Settings::default();
    assert!(!toml::to_string(&settings).unwrap().contains("join"));
    settings.join = false;
    assert_eq!(toml::from_str::<Settings>(&toml::to_string(&settings).unwrap()).unwrap(), settings);
}

#[test]
fn the_users_words_are_mended_like_the_text() {
    let with = |word: UserWord, text| terms_of(builder().user_word(word), text);
    assert_eq!(with("Café猫屋".into(), "CAFE猫屋へ"), "cafe猫屋 へ");
    assert_eq!(with("㈱ゾル工業".into(), "株式会社ゾル工業へ"), "株式会社ゾル工業 へ");
    assert_eq!(with("遠そく".into(), "遠そくへ"), "遠そく へ");
    assert_eq!(with("猫屋本舗".into(), "駅前の猫屋\n本舗へ"), "駅前 の 猫屋本舗 へ");
    assert_eq!(terms_of(builder().stop_words(["café"]), "Café au lait"), "au lait");
}

#[test]
fn a_space_does_not_hide_a_users_word() {
    let words = ["議事録", "東京スカイツリー", "おしかつ", "行列", "星見 台", "星見台"];
    let with_words = || words.into_iter().fold(builder(), |builder, word| builder.user_word(word));
    for (text, expected) in [
        ("本日の議　事　録です", "本日 の 議事録 です"),
        ("東京 スカイ ツリーの議事 録", "東京スカイツリー の 議事録"),
        ("今日はおし かつに行く", "今日 は おしかつ に 行く"),
        ("東京  スカイ", "東京 スカイ"),
        ("旅行 列車", "旅行 列車"),
        ("星見 台", "星見 台"),
    ] {
        assert_eq!(terms_of(with_words(), text), expected);
    }
    assert_eq!(terms_of(with_words().join(false), "議事 録"), "議事 録");
}

#[test]
fn long_runs_of_anything_mendable_lose_nothing() {
    for (unit, term) in
        [("予算の\n", "予算"), ("予 算 の ", "予算"), ("5%", "パーセント"), ("羅《ら》と", "羅")]
    {
        let found = terms(&unit.repeat(3000)).split(' ').filter(|&it| it == term).count();
        assert_eq!(found, 3000, "{unit}");
    }
    assert!(terms(&format!("カ{}猫", "ー".repeat(5000))).ends_with('猫'));
}

/// Marks that only change the letter before them have nothing to be found by on their own.
#[test]
fn no_letter_or_digit_of_unicode_is_dropped() {
    let mut tokenizer = builder().linky(false).locutions(false).names(false).build().unwrap();
    let is_radical = |c: char| matches!(c, '⺁'..='⺙' | '⺛'..='⻳' | '⼀'..='⿕');
    let is_mark =
        |c: char| [c].into_iter().nfkd().all(|part| part == ' ' || is_combining_mark(part));
    let is_letter = |&c: &char| c.is_alphanumeric() && !is_mark(c) || is_radical(c);
    let mut dropped = String::new();
    for c in ('\0'..=char::MAX).filter(is_letter) {
        for (before, after) in [("", ""), ("カ", "a")] {
            let text = format!("{before}{c}{after}");
            if !tokenizer.tokens(&text).any(|it| (it.start..it.end).contains(&before.len())) {
                dropped.push(c);
            }
        }
    }
    assert_eq!(dropped, "");
}
