//! Learns between which classes a bunsetsu starts. In the gold long units, one starts at each
//! content word, or at the bracket that opens before it.

use foldhash::{HashMap, HashSet};

use super::corpus::Labelled;
use super::vocabulary::Vocabulary;
use crate::lexicon::{Class, MAX_CLASSES};

/// Returns one bit for each pair of classes.
pub fn learn(
    vocabulary: &Vocabulary,
    short_units: &[Labelled],
    long_units: &[Labelled],
) -> Vec<u8> {
    let starts: HashMap<_, _> = long_units.iter().map(|s| (&s.text.chars, starts(s))).collect();
    // From the coarsest view of a pair to the finest; each is the prior of the next.
    let views = |previous: Class, next: Class| {
        let pos = |class| 1000 + vocabulary.classes.group(class).pos() as u16;
        [
            (0, pos(next)),
            (pos(previous), pos(next)),
            (pos(previous), next.0),
            (previous.0, pos(next)),
            (previous.0, next.0),
        ]
    };
    let mut counts = HashMap::<_, (f32, f32)>::default();
    for sentence in short_units {
        let Some(starts) = starts.get(&sentence.text.chars) else { continue };
        let words: Vec<_> = sentence.labels.iter().filter(|label| label.tag() != "空白").collect();
        for pair in words.windows(2) {
            for view in views(
                vocabulary.class_of(sentence, pair[0]),
                vocabulary.class_of(sentence, pair[1]),
            ) {
                let count = counts.entry(view).or_default();
                *count = (
                    count.0 + f32::from(u8::from(starts.contains(&pair[1].chars.start))),
                    count.1 + 1.0,
                );
            }
        }
    }
    let mut bits = vec![0; MAX_CLASSES * MAX_CLASSES / 8];
    let classes = || (0..vocabulary.classes.groups.len() as u16).map(Class);
    for (previous, next) in
        classes().flat_map(|previous| classes().map(move |next| (previous, next)))
    {
        let seen = views(previous, next).map(|view| counts.get(&view).copied().unwrap_or_default());
        let chance =
            seen.iter().fold(0.5, |prior, (starts, all)| (starts + 2.0 * prior) / (all + 2.0));
        let pair = usize::from(next.0) * MAX_CLASSES + usize::from(previous.0);
        bits[pair / 8] |= u8::from(chance > 0.5) << (pair % 8);
    }
    bits
}

fn starts(sentence: &Labelled) -> HashSet<usize> {
    let opens = |tag: &str| tag.starts_with("補助記号,括弧開");
    let is_function = |tag: &str| {
        ["助詞", "助動詞", "補助記号", "接尾辞", "形状詞,助動詞", "名詞,助動詞"]
            .iter()
            .any(|x| tag.starts_with(x))
    };
    let words: Vec<_> = sentence.labels.iter().filter(|label| label.tag() != "空白").collect();
    let pairs = words.windows(2).filter(|pair| {
        !opens(pair[0].tag()) && (opens(pair[1].tag()) || !is_function(pair[1].tag()))
    });
    pairs.map(|pair| pair[1].chars.start).collect()
}
