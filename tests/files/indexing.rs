use tantivy_linky::files::{Event, Files};
use tantivy_linky::{Error, LinkyIndex, SearchRequest};

use super::Site;

#[test]
fn one_call_indexes_a_folder_and_another_syncs_it() {
    let mut site = Site::with(&[
        ("a.txt", "猫"),
        ("b/c.mdx", "猫"),
        ("d.csv", "id,text\n1,猫"),
        ("e.png", ""),
    ]);
    let report = site.add(|files| files);
    assert_eq!(
        (report.indexed, report.other_files, site.ids("猫")),
        (3, 1, "1 a.txt b/c.mdx".into())
    );
    std::fs::remove_file(site.at("a.txt")).unwrap();
    let report = site.add(|files| files.sync(true));
    assert_eq!((report.indexed, report.unchanged, report.deleted), (2, 2, 1));
    assert_eq!(LinkyIndex::open(site.top.path().join("ix")).unwrap().len(), 2);
}

#[test]
fn a_run_that_fails_adds_nothing_and_loses_nothing() {
    let mut site = Site::with(&[("a.txt", "猫"), ("b.jsonl", "{")]);
    site.index.add("pending", "猫", None).unwrap();
    let files = Files::new([site.at("")]);
    assert!(matches!(files.add_to(&mut site.index), Err(Error::BadRow { line: 1, .. })));
    let mut events = Vec::new();
    let stopped = files.keep_going(true).add_to_with(&mut site.index, |event| {
        match event {
            Event::Progress { done, total } => events.push(format!("{done}/{total}")),
            Event::Skipped(_) => events.push("skipped".into()),
            _ => return Err(Error::Invalid("enough".into())),
        }
        Ok(())
    });
    assert_eq!(
        (stopped.unwrap_err().to_string(), events.join(" ")),
        ("enough".into(), "3/4 skipped 4/4".into())
    );
    // The lock is free.
    LinkyIndex::open(site.top.path().join("ix")).unwrap().delete("other").unwrap();
    site.index.commit().unwrap();
    assert_eq!(site.ids("猫"), "pending");
}

#[test]
fn sections_and_numbered_rows_replace_all_that_their_file_gave() {
    let mut site = Site::with(&[("a#b.md", "# 一\n猫\n# 二\n猫"), ("t.csv", "x,猫\ny,猫")]);
    let mut add = |sections, folder: &str| {
        let files = Files::new([site.at(folder)]).text("2").sections(sections);
        let warnings = files.add_to(&mut site.index).unwrap().warnings;
        assert_eq!(warnings, [""; 0]);
        let ids = site.ids("猫");
        site.write("a#b.md", if sections { "# 二\n猫" } else { "# 一\n猫\n# 二\n猫" });
        site.write("t.csv", "y,猫");
        ids
    };
    assert_eq!(add(false, ""), "a#b.md t.csv#1 t.csv#2");
    assert_eq!(add(true, "../docs"), "a#b.md#一 a#b.md#二 t.csv#1");
    assert_eq!(add(true, ""), "a#b.md#二 t.csv#1");
    assert_eq!(add(false, ""), "a#b.md t.csv#1");
}

#[test]
fn json_that_holds_no_documents_is_named_and_skipped() {
    let others = [
        ("package.json", "{\n  \"name\": \"a\",\n  \"id\": 1\n}"),
        ("list.json", "[\"a\", 1]"),
        ("menu.json", "[{\"text\": \"a\"}, {\"text\": \"b\"}]"),
        ("tsconfig.json", "/* a */\n{\n\"a\": 1,\n}"),
        ("log.jsonl", "{\"level\": 1}\n{\"level\": 2}"),
    ];
    let mut site = Site::with(&others);
    site.write("a.txt", "猫");
    let report = site.add(|files| files);
    assert_eq!((report.indexed, report.skipped), (1, others.len()), "{report:?}");
    for (name, _) in others {
        assert!(report.skips.iter().any(|it| it.contains(name)));
        assert!(Files::new([site.at(name)]).add_to(&mut site.index).is_err());
    }
    for broken in ["[{\"id\": 1}, {\"id\": 2, \"text\": \"猫\"}]", "[{\"id\": 1, \"text\": \"猫"]
    {
        site.write("rows.json", broken);
        let error = Files::new([site.at("")]).add_to(&mut site.index).unwrap_err();
        assert!(error.to_string().contains("rows.json:1: "), "{error}");
    }
}

#[test]
fn fields_of_files_filter_and_sort() {
    let table = "id,text,kind,price\n1,猫,本,900\n2,猫,本,\"1,200\"\n3,猫,絵,5000";
    let mut site =
        Site::with(&[("a.csv", table), ("b.md", "---\nkind: 本\nprice: 1000\n---\n# 猫")]);
    site.add(|files| files.sync(true));
    site.add(|files| files.sync(true).sections(true).field("kind").field("price:number"));
    let request = SearchRequest::new("猫").filter("kind:本".parse().unwrap()).sort("-price");
    let hits = site.index.search_for(&request).unwrap().hits;
    assert_eq!(
        Vec::from_iter(hits.iter().map(|it| it.fields["price"].to_string())),
        ["1200", "1000", "900"]
    );
}
