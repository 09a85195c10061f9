//! What was stored with edition 2 keeps opening. `release_0_1/` does the same for edition 1.
#![cfg(feature = "cli")]

mod common;

use common::stored::{Result, reopen_and_add};
use common::{Folder, fixture};
use serde_json::Value;
use tantivy_linky::opensearch::Translator;
use tantivy_linky::{Edition, Freshness, LinkyIndex, LinkyTokenizer, UserWord};

#[test]
fn a_programs_indexes_are_fresh_and_take_the_same_tokens() -> Result {
    reopen_and_add("edition-2/library", &LinkyTokenizer::new(Edition::V2))?;
    let builder = LinkyTokenizer::builder()
        .edition(Edition::V2)
        .user_dictionary(fixture("edition-1/words.csv"))
        .user_word(UserWord::new("冒険記録").parts(["冒険", "記録"]));
    reopen_and_add("edition-2/library-words", &builder.build()?)
}

#[test]
fn the_commands_indexes_are_served_and_added_to_without_a_warning() -> Result {
    let folder = Folder::of_fixture("edition-2");
    folder.write("more.txt", "猫が鳴く");
    for index in ["command", "command-settings", "command-moved-up"] {
        let only_hit = |query: &str| {
            let (hits, notes) = folder.run(&format!("search {index} {query} --format trec"), 0);
            assert!(notes.is_empty() && hits.lines().count() == 1, "{index}: {hits}{notes}");
            hits.split(' ').nth(2).unwrap().to_owned()
        };
        folder.ok(&format!("check {index}"));
        folder.ok(&format!("index {index} more.txt"));
        let queries = ["\"関西国際空港\"", "\"予算\"", "\"長野\"", "高校", "猫"];
        assert_eq!(queries.map(only_hit), ["airport", "wrap", "cafe", "school", "more.txt"]);
        assert_eq!(LinkyIndex::open(folder.0.path().join(index))?.freshness(), &Freshness::Fresh);
    }
    Ok(())
}

#[test]
fn a_learned_table_keeps_its_strings() -> Result {
    let builder = LinkyTokenizer::builder().edition(Edition::V2);
    let has_it = |mut tokenizer: LinkyTokenizer| {
        tokenizer.tokens("風の谷の物語").any(|token| token.text == "風の谷の物語")
    };
    assert!(!has_it(builder.clone().build()?));
    assert!(has_it(builder.linky_strings(fixture("edition-2/strings.bin")).build()?));
    Ok(())
}

/// The files are OpenSearch's replies to `_mapping` and `_search`.
#[test]
fn an_index_in_a_cluster_is_fresh_and_takes_the_same_documents() -> Result {
    let read = |name| -> Result<Value> {
        Ok(serde_json::from_slice(&std::fs::read(fixture("edition-2/cluster").join(name))?)?)
    };
    let translator = Translator::from_mapping(&read("mapping.json")?)?;
    assert_eq!(translator.freshness(), Freshness::Fresh);
    let reply = read("documents.json")?;
    let hits = reply["hits"]["hits"].as_array().unwrap();
    assert_eq!(hits.len(), 6);
    for stored in hits.iter().map(|hit| &hit["_source"]) {
        let [id, text, title] = ["id", "text", "title"].map(|key| stored[key].as_str().unwrap());
        assert_eq!(&translator.document(id, text, Some(title)), stored);
    }
    Ok(())
}
