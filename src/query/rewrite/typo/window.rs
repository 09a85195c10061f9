//! Finds the stretches of a query that the index does not have as they were typed. A clean query
//! ends here. Whether a stretch is misspelled is for the posterior to say.

use std::ops::Range;

use crate::Result;
use crate::lexicon::Pos;
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase, TypedWord};
use crate::query::corpus::Vocabulary;
use crate::spelling::likeness::{Alphabet, katakana_of_shape};
use crate::spelling::model::MODEL;

/// The most characters in a window.
const MAX_CHARS: usize = 31;
/// A pair of words with this probability in general text is not looked for in the positions.
const COMMON_PAIR: f64 = 3e-7;
/// In a phrase of so few characters, a particle may be a piece of a word: ですトラクター.
const KEYWORD_CHARS: usize = 10;

/// Adjoining words that the index lacks, alone or side by side, and a neighbour on each side.
pub(super) struct Window<'a> {
    pub phrase: &'a Phrase,
    pub words: Range<usize>,
    /// The characters of the words. All other spans count from its start.
    pub chars: Range<usize>,
}

impl Phrase {
    /// Whether words `i - 1` and `i` touch. The ー of 力ード has been folded to a dash.
    fn adjoins(&self, i: usize) -> bool {
        let Some([left, right]) = self.words.get(i.wrapping_sub(1)..i + 1) else { return false };
        match self.chars[left.chars.end - 1..right.chars.start] {
            [last, '-'] => katakana_of_shape(last).is_some(),
            _ => left.chars.end == right.chars.start,
        }
    }

    /// Digits and symbols are never respelled, and go with any word. So does the 何 that asks.
    fn is_spelled(&self, i: usize) -> bool {
        let first = self.chars[self.words[i].chars.start];
        Alphabet::of(first) != Alphabet::Other && first != '何'
    }

    /// For each word, whether the index lacks it, alone or beside a neighbour.
    fn doubts(&self, index: &Vocabulary) -> Result<Vec<bool>> {
        let words = &self.words[..self.covering(&(0..MAX_DOUBTED_CHARS)).end];
        let is_keyword = self.chars.len() <= KEYWORD_CHARS;
        let counts =
            |i: usize| self.is_spelled(i) && (is_keyword || words[i].class.pos().is_nominal());
        let is_hasty = index.corpus.is_hasty(is_keyword);
        let is_trusted = |word: &TypedWord| {
            let is_bound =
                word.is_function || matches!(word.class.pos(), Pos::Prefix | Pos::Suffix);
            is_hasty && !word.is_unknown && (word.chars.len() > 1 || is_bound)
        };
        let (mut doubts, mut pair) = (vec![false; words.len()], String::new());
        let mut is_held = vec![false; words.len()];
        for i in (1..words.len()).filter(|&i| self.adjoins(i) && counts(i - 1) && counts(i)) {
            let terms = [&*words[i - 1].term, &words[i].term];
            pair.clear();
            pair.extend(terms);
            // The cheapest question comes first.
            let is_common = || MODEL.usage(&pair).is_some_and(|it| it.probability >= COMMON_PAIR);
            if words[i - 1..=i].iter().all(is_trusted) || is_hasty && is_common() {
                continue;
            } else if index.contains(&pair)? {
                is_held[i - 1..=i].fill(true);
            } else if !is_common() && !index.has_phrase(&terms)? {
                doubts[i - 1..=i].fill(true);
            }
        }
        for (i, word) in words.iter().enumerate() {
            if !doubts[i]
                && !is_held[i]
                && !word.is_function
                && self.is_spelled(i)
                && (!is_hasty || word.is_unknown)
            {
                doubts[i] = !index.contains(&word.term)?;
            }
        }
        Ok(doubts)
    }
}

impl<'a> Window<'a> {
    /// The windows of a phrase, from left to right and apart from each other.
    pub fn find(phrase: &'a Phrase, index: &Vocabulary) -> Result<Vec<Self>> {
        let doubts = phrase.doubts(index)?;
        let fits = |words: Range<usize>| phrase.range_char(words).len() <= MAX_CHARS;
        let (mut windows, mut free) = (Vec::new(), 0);
        while let Some(first) = (free..doubts.len()).find(|&i| doubts[i]) {
            let joins = |start: usize, i: usize| phrase.adjoins(i) && fits(start..i + 1);
            let start = first - usize::from(first > free && joins(first - 1, first));
            free = first + 1;
            while doubts.get(free - 1) == Some(&true) && joins(start, free) {
                free += 1;
            }
            let (words, chars) = (start..free, phrase.range_char(start..free));
            windows.extend(fits(start..free).then_some(Window { phrase, words, chars }));
        }
        Ok(windows)
    }

    pub fn words(&self) -> &'a [TypedWord] {
        &self.phrase.words[self.words.clone()]
    }

    pub fn chars(&self) -> &'a [char] {
        &self.phrase.chars[self.chars.clone()]
    }

    /// The characters of each word.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let offset = self.chars.start;
        self.words().iter().map(move |word| word.chars.start - offset..word.chars.end - offset)
    }

    pub fn text(&self, span: Range<usize>) -> String {
        self.chars()[span].iter().collect()
    }
}
