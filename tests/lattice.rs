//! What holds because matching, ranking and highlighting read one lattice. The texts are
//! model-written.
#![cfg(feature = "query")]

mod common;

use std::collections::BTreeSet;
use std::time::Duration;

use common::{Library, analyses, edition};
use tantivy::collector::{Count, TopDocs};
use tantivy::query::BoostQuery;
use tantivy::{DocAddress, TantivyError};
use tantivy_linky::{Edition, Error, LinkyQuery, LinkyTokenizer, MatchMode};

edition::test_every_edition!();

const MODES: [MatchMode; 3] = [MatchMode::All, MatchMode::Any, MatchMode::Auto];

fn parse(library: &Library, mode: MatchMode, query: &str) -> LinkyQuery {
    library.parser.clone().match_mode(mode).parse(&library.searcher, query).unwrap()
}

fn scores(library: &Library, query: &dyn tantivy::query::Query) -> Vec<(f32, DocAddress)> {
    library.searcher.search(query, &TopDocs::with_limit(1000).order_by_score()).unwrap()
}

fn with_synonyms(rules: &str, texts: &[&str]) -> [Library; 2] {
    [Edition::V1, Edition::V2].map(|edition| {
        let builder = LinkyTokenizer::builder().edition(edition).synonym_bytes(rules);
        Library::with(builder.build().unwrap(), texts)
    })
}

#[test]
fn a_typed_word_scores_by_its_best_edge() {
    let fruit = ["林檎と蜜柑と葡萄を買った。", "野菜と果物と鮮魚を買った。"];
    for library in with_synonyms("果物 => 果物, 林檎, 蜜柑, 葡萄", &fruit) {
        for mode in MODES {
            assert_eq!(library.run(&parse(&library, mode, "果物")), [fruit[1], fruit[0]]);
        }
    }
    let texts = ["機械と機会と器械。", "道具ときかいと材料。"];
    let library = Library::new(&texts);
    for mode in MODES {
        assert_eq!(library.run(&parse(&library, mode, "きかい")), [texts[1], texts[0]]);
    }
}

#[test]
fn whatever_matches_also_scores() {
    let texts = [
        "長い会議を何度も重ねた末に、令和6年4月1日に始めると決めた。",
        "令和6年4月1日に始める。",
        "雨だ。",
    ];
    let library = Library::new(&texts);
    for mode in MODES {
        let found = scores(&library, &parse(&library, mode, "2024/04/01"));
        assert_eq!(Vec::from_iter(found.iter().map(|it| it.1.doc_id)), [1, 0], "{mode:?}");
        assert!(found[0].0 > found[1].0 && found[1].0 > 0.1, "{found:?}");
    }
}

#[test]
fn a_synonym_has_its_other_segmentations() {
    let texts = ["キシロカイン点眼液を使う。"];
    for library in with_synonyms("目薬 => 点眼液", &texts) {
        for (mode, query) in MODES.into_iter().flat_map(|it| [(it, "点眼液"), (it, "目薬")]) {
            assert_eq!(library.run(&parse(&library, mode, query)), texts, "{query} in {mode:?}");
        }
    }
}

#[test]
fn any_finds_all_that_all_finds_and_every_hit_has_a_score_and_a_highlight() {
    let tables = [
        include_str!("data/search.tsv"),
        include_str!("data/written.tsv"),
        include_str!("data/precision.tsv"),
    ];
    let rows = Vec::from_iter(
        tables.iter().flat_map(|it| it.lines().skip(1)).map(|it| Vec::from_iter(it.split('\t'))),
    );
    let library = Library::new(&Vec::from_iter(rows.iter().map(|row| row[1])));
    let (mut rng, mut hits) = (fastrand::Rng::with_seed(21), 0);
    for _ in 0..300 {
        // A query of the tables, or any stretch of a text.
        let row = &rows[rng.usize(..rows.len())];
        let stretch = row[1].chars().skip(rng.usize(..8)).take(rng.usize(2..14));
        let typed = if rng.bool() { row[2].to_owned() } else { stretch.collect() };
        let [all, any] = [MatchMode::All, MatchMode::Any].map(|mode| {
            let query = library.parser.clone().match_mode(mode).plain(true);
            let query = query.parse(&library.searcher, &typed).unwrap();
            let found = scores(&library, &query);
            for &(score, address) in found.iter().rev().take(3) {
                let text = &library.texts[address.doc_id as usize];
                assert!(score > 0.0 && !query.highlights(text).is_empty(), "{text}\n{query}");
            }
            BTreeSet::from_iter(found.into_iter().map(|it| it.1))
        });
        assert!(all.is_subset(&any), "{typed}");
        hits += all.len();
    }
    assert!(hits > 200, "{hits}");
}

#[test]
fn the_edges_of_some_queries_are_as_recorded() {
    let texts = ["東京の機械工場。", "地球温暖化の料金。"];
    let library = Library::with(LinkyTokenizer::new(Edition::V2), &texts);
    let queries = [
        (MatchMode::All, "関西国際空港 \"手を貸す\" -燃えない"),
        (MatchMode::All, "きかい スマートフォン 高速道路"),
        (MatchMode::All, "2024/04/01 待つ"),
        (MatchMode::Auto, "地球温段化 台風"),
        (MatchMode::Any, "保育園の費用はいくらですか"),
    ];
    let show = |(mode, typed)| format!("# {typed} in {mode:?}\n{}", parse(&library, mode, typed));
    let (shown, path) = (queries.map(show).join("\n"), "tests/data/edges.txt");
    if std::env::var_os("LINKY_RECORD_EDGES").is_some() {
        std::fs::write(path, &shown).unwrap();
    }
    assert_eq!(shown, std::fs::read_to_string(path).unwrap(), "LINKY_RECORD_EDGES=1 records them");
}

#[test]
fn a_boost_multiplies_the_scores_of_its_words_or_of_the_query() {
    let library = Library::new(&["犬がいる。", "窓がある。", "x^2の値。"]);
    let of = |typed| scores(&library, &parse(&library, MatchMode::Any, typed));
    let [plain, boosted] = ["犬 窓", "犬 窓^3"].map(of);
    assert_eq!([plain[0].1.doc_id, boosted[0].1.doc_id], [0, 1]);
    assert!((boosted[0].0 - 3.0 * plain[1].0).abs() < 1e-4 && boosted[1] == plain[0]);
    assert_eq!(library.search("x^2"), ["x^2の値。"]);
    for mode in MODES {
        let query = parse(&library, mode, "犬 いる");
        let negated = scores(&library, &BoostQuery::new(Box::new(query.clone()), -1.0));
        let back = negated.iter().rev().map(|&(score, address)| (-score, address));
        assert_eq!(Vec::from_iter(back), scores(&library, &query), "{mode:?}");
    }
}

#[test]
fn as_typed_guesses_nothing_and_plain_has_no_operators() {
    let library = Library::new(&["東京の地球温暖化とスマホ。", "犬 OR 猫 -鳥"]);
    let count = |parser: &tantivy_linky::LinkyQueryParser, typed| {
        library.run(&parser.parse(&library.searcher, typed).unwrap()).len()
    };
    let (as_typed, plain) =
        (library.parser.clone().as_typed(true), library.parser.clone().plain(true));
    for typed in ["toukyou", "スマートフォン", "地球温段化"] {
        assert_eq!([count(&library.parser, typed), count(&as_typed, typed)], [1, 0], "{typed}");
    }
    assert_eq!(count(&as_typed, "ｽﾏﾎ"), 1);
    for (typed, hits) in [("犬 -鳥", [0, 1]), ("東京 OR 犬", [2, 0]), ("\"猫 犬\"", [0, 1])]
    {
        assert_eq!([count(&library.parser, typed), count(&plain, typed)], hits, "{typed}");
    }
}

#[test]
fn past_its_time_limit_a_search_is_an_error_and_never_a_part_of_the_hits() {
    let library = Library::new(&["猫がいる。"; 300]);
    let parse = |limit| library.parser.clone().timeout(limit).parse(&library.searcher, "猫 -犬");
    assert!(matches!(parse(Duration::ZERO), Err(Error::Timeout { limit: Duration::ZERO, .. })));
    assert_eq!(library.searcher.search(&parse(Duration::MAX).unwrap(), &Count).unwrap(), 300);

    // The time runs out while the first hit is collected.
    let limit = Duration::from_millis(50);
    let query = std::iter::repeat_with(|| parse(limit)).find_map(Result::ok).unwrap();
    let scoring = tantivy::query::EnableScoring::enabled_from_searcher(&library.searcher);
    let (weight, mut seen) = (tantivy::query::Query::weight(&query, scoring).unwrap(), 0);
    let ended = weight.for_each(library.searcher.segment_reader(0), &mut |_, _| {
        std::thread::sleep(if seen == 0 { limit } else { Duration::ZERO });
        seen += 1;
    });
    assert!(
        matches!(ended, Err(TantivyError::IoError(it)) if it.kind() == std::io::ErrorKind::TimedOut)
    );
    assert!(seen < 300, "{seen}");
}

#[test]
fn why_adds_a_score_up_or_names_what_a_document_lacks() {
    let texts =
        ["京都の大学でスマホを使う。", "東京都の大学。", "大学の友人と京都へ行く。スマホは禁止。"];
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &texts);
        let why = |typed, doc| library.parse(typed).why(&library.searcher, DocAddress::new(0, doc));
        let hit = why("京都 スマートフォン", 0).unwrap();
        assert_eq!(hit.score, Some(scores(&library, &library.parse("京都 スマートフォン"))[0].0));
        let shown = hit.to_string();
        let parts =
            shown.lines().skip(1).map(|it| it.split_whitespace().next().unwrap().parse::<f32>());
        assert!(
            (parts.sum::<Result<f32, _>>().unwrap() - hit.score.unwrap()).abs() < 0.01,
            "{shown}"
        );
        assert!(shown.contains("スマホ for スマートフォン (synonym)"), "{name}: {shown}");
        for (typed, doc, missing, reason) in [
            (
                "京都 大学",
                1,
                &["京都"][..],
                "it lacks 京都: there its text is cut as 東京|都|の|大学",
            ),
            ("京都大学", 2, &["京都大学"], "it lacks 京都大学: the words stand apart"),
            ("大学 スマホ", 1, &["スマホ"], "it lacks スマホ"),
            ("大学 -禁止", 2, &[], "it has 禁止, which is excluded"),
        ] {
            let miss = why(typed, doc).unwrap();
            assert_eq!(miss.to_string(), format!("does not match\n  {reason}\n"), "{name}");
            assert!(miss.score.is_none() && miss.missing_words == missing, "{name}: {miss:?}");
        }
        assert!(matches!(why("大学", 3), Err(Error::Invalid(_))));
    }
}

#[test]
fn a_long_query_is_held_to_its_last_word() {
    let digits = |count| Vec::from_iter((0..count).map(|i: usize| (i % 7).to_string())).join("-");
    let texts = [digits(399), digits(400), digits(3)];
    let library = Library::new(&texts.each_ref().map(String::as_str));
    assert_eq!(library.search(&texts[1]), [&texts[1]]);
    assert_eq!(library.search(&format!("{} 猫", texts[0])), [""; 0]);
}

#[test]
fn an_optional_piece_may_be_joined_to_a_required_one() {
    let texts = ["京都の紅葉", "奈良の鹿", "大阪の城"];
    let library = Library::new(&texts);
    let found = library.run(&parse(
        &library,
        MatchMode::Auto,
        "\"奈良\" OR 京都の紅葉はいつですか OR 大阪",
    ));
    assert_eq!(BTreeSet::from_iter(found), BTreeSet::from([texts[1], texts[2]]));
}
