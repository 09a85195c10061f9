//! How titles rank, and that pages and explanations hold with them. The texts are model-written.
#![cfg(feature = "query")]

mod common;

use common::{edition, text_options};
use tantivy::collector::{Count, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::query::Query;
use tantivy::schema::{Field, STORED, Schema, Value};
use tantivy::{DocAddress, Index, Searcher, TantivyDocument, doc};
use tantivy_linky::{LinkyQuery, LinkyQueryParser, MatchMode};

edition::test_every_edition!();

const TITLE: Field = Field::from_field_id(0);
const MODES: [MatchMode; 3] = [MatchMode::All, MatchMode::Any, MatchMode::Auto];
/// It makes the text the field with the most tokens.
const OTHER: (&str, &str) = (
    "天気",
    "今日は朝から晴れていたが、昼を過ぎると雲が広がり、夕方には冷たい雨が降り始めた。夜には雪に変わるという。",
);

struct Manual {
    searcher: Searcher,
    parser: LinkyQueryParser,
}

impl Manual {
    /// Of titles and texts, with so many in a segment.
    fn new(pages: &[(&str, &str)], segment: usize) -> Manual {
        let mut schema = Schema::builder();
        let fields =
            ["title", "text"].map(|name| schema.add_text_field(name, text_options("ja") | STORED));
        let (index, tokenizer) = (Index::create_in_ram(schema.build()), edition::tokenizer());
        index.tokenizers().register("ja", tokenizer.clone());
        let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
        writer.set_merge_policy(Box::new(NoMergePolicy));
        for pages in [pages, &[OTHER; 3]].concat().chunks(segment) {
            for &(title, text) in pages {
                writer.add_document(doc!(fields[0] => title, fields[1] => text)).unwrap();
            }
            writer.commit().unwrap();
        }
        let parser = LinkyQueryParser::new(&index, &tokenizer, &fields).unwrap();
        Manual { searcher: index.reader().unwrap().searcher(), parser }
    }

    fn parse(&self, query: &str, mode: MatchMode) -> LinkyQuery {
        self.parser.clone().match_mode(mode).parse(&self.searcher, query).unwrap()
    }

    fn page(&self, query: &LinkyQuery, offset: usize, limit: usize) -> Vec<(f32, DocAddress)> {
        let page = TopDocs::with_limit(limit).and_offset(offset).order_by_score();
        self.searcher.search(query, &page).unwrap()
    }

    fn title(&self, address: DocAddress) -> String {
        let document: TantivyDocument = self.searcher.doc(address).unwrap();
        document.get_first(TITLE).unwrap().as_str().unwrap().to_owned()
    }

    fn first(&self, query: &str, mode: MatchMode) -> String {
        self.title(self.page(&self.parse(query, mode), 0, 1)[0].1)
    }

    /// The parts of the best hit's explanation.
    fn reasons(&self, query: &str) -> String {
        let query = self.parse(query, MatchMode::Any);
        query.explain(&self.searcher, self.page(&query, 0, 1)[0].1).unwrap().to_pretty_json()
    }
}

#[test]
fn a_title_that_is_typed_exactly_comes_first() {
    let titles = [
        "印刷",
        "行の挿入",
        "表を削除する",
        "Excel 形式 (xlsx)",
        "「検索」ダイアログ",
        "AND 演算子",
    ];
    for title in titles {
        let (longer, earlier) = (format!("{title}と手順"), format!("新しい{title}"));
        let text = format!("{title}。{title}。{title}。");
        let pages = [(&*longer, &*text), (&earlier, &text), ("索引", &text), (title, OTHER.1)];
        for manual in [Manual::new(&pages, 2), Manual::new(&pages, 10)] {
            for mode in MODES {
                assert_eq!(manual.first(title, mode), title, "{mode:?}");
            }
        }
    }
}

#[test]
fn an_exact_title_may_differ_in_width_and_have_a_filter_but_not_another_order() {
    let pages = [("設定のPDF", "PDFの設定。PDFの設定を開く。"), ("PDFの設定", "説明。")];
    let manual = Manual::new(&pages, 10);
    for query in ["ｐｄｆの設定", "PDFの設定 -天気", "PDFの設定 text:説明"] {
        assert_eq!(manual.first(query, MatchMode::Any), "PDFの設定", "{query}");
        assert!(manual.reasons(query).contains("the very title"), "{query}");
    }
    assert!(!manual.reasons("設定PDFの").contains("the very title"));
}

#[test]
fn a_title_that_weighs_less_than_the_text_does_not_decide() {
    let mut manual = Manual::new(&[("印刷", OTHER.1), ("手順", "印刷の手順。")], 10);
    for (boost, first) in [(0.0, "手順"), (0.1, "手順"), (1.0, "印刷")] {
        manual.parser = manual.parser.boost(TITLE, boost);
        assert_eq!(manual.first("印刷", MatchMode::Any), first);
    }
}

#[test]
fn a_title_with_all_the_keywords_beats_a_text_with_them() {
    let pages = [
        ("画面の説明", "画面の左にあるボタンを押すと、グラフの軸が変わる。"),
        ("グラフの軸", "説明。"),
    ];
    let manual = Manual::new(&pages, 10);
    assert_eq!(manual.first("軸 グラフ", MatchMode::Any), pages[1].0);
    assert!(manual.reasons("軸 グラフ").contains("a title with all the words"));
    assert!(!manual.reasons("軸 グラフ 説明").contains("a title with all the words"));
}

#[test]
fn a_common_word_in_a_title_does_not_beat_a_rare_one_in_a_text() {
    let mut pages = vec![("案内", "手続きを行う。"); 20];
    pages.extend([("手続き", "窓口は三階にある。"), ("窓口", "転入は三階で扱う。")]);
    assert_eq!(Manual::new(&pages, 10).first("転入 手続き", MatchMode::Any), "窓口");
}

#[test]
fn pages_have_no_repeat_or_gap_and_explanations_add_up() {
    const WORDS: [&str; 8] = ["表", "の", "印刷", "行", "を挿入する", "範囲", "、", "プリント"];
    let mut rng = fastrand::Rng::with_seed(7);
    let mut text = |most: usize, separator: &str| {
        Vec::from_iter((0..rng.usize(1..=most)).map(|_| WORDS[rng.usize(..8)])).join(separator)
    };
    let pages = Vec::from_iter((0..400).map(|_| (text(3, ""), text(9, ""))));
    let manual = Manual::new(&Vec::from_iter(pages.iter().map(|it| (&*it.0, &*it.1))), 150);
    let mut seen = std::collections::BTreeSet::new();
    for round in 0..36 {
        let typed = text(3, ["", " "][round % 2]);
        let query = manual.parse(&typed, MODES[round % 3]);
        // Counting turns pruning off.
        let all = (TopDocs::with_limit(500).order_by_score(), Count);
        let (all, _) = manual.searcher.search(&query, &all).unwrap();
        let paged = Vec::from_iter((0..10).flat_map(|page| manual.page(&query, 7 * page, 7)));
        assert_eq!(paged, all[..all.len().min(70)], "{typed}");
        for &(score, address) in all.iter().step_by(25) {
            let explanation = query.explain(&manual.searcher, address).unwrap();
            let explanation = serde_json::to_value(explanation).unwrap();
            let parts = explanation["details"].as_array().cloned().unwrap_or_default();
            let sum: f64 = parts.iter().map(|it| it["value"].as_f64().unwrap()).sum();
            assert!((sum - f64::from(score)).abs() < 1e-3, "{typed}: {explanation}");
            seen.extend(parts.iter().map(|it| it["description"].as_str().unwrap().to_owned()));
        }
    }
    for part in ["the very title", "a title with all the words", "the words that it lacks"] {
        assert!(seen.contains(part), "{part}");
    }
}
