//! Finds the stretches of a query that may hold a misspelling. A clean query ends here, after one
//! look-up for each word or pair.

use std::io;
use std::ops::{Range, RangeInclusive};

use super::hamming::Offsets;
use super::likeness::Alphabet;
use super::model::MODEL;
use super::vocabulary::Vocabulary;
use crate::lexicon::Pos;
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase, TypedWord};

/// The most characters in a window, so that its bytes fit an [`Offsets`].
const MAX_CHARS: usize = Offsets::MAX / 4;
/// How many words on either side of a doubtful one are read with it.
const MARGIN_WORDS: usize = 3;
/// A phrase of so many hiragana may well be one word.
const KANA_WORD_CHARS: RangeInclusive<usize> = 4..=8;
/// A word with this probability in general text is not taken for an accident.
const COMMON: f64 = 3e-6;

/// How a word may be respelled.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Doubt {
    None,
    /// An ordinary word in an unheard-of compound. At most, the wrong homophone was chosen.
    Conversion,
    /// An ordinary word in an unheard-of run of katakana. At most, it has a likely slip.
    Likely,
    /// A word of the lexicon that neither the index nor general text has. It is no misspelling, but
    /// the rest of the query may point to a long shot.
    Obscure,
    /// Any character may be wrong.
    Spelling,
}

/// Adjoining words, some of them doubtful. Its spans count characters from its own start.
pub(super) struct Window<'a> {
    /// Where it starts in the phrase.
    pub offset: usize,
    pub chars: &'a [char],
    pub words: &'a [TypedWord],
    /// One for each word.
    pub doubts: Vec<Doubt>,
    /// The part of speech before the first word.
    pub previous: Pos,
}

impl Phrase {
    /// Whether words `i - 1` and `i` touch.
    fn adjoins(&self, i: usize) -> bool {
        (1..self.words.len()).contains(&i)
            && self.words[i - 1].chars.end == self.words[i].chars.start
    }

    /// Whether words `i - 1` and `i` are nouns of one compound.
    pub(super) fn compounds(&self, i: usize) -> bool {
        self.adjoins(i) && self.words[i - 1..=i].iter().all(|word| word.class.pos().is_nominal())
    }

    fn alphabet(&self, i: usize) -> Alphabet {
        Alphabet::of(self.chars[self.words[i].chars.start])
    }

    /// A number, or the 何 that asks for one. Either goes with any noun.
    fn is_number(&self, i: usize) -> bool {
        let TypedWord { term, class, .. } = &self.words[i];
        class.pos() == Pos::Numeral || term.starts_with(|c: char| c == '何' || c.is_ascii_digit())
    }

    /// Whether it would be a surprise if no text had words `i - 1` and `i` side by side.
    fn is_telling_pair(&self, i: usize) -> bool {
        self.compounds(i) && !self.is_number(i - 1) && !self.is_number(i)
    }

    /// Whether the word touches another of its alphabet.
    fn runs_on(&self, i: usize) -> bool {
        [i, i + 1].into_iter().any(|i| self.adjoins(i) && self.alphabet(i - 1) == self.alphabet(i))
    }

    /// A misspelled word falls apart into short pieces, which often are words by accident.
    fn may_be_fragment(&self, i: usize) -> bool {
        let (length, alphabet) = (self.words[i].chars.len(), self.alphabet(i));
        match alphabet {
            Alphabet::Katakana if self.runs_on(i) => length <= 4,
            Alphabet::Hiragana if length == 2 => self.adjoins(i) || self.adjoins(i + 1),
            _ => length == 1 && (self.adjoins(i) || self.adjoins(i + 1)),
        }
    }

    /// The doubt about a word that has been seen beside neither of its neighbours.
    fn doubt(&self, i: usize, index: &Vocabulary) -> io::Result<Doubt> {
        let (word, alphabet) = (&self.words[i], self.alphabet(i));
        let in_compound = self.is_telling_pair(i) || self.is_telling_pair(i + 1);
        let is_counter = word.chars.len() == 1 && self.adjoins(i) && self.is_number(i - 1);
        let is_sound = word.is_function
            || self.is_number(i)
            || alphabet == Alphabet::Other
            || !in_compound && (is_counter || index.contains(&word.term)?);
        if is_sound {
            return Ok(Doubt::None);
        }
        let (length, may_be_fragment) = (word.chars.len(), self.may_be_fragment(i));
        let is_common = MODEL.usage(&word.term).is_some_and(|usage| usage.probability >= COMMON);
        let is_odd = match in_compound {
            false => word.is_unknown && length > 1 || may_be_fragment && !is_common,
            true if may_be_fragment => length <= 2 || !is_common,
            true => !is_common && (length <= 2 || !index.contains(&word.term)?),
        };
        Ok(match is_odd {
            true => Doubt::Spelling,
            false
                if !in_compound
                    && length > 2
                    && alphabet == Alphabet::Katakana
                    && MODEL.usage(&word.term).is_none() =>
            {
                Doubt::Obscure
            }
            false if alphabet == Alphabet::Katakana && self.runs_on(i) => Doubt::Likely,
            false if in_compound && alphabet == Alphabet::Kanji => Doubt::Conversion,
            false => Doubt::None,
        })
    }

    fn doubts(&self, index: &Vocabulary) -> io::Result<Vec<Doubt>> {
        // Almost any hiragana can be read as short, common words: とう, も and ころし.
        let is_hiragana = self.chars.iter().all(|&c| Alphabet::of(c) == Alphabet::Hiragana);
        if is_hiragana && self.words.len() > 1 && KANA_WORD_CHARS.contains(&self.chars.len()) {
            return Ok(vec![Doubt::Spelling; self.words.len()]);
        }
        let (mut doubts, mut pair) = (vec![Doubt::None; self.words.len()], String::new());
        let mut is_seen_before = false;
        for (i, word) in self
            .words
            .iter()
            .enumerate()
            .take_while(|(_, word)| word.chars.end <= MAX_DOUBTED_CHARS)
        {
            let is_seen_after = self.is_telling_pair(i + 1) && {
                pair.clone_from(&word.term);
                pair.push_str(&self.words[i + 1].term);
                index.contains(&pair)? || MODEL.usage(&pair).is_some()
            };
            if !is_seen_before && !is_seen_after {
                doubts[i] = self.doubt(i, index)?;
            }
            is_seen_before = is_seen_after;
        }
        Ok(doubts)
    }
}

impl<'a> Window<'a> {
    /// The windows of a phrase, from left to right and apart from each other.
    pub fn find(phrase: &'a Phrase, index: &Vocabulary) -> io::Result<Vec<Self>> {
        let doubts = phrase.doubts(index)?;
        let is_doubtful = |i: usize| doubts[i] != Doubt::None;
        let fits = |words: Range<usize>| phrase.range_char(words).len() <= MAX_CHARS;
        // Margins take in the compound, and the kana that a misspelled word may have fallen into.
        let joins = |i: usize| {
            let is_loose_end = |i| is_doubtful(i) || phrase.alphabet(i) == Alphabet::Hiragana;
            phrase.compounds(i) || phrase.adjoins(i) && (is_loose_end(i - 1) || is_loose_end(i))
        };
        let (mut windows, mut free) = (Vec::new(), 0);
        while let Some(first) = (free..doubts.len()).find(|&i| is_doubtful(i)) {
            let (mut start, mut end) = (first, first + 1);
            while start > free.max(first.saturating_sub(MARGIN_WORDS))
                && joins(start)
                && fits(start - 1..end)
            {
                start -= 1;
            }
            while (end.saturating_sub(MARGIN_WORDS)..end).any(is_doubtful)
                && joins(end)
                && fits(start..end + 1)
            {
                end += 1;
            }
            free = end;
            let chars = phrase.range_char(start..end);
            windows.extend(fits(start..end).then(|| Self {
                offset: chars.start,
                chars: &phrase.chars[chars],
                words: &phrase.words[start..end],
                doubts: doubts[start..end].to_vec(),
                previous: match phrase.adjoins(start) {
                    true => phrase.words[start - 1].class.pos(),
                    false => Pos::Symbol,
                },
            }));
        }
        Ok(windows)
    }

    /// The characters of some words.
    pub fn span(&self, words: Range<usize>) -> Range<usize> {
        self.words[words.start].chars.start - self.offset
            ..self.words[words.end - 1].chars.end - self.offset
    }

    pub fn text(&self, span: Range<usize>) -> String {
        self.chars[span].iter().collect()
    }

    /// The terms of some words end to end, which is the term of their compound.
    pub fn joined(&self, words: Range<usize>) -> String {
        self.words[words].iter().map(|word| word.term.as_str()).collect()
    }

    /// The doubt about the word that holds a character, or else about the last.
    pub fn doubt_at(&self, at: usize) -> Doubt {
        let i = self.words.partition_point(|word| word.chars.end <= self.offset + at);
        self.doubts[i.min(self.words.len() - 1)]
    }

    /// Whether nothing in it can be more than a long shot.
    pub fn is_only_obscure(&self) -> bool {
        self.doubts.contains(&Doubt::Obscure) && !self.doubts.contains(&Doubt::Spelling)
    }

    /// For each character, whether it may be wrong: those of the doubtful words, and a lone
    /// hiragana beside a doubtful one, which may be a stray piece of the same word.
    pub fn doubtful_chars(&self) -> Vec<bool> {
        let odd = if self.is_only_obscure() { Doubt::Obscure } else { Doubt::Spelling };
        let is_odd = |i: usize| self.doubts.get(i) == Some(&odd);
        let is_hiragana =
            |i: usize| Alphabet::of(self.chars[self.span(i..i + 1).start]) == Alphabet::Hiragana;
        let mut doubtful = Vec::new();
        for (i, word) in self.words.iter().enumerate() {
            let is_beside =
                [i.wrapping_sub(1), i + 1].into_iter().any(|i| is_odd(i) && is_hiragana(i));
            let may_be_wrong = is_odd(i)
                || self.doubts[i] == Doubt::Likely
                || word.chars.len() == 1 && is_hiragana(i) && is_beside;
            let chars = self.chars[self.span(i..i + 1)].iter();
            doubtful.extend(chars.map(|&c| may_be_wrong && Alphabet::of(c) != Alphabet::Other));
        }
        doubtful
    }
}
