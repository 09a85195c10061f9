//! Corrections, their weights, suggestions and caches. tests/data/typos.tsv has the kinds of slip.
#![cfg(feature = "query")]

mod common;

use common::{Library, analyses, arbitrary_text, edition, text_options};
use tantivy::collector::{Count, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::schema::{STRING, Schema};
use tantivy::{Index, Searcher, Term, doc};
use tantivy_linky::{Edition, LinkyQuery, LinkyQueryParser, LinkySpeller, MatchMode};

edition::test_every_edition!();

const WARMING: &str = "地球温暖化の対策を話し合った。";
const SENSOR: &str = "新型のゾルミナセンサーを試した。";
const LIBRARY: &str = "図書館でプログラミングを学ぶ。";
const MODES: [MatchMode; 3] = [MatchMode::All, MatchMode::Auto, MatchMode::Any];

fn parse(library: &Library, mode: MatchMode, typed: &str) -> LinkyQuery {
    library.parser.clone().match_mode(mode).parse(&library.searcher, typed).unwrap()
}

fn suggested(query: &LinkyQuery) -> Vec<&str> {
    query.suggestions().iter().map(|suggestion| suggestion.query.as_str()).collect()
}

#[test]
fn a_suggestion_changes_nothing_but_the_slips() {
    let library = Library::new(&[WARMING, SENSOR, LIBRARY]);
    for (typed, meant) in [
        ("ＡＩ　地球温段化 -ｿﾞﾙﾐｻ \"温段化\"", "ＡＩ　地球温暖化 -ｿﾞﾙﾐｻ \"温段化\""),
        ("text:ゾルミサ OR プログラミグ", "text:ゾルミナ OR プログラミング"),
        ("㍿で地球温段化とプログラミンクを学ぶ", "㍿で地球温暖化とプログラミングを学ぶ"),
        ("ﾌﾟﾛｸﾞﾗﾐﾝｸ", "ﾌﾟﾛｸﾞﾗﾐﾝグ"),
    ] {
        assert_eq!(suggested(&library.parse(typed)).first(), Some(&meant));
        assert!(library.parse(meant).suggestions().is_empty(), "{meant}");
    }
}

#[test]
fn corrections_match_and_light_up_in_both_modes_unless_turned_off() {
    let library = Library::new(&[WARMING, LIBRARY]);
    for mode in [MatchMode::All, MatchMode::Any] {
        let parser = library.parser.clone().match_mode(mode);
        let query = parser.parse(&library.searcher, "プログラミンク").unwrap();
        assert_eq!(library.run(&query), [LIBRARY]);
        let marked = Vec::from_iter(query.highlights(LIBRARY).into_iter().map(|at| &LIBRARY[at]));
        assert_eq!(marked, ["プログラミング"]);
        let query = parser.typos(false).parse(&library.searcher, "プログラミンク").unwrap();
        assert!(library.run(&query).is_empty() && query.suggestions().is_empty());
    }
}

#[test]
fn a_known_word_is_corrected_only_as_far_as_the_other_is_common() {
    const METAL: &str = "金属の疲労を調べる。";
    for (name, tokenizer) in analyses() {
        // The hits in `All`, `Auto` and `Any`.
        for (copies, hits) in [(1, [0, 0, 1]), (100, [0, 100, 100])] {
            let library = Library::with(tokenizer.clone(), &vec![METAL; copies]);
            let queries = MODES.map(|mode| parse(&library, mode, "勤続"));
            let count = |query: &LinkyQuery| library.searcher.search(query, &Count).unwrap();
            assert_eq!(queries.each_ref().map(count), hits, "{name}");
            assert_eq!(
                queries.each_ref().map(suggested),
                [&["金属"][..], &["金属"], &[]],
                "{name}"
            );
        }
    }
}

#[test]
fn a_faint_correction_finds_nothing_and_is_not_suggested() {
    for (name, tokenizer) in analyses() {
        let library =
            Library::with(tokenizer, &["日本相撲協会が発表した。", "東北を旅した。"].repeat(50));
        for (mode, typed) in MODES.into_iter().flat_map(|it| [(it, "頭痛"), (it, "東京")]) {
            let query = parse(&library, mode, typed);
            assert!(
                library.run(&query).is_empty() && query.suggestions().is_empty(),
                "{name}: {typed}"
            );
        }
    }
}

#[test]
fn a_noun_after_a_verb_is_weak_evidence() {
    let library = Library::new(&["ごみを出す形で協力する。"]);
    let query = library.parse("ごみの出し方");
    assert!(library.run(&query).is_empty());
    assert!(query.suggestions().iter().all(|it| it.probability < 0.1));
}

#[test]
fn a_likely_slip_in_the_reading_outweighs_an_arbitrary_one() {
    let library = Library::new(&["全体を見る。", "選択する。"].repeat(30));
    assert_eq!(suggested(&library.parse("船体")), ["全体", "選択"]);
}

#[test]
fn a_particle_that_opens_a_keyword_is_part_of_it() {
    let library = Library::new(&["リソースを解放する。", "ソースをかける。"]);
    assert_eq!(suggested(&library.parse("りソース")), ["リソース"]);
}

#[test]
fn the_speller_serves_queries_that_the_parser_does_not_build() {
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer.clone(), &[WARMING, "金属の疲労を調べる。"]);
        let speller = LinkySpeller::new(&library.index, &tokenizer, &[library.field]).unwrap();
        let suggest = |text| speller.suggest(&library.searcher, text).unwrap();
        let expand = |text| library.run(&speller.expand(&library.searcher, text).unwrap());
        assert_eq!(suggest("-地球温段化 OR")[0].query, "-地球温暖化 OR", "{name}");
        assert_eq!([expand("地球温段化"), expand("地球温暖化")], [[WARMING]; 2], "{name}");
        assert!(
            suggest("地球温暖化").is_empty() && suggest("").is_empty() && expand("。").is_empty()
        );
        assert!(!suggest("勤続").is_empty() && expand("勤続").is_empty());
    }
}

#[test]
fn katakana_that_documents_spell_with_verbs_and_particles_is_still_corrected() {
    let library = Library::new(&["タベルナで食事をした。", "何をたべるか。"]);
    assert_eq!(suggested(&library.parse("タベルカ")), ["タベルナ"]);
}

#[test]
fn excluded_and_unfinished_words_are_not_respelled() {
    let library = Library::new(&[LIBRARY]);
    assert_eq!(library.search("図書館 -プログラミンク"), [LIBRARY]);
    let query =
        library.parser.clone().prefix(true).parse(&library.searcher, "プログラミン").unwrap();
    assert_eq!(library.run(&query), [LIBRARY]);
    assert!(query.suggestions().is_empty());
}

#[test]
fn what_a_document_has_as_typed_is_never_respelled() {
    let typed = "ゾルミサと地球温段化について。";
    let library = Library::new(&[SENSOR, SENSOR, SENSOR, WARMING, WARMING, typed]);
    assert_eq!(library.search("ゾルミサ"), [typed]);
    assert_eq!(library.search("地球温段化"), [typed]);
}

#[test]
fn every_neighbour_enters_by_its_probability() {
    let (common, rare) = ("ゾルミナを見た。", "ゾルミホを見た。");
    let library = Library::new(&[rare, common, common, common, common]);
    let query = library.parse("ゾルミサ");
    assert_eq!(suggested(&query), ["ゾルミナ", "ゾルミホ"]);
    let [first, second] = [0, 1].map(|i| query.suggestions()[i].probability);
    assert!(first > 3.0 * second && first + second <= 1.0, "{first} {second}");
    // The second guess is only suggested, unless any word may match.
    assert_eq!(library.run(&query), [common; 4]);
    let parser = library.parser.clone().match_mode(MatchMode::Any);
    let query = parser.parse(&library.searcher, "ゾルミサ").unwrap();
    let weight = |text: &str| query.terms().iter().find(|term| term.text == text).unwrap().weight;
    assert!(1.0 > weight("ゾルミナ") && weight("ゾルミナ") > weight("ゾルミホ"));
    assert_eq!(library.run(&query).len(), 5);
}

#[test]
fn a_rare_correction_has_the_idf_of_the_word_it_replaces() {
    // The score of the document that has only the corrected word, for each unit of its weight.
    let score = |other: &str| {
        let library = Library::new(&["コード", "ソースコード", other, other, other]);
        let parser = library.parser.clone().match_mode(MatchMode::Any);
        let query = parser.parse(&library.searcher, "ソースコート").unwrap();
        let weight = query.terms().iter().find(|term| term.text == "コード").unwrap().weight;
        let hits =
            library.searcher.search(&query, &TopDocs::with_limit(5).order_by_score()).unwrap();
        hits.iter().find(|(_, address)| address.doc_id == 0).unwrap().0 / weight
    };
    let (shared, own) = (score("コート"), score("上着"));
    assert!(shared < 0.95 * own, "{shared} {own}");
}

#[test]
fn the_other_keywords_choose_between_neighbours() {
    let library = Library::new(&["ゾルミナは火山の名だ。", "ゾルミホは楽器の名だ。"]);
    assert_eq!(suggested(&library.parse("ゾルミサ 火山"))[0], "ゾルミナ 火山");
    assert_eq!(suggested(&library.parse("ゾルミサ 楽器"))[0], "ゾルミホ 楽器");
}

#[test]
fn the_other_keywords_choose_among_more_neighbours_than_are_weighed() {
    let mut texts = Vec::from_iter(('ガ'..='モ').map(|last| format!("ゾルミ{last}を見た。")));
    texts.extend(texts.clone());
    texts.push("ゾルミルは火山の名だ。".to_owned());
    let library = Library::new(&Vec::from_iter(texts.iter().map(String::as_str)));
    assert_eq!(suggested(&library.parse("ゾルミヨ 火山"))[0], "ゾルミル 火山");
}

#[test]
fn expansions_are_bounded() {
    let texts = Vec::from_iter(('ガ'..='モ').map(|last| format!("ゾルミ{last}")));
    let library = Library::new(&Vec::from_iter(texts.iter().map(String::as_str)));
    let any = library.parser.clone().match_mode(MatchMode::Any);
    assert_eq!(library.run(&any.parse(&library.searcher, "ゾルミヨ").unwrap()).len(), 8);
    assert_eq!(library.parse(&"ゾルミヨ ".repeat(500)).suggestions().len(), 5);
}

#[test]
fn a_wrong_first_character_is_found_the_same_by_walk_and_by_table() {
    let library = Library::new(&[WARMING, SENSOR, LIBRARY, "鮭料理を作る。"]);
    for typed in ["池球温暖化", "ヅルミナ", "ログラミング", "繊料理 作る", "カルミナセンサー"]
    {
        let fresh = library.parser.clone().typos(false).typos(true);
        let walked = fresh.parse(&library.searcher, typed).unwrap();
        ["メルミナ", "レルミナ", "モルミナ"].iter().for_each(|other| drop(library.parse(other)));
        // A known failure: only edition 1 has a token for 鮭料理, and the others suggest nothing.
        let fails = edition::under_test() > Edition::V1 && typed.starts_with("繊料理");
        assert_eq!(walked.suggestions().is_empty(), fails, "{typed}");
        assert_eq!(library.parse(typed).suggestions(), walked.suggestions());
    }
}

#[test]
fn corrections_follow_the_index_and_the_field() {
    let mut schema = Schema::builder();
    let id = schema.add_text_field("id", STRING);
    let [text, title] =
        ["text", "title"].map(|name| schema.add_text_field(name, text_options("ja")));
    let (index, tokenizer) = (Index::create_in_ram(schema.build()), edition::tokenizer());
    index.tokenizers().register("ja", tokenizer.clone());
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[text, title]).unwrap();
    let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
    writer.set_merge_policy(Box::new(NoMergePolicy));
    let mut commit = |added: &[&str], deleted: &str| {
        for &word in added {
            writer.add_document(doc!(id => word, text => word)).unwrap();
        }
        writer.delete_term(Term::from_field_text(id, deleted));
        writer.commit().unwrap();
        index.reader().unwrap().searcher()
    };
    let meant =
        |searcher: &Searcher, query| suggested(&parser.parse(searcher, query).unwrap()).join(" ");
    assert_eq!(meant(&commit(&[], ""), "ゾルミサ"), "");
    let first = commit(&["ゾルミナ", "火山"], "");
    assert_eq!(meant(&first, "ゾルミサ"), "ゾルミナ");
    assert_eq!(meant(&first, "title:ゾルミサ"), "");
    assert_eq!(meant(&commit(&["ゾルミサ", "ゾルミホ"], ""), "ゾルミサ"), "");
    assert_eq!(meant(&commit(&[], "ゾルミサ"), "ゾルミサ").split(' ').count(), 2);
    assert_eq!(meant(&commit(&[], "ゾルミナ"), "ゾルミサ"), "ゾルミホ");
    assert_eq!(meant(&first, "ゾルミサ"), "ゾルミナ");
}

#[test]
fn a_user_word_is_a_correction_and_is_not_corrected() {
    let tokenizer = edition::builder().user_word("凛桜堂").user_word("ゾルミサ").build().unwrap();
    let library = Library::with(tokenizer, &["凛桜堂で菓子を買う。", SENSOR]);
    assert_eq!(suggested(&library.parse("凛楼堂")), ["凛桜堂"]);
    assert!(library.search("ゾルミサ").is_empty());
}

#[test]
fn respelling_never_fails_and_never_loses_a_match() {
    let mut rng = fastrand::Rng::with_seed(5);
    let texts = Vec::from_iter((0..40).map(|_| arbitrary_text(&mut rng, 6) + SENSOR + WARMING));
    let library = Library::new(&Vec::from_iter(texts.iter().map(String::as_str)));
    let (off, mut corrected) = (library.parser.clone().typos(false), 0);
    for _ in 0..400 {
        let text = Vec::from_iter(texts[rng.usize(..texts.len())].chars());
        let mut query = Vec::from_iter(
            text.iter().copied().skip(rng.usize(..text.len())).take(rng.usize(2..40)),
        );
        let at = rng.usize(..query.len());
        query.splice(
            at..at + rng.usize(..2),
            rng.choice(&text).copied().filter(|_| rng.u8(..4) > 0),
        );
        let query = String::from_iter(query);
        let on = library.parse(&query);
        let count = |query: &LinkyQuery| library.searcher.search(query, &Count).unwrap();
        assert!(count(&on) >= count(&off.parse(&library.searcher, &query).unwrap()), "{query}");
        assert!(on.suggestions().iter().map(|s| s.probability).sum::<f32>() < 1.001, "{query}");
        corrected += usize::from(!on.suggestions().is_empty());
    }
    assert!(corrected > 20, "{corrected}");
}
