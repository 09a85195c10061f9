//! The forms of a word, from the lexicon or from the user's entry.

use super::Sentence;
use crate::analysis::TermForm;
use crate::lattice::Word;
use crate::lexicon::{Pos, Record};
use crate::text::Script;

impl Sentence {
    /// Appends a form of a word. Returns false, and appends nothing, for an unknown reading.
    pub fn push_form(&self, word: Word, form: TermForm, out: &mut String) -> bool {
        let chars = &self.text.chars[word.chars()];
        let user = self.user.as_ref();
        let record = if word.record == Record::USER { Record::UNKNOWN } else { word.record };
        match form {
            TermForm::Reading => match user.and_then(|user| user.reading(word, &self.text)) {
                Some(reading) => out.extend(reading.split_whitespace()),
                None => return record.push_reading(chars, out),
            },
            TermForm::Normalized if record != Record::UNKNOWN => {
                out.push_str(record.term_in(self.text.edition, chars))
            }
            TermForm::Dictionary if record != Record::UNKNOWN => {
                record.push_dictionary_form(chars, out);
            }
            _ => {
                match user.and_then(|user| user.term(word)).filter(|_| form != TermForm::Surface) {
                    Some(term) => out.push_str(term),
                    None => self.push_spelling(word, out),
                }
            }
        }
        true
    }

    /// Appends a word's characters. A user word may hold white space, which counts as one space.
    fn push_spelling(&self, word: Word, out: &mut String) {
        for i in word.chars() {
            match self.text.scripts[word.start.into()..=i] {
                [.., Script::Space, Script::Space] => {}
                [.., Script::Space] => out.push(' '),
                _ => out.push(self.text.chars[i]),
            }
        }
    }

    /// Appends a form of term `i`.
    pub fn push_term_form(&self, i: usize, form: TermForm, out: &mut String) {
        let word = self.terms[i].word;
        // The term of a number may span several words, and has only the first one's record.
        let is_number = word.class.pos() == Pos::Numeral
            || self.term(i).starts_with(|c: char| c.is_ascii_digit());
        let is_stretched =
            is_number && self.words.iter().all(|other| other.chars() != word.chars());
        if form == TermForm::Normalized {
            out.push_str(self.term(i));
        } else if is_stretched || !self.push_form(word, form, out) {
            self.push_spelling(word, out);
        }
    }
}
