//! tantivy's own query parser and snippet generator, on overlapping tokens.

#![cfg(feature = "query")]

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::{Library, analyses};
use tantivy::collector::DocSetCollector;
use tantivy::query::QueryParser;
use tantivy::schema::{Field, Schema, TEXT};
use tantivy::snippet::SnippetGenerator;
use tantivy::{DocAddress, Index, IndexWriter, doc};
use tantivy_linky::{Edition, LinkyTokenizer, TokenKind};

const SENTENCES: [&str; 6] = [
    "関西国際空港で困っている山田太郎さんに手を貸した。",
    "朝鮮民主主義人民共和国の政府代表団は海外派遣に二の足を踏んだ。",
    "東京都千代田区立図書館運営委員会事務局が早めに手を打った。",
    "ジョン・F・ケネディ大統領は猫の手も借りたいほど忙しかった。",
    "㍿ｻﾝﾌﾟﾙ電機の新製品開発計画は一石二鳥だと１２，０００人が答えた。",
    "国立天文台ハワイ観測所の研究員は顔が広く、腹が立っても口を挟まない。",
];

/// Pieces of the sentences in random order, so that spans cross and break off anywhere.
fn shuffled_text(rng: &mut fastrand::Rng) -> String {
    let piece = |_| {
        let sentence = SENTENCES[rng.usize(..SENTENCES.len())].chars();
        String::from_iter(sentence.skip(rng.usize(..12)).take(rng.usize(8..40)))
    };
    (0..6).map(piece).collect()
}

#[test]
fn tokens_keep_their_order_and_never_repeat_at_a_position() {
    let (mut rng, mut kinds) = (fastrand::Rng::with_seed(1), BTreeSet::new());
    for edition in [Edition::V1, Edition::V2, Edition::V3].repeat(150) {
        let (text, mut tokenizer) = (shuffled_text(&mut rng), LinkyTokenizer::new(edition));
        let (tokens, mut seen) = (tokenizer.tokens(&text).collect::<Vec<_>>(), BTreeSet::new());
        assert!(tokens.is_sorted_by_key(|token| (token.position, token.position_length)), "{text}");
        for token in &tokens {
            assert!(seen.insert((token.position, &token.text)), "{token:?} in {text}");
            assert!(text.get(token.start..token.end).is_some_and(|span| !span.is_empty()));
            kinds.insert(token.kind);
        }
    }
    assert_eq!(kinds.len(), 7);
}

#[test]
fn snippets_of_any_size_highlight_any_token() {
    let (mut rng, mut tokenizer) = (fastrand::Rng::with_seed(2), LinkyTokenizer::default());
    let text = SENTENCES[0].to_owned() + &shuffled_text(&mut rng);
    let terms = BTreeSet::from_iter(tokenizer.tokens(&text).map(|token| token.text));
    // Every pair of a size and a term takes minutes in a debug build, which tries one in 40.
    let step = if cfg!(debug_assertions) { 40 } else { 1 };
    for size in 1..=300 {
        let singles = terms.iter().skip(size % step).step_by(step).map(|term| vec![term]);
        for lit in singles.chain([Vec::from_iter(&terms)]) {
            let weights =
                BTreeMap::from_iter(lit.iter().map(|&term| (term.clone(), rng.f32() + 1.0)));
            let field = Field::from_field_id(0);
            let generator = SnippetGenerator::new(weights, tokenizer.clone().into(), field, size);
            assert!(generator.snippet(&text).to_html().contains("<b>"), "{size} {lit:?}");
        }
    }
}

/// Each run of up to eight whole words: its sentence's number, its text and its terms there.
fn runs() -> Vec<(u32, &'static str, Vec<String>)> {
    let mut runs = Vec::new();
    for (id, sentence) in (0..).zip(SENTENCES) {
        let words: Vec<_> = LinkyTokenizer::morphemes().tokens(sentence).collect();
        for run in (1..=8).flat_map(|len| words.windows(len)) {
            let text = &sentence[run[0].start..run[run.len() - 1].end];
            runs.push((id, text, run.iter().map(|word| word.text.clone()).collect()));
        }
    }
    runs
}

/// The runs that the stock parser does not find in their sentences.
fn lost_runs(tokenizer: LinkyTokenizer) -> tantivy::Result<BTreeSet<&'static str>> {
    let mut schema = Schema::builder();
    let field = schema.add_text_field("text", TEXT);
    let index = Index::create_in_ram(schema.build());
    index.tokenizers().register("default", tokenizer);
    let mut writer: IndexWriter = index.writer_with_num_threads(1, 15_000_000)?;
    for sentence in SENTENCES {
        writer.add_document(doc!(field => sentence))?;
    }
    writer.commit()?;
    let (searcher, parser) =
        (index.reader()?.searcher(), QueryParser::for_index(&index, vec![field]));
    let mut lost = BTreeSet::new();
    for (id, run, _) in runs() {
        let hits = searcher.search(&parser.parse_query(run).unwrap(), &DocSetCollector)?;
        lost.extend((!hits.contains(&DocAddress::new(0, id))).then_some(run));
    }
    Ok(lost)
}

#[test]
fn the_stock_parser_finds_every_run_that_is_cut_alone_as_in_its_sentence() -> tantivy::Result<()> {
    let (lost, mut tokenizer) =
        (lost_runs(LinkyTokenizer::morphemes())?, LinkyTokenizer::morphemes());
    let (mut recut, mut run_count) = (BTreeSet::new(), 0);
    for (_, run, terms) in runs() {
        run_count += 1;
        recut.extend(tokenizer.tokens(run).map(|token| token.text).ne(terms).then_some(run));
    }
    assert_eq!(Vec::from_iter(lost.difference(&recut)), [&""; 0]);
    // Most of these end inside a verb, such as 手を貸し.
    assert!(lost.contains("手を貸し") && lost.len() * 10 < run_count, "{lost:?} of {run_count}");
    Ok(())
}

#[test]
fn only_long_names_can_cost_the_stock_parser_a_match() -> tantivy::Result<()> {
    let plain = lost_runs(LinkyTokenizer::morphemes())?;
    let unnamed = lost_runs(LinkyTokenizer::builder().names(false).build().unwrap())?;
    assert_eq!(Vec::from_iter(unnamed.difference(&plain)), [&""; 0]);
    // A name depends on its neighbours, but one of up to four words is a compound in any case.
    let named = lost_runs(LinkyTokenizer::default())?;
    let costs = Vec::from_iter(named.difference(&plain));
    assert_eq!(costs.len(), 8, "{costs:?}");
    for run in costs {
        assert!("東京都千代田区立図書館運営委員会事務局".contains(run), "{run}");
        let tokens: Vec<_> = LinkyTokenizer::default().tokens(run).collect();
        assert!(tokens.iter().any(|t| t.kind == TokenKind::Name && t.position_length > 4), "{run}");
    }
    Ok(())
}

#[test]
fn in_the_newest_edition_no_name_costs_the_stock_parser_a_match() -> tantivy::Result<()> {
    let [.., (_, all), (_, morphemes)] = analyses();
    let (lost, plain) = (lost_runs(all)?, lost_runs(morphemes)?);
    // These start with the suffix of 区立, which is another word on its own.
    let costs = lost.difference(&plain).filter(|run| !run.starts_with('立'));
    assert_eq!(Vec::from_iter(costs), [&""; 0]);
    Ok(())
}

#[test]
fn slop_and_phrase_prefixes_work_on_morphemes_alone() {
    let texts = ["情報を処理する。", "地球温暖化を防ぐ。"];
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer.clone(), &texts);
        let parser = tokenizer.stock_parser(&library.index, &[library.field]).unwrap();
        let search = |query| library.run(&parser.parse_query(query).unwrap());
        assert_eq!(search("\"情報処理\"~2"), [texts[0]], "{name}");
        assert_eq!(search("\"地球温\"*"), [texts[1]], "{name}");
        assert!(search("情報処理").is_empty(), "{name}");
        // The index's own analyser is untouched.
        let mut own = library.index.tokenizers().get("ja").unwrap();
        let mut count = 0;
        own.token_stream(texts[1]).process(&mut |_| count += 1);
        assert_eq!(count, tokenizer.clone().tokens(texts[1]).count(), "{name}");
    }
}
