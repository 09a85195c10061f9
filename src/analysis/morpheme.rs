//! The public view of an analysed word.

use std::ops::Range;

use serde::Serialize;

use super::{Analyzer, TermForm};
use crate::lattice::starts_bunsetsu;
use crate::lexicon::Class;
use crate::text::Script;

/// A word of a text, in UniDic's short units.
///
/// See [`LinkyTokenizer::analyze`](crate::LinkyTokenizer::analyze).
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
    /// Every morpheme of a text but white space, analysed as they are asked for.
    pub fn morphemes<'a>(&mut self, text: &'a str) -> impl Iterator<Item = Morpheme<'a>> {
        self.sentence.words.clear();
        let (mut unread_byte, mut next, mut previous, mut bunsetsu_count) = (0, 0, Class::EDGE, 0);
        std::iter::from_fn(move || {
            let word = loop {
                let scripts = &self.sentence.text.scripts;
                match self.sentence.words.get(next) {
                    Some(word) if scripts[usize::from(word.start)] == Script::Space => next += 1,
                    Some(&word) => break word,
                    None if unread_byte == text.len() => return None,
                    None => {
                        (unread_byte, next, previous) =
                            (self.read(text, unread_byte), 0, Class::EDGE)
                    }
                }
            };
            let opens = previous == Class::EDGE || starts_bunsetsu(previous, word.class);
            bunsetsu_count += usize::from(opens);
            (next, previous) = (next + 1, word.class);
            let form = |form| {
                let mut text = String::new();
                self.sentence.push_form(word, form, &mut text).then_some(text)
            };
            let range_byte = self.sentence.text.range_byte(word.chars());
            Some(Morpheme {
                surface: &text[range_byte.clone()],
                range_byte,
                part_of_speech: word.class.tag(),
                dictionary_form: form(TermForm::Dictionary).unwrap_or_default(),
                normalized_form: form(TermForm::Normalized).unwrap_or_default(),
                reading: form(TermForm::Reading),
                is_unknown: word.is_unknown(),
                bunsetsu: bunsetsu_count - 1,
            })
        })
    }
}
