//! What only edition 3 keeps: the words of doubtful cuts, written kanji, stops and symbols. The
//! rows and the names are model-written.
#![cfg(feature = "query")]

mod common;

use common::cases::check_on;
use common::{Library, arbitrary_text};
use tantivy_linky::{Edition, LinkyTokenizer, MatchMode, TokenKind};

fn library(texts: &[&str]) -> Library {
    Library::with(LinkyTokenizer::new(Edition::V3), texts)
}

#[test]
fn doubtful_cuts_written_kanji_stops_and_symbols() {
    check_on(&["edition 3"], include_str!("data/edition-3.tsv"), &[]);
}

#[test]
fn a_word_finds_the_names_of_a_catalogue_that_hold_it() {
    let brands = "ゾルミナ ケトプラフェン ボルタミン ヒアレスト オフラキシン ラタノプラス リンドロン ツロブタール";
    let forms =
        "点眼液 配合錠 徐放錠 テープ クリーム ローション 軟膏 シロップ 注射液 点滴静注 カプセル";
    let names = brands.split(' ').flat_map(|brand| {
        ["", "塩酸塩", "ナトリウム", "水和物"].into_iter().flat_map(move |salt| {
            forms.split(' ').map(move |form| format!("{brand}{salt}{form}5mg"))
        })
    });
    let names = Vec::from_iter(names);
    let library = library(&Vec::from_iter(names.iter().map(String::as_str)));
    let words =
        "点眼 配合 徐放 錠 テープ クリーム ローション 軟膏 注射 点滴 塩酸 ナトリウム 水和物";
    let (mut wanted, mut missed) = (0, Vec::new());
    for word in words.split(' ').chain(brands.split(' ')) {
        let hits = library.search(word);
        assert!(hits.iter().all(|name| name.contains(word)), "{word} finds {hits:?}");
        let holders = names.iter().filter(|name| name.contains(word));
        wanted += holders.clone().count();
        missed.extend(holders.filter(|name| !hits.contains(&name.as_str())).map(|it| (word, it)));
    }
    assert!(100 * missed.len() <= 2 * wanted, "{missed:?} of {wanted}");
}

#[test]
fn a_sure_word_and_the_typed_kanji_rank_first() {
    for (query, texts) in [
        ("テープ", ["腰にモルティガテープを貼る。", "腰の痛むところに医療用のテープを貼る。"]),
        ("学者", ["彼は物理学者だ。", "彼は昔からとても有名な学者だ。"]),
        ("揚げる", ["家賃を上げる。", "今夜は台所で鶏肉を揚げる。"]),
        ("上げる", ["鶏肉を揚げる。", "来月から少し家賃を上げる。"]),
    ] {
        let library = library(&texts);
        for mode in [MatchMode::All, MatchMode::Any] {
            let parsed = library.parser.clone().match_mode(mode).parse(&library.searcher, query);
            assert_eq!(library.run(&parsed.unwrap()), [texts[1], texts[0]], "{query} in {mode:?}");
        }
    }
}

#[test]
fn in_any_an_unknown_word_falls_back_to_its_parts() {
    let texts = ["包帯をテープで留める。", "包帯を巻く。"];
    let library = library(&texts);
    let any = library.parser.clone().match_mode(MatchMode::Any);
    assert_eq!(library.run(&any.parse(&library.searcher, "モルティガテープ").unwrap()), [texts[0]]);
    assert!(library.search("モルティガテープ").is_empty());
}

#[test]
fn highlights_heed_stops_and_kanji() {
    let text = "大学、病院。大学病院で肉を揚げて、旗を上げる。";
    let library = library(&[text]);
    for (query, start, lit) in
        [("\"大学病院\"", 18, "大学病院"), ("\"揚げる\"", 39, "揚げ"), ("\"上げる\"", 57, "上げる")]
    {
        let found = library.parse(query).highlights(text).into_iter();
        assert_eq!(
            Vec::from_iter(found.map(|it| (it.start, &text[it]))),
            [(start, lit)],
            "{query}"
        );
    }
}

#[test]
fn any_text_finds_itself_as_a_quotation() {
    let mut rng = fastrand::Rng::with_seed(5);
    let words = Vec::from_iter(
        "大学|病院|、|。|揚げた|上げる|を|×|=>|B+|#猫|-8|モルティガテープ|点眼液|降ります|!| "
            .split('|'),
    );
    let text = |_| String::from_iter((0..6).map(|_| words[rng.usize(..words.len())])) + "です";
    let texts = Vec::from_iter((0..200).map(text));
    let library = library(&Vec::from_iter(texts.iter().map(String::as_str)));
    for text in &texts {
        let query = library.parse(&format!("\"{text}\""));
        assert!(library.run(&query).contains(&text.as_str()), "{text}\n{query}");
        assert!(!query.highlights(text).is_empty(), "{text}");
    }
}

#[test]
fn overlapping_tokens_change_no_morpheme() {
    let mut rng = fastrand::Rng::with_seed(6);
    let [.., (_, mut all), (_, mut plain)] = common::analyses();
    for text in (0..300).map(|_| arbitrary_text(&mut rng, 30)) {
        let morphemes = all.tokens(&text).filter(|token| token.kind == TokenKind::Morpheme);
        assert_eq!(Vec::from_iter(morphemes), Vec::from_iter(plain.tokens(&text)), "{text:?}");
    }
}
