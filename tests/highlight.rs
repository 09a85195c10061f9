//! Highlights and snippets.
#![cfg(feature = "query")]

mod common;

use common::{Library, arbitrary_text, edition};

edition::test_every_edition!();

fn lit(text: &str, query: &str) -> Vec<String> {
    let ranges = Library::new(&[text]).parse(query).highlights(text);
    ranges.into_iter().map(|range| text[range].to_owned()).collect()
}

#[test]
fn matches_light_up_whole_and_as_written() {
    assert_eq!(lit("関西国際空港と地方の空港", "関西国際空港"), ["関西国際空港"]);
    assert_eq!(lit("関西国際空港と地方の空港", "関西 国際 空港"), ["関西国際空港", "空港"]);
    assert_eq!(lit("友人に手を貸した。", "手を貸す"), ["手を貸し"]);
    assert_eq!(lit("ﾃﾞｼﾞﾀﾙ放送とコカ・コーラ", "でじたる コカコーラ"), ["ﾃﾞｼﾞﾀﾙ", "コカ・コーラ"]);
}

#[test]
fn where_any_word_matches_so_does_each_of_a_compound() {
    let text = "関西国際空港と地方の空港";
    let library = common::Library::new(&[text]);
    let parser = library.parser.clone().match_mode(tantivy_linky::MatchMode::Any);
    let ranges = parser.parse(&library.searcher, "関西国際空港").unwrap().highlights(text);
    assert_eq!(Vec::from_iter(ranges.into_iter().map(|it| &text[it])), ["関西国際空港", "空港"]);
}

#[test]
fn scattered_pieces_particles_and_excluded_words_stay_dark() {
    assert_eq!(lit("赤い花と白い花", "\"白い花\""), ["白い花"]);
    assert_eq!(lit("田中花子と田中太郎", "田中太郎"), ["田中太郎"]);
    assert_eq!(lit("猫の皿と犬の骨", "猫の骨 -犬"), ["猫", "骨"]);
}

#[test]
fn a_snippet_is_cut_between_bunsetsu_around_the_match() {
    let text = "朝は早く起きて公園を走った。昼には駅前の店で<特製>うどんを食べて、午後は図書館で本を読んだ。";
    let query = Library::new(&[text]).parse("うどん");
    let snippet = query.snippet(text, 18);
    assert_eq!(snippet.text, text[snippet.range_byte.clone()]);
    assert!(
        snippet.to_html().contains("&lt;特製&gt;<b>うどん</b>を食べて、"),
        "{}",
        snippet.to_html()
    );
    assert!(
        snippet.text.ends_with(['、', 'は'])
            && snippet.to_ansi().contains("\x1b[1;31mうどん\x1b[0m")
    );
    assert_eq!(query.snippet("朝は早く起きて公園を走った。", 8).text, "朝は早く起きて");
}

#[test]
fn snippets_keep_their_limit_on_any_text() {
    let (mut rng, library) = (fastrand::Rng::with_seed(12), Library::new(&["猫"]));
    for max_chars in (0..400).map(|round| round % 40) {
        let text = arbitrary_text(&mut rng, 20);
        let query = library.parse(&format!("空港 手を貸す 会社 {}", arbitrary_text(&mut rng, 2)));
        let (snippet, ranges) = (query.snippet(&text, max_chars), query.highlights(&text));
        assert!(snippet.text.chars().count() <= max_chars, "{text:?}");
        assert!(ranges.is_sorted_by(|a, b| a.end < b.start), "{text:?}");
        assert_eq!(snippet.to_html().matches("<b>").count(), snippet.highlights.len());
        assert!(
            max_chars == 0 || ranges.is_empty() == snippet.highlights.is_empty(),
            "{text:?} {max_chars}"
        );
    }
}
