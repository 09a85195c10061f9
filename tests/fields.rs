//! The parser in a schema with other kinds of field.
#![cfg(feature = "query")]

mod common;

use common::{edition, text_options};
use serde_json::{Value, json};
use tantivy::collector::TopDocs;
use tantivy::query::{Query, QueryParser};
use tantivy::schema::{FAST, FacetOptions, INDEXED, JsonObjectOptions, STRING, Schema, TEXT};
use tantivy::tokenizer::{
    AsciiFoldingFilter, Language, LowerCaser, SimpleTokenizer, Stemmer, StopWordFilter,
    TextAnalyzer,
};
use tantivy::{DocAddress, Index, TantivyDocument};
use tantivy_linky::{LinkyQuery, LinkyQueryParser, MatchMode, TermForm};

edition::test_every_edition!();

struct Application(Index);

impl Application {
    fn with(documents: &[Value]) -> Application {
        let (ours, builder) = (edition::tokenizer(), edition::builder);
        let filtered = || TextAnalyzer::builder(ours.clone());
        let stop_words = || StopWordFilter::new(Language::English).unwrap();
        let english = TextAnalyzer::builder(SimpleTokenizer::default()).filter(LowerCaser);
        let whole = tantivy_linky::UserWord::new("国際空港").parts(["国際空港"]);
        let analyzers: [(&str, TextAnalyzer); 8] = [
            ("body", ours.clone().into()),
            ("reading", builder().term_form(TermForm::Reading).build().unwrap().into()),
            ("worded", builder().user_word(whole).build().unwrap().into()),
            ("sparse", builder().stop_tags(["助詞"]).build().unwrap().into()),
            ("stemmed", filtered().filter(Stemmer::new(Language::English)).build()),
            ("folded", filtered().filter(AsciiFoldingFilter).build()),
            ("stopped", filtered().filter(stop_words()).build()),
            ("english", english.filter(stop_words()).build()),
        ];
        let mut schema = Schema::builder();
        analyzers.iter().for_each(|(name, _)| _ = schema.add_text_field(name, text_options(name)));
        schema.add_text_field("tag", STRING);
        schema.add_text_field("plain", TEXT);
        schema.add_u64_field("year", INDEXED);
        schema.add_i64_field("price", FAST);
        schema.add_f64_field("rating", INDEXED | FAST);
        schema.add_bool_field("sold", INDEXED);
        schema.add_date_field("day", INDEXED);
        schema.add_facet_field("kind", FacetOptions::default());
        schema.add_json_field("meta", JsonObjectOptions::from(text_options("body")) | FAST);
        schema.add_json_field("slow", TEXT);
        let index = Index::create_in_ram(schema.build());
        analyzers.into_iter().for_each(|(name, it)| index.tokenizers().register(name, it));
        let mut writer = index.writer_with_num_threads(1, 20_000_000).unwrap();
        for json in documents {
            let document = TantivyDocument::parse_json(&index.schema(), &json.to_string());
            writer.add_document(document.unwrap()).unwrap();
        }
        writer.commit().unwrap();
        Application(index)
    }

    fn parse(
        &self,
        defaults: &str,
        mode: MatchMode,
        query: &str,
    ) -> tantivy_linky::Result<LinkyQuery> {
        let fields =
            Vec::from_iter(defaults.split(' ').map(|it| self.0.schema().get_field(it).unwrap()));
        let parser = LinkyQueryParser::new(&self.0, &edition::tokenizer(), &fields)?;
        parser.match_mode(mode).parse(&self.0.reader().unwrap().searcher(), query)
    }

    fn run(&self, query: &dyn Query) -> Vec<u32> {
        let top = TopDocs::with_limit(99).order_by_score();
        let top = self.0.reader().unwrap().searcher().search(query, &top).unwrap();
        let mut found = Vec::from_iter(top.iter().map(|(_, address)| address.doc_id));
        found.sort();
        found
    }

    fn find(&self, defaults: &str, query: &str) -> Vec<u32> {
        self.run(&self.parse(defaults, MatchMode::All, query).unwrap())
    }

    fn stock(&self, query: &str) -> Vec<u32> {
        self.run(&QueryParser::for_index(&self.0, Vec::new()).parse_query(query).unwrap())
    }
}

#[test]
fn a_field_is_searched_with_its_own_settings_and_filters() {
    for field in ["reading", "worded", "sparse", "stemmed", "folded", "stopped"] {
        let app = Application::with(&[
            json!({field: "国際空港の猫はStraße Øresundでrunning in the parksが好き"}),
            json!({field: "犬が走る"}),
        ]);
        for word in [
            "国際空港",
            "猫",
            "running",
            "parks",
            "Øresund",
            "\"国際空港の猫\"",
            "\"running in the parks\"",
        ] {
            assert_eq!(app.stock(&format!("{field}:{word}")), [0], "{field}:{word}");
            assert_eq!(app.find("body", &format!("{field}:{word}")), [0], "{field}:{word}");
            assert_eq!(app.find(field, &format!("猫 OR 犬 -{word}")), [1], "{field}:{word}");
            for mode in [MatchMode::All, MatchMode::Any, MatchMode::Auto] {
                assert_eq!(app.run(&app.parse(field, mode, word).unwrap()), [0], "{field}:{word}");
            }
        }
        assert_eq!(app.find(field, "猫のrunning in the parks"), [0], "{field}");
    }
}

#[test]
fn the_japanese_analysis_does_not_judge_other_fields() {
    let app = Application::with(&[
        json!({"body": "京都", "tag": "○", "english": "The Lord of the Rings"}),
        json!({"body": "京都", "tag": "の"}),
        json!({"body": "lord rings", "tag": "×"}),
    ]);
    for (defaults, query, found) in [
        ("body", "京都 tag:○", &[0][..]),
        ("body", "京都 tag:の", &[1]),
        ("body", "京都 -tag:○", &[1]),
        ("body", "京都 tag:", &[0, 1]),
        ("body", "tag:(○ OR ×)", &[0, 2]),
        ("body tag", "×", &[2]),
        ("body tag", "京都 、", &[0, 1]),
        ("body english", "lord of the rings", &[0]),
        ("body english", "lord -the", &[0, 2]),
        ("english", "lord of the rings", &[0]),
        ("body", "京都 english:the", &[0, 1]),
    ] {
        assert_eq!(app.find(defaults, query), found, "{query} in {defaults}");
    }
}

fn shop() -> Application {
    Application::with(&[
        json!({"body": "猫 year:不明", "year": 2020, "price": 100, "rating": 4.5, "sold": true, "tag": "a",
               "day": "2020-01-01T09:00:00Z", "kind": "/本/小説", "slow": {"n": 1},
               "meta": {"title": "地球の温暖化と対策", "pages": 30, "by": {"name": "山田"}}}),
        json!({"body": "猫", "year": 2021, "price": 500, "rating": 3.0, "sold": false, "tag": "c",
               "day": "2020-01-02T00:00:00Z", "kind": "/本/図鑑",
               "meta": {"title": "東京都の話", "note": "温暖化", "pages": 300}}),
        json!({"body": "犬", "year": 2020, "price": -5}),
    ])
}

#[test]
fn values_and_ranges_match_as_in_the_stock_parser() {
    let app = shop();
    for (query, found) in [
        ("year:2020", &[0, 2][..]),
        ("year:>2020", &[1]),
        ("price:[100 TO 500]", &[0, 1]),
        ("price:[100 TO 500}", &[0]),
        ("price:{-5 TO *]", &[0, 1]),
        ("price:<=-5", &[2]),
        ("rating:4.5", &[0]),
        ("sold:false", &[1]),
        ("day:\"2020-01-01T09:00:00Z\"", &[0]),
        ("day:[2020-01-01T10:00:00Z TO 2021-01-01T00:00:00Z]", &[1]),
        ("kind:\"/本\"", &[0, 1]),
        ("tag:[b TO d]", &[1]),
        ("meta.pages:30", &[0]),
        ("meta.pages:[100 TO 400]", &[1]),
        ("meta.title:温暖化", &[0]),
        ("meta.by.name:山田", &[0]),
    ] {
        assert_eq!([app.find("body", query), app.stock(query)], [found; 2], "{query}");
    }
    for (query, found) in [
        ("猫 year：２０２０", &[0][..]),
        ("猫 -year:2020", &[1]),
        ("year:(2019 OR 2021) 猫", &[1]),
        ("price:-5", &[2]),
        ("day:2020-01-01", &[0]),
        ("day:[2020-01-01 TO 2020-01-02]", &[0, 1]),
        ("day:>2020-01-01", &[1]),
        ("year:不明", &[0]),
        ("猫 year:(不明)", &[]),
    ] {
        assert_eq!(app.find("body", query), found, "{query}");
    }
    let relaxed = app.parse("body", MatchMode::Auto, "猫 南極 price:>100").unwrap();
    assert_eq!((app.run(&relaxed), relaxed.highlights("100")), (vec![1], vec![]));
    let error = app.parse("body", MatchMode::All, "slow.n:[1 TO 2]").unwrap_err();
    assert!(error.to_string().contains("needs a fast field"), "{error}");
}

#[test]
fn a_json_field_is_searched_by_path_or_whole() {
    let app = shop();
    for (defaults, query, found) in [
        ("body", "meta.title:温暖化の対策", &[0][..]),
        ("body", "meta.title:\"温暖化の対策\"", &[]),
        ("body", "meta.title:京都", &[]),
        ("body", "meta.title:(対策 OR 話)", &[0, 1]),
        ("body", "猫 meta.nowhere:温暖化", &[]),
        ("body", "meta.pages\0s:30", &[]),
        ("body", "meta:温暖化", &[0, 1]),
        ("body meta", "猫 温暖化 山田", &[0]),
        ("meta", "note:温暖化", &[1]),
        ("body meta", "猫:温暖化 OR 山田", &[0]),
    ] {
        assert_eq!(app.find(defaults, query), found, "{query} in {defaults}");
    }
}

/// tantivy asserts the order of seeks only in a debug build.
#[test]
fn every_hit_can_be_explained() {
    let app = Application::with(&[
        json!({"body": "猫", "year": 1}),
        json!({"plain": "an e-mail", "year": 2}),
        json!({"body": "猫と犬", "plain": "e-mail me", "year": 3}),
    ]);
    let searcher = app.0.reader().unwrap().searcher();
    for text in ["猫 OR e-mail", "猫 OR (e-mail AND me)", "猫 OR year:>1", "e-mail -犬"] {
        for mode in [MatchMode::All, MatchMode::Any] {
            let query = app.parse("body plain", mode, text).unwrap();
            let is_explained =
                |doc: &u32| query.explain(&searcher, DocAddress::new(0, *doc)).is_ok();
            assert_eq!(Vec::from_iter((0..3).filter(is_explained)), app.run(&query), "{text}");
        }
    }
}
