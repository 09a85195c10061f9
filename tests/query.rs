//! The query parser: matching, ranking and fields.
#![cfg(feature = "query")]

mod common;

use common::{Library, arbitrary_text, edition, text_options};
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{BooleanQuery, Query, QueryParser, TermQuery};
use tantivy::schema::{INDEXED, IndexRecordOption, STRING, Schema, TextFieldIndexing, TextOptions};
use tantivy::{Index, Term, doc};
use tantivy_linky::{Error, LinkyQueryParser, MatchMode};

edition::test_every_edition!();

fn any(mut library: Library) -> Library {
    library.parser = library.parser.match_mode(MatchMode::Any);
    library
}

#[test]
fn the_exact_compound_locution_or_name_ranks_first() {
    for (query, scattered, exact) in [
        (
            "関西国際空港",
            "関西の空港は国際線が多い。",
            "先週は関西国際空港まで友人を迎えに行った。",
        ),
        ("手を貸す", "手を洗い、本を貸す。", "引っ越しで困っている友人に手を貸した。"),
        ("海外派遣", "派遣の仕事で海外へ。", "政府は来年の海外派遣を見送ると発表した。"),
    ] {
        let texts = [scattered, exact, "今日は晴れ。"];
        // The words of a locution may stand apart, and those of a compound may not.
        let hits = if query.contains('を') { 2 } else { 1 };
        assert_eq!(Library::new(&texts).search(query), [exact, scattered][..hits]);
        assert_eq!(any(Library::new(&texts)).search(query), [exact, scattered]);
    }
}

#[test]
fn any_ranks_the_answer_to_a_question_first() {
    let library = any(Library::new(&[
        "琵琶湖は滋賀県にある。",
        "富士山は日本で最も高い山だ。",
        "日本の首都は東京だ。",
    ]));
    assert_eq!(
        library.search("日本で一番高い山は何ですか？"),
        [&library.texts[1], &library.texts[2]]
    );
    assert_eq!(library.search("日本 -東京"), [&library.texts[1]]);
    assert_eq!(library.search("\"高い日本\" 琵琶湖"), [&library.texts[0]]);
}

#[test]
fn the_spelling_as_typed_ranks_first() {
    let library = Library::new(&["ぞるみなを買う。", "ゾルミナを買う。", "ゾルミナを売る。"]);
    assert_eq!(library.search("ゾルミナ 買う"), ["ゾルミナを買う。", "ぞるみなを買う。"]);
}

#[test]
fn a_noun_does_not_find_the_words_that_spell_it_by_accident() {
    let library = Library::new(&["家に居る間は静かだ。", "居間で休む。", "若い人が来た。"]);
    assert_eq!(library.search("居間"), ["居間で休む。"]);
    assert!(library.search("若人").is_empty());
}

#[test]
fn function_words_alone_still_search() {
    let library = Library::new(&["駅から歩く。", "駅まで歩く。"]);
    assert_eq!(library.search("から"), ["駅から歩く。"]);
    assert_eq!(library.search("駅 から").len(), 2);
    assert_eq!(library.search("-\"から\""), ["駅まで歩く。"]);
    assert!(library.search(" 。\"\" -").is_empty());
}

#[test]
fn prefix_mode_completes_the_last_word() {
    let mut library = Library::new(&[
        "関西国際空港へ行く。",
        "プログラミングを学ぶ。",
        "うどんを食べる。",
        "東京の空。",
    ]);
    assert!(library.search("プログ").is_empty());
    library.parser = library.parser.clone().prefix(true);
    for (typed, i) in [
        ("関西国", 0),
        ("関西国際空", 0),
        ("プログ", 1),
        ("ぷろぐ", 1),
        ("学ぶ プ", 1),
        ("うど", 2),
        ("とうき", 3),
    ] {
        assert_eq!(library.search(typed), [&library.texts[i]], "{typed}");
    }
    assert!(library.search("プログ ").is_empty());
}

#[test]
fn searches_several_fields_with_boosts_filters_and_their_own_tokenizers() {
    let mut schema = Schema::builder();
    let [title, body] =
        ["title", "body"].map(|name| schema.add_text_field(name, text_options("ja")));
    let english = schema.add_text_field("english", text_options("en_stem"));
    let (tag, year) = (schema.add_text_field("tag", STRING), schema.add_u64_field("year", INDEXED));
    let (index, tokenizer) = (Index::create_in_ram(schema.build()), edition::tokenizer());
    index.tokenizers().register("ja", tokenizer.clone());
    let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
    writer
        .add_document(doc!(title => "京都", body => "紅葉を見る", tag => "A-1", year => 2020u64))
        .unwrap();
    writer.commit().unwrap();
    writer.add_document(doc!(title => "紅葉", body => "京都", body => "大学", english => "running leaves", year => 2021u64)).unwrap();
    writer.commit().unwrap();
    let searcher = index.reader().unwrap().searcher();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[title, body, english]).unwrap();
    let titles = |query: &dyn Query| {
        let top = searcher.search(query, &TopDocs::with_limit(5).order_by_score()).unwrap();
        let title_of = |address| {
            let document: tantivy::TantivyDocument = searcher.doc(address).unwrap();
            tantivy::schema::Value::as_str(&document.get_first(title).unwrap()).unwrap().to_owned()
        };
        top.into_iter().map(|hit| title_of(hit.1)).collect::<Vec<_>>()
    };
    let search =
        |parser: &LinkyQueryParser, query| titles(&parser.parse(&searcher, query).unwrap());

    assert_eq!(search(&parser, "京都の紅葉").len(), 2);
    assert_eq!(search(&parser.clone().boost(title, 5.0), "京都"), ["京都", "紅葉"]);
    assert_eq!(search(&parser.clone().boost(body, 5.0), "京都"), ["紅葉", "京都"]);
    assert_eq!(search(&parser, "title:紅葉"), ["紅葉"]);
    assert_eq!(search(&parser, "runs 京都"), ["紅葉"]);
    assert_eq!(search(&parser, "tag:A-1"), ["京都"]);
    assert!(search(&parser, "\"京都大学\"").is_empty(), "a phrase crossed two values");
    assert!(search(&parser, "\"京都を\"").is_empty(), "a phrase crossed two fields");
    let filter = TermQuery::new(Term::from_field_u64(year, 2021), IndexRecordOption::Basic);
    let both = BooleanQuery::intersection(vec![
        Box::new(parser.parse(&searcher, "京都").unwrap()),
        Box::new(filter),
    ]);
    assert_eq!(titles(&both), ["紅葉"]);
}

#[test]
fn an_unusable_field_or_an_overlong_query_is_a_clear_error() {
    let mut schema = Schema::builder();
    let indexing = TextFieldIndexing::default().set_tokenizer("ja");
    let flat = schema.add_text_field("flat", TextOptions::default().set_indexing_options(indexing));
    let (index, tokenizer) = (Index::create_in_ram(schema.build()), edition::tokenizer());
    let error = || LinkyQueryParser::new(&index, &tokenizer, &[flat]).err().unwrap().to_string();
    assert_eq!(error(), "field \"flat\" has no registered tokenizer");
    index.tokenizers().register("ja", tokenizer.clone());
    assert!(error().starts_with("field \"flat\" needs positions"));

    let library = Library::new(&["猫"]);
    assert_eq!(library.search(&"猫 ".repeat(5000)), ["猫"]);
    assert_eq!(library.parse(&"猫 ".repeat(5000)).to_string(), library.parse("猫").to_string());
    let too_long = library.parser.parse(&library.searcher, &"猫".repeat(10_001));
    assert!(matches!(too_long, Err(Error::QueryTooLong { chars: 10_001, .. })));
}

#[test]
fn any_string_parses_and_a_quoted_document_finds_itself() {
    let mut rng = fastrand::Rng::with_seed(11);
    let texts: Vec<String> = (0..150).map(|i| arbitrary_text(&mut rng, 1 + i % 12)).collect();
    let library = Library::new(&Vec::from_iter(texts.iter().map(String::as_str)));
    let parsers =
        [library.parser.clone(), library.parser.clone().match_mode(MatchMode::Any).prefix(true)];
    for text in &texts {
        for parser in &parsers {
            let query = parser.parse(&library.searcher, text).unwrap();
            assert_eq!(
                library.searcher.search(&query, &Count).unwrap(),
                library.run(&query).len(),
                "{text:?}"
            );
        }
        if !text.contains(['"', '”']) && edition::tokenizer().tokens(text).count() > 0 {
            let is_found = library.search(&format!("\"{text}\"")).contains(&text.as_str());
            assert!(is_found, "{text:?}");
        }
    }
}

#[test]
fn explains_how_a_query_was_read() {
    let explanation = Library::new(&["猫"]).parse("山田太郎の本 -犬").to_string();
    assert!(
        explanation.contains("words: 山田+太郎 (の) 本") && explanation.contains("犬 (excluded)"),
        "{explanation}"
    );
}

/// The reasons not to use tantivy's own parser. If one stops holding, the docs must change.
#[test]
fn the_stock_parser_takes_a_sentence_for_a_phrase_and_rejects_wide_spaces() {
    let library = Library::new(&["京都で紅葉を見る。"]);
    let stock = QueryParser::for_index(&library.index, vec![library.field]);
    assert!(library.run(&stock.parse_query("京都の紅葉").unwrap()).is_empty());
    assert!(stock.parse_query("京都　紅葉").is_err());
    assert_eq!([library.search("京都の紅葉").len(), library.search("京都　紅葉").len()], [1, 1]);
}
