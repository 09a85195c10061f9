//! Counts the work of typical queries. Unlike times, counts are exact, so CI can hold them. A change
//! that raises a budget must say why.

use tantivy::collector::TopDocs;
use tantivy::schema::Schema;
use tantivy::{Index, doc};

use super::score::lookups::LOOKUPS;
use crate::tokenizer::ANALYSES;
use crate::{Edition, LinkyQueryParser, LinkyTokenizer, MatchMode};

/// The most analyses, dictionary look-ups and allocations of each query. The last have a tenth to
/// spare, as they differ between versions of Rust.
const BUDGETS: [(MatchMode, &str, [u64; 3]); 8] = [
    (MatchMode::All, "京都 紅葉", [6, 12, 250]),
    (MatchMode::Auto, "京都 紅葉", [6, 12, 290]),
    (MatchMode::All, "地球温暖化", [2, 26, 295]),
    (MatchMode::All, "コンピューター 修理", [8, 14, 335]),
    (MatchMode::All, "とうきょう", [3, 20, 370]),
    (MatchMode::All, "2024年4月1日", [2, 29, 610]),
    (MatchMode::Any, "京都で紅葉が見頃になるのはいつですか", [6, 51, 525]),
    (MatchMode::Any, "地球温段化 対策", [9, 138, 1115]),
];

#[test]
fn typical_queries_keep_to_their_budgets() {
    let (tokenizer, mut schema) = (LinkyTokenizer::new(Edition::V3), Schema::builder());
    let field = schema.add_text_field("text", tokenizer.text_options());
    let index = Index::create_in_ram(schema.build());
    tokenizer.register(&index);
    let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
    let table = include_str!("../../tests/data/search.tsv").lines();
    let own = [
        "京都の紅葉は見頃だ。",
        "地球温暖化の対策。",
        "東京でコンピューターを修理した。",
        "2024/4/1",
    ];
    for text in table.filter_map(|row| row.split('\t').nth(1)).chain(own) {
        writer.add_document(doc!(field => text)).unwrap();
    }
    writer.commit().unwrap();
    let searcher = index.reader().unwrap().searcher();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[field]).unwrap();
    let search = |parser: &LinkyQueryParser, query| {
        let query = parser.parse(&searcher, query).unwrap();
        searcher.search(&query, &TopDocs::with_limit(10).order_by_score()).unwrap().len()
    };
    // What is loaded or built once is no query's work.
    for query in ["自動翻約", "プログラミンク", "機械学週", "すし sushi"] {
        search(&parser, query);
    }
    let mut report = String::new();
    for (mode, query, budget) in BUDGETS {
        let (parser, before) = (parser.clone().match_mode(mode), [ANALYSES.get(), LOOKUPS.get()]);
        let allocations =
            allocation_counter::measure(|| assert!(search(&parser, query) > 0, "{query}"));
        let spent =
            [ANALYSES.get() - before[0], LOOKUPS.get() - before[1], allocations.count_total];
        // A budget that has grown slack would let the gain be lost again.
        if spent.iter().zip(budget).any(|(&spent, most)| spent > most || 4 * spent < 3 * most) {
            report +=
                &format!("{query} in {mode:?} takes {spent:?}, and its budget is {budget:?}\n");
        }
    }
    assert!(report.is_empty(), "{report}");
}
