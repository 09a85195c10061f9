//! `LinkyIndex`, the index of documents in a folder.
#![cfg(feature = "query")]

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use tantivy_linky::{Edition, LinkyIndex, MatchMode, SearchOptions, Settings};

fn filled(dir: &Path) -> LinkyIndex {
    let mut index = LinkyIndex::open_or_create(dir).unwrap();
    index.add("a", "関西国際空港に着いた。", Some("旅の記録")).unwrap();
    index.add("b", "猫と星見台に登る。", None).unwrap();
    index.commit().unwrap();
    index
}

fn ids(index: &LinkyIndex, query: &str) -> Vec<String> {
    index.search(query).unwrap().hits.into_iter().map(|hit| hit.id).collect()
}

fn file_with(dir: &Path, extension: &str) -> PathBuf {
    let mut paths = dir.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.find(|path| path.extension().is_some_and(|it| it == extension)).unwrap()
}

#[test]
fn it_uses_the_newest_edition_and_auto_and_crosses_threads() {
    let dir = tempfile::tempdir().unwrap();
    let index = filled(&dir.path().join("new/ix"));
    assert_eq!(index.tokenizer().edition(), Edition::V3);
    let results = std::thread::scope(|it| it.spawn(|| index.search("記録 空港")).join());
    let hit = &results.unwrap().unwrap().hits[0];
    assert_eq!((&*hit.id, hit.title.as_deref()), ("a", Some("旅の記録")));
    assert_eq!(hit.snippet(80).to_html(), "関西国際<b>空港</b>に着いた。");
    assert_eq!(ids(&index, "猫 南極"), ["b"]);
    let all = SearchOptions::default().match_mode(MatchMode::All);
    assert_eq!(index.search_with("猫 南極", &all).unwrap().total().unwrap(), 0);
    assert_eq!(index.search("関西国際空巷").unwrap().suggestions()[0].query, "関西国際空港");
    assert_eq!(std::thread::spawn(move || index.len()).join().unwrap(), 2);
}

#[test]
fn pages_make_up_the_total() {
    let dir = tempfile::tempdir().unwrap();
    let mut index = filled(dir.path());
    (0..24).for_each(|i| index.add(&i.to_string(), &"猫が鳴く。".repeat(1 + i % 3), None).unwrap());
    index.commit().unwrap();
    let page = |offset, limit| {
        let results =
            index.search_with("猫", &SearchOptions::default().offset(offset).limit(limit));
        let results = results.unwrap();
        assert_eq!(results.total().unwrap(), 25);
        Vec::from_iter(results.hits.into_iter().map(|hit| hit.id))
    };
    assert_eq!([page(0, 10), page(10, 10), page(20, 10)].concat(), page(0, usize::MAX));
    assert_eq!([page(20, 10), page(usize::MAX, 10), page(0, 0)].map(|it| it.len()), [5, 0, 0]);
}

/// More changes than one batch holds, so that an id recurs within batches and across them.
#[test]
fn the_last_change_to_an_id_counts() {
    let (dir, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(15));
    let (mut index, mut model) = (LinkyIndex::open_or_create(&dir).unwrap(), BTreeMap::new());
    for step in 0..24_000 {
        let id = rng.u32(..7000).to_string();
        if rng.u8(..4) == 0 {
            index.delete(&id).unwrap();
            model.remove(&id);
        } else {
            index.add(&id, &format!("猫 {step}"), None).unwrap();
            model.insert(id, format!("猫 {step}"));
        }
        if step % 12_000 == 11_999 {
            index.commit().unwrap();
            let all = index.search_with("猫", &SearchOptions::default().limit(usize::MAX)).unwrap();
            assert_eq!(index.len(), model.len());
            assert!(
                all.hits.into_iter().map(|hit| (hit.id, hit.text)).collect::<BTreeMap<_, _>>()
                    == model
            );
        }
    }
}

#[test]
fn writers_take_turns_and_only_commits_count() {
    let dir = tempfile::tempdir().unwrap();
    let (mut one, mut two) = (filled(dir.path()), LinkyIndex::open(&dir).unwrap());
    one.add("c", "犬", None).unwrap();
    assert!(two.delete("a").unwrap_err().to_string().contains("another writer"));
    assert!(ids(&one, "犬").is_empty());
    one.commit().unwrap();
    two.delete("a").unwrap();
    two.commit().unwrap();
    one.reload().unwrap();
    assert_eq!(["a", "b", "c"].map(|id| one.contains(id).unwrap()), [false, true, true]);

    one.delete("b").unwrap();
    one.rollback();
    two.delete("c").unwrap();
    drop(two);
    assert!(one.add(" ", "犬", None).unwrap_err().to_string().contains("`id` is empty"));
    one.commit().unwrap();
    assert_eq!(LinkyIndex::open(&dir).unwrap().len(), 2);
}

#[test]
fn settings_are_remembered_and_change_only_by_reindexing() {
    let dir = tempfile::tempdir().unwrap();
    let mut older = filled(dir.path());
    let mut settings = Settings::default();
    settings.synonyms.push(vec!["キャット".into(), "猫".into()]);
    LinkyIndex::open_or_create_with(&dir, settings.clone()).unwrap();
    assert_eq!(ids(&LinkyIndex::open_or_create(&dir).unwrap(), "キャット"), ["b"]);

    settings.user_words.push(tantivy_linky::UserWord::new("猫と星").parts(["猫と星"]));
    let refusal = LinkyIndex::open_or_create_with(&dir, settings.clone()).unwrap_err();
    assert!(refusal.to_string().contains("reindex"));
    let newer = LinkyIndex::reindex(&dir, Some(settings), |_, _| {}).unwrap();
    // A handle from before writes with the new analysis.
    older.add("c", "猫と星を見る", None).unwrap();
    older.commit().unwrap();
    assert_eq!(older.tokenizer().fingerprint(), newer.tokenizer().fingerprint());
    assert_eq!(ids(&older, "\"猫と星\"").len(), 2);
}

#[test]
fn a_folder_of_other_files_gets_no_index() {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("memo.txt"), "猫").unwrap();
    assert!(LinkyIndex::open_or_create(&dir).unwrap_err().to_string().contains("memo.txt"));
    assert!(LinkyIndex::open(&dir).unwrap_err().to_string().contains("no index here"));
    assert_eq!(dir.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_damaged_file_is_named_with_its_remedy() {
    let flip = |path: &Path| {
        let mut bytes = fs::read(path).unwrap();
        bytes[0] ^= 0x10;
        fs::write(path, bytes).unwrap();
    };
    let cut = |path: &Path| fs::write(path, &fs::read(path).unwrap()[..5]).unwrap();
    let lose = |path: &Path| fs::remove_file(path).unwrap();
    for harm in [flip, cut, lose] {
        for kind in ["term", "idx", "pos", "fieldnorm", "fast", "store", "meta.json"] {
            let dir = tempfile::tempdir().unwrap();
            drop(filled(dir.path()));
            let path = match kind {
                "meta.json" => dir.path().join(kind),
                _ => file_with(dir.path(), kind),
            };
            harm(&path);
            let message = LinkyIndex::open(&dir).unwrap_err().to_string();
            assert!(message.starts_with(&format!("{}: the file is ", path.display())), "{message}");
            let mended = LinkyIndex::reindex(&dir, None, |_, _| {});
            if matches!(kind, "store" | "meta.json") {
                assert!(message.contains("backup") && mended.unwrap_err().to_string() == message);
            } else {
                assert!(message.contains("linky reindex"), "{message}");
                assert_eq!(ids(&mended.unwrap(), "空港"), ["a"]);
            }
        }
    }
}

#[cfg(unix)]
#[test]
fn every_file_has_the_permissions_of_any_new_file() {
    let dir = tempfile::tempdir().unwrap();
    drop(filled(dir.path()));
    fs::write(dir.path().join("usual"), "").unwrap();
    let usual = dir.path().join("usual").metadata().unwrap().permissions();
    for _ in 0..2 {
        for entry in dir.path().read_dir().unwrap().map(Result::unwrap) {
            assert_eq!(entry.metadata().unwrap().permissions(), usual, "{entry:?}");
        }
        LinkyIndex::reindex(&dir, None, |_, _| {}).unwrap();
    }
}
