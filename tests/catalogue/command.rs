//! The command's filters, orders and facets.

use serde_json::{Value, json};
use tantivy_linky::LinkyIndex;

use super::common::Folder;
use super::shop;

fn folder() -> Folder {
    let folder = Folder::with(&[]);
    let mut index = LinkyIndex::open_or_create(folder.0.path().join("ix")).unwrap();
    for document in shop() {
        let price = document.fields["price"].clone();
        index.add_document(document.field("価格", price)).unwrap();
    }
    index.commit().unwrap();
    folder
}

#[test]
fn it_filters_sorts_and_lists() {
    let folder = folder();
    assert_eq!(folder.find("猫 --filter kind:本 --sort price"), ["b", "a"]);
    assert_eq!(folder.find("猫 --sort -価格 -犬"), ["a", "b", "d"]);
    assert_eq!(folder.find("--filter -価格:800 --filter price:>0 --sort=-price"), ["c", "a"]);
    assert_eq!(folder.ok("search ix --filter kind:本 --count"), "2\n");
    assert_eq!(folder.ok("complete ix 特 --filter kind:雑誌"), "特集\n");
    assert_eq!(folder.ok("complete ix 特 --filter kind:本"), "");
    assert!(folder.error("search ix 猫 --filter 本").contains("expected a field and its value"));
    assert!(folder.error("search ix 猫 --sort prise").contains("no document has the field"));
    folder.run("search ix", 2);
}

#[test]
fn it_writes_fields_and_facets() {
    let folder = folder();
    let rows =
        |args| Vec::from_iter(folder.ok(args).lines().map(|it| it.parse::<Value>().unwrap()));
    let fields = json!({"kind": "本", "price": 1200, "価格": 1200, "tags": ["猫", "写真"], "day": "2024-04-01"});
    let found = rows("search ix 猫 --filter kind:本 --sort -price --facet tags --format jsonl");
    assert_eq!((found.len(), &found[0]["fields"]), (3, &fields));
    assert_eq!(found[2], json!({"query_id": "1", "facets": {"tags": {"猫": 2, "写真": 1}}}));
    assert_eq!(
        rows("get ix a"),
        [json!({"id": "a", "title": null, "text": "猫の写真集", "fields": fields})]
    );
    assert!(folder.error("get ix z").contains("no document has the id `z`"));

    let text = folder.ok("search ix 置物 --facet kind");
    assert!(
        text.ends_with("\n   kind: 雑貨 (大); price: -0.5; 価格: -0.5\nkind: 雑貨 (大) (1)\n"),
        "{text}"
    );
    assert_eq!(
        folder.ok("search ix --facet kind --facet-limit 2 --count"),
        "4\nkind: 本 (2), 雑誌 (1)\n"
    );
}
