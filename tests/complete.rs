//! Completion to the documents' own words.
#![cfg(feature = "query")]

mod common;

use common::{Library, analyses, arbitrary_text, edition, text_options};
use tantivy::schema::{IndexRecordOption, STRING, Schema, TextFieldIndexing, TextOptions};
use tantivy::{Index, Term, doc};
use tantivy_linky::LinkyQueryParser;

edition::test_every_edition!();

const TEXTS: [&str; 8] = [
    "東京大学の門を見た。",
    "東京大学と東京タワーへ行く。",
    "東京の天気予報を聞く。",
    "陶器の皿でりんごを食べた。",
    "YouTubeで会議室の使い方を見る。",
    "りんごジュースとリンゴ、りんごの木。",
    "佐々木さんは会議に出た。",
    "北海道の牧場。",
];

fn complete(library: &Library, prefix: &str) -> Vec<String> {
    let found = library.parser.complete(&library.searcher, prefix, 10).unwrap();
    found.into_iter().map(|it| format!("{} {}", it.text, it.documents)).collect()
}

#[test]
fn words_and_compounds_come_as_spelled_and_commonest_first() {
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &TEXTS);
        for (prefix, expected) in [
            ("東", &["東京 3", "東京大学 2", "東京タワー 1"][..]),
            ("とうき", &["東京 3", "東京大学 2", "陶器 1", "東京タワー 1"]),
            ("toukyoud", &["東京大学 2"]),
            ("東京大", &["東京大学 2"]),
            ("東京 てんきよ", &["天気予報 1"]),
            ("北海道 てんきよ", &[]),
            ("門 とうき", &["東京 1", "東京大学 1"]),
            ("行く -門 東", &["東京 1", "東京大学 1", "東京タワー 1"]),
            ("会議s", &["会議室 1"]),
            ("林", &["りんご 2", "りんごジュース 1"]),
            ("ＹＯＵＴ", &["YouTube 1"]),
            ("ささ", &["佐々木 1", "佐々木さん 1"]),
            ("たべ", &["食べる 1"]),
            ("かいど", &[]),
            (" ", &[]),
        ] {
            assert_eq!(complete(&library, prefix), expected, "{name}: {prefix}");
        }
        for limit in [0, 1, 2, usize::MAX] {
            let found = library.parser.complete(&library.searcher, "東", limit).unwrap();
            assert_eq!(found.len(), limit.min(3));
        }
    }
}

#[test]
fn no_fragment_and_no_chance_run_is_offered() {
    let texts =
        ["第二次世界大戦が終わった。", "日本共産党の本部。", "経営する会社。", "成田空港に着く。"];
    for (name, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &texts);
        for (prefix, expected) in [
            ("第二次世", &["第二次世界大戦 1"][..]),
            ("日本共", &["日本共産党 1"]),
            ("せかい", &["世界 1", "世界大戦 1"]),
            ("成田くう", &["成田空港 1"]),
        ] {
            assert_eq!(complete(&library, prefix), expected, "{name}: {prefix}");
        }
    }
}

#[test]
fn a_document_counts_once_whatever_its_fields() {
    let mut schema = Schema::builder();
    let fields = ["title", "text"].map(|name| schema.add_text_field(name, text_options("ja")));
    let (index, tokenizer) = (Index::create_in_ram(schema.build()), edition::tokenizer());
    index.tokenizers().register("ja", tokenizer.clone());
    let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
    for text in [TEXTS[0], TEXTS[1], TEXTS[7]] {
        writer.add_document(doc!(fields[0] => text, fields[1] => text)).unwrap();
    }
    writer.commit().unwrap();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &fields).unwrap();
    let found = parser.complete(&index.reader().unwrap().searcher(), "東", 10).unwrap();
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.documents)), [2, 2, 1]);
}

#[test]
fn text_that_is_not_stored_gives_terms_and_deleted_text_gives_nothing() {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer("ja")
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    let mut schema = Schema::builder();
    let id = schema.add_text_field("id", STRING);
    let text = schema.add_text_field("text", TextOptions::default().set_indexing_options(indexing));
    let tokenizer = edition::builder().linky(false).locutions(false).names(false).build().unwrap();
    let index = Index::create_in_ram(schema.build());
    index.tokenizers().register("ja", tokenizer.clone());
    let mut writer = index.writer_with_num_threads(1, 50_000_000).unwrap();
    for it in TEXTS {
        writer.add_document(doc!(id => it, text => it)).unwrap();
    }
    writer.delete_term(Term::from_field_text(id, TEXTS[3]));
    writer.commit().unwrap();
    let parser = LinkyQueryParser::new(&index, &tokenizer, &[text]).unwrap();
    let searcher = index.reader().unwrap().searcher();
    let complete = |prefix| {
        Vec::from_iter(
            parser.complete(&searcher, prefix, 10).unwrap().into_iter().map(|it| it.text),
        )
    };
    assert_eq!(complete("とうき"), ["東京"]);
    assert_eq!(complete("とうきょうだ"), ["東京大学"]);
    assert_eq!(complete("りん"), ["林檎"]);
    assert_eq!(complete("You"), ["youtube"]);
}

#[test]
fn completing_never_fails_and_offers_only_what_a_search_finds() {
    let mut rng = fastrand::Rng::with_seed(6);
    let texts = Vec::from_iter((0..40).map(|i| arbitrary_text(&mut rng, 8) + TEXTS[i % 8]));
    for (_, tokenizer) in analyses() {
        let library = Library::with(tokenizer, &Vec::from_iter(texts.iter().map(String::as_str)));
        let (prefix_parser, mut offered) = (library.parser.clone().prefix(true), 0);
        let (mut rng, mut lost) = (rng.clone(), Vec::new());
        for _ in 0..300 {
            let text = Vec::from_iter(texts[rng.usize(..texts.len())].chars());
            let typed = text.iter().skip(rng.usize(..text.len())).take(rng.usize(1..5));
            let typed = String::from_iter(typed);
            prefix_parser.parse(&library.searcher, &typed).unwrap();
            for it in library.parser.complete(&library.searcher, &typed, 5).unwrap() {
                offered += 1;
                lost.extend(library.search(&it.text).is_empty().then_some(it.text));
            }
        }
        // A few fragments of the arbitrary text are cut differently on their own.
        assert!(offered > 100 && lost.len() * 100 <= offered * 3, "{lost:?} of {offered}");
    }
}
