//! An analysed sentence: its words, and the terms that they give.

mod alternatives;
mod candidates;
mod forms;
mod homographs;
mod inner;
mod misread;
mod parts;
pub mod punctuation;
mod texts;
pub mod written;

use std::hint::select_unpredictable;
use std::mem::take;
use std::ops::Range;

#[cfg(feature = "query")]
pub use candidates::MAX_KANJI;
pub use inner::InnerBuffers;
pub use texts::{Inner, InnerKind};
#[cfg(feature = "query")]
pub use texts::{PIECE_MARK, RESPELLED_MARK, is_marked, push_piece};

use super::user::Pinned;
use super::{TermForm, number};
use crate::Edition;
use crate::formats::MAX_USER_CHARS;
use crate::lattice::Word;
use crate::lexicon::{Class, Pos, RECORDS, Record};
use crate::memory::push_part;
use crate::text::{Folded, MAX_SENTENCE_CHARS, Script};
use misread::may_be_misread;
use punctuation::Mark;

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
    /// The texts of the terms that the lexicon does not hold.
    spelled: String,
    /// The matches of the user dictionary, if there is one.
    pub user: Option<Pinned>,
    /// Empty until [`Self::find_inner`] is called.
    pub inner: Inner,
    /// The terms that may be another verb too, each with that verb.
    pub(super) homographs: Vec<(usize, Record)>,
    /// The positions that the punctuation after the last term so far leaves empty.
    pub(super) open_gap: u8,
}

/// A searchable word, or the words of one number.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The word; for a number, its first word stretched over the others.
    pub word: Word,
    /// Where its text lies in [`Sentence::spelled`]. Both are 0 if it is that of the word's record.
    from: u32,
    to: u32,
    /// The positions that stay empty before it. See [`punctuation`].
    pub gap: u8,
}

impl Term {
    pub fn class(self) -> Class {
        self.word.class
    }

    pub fn pos(self) -> Pos {
        self.word.class.pos()
    }

    /// Whether it can be a word of a compound. A number goes with any noun, and so belongs with none.
    #[inline]
    pub fn is_noun(self) -> bool {
        self.pos().is_nominal() & (self.pos() != Pos::Numeral)
    }

    /// How many positions it stands after the term before it.
    #[inline]
    pub fn step(self) -> usize {
        1 + usize::from(self.gap)
    }
}

impl Sentence {
    /// The text of term `i`.
    #[inline]
    pub fn term(&self, i: usize) -> &str {
        let (source, bytes) = self.source(&self.terms[i]);
        &source[bytes]
    }

    /// Appends the text of a term.
    #[inline(always)]
    pub fn push_term(&self, term: &Term, out: &mut String) {
        match term.to {
            0 => push_part(out, RECORDS, term.word.record.term_bytes()),
            _ => out.push_str(&self.spelled[term.from as usize..term.to as usize]),
        }
    }

    /// The text of each term as bytes, which skips the checks that slicing text makes.
    #[inline]
    pub fn term_bytes(&self) -> impl Iterator<Item = &[u8]> {
        self.terms.iter().map(|term| self.source(term)).map(|(all, bytes)| &all.as_bytes()[bytes])
    }

    #[inline]
    fn source(&self, term: &Term) -> (&str, Range<usize>) {
        match term.to {
            0 => (RECORDS, term.word.record.term_bytes()),
            _ => (&self.spelled, term.from as usize..term.to as usize),
        }
    }

    /// The texts of some terms, end to end.
    pub fn joined(&self, terms: Range<usize>) -> String {
        terms.map(|i| self.term(i)).collect()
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

    /// The positions from the first of some terms to the last.
    #[inline]
    pub fn position_length(&self, terms: Range<usize>) -> usize {
        self.terms[terms.start + 1..terms.end].iter().fold(1, |sum, it| sum + it.step())
    }

    /// Makes the terms of the words.
    pub(super) fn collect_terms(&mut self) {
        let (mut terms, mut spelled) = (take(&mut self.terms), take(&mut self.spelled));
        terms.clear();
        spelled.clear();
        let (mut words, Folded { chars, scripts, edition, .. }) = (&self.words[..], &self.text);
        let (mut gap, has_stops) = (self.open_gap, *edition >= Edition::V3);
        while let &[word, ref rest @ ..] = words {
            let (c, script) = (chars[usize::from(word.start)], scripts[usize::from(word.start)]);
            let is_term = script.is_searchable();
            let is_usual_term = !script.is_numeric() & !may_be_misread(word);
            let is_usual_mark = punctuation::is_usual(c) & (word.end - word.start == 1);
            if !(word.record.is_listed()
                & select_unpredictable(is_term, is_usual_term, is_usual_mark))
            {
                let count;
                (count, gap) = self.collect_unusual(words, gap, &mut terms, &mut spelled);
                words = &words[count..];
                continue;
            }
            // Marks come at random, so a branch for them would often be mispredicted.
            let len = terms.len() + usize::from(is_term);
            terms.push(Term { word, from: 0, to: 0, gap });
            terms.truncate(len);
            gap = select_unpredictable(is_term | !has_stops, 0, gap.max(punctuation::usual_gap(c)));
            words = rest;
        }
        (self.terms, self.spelled, self.open_gap) = (terms, spelled, gap);
    }

    /// Adds the terms that `words` start with, the first after a `gap`. Returns how many words that
    /// takes, and the gap that is then open.
    #[inline(never)]
    fn collect_unusual(
        &self,
        words: &[Word],
        mut gap: u8,
        terms: &mut Vec<Term>,
        spelled: &mut String,
    ) -> (usize, u8) {
        let (word, is_third_edition) = (words[0], self.text.edition >= Edition::V3);
        let script = self.text.scripts[usize::from(word.start)];
        if word.record == Record::USER || script.is_searchable() {
            let (term, count) = match word.record.is_listed() && !script.is_numeric() {
                true if is_third_edition => (self.spell_if_misread(terms.last(), word, spelled), 1),
                true => (Term { word, from: 0, to: 0, gap }, 1),
                false => self.spell(words, spelled),
            };
            terms.push(Term { gap, ..term });
            return (count, 0);
        }
        for i in word.chars().filter(|_| is_third_edition) {
            match punctuation::read(&self.text, i) {
                Mark::Stop(width) => gap = gap.max(width),
                Mark::Symbol { end } => {
                    let (start, end, record) = (i as u16, end as u16, Record::UNKNOWN);
                    let (term, _) = self.spell(&[Word { start, end, record, ..word }], spelled);
                    terms.push(Term { gap: take(&mut gap), ..term });
                }
                Mark::Plain => {}
            }
        }
        (1, gap)
    }

    /// Gives term `i` a text of its own.
    fn respell(&mut self, i: usize, text: impl IntoIterator<Item = char>) {
        self.terms[i].from = self.spelled.len() as u32;
        self.spelled.extend(text);
        self.terms[i].to = self.spelled.len() as u32;
    }

    /// Writes out the term that `words` start with. Also returns how many words it takes.
    #[cold]
    fn spell(&self, words: &[Word], spelled: &mut String) -> (Term, usize) {
        let (word, from) = (words[0], spelled.len() as u32);
        let may_be_number =
            word.record != Record::USER && self.text.scripts[usize::from(word.start)].is_numeric();
        let mut count = if may_be_number { number::read(&self.text, words, spelled) } else { 0 };
        if count == 0 {
            self.push_form(word, TermForm::Normalized, spelled);
            count = 1;
        }
        let word = Word { end: words[count - 1].end, ..word };
        (Term { word, from, to: spelled.len() as u32, gap: 0 }, count)
    }

    /// Gives each term the text that `write` appends, and drops those for which it appends none.
    pub fn rewrite_terms(
        &mut self,
        spelled: &mut String,
        mut write: impl FnMut(&Sentence, usize, &mut String),
    ) {
        spelled.clear();
        let (mut kept, mut gap) = (0, 0);
        for i in 0..self.terms.len() {
            let from = spelled.len() as u32;
            write(self, i, spelled);
            gap = gap.max(self.terms[i].gap);
            if spelled.len() as u32 > from {
                let (to, gap) = (spelled.len() as u32, take(&mut gap));
                self.terms[kept] = Term { from, to, gap, ..self.terms[i] };
                kept += 1;
            }
        }
        self.terms.truncate(kept);
        self.open_gap = self.open_gap.max(gap);
        std::mem::swap(&mut self.spelled, spelled);
    }

    /// Drops the last words of a sentence that was cut off at the length limit, as they lacked
    /// their context, and returns the byte from which to read them again.
    pub(super) fn drop_tail(&mut self) -> Option<usize> {
        let longest_word = if self.user.is_some() { MAX_USER_CHARS + 1 } else { 16 };
        // Mending may have shortened it.
        let len = self.text.chars.len().min(MAX_SENTENCE_CHARS);
        let starts = len.div_ceil(2)..len.saturating_sub(longest_word);
        let between_words = (self.words.iter())
            .filter(|word| starts.contains(&word.start.into()))
            // A sign is written out only after its number.
            .filter(|word| {
                self.text.edition == Edition::V1
                    || self.text.scripts[usize::from(word.start) - 1] != Script::Digit
            })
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
