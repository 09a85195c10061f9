//! Under a filter, a query is read as if the index had no other documents.

use tantivy::collector::Count;
use tantivy::query::TermQuery;
use tantivy::schema::{FAST, INDEXED, IndexRecordOption, STORED, STRING, Schema};
use tantivy::{DateTime, Index, Term, doc};
use tantivy_linky::{
    Document, Edition, Filter, LinkyIndex, LinkyQueryParser, LinkyTokenizer, MatchMode,
    SearchOptions, SearchRequest,
};

use super::index_of;

const SHOPS: [[&str; 4]; 2] = [
    [
        "地球温暖化の対策を話し合った。",
        "東京タワーの赤い模型。",
        "京都の紅葉を撮った写真。",
        "シミュレーションの結果。",
    ],
    [
        "関西国際空港に着いた。",
        "東京大学の青い自転車。",
        "京都の桜と赤い自転車。",
        "地球儀とコミュニケーション。",
    ],
];

fn documents(shop: usize) -> impl Iterator<Item = Document> {
    SHOPS[shop].into_iter().map(move |text| Document::new(text, text).field("shop", shop as i64))
}

#[test]
fn a_filtered_index_answers_as_one_of_those_documents_alone() {
    let (_folder, both) = index_of(documents(0).chain(documents(1)));
    let queries = "地球温段化|関西国際空湊|シュミレーション|コミニュケーション|京都 紅葉|赤い 自転車|東京 大学 模型|\
        とうきょう|くうこう|自転*|東京タ|京都の桜はいつ見られますか";
    let (mut relaxed, mut corrected, mut completed) = (0, 0, 0);
    // Each shop is asked twice, so that what was remembered of the other would show.
    for shop in [0, 1, 0, 1] {
        let ((_folder, alone), filter) =
            (index_of(documents(shop)), Filter::is("shop", shop as i64));
        for (query, prefix) in queries.split('|').flat_map(|it| [(it, false), (it, true)]) {
            let answer = |index: &LinkyIndex, request: SearchRequest| {
                let request = request.options(SearchOptions::default().prefix(prefix));
                let results = index.search_for(&request).unwrap();
                let mut ids = Vec::from_iter(results.hits.iter().map(|hit| hit.id.clone()));
                ids.sort();
                let meant = Vec::from_iter(results.suggestions().iter().map(|it| it.query.clone()));
                let read = results.query();
                (
                    ids,
                    meant,
                    read.is_relaxed(),
                    read.absent_words().to_vec(),
                    read.dropped_words().to_vec(),
                )
            };
            let expected = answer(&alone, SearchRequest::new(query));
            assert_eq!(
                answer(&both, SearchRequest::new(query).filter(filter.clone())),
                expected,
                "{query}"
            );
            (relaxed, corrected) =
                (relaxed + usize::from(expected.2), corrected + expected.1.len());
        }
        for prefix in ["東", "とうき", "ちき", "自", "京都 写", "京都 じ", "赤い 模", "コ"]
        {
            let expected = alone.complete(prefix, 10).unwrap();
            assert_eq!(both.complete_within(prefix, 10, &filter).unwrap(), expected, "{prefix}");
            completed += expected.len();
        }
    }
    assert!(relaxed > 8 && corrected > 4 && completed > 8);
}

#[test]
fn the_many_words_of_others_do_not_crowd_out_a_small_shops() {
    let word = |i: usize| {
        format!("item{}{}", (b'a' + (i / 26 % 26) as u8) as char, (b'a' + (i % 26) as u8) as char)
    };
    let others =
        (0..1300).map(|i| Document::new(i.to_string(), word(i % 650)).field("shop", "large"));
    let (_folder, index) =
        index_of(others.chain([Document::new("own", "itemzz").field("shop", "small")]));
    let small = Filter::is("shop", "small");
    let completions = index.complete_within("item", 3, &small).unwrap();
    assert_eq!(
        Vec::from_iter(completions.iter().map(|it| (&*it.text, it.documents))),
        [("itemzz", 1)]
    );
    let request = SearchRequest::new("item").options(SearchOptions::default().prefix(true));
    let results = index.search_for(&request.filter(small)).unwrap();
    assert_eq!(results.hits[0].id, "own");
    assert!(
        results.why("own").unwrap().score.is_some() && results.why("1").unwrap().score.is_none()
    );
}

#[test]
fn a_parser_takes_any_query_for_its_filter_and_a_zone_for_its_days() {
    let (tokenizer, mut schema) = (LinkyTokenizer::new(Edition::V2), Schema::builder());
    let text = schema.add_text_field("text", tokenizer.text_options() | STORED);
    let (shop, day) =
        (schema.add_text_field("shop", STRING), schema.add_date_field("day", INDEXED | FAST));
    let index = Index::create_in_ram(schema.build());
    tokenizer.register(&index);
    let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
    let mut add = |name: &str, texts: [&str; 4]| {
        // 2024-04-01T23:30:00Z.
        let time = DateTime::from_timestamp_secs(1_712_014_200);
        texts
            .iter()
            .for_each(|it| _ = writer.add_document(doc!(text => *it, shop => name, day => time)));
        writer.commit().unwrap();
        index.reader().unwrap().searcher()
    };
    add("first", SHOPS[0]);
    let searcher = add("second", SHOPS[1]);
    let open =
        LinkyQueryParser::new(&index, &tokenizer, &[text]).unwrap().match_mode(MatchMode::Auto);
    let first = TermQuery::new(Term::from_field_text(shop, "first"), IndexRecordOption::Basic);
    let parser = open.clone().filter(Box::new(first));
    let count = |parser: &LinkyQueryParser, query| {
        searcher.search(&parser.parse(&searcher, query).unwrap(), &Count).unwrap()
    };
    assert_eq!(["京都", "関西国際空湊", ""].map(|query| count(&open, query)), [2, 1, 0]);
    assert_eq!(["京都", "関西国際空湊", ""].map(|query| count(&parser, query)), [1, 0, 4]);
    assert_eq!(parser.parse(&searcher, "赤い 自転車").unwrap().dropped_words(), ["自転車"]);
    assert!(parser.complete(&searcher, "自", 5).unwrap().is_empty());

    // A query that was parsed earlier keeps its filter in later segments.
    let query = parser.parse(&searcher, "京都").unwrap();
    add("second", SHOPS[0]);
    assert_eq!(add("first", SHOPS[1]).search(&query, &Count).unwrap(), 2);

    let tokyo = open.clone().time_zone("Asia/Tokyo").unwrap();
    let days =
        ["day:2024-04-01", "day:2024-04-02", "day:>=2024-04-02", "day:[1600-01-01 TO 9999-12-31]"];
    assert_eq!(days.map(|query| count(&open, query)), [8, 0, 0, 8]);
    assert_eq!(days.map(|query| count(&tokyo, query)), [0, 8, 8, 8]);
}
