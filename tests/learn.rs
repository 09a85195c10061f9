//! Learning linky strings from one's own text, and the file that keeps them.

use tantivy_linky::{Error, LinkyLearner, LinkyTokenizer};

const PRODUCT: &str = "銀河の果ての冒険記録";

/// A learner that has read of a product in many contexts.
fn learner() -> LinkyLearner {
    let before = ["昨日は", "友人が", "やはり", "店で", "今なら", "ついに", "母も", "駅前で"];
    let after = ["を買った", "が届く", "は面白い", "も売れた", "に夢中だ", "と比べる", "から学ぶ"];
    let others = ["雨の日の散歩", "海の色", "山の上の家", "朝の電車", "町の記録", "冒険と音楽"];
    let (mut learner, mut rng) =
        (LinkyLearner::new(&LinkyTokenizer::default()), fastrand::Rng::with_seed(1));
    for i in 0..400 {
        let topic = if i % 8 == 0 { PRODUCT } else { others[rng.usize(..others.len())] };
        learner.read(&[before[rng.usize(..8)], topic, after[rng.usize(..7)]].concat());
    }
    learner
}

fn has_product(mut tokenizer: LinkyTokenizer, text: &str) -> bool {
    tokenizer.tokens(text).any(|token| &text[token.start..token.end] == PRODUCT)
}

#[test]
fn a_saved_table_adds_its_strings_in_any_context() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.linky");
    learner().save(&path).unwrap();
    let builder = LinkyTokenizer::builder().linky_strings(&path);
    for text in [PRODUCT.to_owned(), format!("続編の新{PRODUCT}全集について")] {
        assert!(!has_product(LinkyTokenizer::default(), &text));
        assert!(has_product(builder.clone().build().unwrap(), &text));
        assert!(!has_product(builder.clone().linky(false).build().unwrap(), &text));
    }
    assert_ne!(builder.build().unwrap().fingerprint(), LinkyTokenizer::default().fingerprint());
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn keywords_come_best_first_with_their_counts() {
    let keywords = learner().keywords(100);
    assert!(keywords.is_sorted_by(|a, b| a.score >= b.score));
    let product = keywords.iter().find(|keyword| keyword.text == PRODUCT);
    assert!(product.is_some_and(|product| (25..=50).contains(&product.count)), "{keywords:?}");
    assert_eq!(learner().keywords(1), keywords[..1]);
}

#[test]
fn keywords_leave_out_fragments_and_dates() {
    let mut learner = learner();
    for place in ["駅", "町", "海", "村", "丘", "森"] {
        learner.read(&format!("4月に{place}の市立図書館へ行く。"));
    }
    let keywords = Vec::from_iter(learner.keywords(100).into_iter().map(|keyword| keyword.text));
    assert!(keywords.iter().any(|text| text.ends_with("市立図書館")), "{keywords:?}");
    assert!(!keywords.iter().any(|text| text.ends_with("図書") || text.starts_with('4')));
}

#[test]
fn no_text_gives_an_empty_table_that_works() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("empty.linky");
    assert_eq!(LinkyLearner::new(&LinkyTokenizer::default()).save(&path).unwrap(), 0);
    let mut tokenizer = LinkyTokenizer::builder().linky_strings(path).build().unwrap();
    assert!(tokenizer.tokens(PRODUCT).eq(LinkyTokenizer::default().tokens(PRODUCT)));
}

#[test]
fn a_damaged_file_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.linky");
    let open = || LinkyTokenizer::builder().linky_strings(&path).build();
    assert!(matches!(open(), Err(Error::Io { .. })));
    learner().save(&path).unwrap();
    let good = std::fs::read(&path).unwrap();
    let refusal = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        let error = open().unwrap_err();
        assert!(matches!(error, Error::Corrupt { .. }));
        error.to_string()
    };
    for i in 0..good.len() {
        let mut flipped = good.clone();
        flipped[i] ^= 2;
        let cause = match i {
            0..8 => "not a table",
            8..12 => "format version",
            _ => "damaged",
        };
        assert!(refusal(&flipped).contains(cause));
        assert!(refusal(&good[..i]).contains("own.linky"));
    }
}
