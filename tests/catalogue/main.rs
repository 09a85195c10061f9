//! Documents with fields of their own, in a folder.
#![cfg(feature = "query")]

#[cfg(feature = "cli")]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod filters;
mod oracle;
mod storing;
mod within;

use tantivy_linky::{Date, Document, LinkyIndex, SearchOptions, SearchRequest, Settings};
use tempfile::TempDir;

fn date(text: &str) -> Date {
    text.parse().unwrap()
}

fn in_zone(zone: &str) -> Settings {
    let mut settings = Settings::default();
    settings.time_zone = Some(zone.to_owned());
    settings
}

fn index_with(
    settings: Settings,
    documents: impl IntoIterator<Item = Document>,
) -> (TempDir, LinkyIndex) {
    let folder = tempfile::tempdir().unwrap();
    let mut index = LinkyIndex::open_or_create_with(&folder, settings).unwrap();
    documents.into_iter().for_each(|document| index.add_document(document).unwrap());
    index.commit().unwrap();
    (folder, index)
}

fn index_of(documents: impl IntoIterator<Item = Document>) -> (TempDir, LinkyIndex) {
    index_with(Settings::default(), documents)
}

fn shop() -> [Document; 4] {
    let item =
        |id, text, kind, price| Document::new(id, text).field("kind", kind).field("price", price);
    [
        item("a", "猫の写真集", "本", 1200)
            .field("tags", ["猫", "写真"])
            .field("day", date("2024-04-01")),
        item("b", "猫の飼い方", "本", 800).field("tags", "猫").field("sold out", true),
        item("c", "犬と猫の特集", "雑誌", 1500).field("day", date("2024-04-01T23:30:00Z")),
        Document::new("d", "猫の置物").field("kind", "雑貨 (大)").field("price", -0.5),
    ]
}

/// The ids of all the hits, in their order.
fn ids(index: &LinkyIndex, request: SearchRequest) -> Vec<String> {
    let request = request.options(SearchOptions::default().limit(usize::MAX));
    index.search_for(&request).unwrap().hits.into_iter().map(|hit| hit.id).collect()
}

/// The ids of the documents that pass a filter, sorted and end to end.
fn passing(index: &LinkyIndex, filter: &str) -> String {
    let mut ids = ids(index, SearchRequest::new("").filter(filter.parse().unwrap()));
    ids.sort();
    ids.concat()
}
