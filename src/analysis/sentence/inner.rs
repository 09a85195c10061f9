//! What a word holds beside its term, from edition 2 on. Each text shares the word's position.

use std::mem::{replace, take};
use std::ops::Range;

use super::texts::{Inner, PIECE_MARK};
use super::{Sentence, candidates};
use crate::Edition;
use crate::lexicon::Lookups;
use crate::memory::{places, places_by};
use crate::text::Script;

/// The most humps in one text: a longer run of them is seldom asked for.
const MAX_HUMPS: usize = 3;

/// The working memory of [`Sentence::find_inner`].
#[derive(Debug, Default)]
pub struct InnerBuffers {
    places: Vec<u16>,
    candidates: candidates::Buffers,
}

impl Sentence {
    /// Fills [`Self::inner`]. `source` is the text that the sentence was read from.
    pub(in crate::analysis) fn find_inner(
        &mut self,
        source: &str,
        lookups: &mut Lookups,
        InnerBuffers { places: buffer, candidates: buffers }: &mut InnerBuffers,
    ) {
        let mut inner = take(&mut self.inner);
        inner.found.clear();
        inner.texts.clear();
        let Some(mut before) = self.terms.first() else { return self.inner = inner };
        let is_second_edition = self.text.edition == Edition::V2;
        let spelled = if is_second_edition {
            places(self.terms.iter(), |term| term.to > 0, buffer)
        } else {
            let tests = |term| {
                let joins = candidates::may_join(replace(&mut before, term), term);
                [term.to > 0, self.may_be_respelled(term), candidates::is_doubted(term), joins]
            };
            let [spelled, respelled, doubted, joined] = places_by(self.terms.iter(), tests, buffer);
            self.find_candidates(joined, doubted, lookups, buffers);
            self.add_kanji(respelled, &mut inner);
            self.add_alternatives(lookups, &buffers.candidates, &mut inner);
            spelled
        };
        // The lexicon has no identifiers, numbers or unknown words.
        for (i, term) in spelled.iter().map(|&i| (usize::from(i), &self.terms[usize::from(i)])) {
            if is_second_edition {
                self.parts(i).for_each(|part| inner.add(i, part.chars().chain([PIECE_MARK])));
            }
            match self.text.scripts[usize::from(term.word.start)] {
                Script::Latin => self.add_humps(i, &source[self.range_byte(i..i + 1)], &mut inner),
                Script::Digit
                    if self.text.scripts.get(term.word.chars().end)
                        == Some(&Script::Punctuation) =>
                {
                    add_separator(self, i, &mut inner)
                }
                _ => {}
            }
        }
        if self.text.has_affix && !is_second_edition {
            self.add_signs(&mut inner);
        }
        if !self.text.seams.is_empty() {
            self.add_pieces(&mut inner);
        }
        for (byte, reading) in &self.text.ruby {
            if let Some(i) = self.term_over(self.text.char_at(*byte)) {
                inner.add(i, reading.chars());
            }
        }
        self.inner = inner;
    }

    fn term_over(&self, char: usize) -> Option<usize> {
        let i = self.terms.partition_point(|term| term.word.chars().end <= char);
        self.terms.get(i)?.word.chars().contains(&char).then_some(i)
    }

    /// The words of an identifier in camel case, and their runs. A name of two capitalised words,
    /// or of a letter and a word, is mostly a product's: JavaScript, iPhone.
    fn add_humps(&self, i: usize, written: &str, inner: &mut Inner) {
        let bytes = written.as_bytes();
        if !bytes[1..].iter().any(u8::is_ascii_uppercase)
            || !bytes.iter().all(u8::is_ascii_alphabetic)
        {
            return;
        }
        // The last capital of an acronym starts the next word, unless that is its plural: userIDs.
        let starts_hump = |&at: &usize| {
            let opens_word = matches!(bytes[at + 1..], [b'a'..=b'z', b'a'..=b'z', ..]);
            bytes[at].is_ascii_uppercase() && (bytes[at - 1].is_ascii_lowercase() || opens_word)
        };
        let cuts = Vec::from_iter(
            [0].into_iter().chain((1..bytes.len()).filter(starts_hump)).chain([bytes.len()]),
        );
        let humps = cuts.len() - 1;
        if humps > 2 || bytes[0].is_ascii_lowercase() && cuts[1] > 1 {
            let runs = (0..humps).flat_map(|from| {
                (from + 1..=humps.min(from + MAX_HUMPS)).map(move |to| (from, to))
            });
            for run in
                runs.map(|(from, to)| &written[cuts[from]..cuts[to]]).filter(|run| run.len() > 1)
            {
                inner.add(i, run.chars().map(|c| c.to_ascii_lowercase()));
            }
        }
    }

    /// The pieces of each word that a space or a hyphen parted, but for single kana.
    fn add_pieces(&self, inner: &mut Inner) {
        let seams = self.text.seams.iter().filter(|seam| seam.keeps_pieces);
        let inside = seams.map(|seam| self.text.char_at(seam.bytes.end)).filter_map(|gap| {
            self.term_over(gap)
                .filter(|&i| self.terms[i].word.chars().start < gap)
                .map(|i| (i, gap))
        });
        for gaps in Vec::from_iter(inside).chunk_by(|a, b| a.0 == b.0) {
            let (i, Range { mut start, end }) = (gaps[0].0, self.terms[gaps[0].0].word.chars());
            for gap in gaps.iter().map(|it| it.1).chain([end]) {
                let piece = self.text.chars[start..gap].iter().copied();
                match self.text.edition {
                    _ if gap == start + 1 && self.text.scripts[start].is_kana() => {}
                    Edition::V2 => inner.add(i, piece.chain([PIECE_MARK])),
                    _ => self.add_piece(i..i + 1, start..gap, None, inner),
                }
                start = gap;
            }
        }
    }
}

/// A number with the sign that ties it to the next, which tells a date or a fraction (`12/`) and a
/// time (`10:`) from two numbers that merely stand side by side.
fn add_separator(sentence: &Sentence, i: usize, inner: &mut Inner) {
    let digits = |i: usize| {
        let chars = &sentence.text.chars[sentence.terms.get(i)?.word.chars()];
        chars.iter().all(char::is_ascii_digit).then_some(chars.len())
    };
    let starts_date = |i: usize| {
        matches!([i, i + 1, i + 2].map(digits), [Some(4), Some(1 | 2), Some(1 | 2)])
            && matches!(
                [i + 1, i + 2].map(|i| sentence.gap_before(i)),
                [['-'], ['-']] | [['.'], ['.']]
            )
    };
    if digits(i).is_none_or(|count| count > 4) || digits(i + 1).is_none() {
        return;
    }
    let sign = match sentence.gap_before(i + 1) {
        [':'] => ':',
        ['/' | '⁄'] => '/',
        _ if starts_date(i) || i > 0 && starts_date(i - 1) => '/',
        _ => return,
    };
    let number = sentence.surface(i..i + 1);
    let zeros = number[..number.len() - 1].iter().take_while(|&&c| c == '0').count();
    inner.add(i, number[zeros..].iter().copied().chain([sign]));
}
