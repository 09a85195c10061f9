//! Long input: nothing is lost, and no token grows with it.

use tantivy_linky::LinkyTokenizer;

/// tantivy drops longer tokens.
const MAX_TOKEN_BYTES: usize = 65_530;

#[test]
fn runs_of_one_character_are_indexed_whole_in_short_tokens() {
    let mut tokenizer = LinkyTokenizer::builder().user_word("あ".repeat(40)).build().unwrap();
    for unit in ["あ", "ア", "1", "一", "a", "漢", "𩸽", "😀", "㍿", "ｶﾞ", "한", "東京都に住む猫"]
    {
        let text = unit.repeat(70_000 / unit.len());
        let mut covered_to = 0;
        for token in tokenizer.tokens(&text) {
            assert!(token.text.len() <= MAX_TOKEN_BYTES, "{unit}");
            assert!(token.start <= covered_to, "{unit}: bytes from {covered_to} are lost");
            covered_to = covered_to.max(token.end);
        }
        assert_eq!(covered_to, text.len(), "{unit}");
    }
}

#[test]
fn words_around_a_run_of_marks_or_spaces_are_kept() {
    let mut tokenizer = LinkyTokenizer::morphemes();
    for unit in ["\u{301}", "\u{3099}", "\u{200D}", "\u{FE0F}", "ー", " ", "。", "\0"] {
        let tokens: Vec<_> = tokenizer.tokens(&format!("猫 e{} 犬", unit.repeat(30_000))).collect();
        assert_eq!([&tokens[0].text, &tokens[tokens.len() - 1].text], ["猫", "犬"], "{unit:?}");
        assert!(tokens.iter().all(|token| token.text.len() <= MAX_TOKEN_BYTES), "{unit:?}");
    }
}

#[test]
fn a_user_word_is_found_wherever_a_long_sentence_is_cut() {
    let word = "株式会社ぽよるん国際海洋開発研究所東日本支社第二営業部";
    let mut tokenizer = LinkyTokenizer::builder().user_word(word).build().unwrap();
    for before in (960..1030).step_by(6) {
        let text = format!("{}{word}{}", "猫と".repeat(before / 2), "と犬".repeat(30));
        assert!(tokenizer.tokens(&text).any(|token| token.text == word), "{before}");
    }
}
