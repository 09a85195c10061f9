//! Learns which common words take the extended tags, from where they stand in and around names.

use std::collections::BTreeMap;

use super::corpora::{Kind, Marked};
use super::range_byte;
use crate::analysis::Analyzer;
use crate::overlay::name::tag::{Tag, Tagger};

const MIN_COUNT: u32 = 3;

/// How often a word stands in each place.
#[derive(Default)]
struct Places {
    after_noun: u32,
    before_noun: u32,
    /// At the end of a name of each [`Kind`].
    last: [u32; Kind::ALL.len()],
    first: u32,
    after_person: u32,
    after_name: u32,
}

impl Places {
    fn tag(&self) -> Option<Tag> {
        let often = |count: u32, total: u32, share: f32| {
            count >= MIN_COUNT && count as f32 >= share * total as f32
        };
        let last = self.last.iter().sum();
        if often(last, self.after_noun, 0.55) {
            match Kind::ALL.into_iter().max_by_key(|&kind| self.last[kind as usize])? {
                Kind::Person => Some(Tag::Ending),
                Kind::Place => Some(Tag::Unit),
                Kind::Facility => Some(Tag::Facility),
                Kind::Organisation => Some(Tag::Organisation),
            }
        } else if often(self.after_person, self.after_noun, 0.25) {
            Some(Tag::Title)
        } else if often(last, self.after_noun, 0.2) {
            Some(Tag::Ending)
        } else if often(self.first, self.before_noun, 0.35) {
            Some(Tag::Opener)
        } else {
            often(self.after_name, self.after_noun, 0.25).then_some(Tag::Follower)
        }
    }
}

pub fn learn(corpus: &[Marked]) -> BTreeMap<Tag, Vec<&'static str>> {
    let (tagger, mut analyzer) = (Tagger::default(), Analyzer::default());
    let mut words = BTreeMap::<&str, Places>::new();
    for marked in corpus {
        analyzer.for_each(&marked.text, |sentence| {
            let tag = |i| tagger.tag(sentence, i);
            for (i, word) in sentence.words.iter().enumerate() {
                if !tag(i).is_common() {
                    continue;
                }
                let places = words.entry(word.record.term()).or_default();
                places.after_noun += u32::from(tag(i.wrapping_sub(1)).is_inside());
                places.before_noun += u32::from(tag(i + 1).is_inside());
                let bytes = range_byte(sentence, i..i + 1);
                for name in marked.names.iter().filter(|name| name.bytes != bytes) {
                    let follows = name.bytes.end == bytes.start;
                    places.last[name.kind as usize] += u32::from(name.bytes.end == bytes.end);
                    places.first += u32::from(name.bytes.start == bytes.start);
                    places.after_person += u32::from(follows && name.kind == Kind::Person);
                    places.after_name += u32::from(follows);
                }
            }
        });
    }
    let mut lists = BTreeMap::<Tag, Vec<&str>>::new();
    for (word, places) in words.iter().filter(|(word, _)| !word.contains(' ')) {
        places.tag().into_iter().for_each(|tag| lists.entry(tag).or_default().push(word));
    }
    lists
}
