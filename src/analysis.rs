//! Runs steps 1 to 3 over a text, one sentence at a time.

pub mod dashes;
mod form;
mod loanwords;
mod morpheme;
mod number;

use std::ops::Range;

pub use form::TermForm;
pub use morpheme::Morpheme;

use crate::boundary::Model;
use crate::lattice::{Lattice, Word};
use crate::lexicon::{Class, Pos, Record};
use crate::text::{Folded, MAX_SENTENCE_CHARS, Script};
use crate::user::{MAX_USER_CHARS, Pinned};

/// An analysed sentence.
#[derive(Debug, Default)]
pub struct Sentence {
    pub text: Folded,
    /// The log-odds of a boundary before each character, and after the last.
    pub scores: Vec<i16>,
    /// All morphemes, with punctuation and white space.
    pub words: Vec<Word>,
    /// The morphemes that are indexed, one a position.
    pub terms: Vec<Term>,
    /// The texts of `terms`, end to end.
    joined: String,
    /// The matches of the user dictionary, if there is one.
    pub user: Option<Pinned>,
}

/// A searchable word, or the words of one number.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The word; for a number, its first word stretched over the others.
    pub word: Word,
    /// The bytes of its text in [`Sentence::joined`].
    from: u32,
    to: u32,
}

impl Term {
    pub fn class(self) -> Class {
        self.word.class
    }

    pub fn pos(self) -> Pos {
        self.word.class.pos()
    }
}

impl Sentence {
    /// The normalised form of term `i`.
    #[inline]
    pub fn term(&self, i: usize) -> &str {
        self.joined(i..i + 1)
    }

    /// The normalised form of each term as bytes, which skips the checks that slicing text makes.
    #[inline]
    pub fn term_bytes(&self) -> impl Iterator<Item = &[u8]> {
        self.terms.iter().map(|term| &self.joined.as_bytes()[term.from as usize..term.to as usize])
    }

    /// The normalised forms of some terms, end to end.
    #[inline]
    pub fn joined(&self, terms: Range<usize>) -> &str {
        &self.joined[self.terms[terms.start].from as usize..self.terms[terms.end - 1].to as usize]
    }

    /// The folded characters of some terms, with what lies between them.
    pub fn surface(&self, terms: Range<usize>) -> &[char] {
        &self.text.chars[self.range_char(terms)]
    }

    #[inline]
    pub fn range_char(&self, terms: Range<usize>) -> Range<usize> {
        self.terms[terms.start].word.start.into()..self.terms[terms.end - 1].word.end.into()
    }

    /// The original bytes of some terms.
    #[inline]
    pub fn range_byte(&self, terms: Range<usize>) -> Range<usize> {
        self.text.range_byte(self.range_char(terms))
    }

    /// The punctuation and white space between term `i` and the one before it.
    #[inline]
    pub fn gap_before(&self, i: usize) -> &[char] {
        &self.text.chars[self.terms[i - 1].word.end.into()..self.terms[i].word.start.into()]
    }

    fn collect_terms(&mut self) {
        self.terms.clear();
        self.joined.clear();
        let mut i = 0;
        while let Some(&(mut word)) = self.words.get(i) {
            let (script, from) = (self.text.scripts[usize::from(word.start)], self.joined.len());
            let number = match script {
                _ if word.record == Record::USER => 0,
                Script::Digit | Script::Numeral => {
                    number::read(&self.text, &self.words[i..], &mut self.joined)
                }
                _ => 0,
            };
            i += number.max(1);
            if number > 0 {
                word.end = self.words[i - 1].end;
            } else if word.record == Record::USER {
                let mut joined = std::mem::take(&mut self.joined);
                self.push_form(word, TermForm::Normalized, &mut joined);
                self.joined = joined;
            } else if !script.is_searchable() {
                continue;
            } else if word.is_unknown() {
                self.joined.extend(&self.text.chars[word.chars()]);
            } else {
                self.joined.push_str(word.record.term());
            }
            self.terms.push(Term { word, from: from as u32, to: self.joined.len() as u32 });
        }
    }

    /// Drops the last words of a sentence that was cut off at the length limit, as they lacked
    /// their context, and returns the byte from which to read them again.
    fn drop_tail(&mut self) -> Option<usize> {
        let longest_word = if self.user.is_some() { MAX_USER_CHARS + 1 } else { 16 };
        let starts = MAX_SENTENCE_CHARS / 2..MAX_SENTENCE_CHARS - longest_word;
        let between_words = (self.words.iter())
            .filter(|word| starts.contains(&word.start.into()))
            .filter_map(|word| {
                let before = usize::from(word.start) - 1;
                let is_break = matches!(self.text.chars[before], '、' | ' ' | '!' | '?' | '」');
                Some((is_break, word.start, self.text.start_byte(word.start.into())?))
            })
            .max();
        // A run of one character is cut too, lest the limit part a letter from its accent.
        let inside_run =
            || starts.clone().find_map(|gap| Some((false, gap as u16, self.text.start_byte(gap)?)));
        let (_, gap, byte) = between_words.or_else(inside_run)?;
        self.words.retain(|word| word.start < gap);
        self.words.last_mut()?.end = gap;
        Some(byte)
    }
}

/// One thread's working memory. A new one allocates nothing.
#[derive(Debug, Default)]
pub struct Analyzer {
    lattice: Lattice,
    pub sentence: Sentence,
}

impl Analyzer {
    /// Analyses the sentence that starts at byte `from`, and returns the byte where the next starts.
    pub fn read(&mut self, text: &str, from: usize) -> usize {
        let sentence = &mut self.sentence;
        let mut end = sentence.text.read(text, from);
        if sentence.text.has_kana_dash {
            dashes::restore_long_vowels(&mut sentence.text);
        }
        Model::embedded().score(&sentence.text, &mut sentence.scores);
        self.lattice.search(&sentence.text, &sentence.scores, &mut sentence.words);
        if let Sentence { text, scores, words, user: Some(user), .. } = sentence {
            user.apply(text, scores, words, &mut self.lattice);
        }
        loanwords::split_unknown(&sentence.text, &sentence.scores, &mut sentence.words);
        if sentence.text.chars.len() >= MAX_SENTENCE_CHARS && end < text.len() {
            end = sentence.drop_tail().unwrap_or(end);
        }
        sentence.collect_terms();
        end
    }

    /// Visits every sentence of a text.
    pub fn for_each(&mut self, text: &str, mut visit: impl FnMut(&Sentence)) {
        let mut at = 0;
        while at < text.len() {
            at = self.read(text, at);
            visit(&self.sentence);
        }
    }
}
