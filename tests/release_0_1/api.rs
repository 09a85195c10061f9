//! Every public item, with its types written out.

use std::fmt::Display;
use std::hash::Hash;
use std::ops::Range;
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{json, to_value};
use tantivy::collector::Count;
use tantivy::query::Query;
use tantivy::schema::{STORED, Schema, TextOptions};
use tantivy::tokenizer::{TokenStream, Tokenizer, TokenizerManager};
use tantivy::{Index, IndexWriter, doc};
use tantivy_linky::{
    Encoding, Error, Freshness, Keyword, LinkModel, LinkyLearner, LinkyQuery, LinkyQueryParser,
    LinkyToken, LinkyTokenStream, LinkyTokenizer, LinkyTokenizerBuilder, MatchMode, Morpheme,
    Settings, Snippet, Suggestion, TermForm, TokenKind, UserWord, WeightedTerm,
};

use crate::common::pins::implements;
use crate::common::{Library, fixture};

type Result<T = ()> = tantivy_linky::Result<T, Box<dyn std::error::Error>>;

implements! {
    Encoding: [Copy + Eq + Serialize + DeserializeOwned + std::str::FromStr<Err = Error>],
    Error: [std::error::Error + 'static],
    Freshness: [Clone + Eq],
    Keyword: [Clone + PartialEq],
    LinkModel: [Clone + Default],
    LinkyLearner: [],
    LinkyQuery: [Clone + Display + Query],
    LinkyQueryParser: [Clone],
    LinkyToken: [Clone + Eq + Serialize + DeserializeOwned],
    LinkyTokenStream<'static>: [TokenStream],
    LinkyTokenizer: [Clone + Default + Tokenizer],
    LinkyTokenizerBuilder: [Clone + Default + From<Settings>],
    MatchMode: [Copy + Default + Eq],
    Morpheme<'static>: [Clone + Eq + Serialize],
    Settings: [Clone + Default + Eq + Serialize + DeserializeOwned],
    Snippet: [Clone + Eq],
    Suggestion: [Clone + PartialEq + Serialize],
    TermForm: [Copy + Default + Eq + Serialize + DeserializeOwned],
    TokenKind: [Copy + Ord + Hash + Serialize + DeserializeOwned],
    UserWord: [Clone + Default + Eq + Serialize + DeserializeOwned + From<String> + for<'a> From<&'a str>],
    WeightedTerm: [Clone + PartialEq + Serialize],
}

#[test]
fn tokens_and_morphemes() -> Result {
    let mut tokenizer = LinkyTokenizer::default();
    let token: LinkyToken = tokenizer.tokens("海外派遣").nth(1).unwrap();
    let stored = json!({"text": "海外派遣", "start": 0, "end": 12, "position": 0, "position_length": 2, "kind": "linky"});
    assert_eq!(to_value(&token)?, stored);
    assert_eq!(token, serde_json::from_value(stored)?);
    let LinkyToken { text, start, end, position, position_length, kind, .. } = token;
    let _: (String, [usize; 4], TokenKind) = (text, [start, end, position, position_length], kind);
    let kinds = [TokenKind::Morpheme, TokenKind::Linky, TokenKind::Locution, TokenKind::Name];
    assert!(kinds.is_sorted());
    assert_eq!(to_value(kinds)?, json!(["morpheme", "linky", "locution", "name"]));

    let mut stream: LinkyTokenStream<'_> = tokenizer.token_stream("たべた");
    assert_eq!(stream.next().unwrap().text, "食べる");
    assert_eq!(LinkyTokenizer::morphemes().tokens("海外派遣").count(), 2);

    let word: Morpheme<'_> = tokenizer.analyze("たべた").next().unwrap();
    let expected = json!({
        "surface": "たべ", "range_byte": {"start": 0, "end": 6}, "part_of_speech": "動詞-一般",
        "dictionary_form": "たべる", "normalized_form": "食べる", "reading": "タベ",
        "is_unknown": false, "bunsetsu": 0,
    });
    assert_eq!(to_value(&word)?, expected);
    let _: (&str, Range<usize>, &'static str) =
        (word.surface, word.range_byte, word.part_of_speech);
    let _: [String; 2] = [word.dictionary_form, word.normalized_form];
    let _: (Option<String>, bool, usize) = (word.reading, word.is_unknown, word.bunsetsu);
    Ok(())
}

#[test]
fn the_builder_and_settings() -> Result {
    let encoding: Encoding = "utf-8".parse()?;
    let word = UserWord::new("冒険記録").parts(["冒険", "記録"]).reading("ボウケンキロク");
    let word: UserWord = word.term("冒険記").tag("名詞-普通名詞");
    let files = ["strings.bin", "words.csv", "synonyms.txt"];
    let [table, words, synonyms]: [PathBuf; 3] = files.map(|it| fixture("edition-1").join(it));
    let builder: LinkyTokenizerBuilder = LinkyTokenizer::builder()
        .name("linky")
        .linky(true)
        .linky_strings(&table)
        .locutions(true)
        .names(false)
        .term_form(TermForm::Dictionary)
        .stop_words(["ある"])
        .stop_tags(["感動詞"])
        .user_word("議事録")
        .user_word(word.clone())
        .user_dictionary(&words)
        .synonyms(["空港", "飛行場"])
        .synonym_file(&synonyms)
        .encoding(encoding);
    let built: tantivy_linky::Result<LinkyTokenizer> = builder.build();
    assert_eq!(built?.fingerprint(), "4b357a9b");

    let mut settings = Settings::default();
    settings.name = String::from("linky");
    (settings.linky, settings.locutions, settings.names) = (true, true, false);
    settings.linky_strings = vec![table];
    settings.term_form = TermForm::Dictionary;
    settings.stop_words = vec![String::from("ある")];
    settings.stop_tags = vec![String::from("感動詞")];
    settings.user_words = vec![UserWord::from("議事録"), word];
    settings.user_dictionaries = vec![words];
    settings.synonyms = vec![vec![String::from("空港"), String::from("飛行場")]];
    settings.synonym_files = vec![synonyms];
    settings.encoding = Some(encoding);
    assert_eq!(settings, Settings::load(fixture("edition-1/linky.toml"), Some(encoding))?);
    assert_eq!(settings, serde_json::from_value(to_value(&settings)?)?);
    assert_eq!(LinkyTokenizerBuilder::from(settings).build()?.fingerprint(), "4b357a9b");

    let forms = [TermForm::Normalized, TermForm::Dictionary, TermForm::Surface, TermForm::Reading];
    assert_eq!(to_value(forms)?, json!(["normalized", "dictionary", "surface", "reading"]));
    assert_eq!(TermForm::default(), serde_json::from_value(json!("normalised"))?);
    Ok(())
}

#[test]
fn learning() -> Result {
    let texts = ["を買った", "が届く", "は面白い", "も売れた", "に夢中だ"].map(|end| {
        ["昨日は銀河の冒険", "店で海の色", "母も朝の電車", "今なら山の家"]
            .map(|it| it.to_owned() + end)
    });
    let texts = Vec::from_iter(texts.as_flattened().iter().cycle().take(200));
    let mut learner = LinkyLearner::new(&LinkyTokenizer::default());
    texts.iter().for_each(|text| learner.read(text));
    let keywords: Vec<Keyword> = learner.keywords(1);
    let Keyword { text, count, score, .. } = keywords[0].clone();
    let (text, count, score): (String, u32, f32) = (text, count, score);
    assert!(texts.iter().any(|it| it.contains(&text)) && count > 0 && score > 0.0);
    let folder = tempfile::tempdir()?;
    let saved: usize = learner.save(folder.path().join("table"))?;
    assert!(saved > 0);

    for model in [LinkModel::default(), LinkModel::train(&texts)] {
        let (scores, strings): (Vec<f32>, Vec<&str>) =
            (model.scores("海の色"), model.segment("海の色"));
        assert_eq!((scores.len(), &*strings.concat()), (2, "海の色"));
    }
    Ok(())
}

#[test]
fn queries() -> Result {
    let text = "地球温暖化の対策";
    let Library { index, field, searcher, .. } = Library::new(&[text, "猫が鳴く"]);
    let parser = LinkyQueryParser::new(&index, &LinkyTokenizer::default(), &[field])?;
    let count = |parser: LinkyQueryParser, query: &str| -> Result<usize> {
        Ok(searcher.search(&parser.parse(&searcher, query)?, &Count)?)
    };
    assert_eq!(MatchMode::default(), MatchMode::All);
    assert_eq!(count(parser.clone(), "対策 猫")?, 0);
    assert_eq!(count(parser.clone().match_mode(MatchMode::Any).boost(field, 2f32), "対策 猫")?, 2);
    assert_eq!(count(parser.clone().prefix(true), "地球温")?, 1);
    assert_eq!(count(parser.clone().typos(true), "地球温段化")?, 1);
    assert_eq!(count(parser.clone().typos(false), "地球温段化")?, 0);

    let query: LinkyQuery = parser.parse(&searcher, "対策")?;
    assert!(query.to_string().starts_with("対策 (required)\n  words: 対策\n  terms: 対策^"));
    let terms: Vec<WeightedTerm> = query.terms();
    let (term, weight): (&String, f32) = (&terms[0].text, terms[0].weight);
    assert_eq!((&**term, to_value(&terms[0])?), ("対策", json!({"text": term, "weight": weight})));
    let highlights: Vec<Range<usize>> = query.highlights(text);
    assert_eq!(highlights, [Range { start: 18, end: 24 }]);
    let snippet: Snippet = query.snippet(text, 80usize);
    assert_eq!(snippet.to_html(), "地球温暖化の<b>対策</b>");
    assert_eq!(snippet.to_ansi(), "地球温暖化の\x1b[1;31m対策\x1b[0m");
    let fields = (snippet.text, snippet.range_byte, snippet.highlights);
    assert_eq!(fields, (text.to_owned(), 0..24usize, highlights));

    let query = parser.parse(&searcher, "地球温段化")?;
    let suggestions: &[Suggestion] = query.suggestions();
    let (meant, probability): (&String, f32) = (&suggestions[0].query, suggestions[0].probability);
    assert_eq!(meant, "地球温暖化");
    assert_eq!(to_value(&suggestions[0])?, json!({"query": meant, "probability": probability}));

    let Err(Error::QueryTooLong { chars, max_chars, .. }) =
        parser.parse(&searcher, &"a".repeat(10_001))
    else {
        panic!("the query is not too long")
    };
    assert_eq!((chars, max_chars), (10_001usize, 10_000usize));
    Ok(())
}

#[test]
fn freshness_and_reindexing() -> Result {
    let (old, new) = (LinkyTokenizer::morphemes(), LinkyTokenizer::default());
    let options: TextOptions = old.text_options();
    assert_eq!(options.get_indexing_options().unwrap().tokenizer(), "linky@a40d0ef4");
    let (folder, mut schema) = (tempfile::tempdir()?, Schema::builder());
    let field = schema.add_text_field("text", options | STORED);
    let index = Index::create_in_dir(&folder, schema.build())?;
    assert_eq!(old.register(&index), Freshness::Fresh);
    let mut writer: IndexWriter = index.writer(20_000_000)?;
    writer.add_document(doc!(field => "猫"))?;
    writer.commit()?;
    drop(writer);

    let Freshness::Stale { built_with, .. } = new.register(&index) else { panic!("not stale") };
    assert_eq!(built_with, String::from("a40d0ef4"));
    let mut seen: Vec<(u64, u64)> = Vec::new();
    let progress = |done, total| seen.push((done, total));
    let index: Index = new.reindex(&folder, &TokenizerManager::default(), progress)?;
    assert_eq!((new.register(&index), seen), (Freshness::Fresh, vec![(1, 1)]));
    assert_eq!(new.register(&Library::new(&[]).index), Freshness::Unrecorded);
    Ok(())
}

#[test]
fn errors() -> Result {
    let folder = tempfile::tempdir()?;
    let (file, builder) = (folder.path().join("file"), LinkyTokenizer::builder);
    let missing = builder().user_dictionary(&file).build().unwrap_err();
    std::fs::write(&file, "星見台駅,星見 駅,ホシミ エキ,名詞")?;
    let others = TokenizerManager::default();
    let errors = [
        missing,
        builder().user_dictionary(&file).build().unwrap_err(),
        builder().linky_strings(&file).build().unwrap_err(),
        builder().name("@").build().unwrap_err(),
        LinkyTokenizer::default().reindex(&folder, &others, |_, _| {}).unwrap_err(),
    ];
    let messages = errors.each_ref().map(Error::to_string);
    let [
        Error::Io { path: io_path, cause: io, .. },
        Error::BadRow { path: row_path, line, cause: row, .. },
        Error::Corrupt { path: corrupt_path, cause: corrupt, .. },
        Error::Invalid(invalid),
        Error::Index(index),
    ] = errors
    else {
        panic!("other variants: {messages:?}")
    };
    assert_eq!([io_path, row_path, corrupt_path], [(); 3].map(|()| file.clone()));
    assert_eq!((io.kind(), line), (std::io::ErrorKind::NotFound, 1usize));
    assert!(index.is::<tantivy::TantivyError>());
    let (file, [row, corrupt]): (_, [String; 2]) = (file.display(), [row, corrupt]);
    let expected = [
        format!("{file}: {io}"),
        format!("{file}:1: {row}"),
        format!("{file}: {corrupt}"),
        invalid,
        format!("index error: {index}"),
    ];
    assert_eq!(messages, expected);
    Ok(())
}
