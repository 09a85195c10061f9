//! The public view of an analysed word.

use std::ops::Range;

use serde::Serialize;

use super::Analyzer;
use crate::lattice::starts_bunsetsu;
use crate::lexicon::Class;

/// A word of a text, in UniDic's short units. See [`LinkyTokenizer::analyze`](crate::LinkyTokenizer::analyze).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Morpheme<'a> {
    /// The word as written. Words that come from one character (株式 and 会社 from ㍿) share it.
    pub surface: &'a str,
    /// Where `surface` lies in the text.
    pub range_byte: Range<usize>,
    /// The UniDic part of speech, such as `名詞-固有名詞-地名-一般`.
    pub part_of_speech: &'static str,
    /// The uninflected form, folded but in the spelling of the text: たべる for たべた.
    pub dictionary_form: String,
    /// The form that all spellings share: 食べる for たべた.
    pub normalized_form: String,
    /// The reading in katakana, if it is known.
    pub reading: Option<String>,
    /// Whether the word is missing from the lexicon.
    pub is_unknown: bool,
    /// The number of the word's bunsetsu (a content word and its function words), from 0.
    pub bunsetsu: usize,
}

impl Analyzer {
    /// Every morpheme of a text but white space.
    pub fn morphemes<'a>(&mut self, text: &'a str) -> Vec<Morpheme<'a>> {
        let mut morphemes = Vec::<Morpheme>::new();
        self.for_each(text, |sentence| {
            let mut previous = Class::EDGE;
            for word in &sentence.words {
                let chars = &sentence.text.chars[word.chars()];
                if sentence.text.scripts[usize::from(word.start)] == crate::text::Script::Space {
                    continue;
                }
                let (mut dictionary_form, mut reading) = (String::new(), String::new());
                word.record.push_dictionary_form(chars, &mut dictionary_form);
                let opens = previous == Class::EDGE || starts_bunsetsu(previous, word.class);
                let range_byte = sentence.text.range_byte(word.chars());
                morphemes.push(Morpheme {
                    surface: &text[range_byte.clone()],
                    range_byte,
                    part_of_speech: word.class.tag(),
                    normalized_form: match word.is_unknown() {
                        true => dictionary_form.clone(),
                        false => word.record.term().to_owned(),
                    },
                    dictionary_form,
                    reading: word.record.push_reading(chars, &mut reading).then_some(reading),
                    is_unknown: word.is_unknown(),
                    bunsetsu: morphemes.last().map_or(0, |last| last.bunsetsu + usize::from(opens)),
                });
                previous = word.class;
            }
        });
        morphemes
    }
}
