//! `LinkyIndex`, and what its searches take and give.

use std::panic::{RefUnwindSafe, UnwindSafe};

use tantivy_linky::{
    Completion, Edition, Error, Freshness, Hit, LinkyIndex, LinkyQuery, LinkyTokenizer, MatchMode,
    SearchOptions, SearchResults, Settings, Snippet, Suggestion,
};

use crate::common::Folder;
use crate::common::pins::implements;
use crate::common::stored::Result;

implements! {
    Hit: [Clone + 'static],
    LinkyIndex: ['static],
    SearchOptions: [Copy + Default + UnwindSafe + RefUnwindSafe + 'static],
    SearchResults: [Clone + 'static],
}

#[test]
fn changes() -> Result {
    let folder = tempfile::tempdir()?;
    let mut index = LinkyIndex::open_or_create(&folder)?;
    let mut reader = LinkyIndex::open(folder.path())?;
    let () = index.add("cat", "猫が鳴く", Some("猫"))?;
    index.add("dog", "犬が走る", None)?;
    let () = index.delete("dog")?;
    let () = index.commit()?;
    index.delete("cat")?;
    let () = index.rollback();
    index.commit()?;
    assert_eq!(
        (index.len(), index.contains("cat")?, index.contains("dog")?),
        (1usize, true, false)
    );
    assert!(reader.is_empty());
    let () = reader.reload()?;
    assert!(!reader.is_empty());
    let () = index.check()?;
    Ok(())
}

#[test]
fn settings_and_reindexing() -> Result {
    let (folder, mut settings) = (tempfile::tempdir()?, Settings::default());
    settings.edition = Some(Edition::V1);
    let mut index = LinkyIndex::open_or_create_with(&folder, settings.clone())?;
    index.add("cat", "猫が鳴く", None)?;
    index.commit()?;
    assert_eq!((index.settings()?, index.freshness()), (settings.clone(), &Freshness::Fresh));

    settings.edition = Some(Edition::V2);
    let refusal = LinkyIndex::open_or_create_with(&folder, settings.clone());
    assert!(matches!(refusal, Err(Error::Invalid(_))));
    let mut seen: Vec<(u64, u64)> = Vec::new();
    let progress = |done, total| seen.push((done, total));
    let index: LinkyIndex = LinkyIndex::reindex(&folder, Some(settings), progress)?;
    let tokenizer: &LinkyTokenizer = index.tokenizer();
    assert_eq!((tokenizer.edition(), seen), (Edition::V2, vec![(1, 1)]));
    Ok(())
}

#[test]
fn results() -> Result {
    let folder = Folder::of_fixture("edition-2/command");
    let index = LinkyIndex::open(&folder.0)?;
    let results: SearchResults = index.search("空港")?;
    let (query, suggestions): (&LinkyQuery, &[Suggestion]) =
        (results.query(), results.suggestions());
    assert_eq!((results.total()?, query.is_relaxed(), suggestions.len()), (1usize, false, 0));
    let hits: Vec<Hit> = results.hits;
    let snippet: Snippet = hits[0].snippet(80usize);
    assert_eq!(snippet.to_html(), "関西国際<b>空港</b>で山田太郎さんに手を貸した。");
    let Hit { id, title, text, score, .. } = hits[0].clone();
    assert_eq!((id, title, text), ("airport".to_owned(), Some("空港".to_owned()), snippet.text));
    assert!(score > 0f32);
    let completions: Vec<Completion> = index.complete("入", 1usize)?;
    assert_eq!(completions[0].text, "入試");
    Ok(())
}

#[test]
fn options() -> Result {
    let folder = Folder::of_fixture("edition-2/command");
    let index = LinkyIndex::open(&folder.0)?;
    let ids = |query, options: SearchOptions| -> Result<Vec<String>> {
        Ok(index.search_with(query, &options)?.hits.into_iter().map(|hit| hit.id).collect())
    };
    assert!(index.search("空港 入試")?.query().is_relaxed(), "the default is `Auto`");
    let [all, any] =
        [MatchMode::All, MatchMode::Any].map(|it| SearchOptions::default().match_mode(it));
    let both = ids("空港 入試", any)?;
    assert_eq!((both.len(), ids("空港 入試", all)?.len()), (2, 0));
    assert_eq!(ids("空港 入試", any.limit(1usize))?, both[..1]);
    assert_eq!(ids("空港 入試", any.offset(1usize))?, both[1..]);
    assert!(ids("関西国際空巷", all.typos(false))?.is_empty());
    assert_eq!(ids("スカイツ", all.typos(false).prefix(true))?, ["station"]);
    assert_eq!(ids("空港", all.bm25(1.2f32, 0.75f32))?, ["airport"]);
    assert!(ids("空港", all.bm25(1.2, 2.0)).is_err());
    Ok(())
}
