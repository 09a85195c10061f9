//! Text is found as it is really written. The rows are model-written, one file to an index.
#![cfg(feature = "query")]

mod common;

use common::cases::check_on;
use common::{Library, arbitrary_text};
use tantivy::query::QueryParser;
use tantivy::snippet::SnippetGenerator;
use tantivy_linky::{Edition, LinkyTokenizer, MatchMode, TokenKind};

const ROWS: &str = include_str!("data/written.tsv");
const MORE_ROWS: &str = include_str!("data/more-written.tsv");

/// The analyses that mend text.
const MENDING: &[&str] = &["edition 2", "edition 3"];

fn library(texts: &[&str]) -> Library {
    Library::with(LinkyTokenizer::new(Edition::V3), texts)
}

#[test]
fn faults_reported_of_other_search_tools() {
    // Its spelling cannot tell 降りました from rain, so edition 3 indexes both verbs.
    check_on(MENDING, ROWS, &[("降る", &["edition 3"])]);
}

#[test]
fn more_of_each_kind() {
    check_on(MENDING, MORE_ROWS, &[]);
}

#[test]
fn what_the_query_does_serves_edition_1_too() {
    let kinds = [
        "kind",
        "honorific",
        "digits",
        "address",
        "date",
        "article",
        "part",
        "english",
        "loanword",
    ];
    let rows =
        ROWS.lines().filter(|row| kinds.iter().any(|it| row.starts_with(&format!("{it}\t"))));
    let rows = Vec::from_iter(rows);
    assert!(rows.len() > kinds.len());
    check_on(&["edition 1"], &rows.join("\n"), &[]);
}

#[test]
fn what_was_typed_ranks_first_in_every_mode() {
    for (query, typed, looser) in [
        ("肉", "昨日の夜は肉を食べた。", "豚肉と牛肉と鶏肉だ。"),
        ("cache", "ここでcacheを使う。", "cachingとcachesだ。"),
        ("支払う", "明日これを支払う。", "支払いは明日だ。"),
        ("2024年", "それは2024年だった。", "令和6年だった。"),
        ("0312345678", "電話は0312345678だ。", "電話は03-1234-5678だ。"),
        ("お弁当", "今日はお弁当を作る。", "弁当を作る。"),
        ("10:30", "開始は10:30からだ。", "開始は10時30分だ。"),
    ] {
        let library = library(&[looser, typed, "関係のない文。"]);
        for mode in [MatchMode::All, MatchMode::Any, MatchMode::Auto] {
            let parsed = library.parser.clone().match_mode(mode).parse(&library.searcher, query);
            assert_eq!(library.run(&parsed.unwrap()), [typed, looser], "{query} {mode:?}");
        }
    }
}

#[test]
fn quotations_and_exclusions_take_no_looser_form() {
    let library = library(&["豚肉を焼く。", "令和6年に焼く。"]);
    assert!(library.search("\"肉\"").is_empty() && library.search("\"2024年\"").is_empty());
    assert_eq!(library.search("焼く -肉").len(), 2);
}

#[test]
fn a_highlight_covers_the_original_characters() {
    for (text, query, lit) in [
        ("来年度の予\n算は", "予算", "予\n算"),
        ("これは 議　事　録 だ", "議事録", "議　事　録"),
        ("来年の予算\nは多い", "予算", "予算"),
        ("番号は03-1234-5678です", "0312345678", "03-1234-5678"),
        ("令和6年4月1日に", "2024/4/1", "令和6年4月1日"),
        ("下人は羅生《らしょう》門の下", "羅生門", "羅生《らしょう》門"),
        ("湿度は50%だ", "50パーセント", "50%"),
    ] {
        let ranges = library(&[text]).parse(query).highlights(text);
        assert_eq!(Vec::from_iter(ranges.into_iter().map(|range| &text[range])), [lit]);
    }
}

#[test]
fn ruby_stays_findable() {
    let library = library(&["下人は羅生《らしょう》門にいた。", "交響曲《ジュピター》を聴く。"]);
    assert_eq!(["らしょう", "ジュピター"].map(|query| library.search(query).len()), [1, 1]);
}

#[test]
fn any_string_parses_and_a_quoted_document_finds_itself() {
    let mut rng = fastrand::Rng::with_seed(13);
    let parts = Vec::from_iter("0|1|04|12|31|2024|99999999999999999999|20240401|一|十分|元|年|月|日|時|分の|半|丁目|番|号|第|条|令和|R|午後|-|/|:|.|$|円|Ⅱ|x|お|さん|a|tests|Ab| ".split('|'));
    let mut texts = Vec::from_iter((0..200).map(|i| arbitrary_text(&mut rng, 1 + i % 12)));
    texts.extend(
        (0..1500).map(|i| String::from_iter((0..=i % 8).map(|_| parts[rng.usize(..parts.len())]))),
    );
    let library = library(&Vec::from_iter(texts.iter().map(String::as_str)));
    let (any, mut tokenizer) =
        (library.parser.clone().match_mode(MatchMode::Any), LinkyTokenizer::new(Edition::V3));
    let finds = |query: &dyn tantivy::query::Query, id: usize| {
        let found = library.searcher.search(query, &tantivy::collector::DocSetCollector).unwrap();
        found.iter().any(|address| address.doc_id as usize == id)
    };
    for (id, text) in texts.iter().enumerate() {
        for query in [library.parse(text), any.parse(&library.searcher, text).unwrap()] {
            finds(&query, id);
            assert!(query.highlights(text).into_iter().all(|range| text.get(range).is_some()));
        }
        if !text.contains(['"', '”']) && tokenizer.tokens(text).next().is_some() {
            assert!(finds(&library.parse(&format!("\"{text}\"")), id), "{text:?}");
        }
    }
}

/// The tokens inside words must cost no match: whatever has the same morphemes alone is found.
#[test]
fn the_stock_parser_finds_words_cut_from_mended_text_and_its_snippets_hold() {
    let rows = common::cases::rows(ROWS);
    let texts = Vec::from_iter(rows.iter().map(|row| &*row[1]));
    let mut tokenizer =
        LinkyTokenizer::builder().edition(Edition::V3).names(false).build().unwrap();
    let library = Library::with(tokenizer.clone(), &texts);
    let parser = QueryParser::for_index(&library.index, vec![library.field]);
    let mut words = |text: &str| {
        Vec::from_iter(tokenizer.tokens(text).filter(|it| it.kind == TokenKind::Morpheme))
    };
    let (mut tried, mut lost) = (0, Vec::new());
    for text in texts {
        let all = words(text);
        for run in (1..=3).flat_map(|len| all.windows(len)) {
            let cut = &text[run[0].start..run[run.len() - 1].end];
            if words(cut).iter().map(|it| &it.text).eq(run.iter().map(|it| &it.text)) {
                let query = parser.parse_query(&format!("\"{cut}\"")).unwrap();
                tried += 1;
                if !library.run(&query).contains(&text) {
                    lost.push(cut);
                } else if run.len() == 1 {
                    let mut snippets =
                        SnippetGenerator::create(&library.searcher, &query, library.field).unwrap();
                    snippets.set_max_num_chars(1 + tried % 40);
                    assert!(snippets.snippet(text).to_html().contains("<b>"), "{cut} in {text}");
                }
            }
        }
    }
    assert!(tried > 2000, "{tried}");
    // Whether a line was wrapped depends on all of it, which a query for its end lacks.
    assert_eq!(lost, ["の方針\n金額"]);
}
