//! Linky strings, locutions and names, as tokens.

use tantivy_linky::{Edition, LinkModel, LinkyTokenizer, TokenKind};
use tantivy_tokenizer_api::{TokenStream, Tokenizer};

/// The term and the span of each token of a kind, which both editions must agree on.
fn found(text: &str, kind: TokenKind) -> Vec<(String, &str)> {
    let [first, second] = [Edition::V1, Edition::V2].map(|edition| {
        let tokens = Vec::from_iter(LinkyTokenizer::new(edition).tokens(text));
        let own = tokens.into_iter().filter(|token| token.kind == kind);
        Vec::from_iter(own.map(|token| (token.text, &text[token.start..token.end])))
    });
    assert_eq!(first, second);
    first
}

fn terms(text: &str, kind: TokenKind) -> Vec<String> {
    found(text, kind).into_iter().map(|(term, _)| term).collect()
}

fn spans(text: &str, kind: TokenKind) -> Vec<&str> {
    found(text, kind).into_iter().map(|(_, span)| span).collect()
}

#[test]
fn in_edition_2_the_linking_score_chooses_the_strings_whatever_stands_around() {
    let strings = |text: &str| {
        let builder = LinkyTokenizer::builder().edition(Edition::V2).names(false);
        let tokens = Vec::from_iter(builder.build().unwrap().tokens(text));
        Vec::from_iter(
            tokens.into_iter().filter(|it| it.kind == TokenKind::Linky).map(|it| it.text),
        )
    };
    for text in ["2024年4月1日", "三丁目5番2号", "酒場の第三の客", "猫用洗剤"] {
        assert_eq!(strings(text), [""; 0], "{text}");
    }
    for text in ["株式会社", "その株式会社は", "謎の巨大株式会社跡"] {
        assert_eq!(strings(text), ["株式会社"], "{text}");
    }
}

#[test]
fn one_term_covers_every_inflection_and_spelling_of_a_locution() {
    for (term, texts) in [
        ("手を貸す", "友人に手を貸した 手を貸さない 手をかす 手を貸せば 手を貸そう 手は貸します"),
        ("手を打つ", "早めに手を打っておいた てをうつ 手をうった 手を打たれた 手を打てる"),
        ("手を抜く", "手を抜いた 手を抜かずに働く 仕事で手をぬくな"),
        ("手を切る", "悪友と手を切った 手を切りたい 手をきれば"),
        ("顔が広い", "顔が広かった 顔の広い人 かおがひろい 顔が広すぎる"),
        ("腹が立つ", "腹が立って眠れない はらがたつ ハラが立った"),
        ("身につける", "技術を身につけた 身に付けよう"),
        ("猿も木から落ちる", "さるも木から落ちる 猿も木から落ちた"),
        ("一石二鳥", "それは一石二鳥だ いっせきにちょう"),
    ] {
        for text in texts.split(' ') {
            assert_eq!(terms(text, TokenKind::Locution), [term], "{text}");
        }
    }
}

#[test]
fn a_locution_starts_and_ends_with_a_word() {
    for text in ["相手を打つ", "選手を貸す", "すべてをうつす", "手をきれいに洗う", "この下にある"]
    {
        assert_eq!(terms(text, TokenKind::Locution), [""; 0], "{text}");
    }
}

#[test]
fn a_name_is_one_token_without_its_title() {
    for (text, name) in [
        ("昨日、山田太郎さんが来た。", "山田太郎"),
        ("関西国際空港に着いた。", "関西国際空港"),
        ("彼は早稲田大学を卒業した。", "早稲田大学"),
        ("作者はゾルミナ・ベルガモフである。", "ゾルミナ・ベルガモフ"),
    ] {
        assert_eq!(spans(text, TokenKind::Name), [name]);
    }
    assert_eq!(spans("情報検索の基礎技術を学ぶ。", TokenKind::Name), [""; 0]);
}

#[test]
fn a_name_and_a_compound_over_one_span_are_one_token() {
    let count = |mut tokenizer: LinkyTokenizer, kind| {
        let tokens: Vec<_> = tokenizer.tokens("関西国際空港に着いた。").collect();
        let whole = Vec::from_iter(tokens.iter().filter(|token| token.text == "関西国際空港"));
        assert!(matches!(whole[..], [token] if token.kind == kind), "{whole:?}");
    };
    count(LinkyTokenizer::default(), TokenKind::Name);
    count(LinkyTokenizer::builder().names(false).build().unwrap(), TokenKind::Linky);
}

#[test]
fn the_built_in_table_adds_strings_that_are_no_short_compounds() {
    let text = "朝鮮民主主義人民共和国の首都";
    let tokens: Vec<_> =
        LinkyTokenizer::builder().names(false).build().unwrap().tokens(text).collect();
    assert!(tokens.iter().any(|token| token.text == "朝鮮民主主義人民共和国"), "{tokens:?}");
}

#[test]
fn segmentation_loses_no_text() {
    let model = LinkModel::default();
    for text in ["", "あ", "ｶﾞｲﾄﾞ\u{200B}𩸽。\n", "政府は自衛隊の海外派遣を決めた。"]
    {
        let strings = model.segment(text);
        assert_eq!(strings.concat(), text);
        assert!(!strings.contains(&""));
        assert_eq!(model.scores(text).len(), text.chars().count().saturating_sub(1));
    }
}

#[test]
fn a_trained_model_finds_the_words_of_an_invented_language() {
    let words = ["αβγ", "δεζη", "θικ", "λμνξο", "πρτ", "υφχψ"];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut sentence = || Vec::from_iter((0..12).map(|_| words[rng.usize(..words.len())]));
    let corpus = Vec::from_iter((0..300).map(|_| sentence().concat()));
    let (model, unseen) = (LinkModel::train(&corpus), sentence());
    assert_eq!(model.segment(&unseen.concat()), unseen);
}

#[test]
fn tantivy_gets_the_same_tokens_as_the_caller() {
    let words = Vec::from_iter(
        "山田 太郎 関西 国際 空港 大学 県 駅 ゾルミナ ・ = 　 % 5 万 new york 氏 の は 、 さん 第"
            .split(' '),
    );
    let (mut rng, mut long_names) = (fastrand::Rng::with_seed(2), 0);
    let mut tokenizers = [Edition::V1, Edition::V2].map(LinkyTokenizer::new);
    for round in 0..3000 {
        let tokenizer = &mut tokenizers[round % 2];
        let text: String = (0..rng.usize(2..12)).map(|_| words[rng.usize(..words.len())]).collect();
        let (tokens, mut streamed) = (Vec::from_iter(tokenizer.tokens(&text)), Vec::new());
        tokenizer.token_stream(&text).process(&mut |t| streamed.push((t.position, t.text.clone())));
        long_names +=
            tokens.iter().filter(|t| t.kind == TokenKind::Name && t.position_length > 4).count();
        assert_eq!(
            streamed,
            Vec::from_iter(tokens.into_iter().map(|t| (t.position, t.text))),
            "{text}"
        );
    }
    assert!(long_names > 0);
}
