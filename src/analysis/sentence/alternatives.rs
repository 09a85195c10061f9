//! The plausible words of the paths that the search did not take (Goto and Tanaka's candidates),
//! from edition 3 on. Each becomes a marked piece, which only a query for that word finds.
//!
//! | The best path | A piece | Why |
//! |---|---|---|
//! | 物理, 学, 者 | 学者 | It is a noun of the lexicon, and starts and ends where words do |
//! | 点, 眼液 | 点眼 | It is one, and ends inside a *doubted* word: an unknown or a rare one |
//! | モルティガテープ | テープ, モルティガ | Likewise, and what it leaves of the word may be a name |
//! | 塩徐, 放錠 | 徐放, 錠 | A few kanji may be a word that the lexicon lacks |

use std::ops::Range;

use super::Sentence;
use super::candidates::{Candidate, MIN_NAME_CHARS};
use super::texts::{Inner, InnerKind, push_piece};
use crate::lexicon::{Entries, Lookups, Pos, Record};
use crate::text::Script;

/// The record of the first noun among some entries.
#[inline]
pub fn noun(entries: Entries) -> Option<Record> {
    let is_noun = |pos| matches!(pos, Pos::Noun | Pos::ProperNoun | Pos::AdjectivalNoun);
    Some(entries.iter().find(|it| is_noun(it.class.pos()))?.record)
}

impl Sentence {
    /// Adds the candidates that are plausible words.
    pub(super) fn add_alternatives(
        &self,
        lookups: &mut Lookups,
        candidates: &[Candidate],
        inner: &mut Inner,
    ) {
        for Candidate { chars, terms, hash, is_free } in candidates {
            let record = hash.and_then(|it| noun(lookups.get(it, &self.text.chars, chars.clone())));
            // Inside a word of the lexicon it must be the commoner: no トリウム in ナトリウム.
            let word = self.terms[terms.start].word;
            let record =
                record.filter(|it| terms.len() > 1 || word.is_unknown() || it.0 < word.record.0);
            if record.is_some() || *is_free {
                self.add_piece(terms.clone(), chars.clone(), record.map(Record::term), inner);
            }
            // What a noun leaves of an unknown word may be a name, as a brand is before テープ.
            let (Range { start, end }, first) = (self.range_char(terms.clone()), terms.start);
            let rest = match (chars.start == start, chars.end == end) {
                (true, false) if terms.len() == 1 => chars.end..end,
                (false, true) => start..chars.start,
                _ => continue,
            };
            if record.is_some() && word.is_unknown() && rest.len() >= MIN_NAME_CHARS {
                self.add_piece(first..first + 1, rest, None, inner);
            }
        }
    }

    /// Adds some characters of some terms as a piece, by their `term` or else as they are written.
    pub(super) fn add_piece(
        &self,
        terms: Range<usize>,
        chars: Range<usize>,
        term: Option<&str>,
        inner: &mut Inner,
    ) {
        let (first, surface) = (self.terms[terms.start].word, &self.text.chars[chars.clone()]);
        // A guess is not also respelled, but for a loanword: リス may be no 栗鼠 here.
        let is_katakana = |c: char| Script::of(c) == Script::Katakana;
        let term = term.filter(|term| is_katakana(surface[0]) && term.chars().all(is_katakana));
        let sides = (chars.start != first.chars().start, chars.end != first.chars().end);
        inner.add_with(terms, InnerKind::Alternative, |out| match term {
            Some(term) => push_piece(term.chars(), sides, out),
            None => push_piece(surface.iter().copied(), sides, out),
        });
    }
}
