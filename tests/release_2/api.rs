//! Editions, and what the tokenizer and the query parser gained.

use std::fmt::Display;
use std::fs;
use std::hash::Hash;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{from_value, json, to_value};
use tantivy::Index;
use tantivy::query::{BooleanQuery, QueryParser};
use tantivy_linky::{
    Completion, Edition, Error, LinkySpeller, LinkyTokenizer, LinkyTokenizerBuilder, MatchMode,
    Settings, Suggestion, TokenKind,
};

use crate::common::pins::implements;
use crate::common::stored::Result;
use crate::common::{Folder, Library, fixture};

implements! {
    Completion: [Clone + Eq + Serialize],
    Edition: [Copy + Default + Ord + Hash + Display + FromStr<Err = Error> + Serialize + DeserializeOwned],
    LinkySpeller: [Clone],
}

const TEXTS: [&str; 2] = ["地球温暖化の対策", "猫が鳴く"];

fn builder() -> LinkyTokenizerBuilder {
    LinkyTokenizer::builder().edition(Edition::V2)
}

#[test]
fn editions() -> Result {
    assert!(Edition::default() == Edition::V1 && Edition::V1 < Edition::V2);
    assert_eq!((Edition::V2.to_string(), to_value(Edition::V2)?), ("2".into(), json!(2)));
    let read: [Edition; 3] = ["2".parse()?, from_value(json!(2))?, from_value(json!("2"))?];
    assert_eq!(read, [Edition::V2; 3]);
    assert!(matches!("0".parse::<Edition>(), Err(Error::Invalid(_))));

    let tokenizer = LinkyTokenizer::new(Edition::V2);
    assert_eq!((tokenizer.edition(), tokenizer.fingerprint()), (Edition::V2, "eed8b190"));
    assert_eq!(builder().build()?.fingerprint(), "eed8b190");
    let stored = Folder::of_fixture("edition-2/library");
    assert_eq!(Edition::of(&Index::open_in_dir(&stored.0)?)?, Some(Edition::V2));
    assert_eq!(Edition::of(&Library::new(&[]).index)?, None);
    Ok(())
}

#[test]
fn tokens_and_their_picture() -> Result {
    let mut tokenizer = builder().build()?;
    assert!(tokenizer.tokens("大阪府大阪市北区").any(|token| token.kind == TokenKind::Namelike));
    assert_eq!(to_value(TokenKind::Namelike)?, "namelike");
    assert!(TokenKind::Name < TokenKind::Namelike);
    let image: String = tokenizer.explain_svg("海外派遣");
    assert!(image.starts_with("<svg ") && image.trim_end().ends_with("</svg>"));
    assert_eq!(tokenizer.tokens("予\n算").count(), 1);
    assert!(builder().join(false).build()?.tokens("予\n算").all(|token| token.text != "予算"));
    Ok(())
}

#[test]
fn settings_and_files_from_bytes() -> Result {
    let mut settings = Settings::default();
    assert_eq!((settings.edition, settings.join, settings.builtin_synonyms), (None, true, true));
    (settings.edition, settings.join, settings.builtin_synonyms) =
        (Some(Edition::V2), false, false);
    let toml = "edition = 2\njoin = false\nbuiltin_synonyms = false";
    assert_eq!(Settings::from_bytes(toml, Some("utf-8".parse()?))?, settings);
    assert_eq!(Settings::from_bytes(serde_json::to_vec(&settings)?, None)?, settings);

    let [table, words] = ["edition-2/strings.bin", "edition-1/words.csv"].map(fixture);
    let of_files = builder().linky_strings(&table).user_dictionary(&words);
    let of_bytes =
        builder().linky_strings_bytes(fs::read(table)?).user_dictionary_bytes(fs::read(words)?);
    assert_eq!(of_bytes.build()?.fingerprint(), of_files.build()?.fingerprint());

    let own = builder().synonym_bytes("犬, 猫").builtin_synonyms(false).build()?;
    let library = Library::with(own, &["猫", "PC"]);
    assert_eq!([library.search("犬"), library.search("パソコン")], [vec!["猫"], vec![]]);
    Ok(())
}

#[test]
fn the_query_parser() -> Result {
    let library = Library::with(builder().build()?, &TEXTS);
    let Library { parser, searcher, .. } = &library;
    let auto = parser.clone().match_mode(MatchMode::Auto).bm25(1.2f32, 0.75f32)?;
    let (strict, relaxed) = (auto.parse(searcher, "対策")?, auto.parse(searcher, "対策 火星")?);
    assert_eq!((library.run(&strict), strict.is_relaxed()), (vec![TEXTS[0]], false));
    let absent: &[String] = relaxed.absent_words();
    assert_eq!((relaxed.is_relaxed(), absent), (true, &["火星".to_owned()][..]));
    assert!(matches!(parser.clone().bm25(1.2, 2.0), Err(Error::Invalid(_))));
    assert_eq!(library.search("(対策 OR 猫) AND text:鳴く NOT 地球"), [TEXTS[1]]);

    let completions: Vec<Completion> = parser.complete(searcher, "対", 1usize)?;
    assert_eq!(to_value(&completions)?, json!([{"text": "対策", "documents": 1}]));
    let Completion { text, documents, .. } = completions[0].clone();
    let _: (String, u64) = (text, documents);

    let nested = "(".repeat(1000) + "猫" + &")".repeat(1000);
    let Err(Error::QueryTooDeep { max_depth, .. }) = parser.parse(searcher, &nested) else {
        panic!("the query is not too deep")
    };
    assert_eq!(max_depth, 64usize);
    Ok(())
}

#[test]
fn the_speller_and_the_stock_parser() -> Result {
    let tokenizer = builder().build()?;
    let library = Library::with(tokenizer.clone(), &TEXTS);
    let speller = LinkySpeller::new(&library.index, &tokenizer, &[library.field])?;
    let meant: Vec<Suggestion> = speller.suggest(&library.searcher, "地球温段化")?;
    assert_eq!(meant[0].query, "地球温暖化");
    let expanded: BooleanQuery = speller.expand(&library.searcher, "地球温暖化")?;
    assert_eq!(library.run(&expanded), [TEXTS[0]]);
    let stock: QueryParser = tokenizer.stock_parser(&library.index, &[library.field])?;
    assert_eq!(library.run(&stock.parse_query("\"地球対策\"~3")?), [TEXTS[0]]);
    Ok(())
}
