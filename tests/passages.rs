//! A snippet shows the passage that holds the most of the query's words.
#![cfg(feature = "query")]

mod common;

use common::Library;
use tantivy_linky::LinkyIndex;

const FILLER: &str = "今日は朝から雨が降っていて、外には出なかった。";

#[test]
fn more_words_beat_a_long_word_and_the_many_forms_of_one() {
    for (query, early, best) in [
        ("猫 犬 コミュニケーション", "コミュニケーションは大切だ。", "猫と犬がいた。"),
        ("りんご 梨", "りんごと林檎とリンゴを買った。", "林檎と梨を買った。"),
        ("走る 駅", "走った、走れ、走ります。", "駅まで走る。"),
        ("国際空港 猫 犬", "猫と犬がいた。", "国際空港に猫がいた。"),
    ] {
        let text = [early, FILLER, FILLER, best, FILLER, FILLER, early].concat();
        let snippet = Library::new(&[&text]).parse(query).snippet(&text, 20);
        assert!(
            snippet.text.contains(&best[..best.len() - "がいた。".len()]),
            "{query}: {}",
            snippet.text
        );
    }
}

#[test]
fn a_hit_finds_that_passage_late_in_a_long_text() {
    let folder = tempfile::tempdir().unwrap();
    let mut index = LinkyIndex::open_or_create(&folder).unwrap();
    let chapter = format!("猫が鳴いた。{}", FILLER.repeat(1000));
    let book = [chapter.repeat(20), "猫が林檎を食べた。".into(), chapter.clone()].concat();
    let other_spelling = [chapter.repeat(3), "猫がリンゴを食べた。".into(), chapter].concat();
    index.add("book", &book, None).unwrap();
    index.add("other", &other_spelling, None).unwrap();
    index.commit().unwrap();
    let hits = index.search("猫 林檎").unwrap().hits;
    assert_eq!(hits.len(), 2);
    for hit in hits {
        let snippet = hit.snippet(30);
        assert_eq!(snippet.text, hit.text[snippet.range_byte.clone()]);
        assert!(
            snippet.text.contains("を食べた") && snippet.highlights.len() >= 2,
            "{}",
            snippet.text
        );
    }
}
