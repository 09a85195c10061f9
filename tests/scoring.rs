//! Scores, and the ways in which tantivy may drive a query: all must agree.
#![cfg(feature = "query")]

mod common;

use common::{Library, edition, text_options};
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{Bm25StatisticsProvider, BooleanQuery, BoostQuery, EnableScoring, Query};
use tantivy::schema::{Field, INDEXED, Schema};
use tantivy::{DocAddress, Index, Searcher, Term, doc};
use tantivy_linky::{LinkyQueryParser, MatchMode};

edition::test_every_edition!();

const WORDS: [&str; 12] = [
    "猫",
    "の",
    "空港",
    "国際",
    "関西",
    "を見た",
    "山田太郎",
    "ゾルミナ",
    "東京都",
    "京都",
    "令和6年",
    "2024年",
];

/// The early words are far more common than the late ones.
fn text(rng: &mut fastrand::Rng, most_words: usize, separator: &str) -> String {
    let words = (0..rng.usize(1..=most_words)).map(|_| rng.usize(..12).min(rng.usize(..18)));
    Vec::from_iter(words.map(|i| WORDS[i])).join(separator)
}

fn top(limit: usize) -> impl tantivy::collector::Collector<Fruit = Vec<(f32, DocAddress)>> {
    TopDocs::with_limit(limit).order_by_score()
}

/// The sum of an explanation's last details.
fn leaves(explanation: &serde_json::Value) -> f64 {
    match explanation["details"].as_array() {
        Some(details) if !details.is_empty() => details.iter().map(leaves).sum(),
        _ => explanation["value"].as_f64().unwrap(),
    }
}

#[test]
fn pruning_changes_no_hit_over_segments_fields_and_deletions() {
    let (mut rng, mut schema) = (fastrand::Rng::with_seed(5), Schema::builder());
    let fields = ["title", "body"].map(|name| schema.add_text_field(name, text_options("ja")));
    let group = schema.add_u64_field("group", INDEXED);
    let (index, tokenizer) = (Index::create_in_ram(schema.build()), edition::tokenizer());
    index.tokenizers().register("ja", tokenizer.clone());
    let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
    for documents in [1200, 128, 3] {
        for _ in 0..documents {
            let (title, body) = (text(&mut rng, 2, ""), text(&mut rng, 12, ""));
            let document = doc!(fields[0] => title, fields[1] => body, group => rng.u64(..9));
            writer.add_document(document).unwrap();
        }
        writer.delete_term(Term::from_field_u64(group, 0));
        writer.commit().unwrap();
    }
    let searcher = index.reader().unwrap().searcher();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &fields).unwrap().boost(fields[0], 2.0);
    let mut with_hits = 0;
    for round in 0..120 {
        let typed = text(&mut rng, 4, [" ", "", "　"][round % 3]);
        let typed = if round % 7 == 0 { format!("\"{typed}\"") } else { typed };
        let mode = [MatchMode::All, MatchMode::Any][round % 2];
        let query = parser.clone().match_mode(mode).parse(&searcher, &typed).unwrap();
        let limit = [1, 10, 2000][rng.usize(..3)];
        let (every, count) = searcher.search(&query, &(top(limit), Count)).unwrap();
        assert_eq!(searcher.search(&query, &top(limit)).unwrap(), every, "{typed} in {mode:?}");
        assert_eq!(searcher.search(&query, &Count).unwrap(), count, "{typed} in {mode:?}");
        if let Some(&(score, address)) = every.last() {
            let explanation = query.explain(&searcher, address).unwrap();
            assert_eq!(explanation.value(), score, "{typed}");
            let parts = leaves(&serde_json::to_value(explanation).unwrap());
            // Matching a graph earns a thousandth.
            assert!((parts - f64::from(score)).abs() < 0.01, "{typed}: {parts} and {score}");
            with_hits += 1;
        }
    }
    assert!(with_hits > 100, "{with_hits}");
}

/// The statistics of an index that is spread over many machines. It has its searcher's address.
#[repr(transparent)]
struct Elsewhere(Searcher);

impl Bm25StatisticsProvider for Elsewhere {
    fn total_num_tokens(&self, _: Field) -> tantivy::Result<u64> {
        Ok(5000)
    }

    fn total_num_docs(&self) -> tantivy::Result<u64> {
        Ok(1000)
    }

    fn doc_freq(&self, _: &Term) -> tantivy::Result<u64> {
        Ok(100)
    }
}

#[test]
fn a_score_is_the_documented_bm25_under_any_statistics_and_boost() {
    const EARLY: f32 = 0.5;
    let bm25 = |count: f32, length_over_mean: f32, doc_freq: f32, docs: f32| {
        let idf = (1.0 + (docs - doc_freq + 0.5) / (doc_freq + 0.5)).ln();
        let saturation = |count: f32| count / (count + 1.2 * (0.25 + 0.75 * length_over_mean));
        // The word opens the document.
        2.2 * idf * (saturation(count) + EARLY * saturation(1.0))
    };
    let Library { searcher, parser, .. } = Library::new(&["猫、猫、空", "空"]);
    let parser = parser.match_mode(MatchMode::Any).bm25(1.2, 0.75).unwrap();
    let query = parser.parse(&searcher, "猫").unwrap();
    let assert_scores = |hits: tantivy::Result<Vec<(f32, DocAddress)>>, expected: f32| {
        let hits = hits.unwrap();
        assert!(hits.len() == 1 && (hits[0].0 - expected).abs() < 1e-4, "{hits:?}, {expected}");
    };
    assert_scores(searcher.search(&query, &top(5)), bm25(2.0, 1.5, 1.0, 2.0));
    let boosted = BoostQuery::new(Box::new(query.clone()), 3.0);
    assert_scores(searcher.search(&boosted, &top(5)), 3.0 * bm25(2.0, 1.5, 1.0, 2.0));
    let provider = Elsewhere(searcher.clone());
    let hits = provider.0.search_with_statistics_provider(&query, &top(5), &provider);
    assert_scores(hits, bm25(2.0, 0.6, 100.0, 1000.0));
    assert!(query.explain(&searcher, DocAddress::new(0, 1)).is_err());
}

#[test]
fn a_weight_serves_segments_that_it_was_not_made_for() {
    let (made_for, other) = (Library::new(&["犬と猫"]), Library::new(&["鳥", "猫が好き", "猫"]));
    let count = |query: &dyn Query, searcher: &Searcher| {
        let weight = query.weight(EnableScoring::enabled_from_searcher(&made_for.searcher));
        weight.unwrap().count(searcher.segment_reader(0)).unwrap()
    };
    for mode in [MatchMode::All, MatchMode::Any] {
        let query =
            made_for.parser.clone().match_mode(mode).parse(&made_for.searcher, "猫").unwrap();
        assert_eq!([count(&query, &made_for.searcher), count(&query, &other.searcher)], [1, 2]);
        let both = BooleanQuery::intersection(vec![Box::new(query), Box::new(other.parse("好き"))]);
        assert_eq!(other.run(&both), ["猫が好き"]);
    }
}
