//! Types, time zones, and the indexes of earlier releases.

use std::fs;

use tantivy::tokenizer::TokenizerManager;
use tantivy::{Index, IndexWriter};
use tantivy_linky::{Document, Error, ErrorKind, FieldType, LinkyIndex, SearchRequest};

use super::common::{copy_folder, fixture};
use super::{ids, in_zone, index_of, passing, shop};

#[test]
fn a_wrong_value_names_its_document_and_field_and_changes_nothing() {
    let (folder, mut index) = index_of(shop());
    let new = || Document::new("e", "猫").field("colour", "赤");
    for (document, cause) in [
        (
            new().field("price", "1200"),
            "field \"price\": it holds numbers, but \"1200\" is a keyword",
        ),
        (new().field("kind", true), "field \"kind\": it holds keywords, but true is a bool"),
        (new().field("day", 20240401), "field \"day\": it holds dates"),
        (new().field("weight", f64::INFINITY), "field \"weight\": inf is not finite"),
        (new().field("note", "あ".repeat(11_000)), "field \"note\": a keyword is longer than"),
        (new().field("", 1), "field \"\": the name is empty"),
        (new().field("-a", 1), "field \"-a\": the name starts with"),
        (new().field("a\0", 1), "field \"a\\0\": the name has a control character"),
    ] {
        let error = index.add_document(document).unwrap_err().to_string();
        assert!(error.starts_with(&format!("document \"e\", {cause}")), "{error}");
    }
    // It has not kept the lock, nor the type of `colour`.
    LinkyIndex::open(&folder).unwrap().delete("none").unwrap();
    index.add_document(Document::new("e", "猫").field("colour", 1)).unwrap();
    assert!(index.add_document(new()).is_err());
    index.rollback();
    index.add_document(new()).unwrap();
    index.commit().unwrap();
    assert_eq!((index.len(), index.field_types()["colour"]), (5, FieldType::Keyword));
}

#[test]
fn a_writer_learns_the_types_that_another_has_committed() {
    let (folder, mut first) = index_of([]);
    let mut second = LinkyIndex::open(&folder).unwrap();
    first.add_document(Document::new("a", "猫").field("size", 1)).unwrap();
    first.commit().unwrap();
    assert!(second.add_document(Document::new("b", "猫").field("size", "L")).is_err());
    second.add_document(Document::new("b", "猫").field("kind", "本")).unwrap();
    second.commit().unwrap();
    first.reload().unwrap();
    assert_eq!(passing(&first, "size:1 OR kind:本"), "ab");
}

#[test]
fn a_field_that_no_document_has_any_more_stays_known_and_may_change_its_type() {
    let (folder, mut index) = index_of(shop());
    index.delete("b").unwrap();
    index.commit().unwrap();
    assert_eq!(
        passing(&LinkyIndex::reindex(&folder, None, |_, _| {}).unwrap(), "\"sold out\":true"),
        ""
    );
    for id in ["a", "c"] {
        index.delete(id).unwrap();
    }
    index.commit().unwrap();
    index.add_document(Document::new("e", "猫").field("day", "月曜")).unwrap();
    index.commit().unwrap();
    assert_eq!(passing(&index, "day:月曜"), "e");
    assert_eq!(ids(&index, SearchRequest::new("猫").sort("day")), ["e", "d"]);
}

#[test]
fn fields_outlast_writers_that_know_nothing_of_them() {
    let (folder, index) = index_of(shop());
    index.tokenizer().reindex(&folder, &TokenizerManager::default(), |_, _| {}).unwrap();
    let mut writer: IndexWriter = Index::open_in_dir(&folder).unwrap().writer(15_000_000).unwrap();
    writer.commit().unwrap();
    let reopened = LinkyIndex::open(&folder).unwrap();
    assert_eq!(reopened.field_types(), index.field_types());
    assert_eq!(passing(&reopened, "kind:本 day:2024-04-01"), "a");
    assert_eq!(reopened.get("a").unwrap(), index.get("a").unwrap());
    assert_eq!(reopened.get("z").unwrap(), None);
}

#[test]
fn the_zone_of_stored_dates_changes_only_by_reindexing() {
    let (folder, _) = index_of(shop());
    let open = |zone| LinkyIndex::open_or_create_with(&folder, in_zone(zone));
    assert!(open("Mars/Olympus").unwrap_err().to_string().contains("is no time zone"));
    let error = open("America/New_York").unwrap_err();
    assert!(error.kind() == ErrorKind::Stale && error.to_string().contains("linky reindex"));
    LinkyIndex::reindex(&folder, Some(in_zone("America/New_York")), |_, _| {}).unwrap();
    assert_eq!(passing(&LinkyIndex::open(&folder).unwrap(), "day:2024-04-01"), "ac");

    let (folder, mut earlier) = index_of([Document::new("x", "猫")]);
    LinkyIndex::open_or_create_with(&folder, in_zone("America/New_York")).unwrap();
    shop().into_iter().for_each(|document| earlier.add_document(document).unwrap());
    earlier.commit().unwrap();
    assert_eq!(passing(&earlier, "day:2024-04-01T04:00Z"), "a");
}

#[test]
fn an_earlier_releases_index_takes_fields_after_one_reindex() {
    for name in [
        "edition-1/command",
        "edition-1/command-settings",
        "edition-1/command-words",
        "edition-2/command",
        "edition-2/command-settings",
        "edition-2/command-moved-up",
    ] {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&fixture(name), folder.path());
        let mut index = LinkyIndex::open(&folder).unwrap();
        index.add("plain", "猫が鳴く", None).unwrap();
        let error = index.add_document(shop()[0].clone()).unwrap_err();
        assert!(error.kind() == ErrorKind::Stale && error.to_string().contains("linky reindex"));
        index.commit().unwrap();
        let listed = ids(&index, SearchRequest::new("").filter(tantivy_linky::Filter::all([])));
        let documents =
            |index: &LinkyIndex| Vec::from_iter(listed.iter().map(|id| index.get(id).unwrap()));
        let (before, settings) = (documents(&index), index.settings().unwrap());
        assert!(before.len() > 1 && before.len() == index.len(), "{name}");

        LinkyIndex::reindex(&folder, None, |_, _| {}).unwrap();
        index.add_document(shop()[0].clone().field("n", 1)).unwrap();
        index.delete("a").unwrap();
        index.add_document(Document::new("new", "猫").field("n", 1)).unwrap();
        index.commit().unwrap();
        assert_eq!(passing(&index, "n:1"), "new");
        let kept = |documents: Vec<Option<Document>>| {
            Vec::from_iter(documents.into_iter().flatten().filter(|it| it.id != "a"))
        };
        assert_eq!(
            (kept(documents(&index)), index.settings().unwrap()),
            (kept(before), settings),
            "{name}"
        );
    }
}

#[test]
fn a_later_format_is_refused() {
    let (folder, _) = index_of(shop());
    let meta = folder.path().join("meta.json");
    fs::write(&meta, fs::read_to_string(&meta).unwrap().replace("fields v1", "fields v2")).unwrap();
    let error = LinkyIndex::open(&folder).unwrap_err();
    assert!(
        matches!(error, Error::Corrupt { .. }) && error.to_string().contains("format version 2")
    );
}
