//! The numbers of a phrase, and the terms that a number may have in a document.

use std::ops::Range;

use crate::phrase::Phrase;
use crate::query::rewrite::sequences::Sequences;
use crate::text::is_dash;

const KANJI: [char; 10] = ['一', '二', '三', '四', '五', '六', '七', '八', '九', '十'];

#[derive(Clone, Debug)]
pub struct Number {
    pub chars: Range<usize>,
    pub value: u64,
    /// How many digits it has, with leading zeros.
    pub width: usize,
    /// Whether it has been read as a part of something, such as a date.
    pub is_taken: bool,
}

pub struct Numbers<'a> {
    pub phrase: &'a Phrase,
    /// How many of its words are looked at.
    pub count: usize,
    pub all: Vec<Number>,
}

/// Numbers in a row, each with what follows it.
pub struct Row<const N: usize> {
    pub values: [u64; N],
    pub numbers: Range<usize>,
    pub chars: Range<usize>,
}

impl<'a> Numbers<'a> {
    pub fn new(phrase: &'a Phrase, count: usize) -> Self {
        let numbers = phrase.words[..count].iter().filter_map(|word| {
            let (chars, value, width) = match phrase.chars[word.chars.clone()] {
                _ if word.term.bytes().all(|b| b.is_ascii_digit()) => {
                    (word.chars.clone(), word.term.parse().ok()?, word.term.len())
                }
                // The lexicon has some numbers and their counters as one word: 一番, 十分, 元年.
                ['元'] | ['元', '年'] => (word.chars.start..word.chars.start + 1, 1, 1),
                [first, _] => {
                    let value = KANJI.iter().position(|&kanji| kanji == first)? as u64 + 1;
                    (word.chars.start..word.chars.start + 1, value, 1)
                }
                _ => return None,
            };
            Some(Number { chars, value, width, is_taken: false })
        });
        Numbers { phrase, count, all: numbers.collect() }
    }

    /// The free numbers from `first` on, if each is followed by one of its texts and then by the
    /// next. `|` parts the texts, and `-` stands for any dash.
    pub fn row<const N: usize>(&self, first: usize, after: [&str; N]) -> Option<Row<N>> {
        let numbers = self.all.get(first..first + N)?;
        let mut end = numbers[0].chars.start;
        for (i, (number, texts)) in numbers.iter().zip(after).enumerate() {
            let fits = |&end: &usize| match numbers.get(i + 1) {
                Some(next) => next.chars.start == end,
                None => self.phrase.words.iter().any(|word| word.chars.end == end),
            };
            (!number.is_taken).then_some(())?;
            end =
                texts.split('|').filter_map(|text| self.skip(number.chars.end, text)).find(fits)?;
        }
        let values = std::array::from_fn(|i| numbers[i].value);
        Some(Row { values, numbers: first..first + N, chars: numbers[0].chars.start..end })
    }

    /// The end of a text, if it stands at character `at`.
    pub fn skip(&self, at: usize, text: &str) -> Option<usize> {
        text.chars().try_fold(at, |at, c| {
            let typed = *self.phrase.chars.get(at)?;
            (typed == c || c == '-' && is_dash(typed) || c == '/' && typed == '⁄').then_some(at + 1)
        })
    }

    /// The term and the start of the word that ends at character `at`.
    pub fn word_before(&self, at: usize) -> Option<(&'a str, usize)> {
        let word = self.phrase.words.iter().find(|word| word.chars.end == at)?;
        Some((&word.term, word.chars.start))
    }

    /// Starts the forms of a row and the characters from `start` on.
    pub fn take<const N: usize>(&mut self, start: usize, row: &Row<N>) -> Sequences {
        self.all[row.numbers.clone()].iter_mut().for_each(|number| number.is_taken = true);
        Sequences::new(self.phrase.covering(&(start..row.chars.end)))
    }

    /// The terms of a number that stands before `/` or `:`.
    pub fn before_sign(&self, value: u64, sign: char) -> Vec<String> {
        if self.phrase.has_inner_tokens { vec![format!("{value}{sign}")] } else { padded(value, 2) }
    }
}

/// A number as it is, and with leading zeros up to a width.
pub fn padded(value: u64, width: usize) -> Vec<String> {
    let least = value.to_string().len();
    (least..=width.max(least)).map(|width| format!("{value:0width$}")).collect()
}

impl Sequences {
    /// Goes on with a number and one of its counters. If one of those is empty, it may have none.
    pub(super) fn count(&mut self, value: u64, counters: &[&str]) -> &mut Self {
        let named = || counters.iter().copied().filter(|counter| !counter.is_empty());
        let kanji = KANJI.get((value as usize).wrapping_sub(1));
        let mut merged = Vec::from_iter(
            kanji.into_iter().flat_map(|kanji| named().map(move |it| format!("{kanji}{it}"))),
        );
        merged.extend((value == 1 && counters.contains(&"年")).then(|| "元年".to_owned()));
        self.either(merged, |path| {
            path.then(padded(value, 2));
            _ = if counters.contains(&"") { path.maybe(named()) } else { path.then(named()) };
        })
    }
}
