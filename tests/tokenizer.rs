//! What the tokenizer emits, and its invariants on arbitrary text.

mod common;

use common::arbitrary_text;
use tantivy_linky::{Edition, LinkyTokenizer, TokenKind};
use tantivy_tokenizer_api::{Token, TokenStream, Tokenizer};

const EDITIONS: [Edition; 3] = [Edition::V1, Edition::V2, Edition::V3];

fn terms(text: &str) -> Vec<String> {
    LinkyTokenizer::morphemes().tokens(text).map(|token| token.text).collect()
}

fn cut(text: &str) -> String {
    let words: Vec<_> = LinkyTokenizer::default().analyze(text).collect();
    words.iter().map(|word| word.surface).collect::<Vec<_>>().join(" ")
}

fn stream(tokenizer: &mut LinkyTokenizer, text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    tokenizer.token_stream(text).process(&mut |token| tokens.push(token.clone()));
    tokens
}

#[test]
fn terms_are_normalised_dictionary_forms_without_punctuation() {
    assert_eq!(terms("「ｻｰﾊﾞ」を、たべた。"), ["サーバー", "を", "食べる", "た"]);
    assert_eq!(terms("価格は１,２００円、二十五個"), ["価格", "は", "1200", "円", "25", "個"]);
    assert_eq!(terms("v1.2.3と3.14"), ["v", "1", "2", "3", "と", "3.14"]);
    assert!(terms(" 、。\n").is_empty());
}

#[test]
fn other_scripts_and_signs_are_kept() {
    assert_eq!(terms("C++とC#とＣ"), ["c++", "と", "c#", "と", "c"]);
    assert_eq!(
        terms("한국어 Привет 𩸽 🍣🎉 हिन्दी"),
        ["한국어", "привет", "𩸽", "🍣", "🎉", "हिन्दी"]
    );
}

#[test]
fn a_run_of_place_names_is_cut_into_them() {
    assert_eq!(
        cut("震度2が福井県三国町岐阜県久瀬村名古屋市西区愛知県三好町などです。"),
        "震度 2 が 福井 県 三国 町 岐阜 県 久瀬 村 名古屋 市 西 区 愛知 県 三好 町 など です 。"
    );
}

#[test]
fn an_unknown_loanword_is_cut_from_the_known_one_beside_it() {
    for (name, word) in
        [("ヴェルコニア", "システム"), ("モルディナ", "フィルター"), ("ザキュロン", "エンジン")]
    {
        assert_eq!(cut(&format!("{name}{word}を使う")), format!("{name} {word} を 使う"));
        assert_eq!(cut(&format!("{word}{name}を使う")), format!("{word} {name} を 使う"));
    }
}

#[test]
fn analysis_gives_forms_readings_and_bunsetsu() {
    let words: Vec<_> = LinkyTokenizer::default().analyze("ゾルミナの本をかりなかった。").collect();
    let row = |i: usize| {
        let word = &words[i];
        (
            word.surface,
            &*word.dictionary_form,
            &*word.normalized_form,
            word.reading.as_deref(),
            word.is_unknown,
        )
    };
    assert_eq!(row(0), ("ゾルミナ", "ゾルミナ", "ゾルミナ", Some("ゾルミナ"), true));
    assert_eq!(row(2), ("本", "本", "本", Some("ホン"), false));
    assert_eq!(row(4), ("かり", "かりる", "借りる", Some("カリ"), false));
    assert_eq!((words[3].part_of_speech, words[3].range_byte.clone()), ("助詞-格助詞", 18..21));
    assert_eq!(Vec::from_iter(words.iter().map(|word| word.bunsetsu)), [0, 0, 1, 1, 2, 2, 2, 2]);
}

#[test]
fn offsets_point_into_the_original_text() {
    let tokens: Vec<_> = LinkyTokenizer::morphemes().tokens("㍿のﾃﾞｰﾀ").collect();
    let spans: Vec<_> = tokens.iter().map(|token| (&*token.text, token.start, token.end)).collect();
    assert_eq!(spans, [("株式", 0, 3), ("会社", 0, 3), ("の", 3, 6), ("データ", 6, 18)]);
}

#[test]
#[cfg(feature = "query")]
fn works_under_tantivy_filters() {
    use tantivy::tokenizer::{StopWordFilter, TextAnalyzer};

    let filter = StopWordFilter::remove(["の".to_owned()]);
    let mut analyzer = TextAnalyzer::builder(LinkyTokenizer::morphemes()).filter(filter).build();
    let mut kept = Vec::new();
    analyzer
        .token_stream("猫の手")
        .process(&mut |token| kept.push((token.text.clone(), token.position)));
    assert_eq!(kept, [("猫".to_owned(), 0), ("手".to_owned(), 2)]);
}

#[test]
#[cfg(feature = "query")]
fn the_stock_parser_finds_words_cut_from_a_document() {
    let library =
        common::Library::new(&["関西国際空港の駐車場は満車だった。", "東京都の人口を調べる。"]);
    let parser = tantivy::query::QueryParser::for_index(&library.index, vec![library.field]);
    let count = |query| library.run(&parser.parse_query(query).unwrap()).len();
    assert_eq!(
        ["国際空港", "空港の駐車場", "東京都", "調べる", "京都"].map(count),
        [1, 1, 1, 1, 0]
    );
}

#[test]
fn a_sentence_longer_than_the_window_loses_no_word() {
    let tokens = terms(&("東京の図書館で本を読み".repeat(400) + "ます"));
    let clause = ["東京", "の", "図書", "館", "で", "本", "を", "読む"];
    assert_eq!(tokens, [clause.repeat(400), vec!["ます"]].concat());
}

#[test]
fn offsets_and_positions_are_sound_on_any_text() {
    EDITIONS.into_iter().for_each(check_offsets_and_positions);
}

fn check_offsets_and_positions(edition: Edition) {
    let (mut rng, mut tokenizer) = (fastrand::Rng::with_seed(7), LinkyTokenizer::new(edition));
    for round in 0..1500 {
        let text = arbitrary_text(&mut rng, if round % 100 == 99 { 900 } else { round % 25 });
        let (whole, streamed) =
            (tokenizer.tokens(&text).collect::<Vec<_>>(), stream(&mut tokenizer, &text));
        let (mut next, mut seen) = (0, std::collections::HashSet::new());
        for (token, given) in whole.iter().zip(&streamed) {
            if token.kind == TokenKind::Morpheme {
                let has_stops = edition >= Edition::V3 && next > 0;
                let gaps: &[usize] = if has_stops { &[0, 5, 6, 7] } else { &[0] };
                let gap = gaps.iter().find(|&gap| next + gap == token.position);
                next += 1 + gap.unwrap_or_else(|| panic!("{token:?} in {text:?}"));
            }
            assert_eq!(token.position + 1, next, "{text:?}");
            assert!(
                !token.text.is_empty() && seen.insert((token.position, &token.text)),
                "{text:?}"
            );
            for span in [token.start..token.end, given.offset_from..given.offset_to] {
                assert!(text.get(span).is_some_and(|written| !written.is_empty()), "{text:?}");
            }
        }
        let in_order =
            |a: &Token, b: &Token| a.offset_from <= b.offset_from && a.offset_to <= b.offset_to;
        assert!(streamed.is_sorted_by(in_order), "{text:?}");
    }
}

#[test]
fn no_letter_or_digit_is_dropped() {
    let (mut rng, mut tokenizers) =
        (fastrand::Rng::with_seed(8), EDITIONS.map(LinkyTokenizer::new));
    for round in 0..2000 {
        let tokenizer = &mut tokenizers[round % 2];
        let text = arbitrary_text(&mut rng, 12);
        let tokens: Vec<_> = tokenizer.tokens(&text).collect();
        let is_plain = |c: char| {
            c.is_ascii_alphanumeric()
                || matches!(c, 'ぁ'..='ん' | 'ァ'..='ン' | '一'..='龥' | '가'..='힣')
        };
        for (byte, c) in text.char_indices().filter(|pair| is_plain(pair.1)) {
            assert!(
                tokens.iter().any(|token| (token.start..token.end).contains(&byte)),
                "{c} in {text:?}"
            );
        }
    }
}

#[test]
fn tokens_do_not_depend_on_caches_or_threads() {
    EDITIONS.into_iter().for_each(check_caches_and_threads);
}

fn check_caches_and_threads(edition: Edition) {
    let mut rng = fastrand::Rng::with_seed(9);
    let kanji = |rng: &mut fastrand::Rng| String::from_iter((0..60).map(|_| rng.char('一'..'龥')));
    let texts: Vec<_> = (0..300).map(|_| arbitrary_text(&mut rng, 20) + &kanji(&mut rng)).collect();
    let mut warm = LinkyTokenizer::new(edition);
    let expected: Vec<_> = texts.iter().map(|text| stream(&mut warm, text)).collect();
    let cold = std::thread::scope(|scope| {
        let fresh = || texts.iter().map(|text| stream(&mut warm.clone(), text)).collect::<Vec<_>>();
        scope.spawn(fresh).join().unwrap()
    });
    assert_eq!(cold, expected);
    // A stream that was dropped half-way leaves nothing behind.
    warm.token_stream("関西国際空港へ行く。").advance();
    assert_eq!(stream(&mut warm, &texts[0]), expected[0]);
}
