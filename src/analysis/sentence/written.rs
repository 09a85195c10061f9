//! Keeps what a word's term leaves out, from edition 3 on: its kanji, and a sign beside it.
//!
//! 揚げた has the term 上げる, and also 揚げる and `上げる*`. The first says how it was written. The
//! second says that it was not written as its term is, which a quotation of 上げる must know.

use std::ops::Range;

use super::texts::{Inner, InnerKind, RESPELLED_MARK};
use super::{Sentence, Term};
use crate::lattice::Word;
use crate::lexicon::Record;
use crate::text::{Script, has_other_kanji};

/// A minus after more letters is a dash. After these it is a grade or a blood type: AA-, O-.
const MAX_GRADE_CHARS: usize = 3;

/// The signs that belong to the word of some characters, before it and after it: -8, #猫, B+.
pub fn signs(chars: &[char], scripts: &[Script], word: Range<usize>) -> [Option<char>; 2] {
    let is_code = |i: usize| matches!(scripts.get(i), Some(Script::Latin | Script::Digit));
    let is_free = |i: usize, sign: usize| !is_code(i) && chars.get(i) != chars.get(sign);
    let (left, first, last) = (word.start.wrapping_sub(1), scripts[word.start], word.end - 1);
    let before = match chars.get(left) {
        Some('-' | '−') if first == Script::Digit => Some('-'),
        Some(&sign @ ('#' | '@')) if first.is_searchable() => Some(sign),
        _ => None,
    };
    let after = match chars.get(word.end) {
        Some('+') if is_code(last) || scripts[last] == Script::Katakana => Some('+'),
        Some('-' | '−') if first == Script::Latin && word.len() <= MAX_GRADE_CHARS => Some('-'),
        _ => None,
    };
    [
        before.filter(|_| is_free(left.wrapping_sub(1), left)),
        after.filter(|_| is_free(word.end + 1, word.end)),
    ]
}

impl Sentence {
    /// The dictionary form of term `i`, if that has other kanji than the term.
    #[cfg(feature = "query")]
    pub fn written_form(&self, i: usize) -> Option<String> {
        let (word, mut form) = (self.terms[i].word, String::new());
        (self.may_be_respelled(&self.terms[i]) && self.is_respelled(word, self.term(i))).then(
            || {
                word.record.push_dictionary_form(&self.text.chars[word.chars()], &mut form);
                form
            },
        )
    }

    /// A number in kanji is none: its term is its value.
    fn is_respelled(&self, word: Word, term: &str) -> bool {
        !term.starts_with(|c: char| c.is_ascii_digit())
            && has_other_kanji(&self.text.chars[word.chars()], term)
    }

    /// A quick test, which few words pass.
    #[inline]
    pub(super) fn may_be_respelled(&self, &Term { word, .. }: &Term) -> bool {
        let is_kanji = |at: u16| self.text.scripts[usize::from(at)] == Script::Kanji;
        let has_kanji =
            is_kanji(word.start) | is_kanji((word.start + word.end) / 2) | is_kanji(word.end - 1);
        has_kanji & !word.record.is_normal() & word.record.is_listed()
    }

    /// Adds the kanji of the terms at some places, and the verbs that terms may also be.
    pub(super) fn add_kanji(&self, places: &[u16], inner: &mut Inner) {
        for i in places.iter().map(|&i| usize::from(i)) {
            self.add_written_form(i, self.terms[i].word.record, self.term(i), inner);
        }
        for &(i, record) in &self.homographs {
            let term = record.term_in(self.text.edition, self.surface(i..i + 1));
            inner.add_with(i..i + 1, InnerKind::Alternative, |out| out.push_str(term));
            self.add_written_form(i, record, term, inner);
        }
    }

    fn add_written_form(&self, i: usize, record: Record, term: &str, inner: &mut Inner) {
        if self.is_respelled(Word { record, ..self.terms[i].word }, term) {
            inner.add_with(i..i + 1, InnerKind::Written, |out| {
                record.push_dictionary_form(self.surface(i..i + 1), out);
            });
            inner.add_with(i..i + 1, InnerKind::Written, |out| {
                out.push_str(term);
                out.push(RESPELLED_MARK);
            });
        }
    }

    #[cold]
    pub(super) fn add_signs(&self, inner: &mut Inner) {
        for (i, term) in self.terms.iter().enumerate() {
            let [before, after] = signs(&self.text.chars, &self.text.scripts, term.word.chars());
            for (before, after) in [(before, None), (None, after)] {
                if before.or(after).is_some() {
                    let text = before.into_iter().chain(self.term(i).chars()).chain(after);
                    inner.add_with(i..i + 1, InnerKind::Written, |out| out.extend(text));
                }
            }
        }
    }
}
