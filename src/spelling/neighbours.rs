//! Finds the index's terms that are one slip away from a span of a window.

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use fst::{IntoStreamer, Streamer};

use super::hamming::{Hamming, Offsets};
use super::heads::Heads;
use super::hypothesis::{Hypothesis, Origin, is_long_enough};
use super::likeness::Alphabet;
use super::slip::{Kind, Slip};
use super::vocabulary::Vocabulary;
use super::window::{Doubt, Window};
use crate::lexicon::{self, Entries, Entry, Pos};

pub(super) struct Neighbours<'a> {
    window: &'a Window<'a>,
    index: &'a Vocabulary<'a>,
    doubtful: Vec<bool>,
    /// Where a hypothesis may end: the rest of the window reads as words from there.
    ends: BTreeSet<usize>,
    found: Vec<Hypothesis>,
}

impl<'a> Neighbours<'a> {
    /// The misspelled hypotheses that fit between the `typed` ones. `heads` belongs to the parts of
    /// `index`.
    pub fn find(
        window: &'a Window,
        index: &'a Vocabulary,
        heads: &[Arc<Heads>],
        typed: &[Hypothesis],
    ) -> io::Result<Vec<Hypothesis>> {
        let starts =
            BTreeSet::from_iter(typed.iter().map(|hypothesis| hypothesis.span.end).chain([0]));
        let ends = typed.iter().map(|hypothesis| hypothesis.span.start).chain([window.chars.len()]);
        let doubtful = window.doubtful_chars();
        let mut this = Self { window, index, doubtful, ends: ends.collect(), found: Vec::new() };
        for start in starts {
            if this.doubtful[start..].contains(&true) {
                this.walk_index(start, heads)?;
                this.walk_lexicon(start)?;
                this.reorder(start)?;
            }
        }
        Ok(this.found)
    }

    fn is_doubtful_sound(&self, at: usize) -> bool {
        self.doubtful.get(at) == Some(&true) && Alphabet::of(self.window.chars[at]).is_phonetic()
    }

    /// Whether `slip` may have turned `meant` into the characters of `span`.
    fn allows(&self, span: &Range<usize>, meant: &[char], slip: &Slip) -> bool {
        let (chars, at) = (&self.window.chars, span.start + slip.typed.start);
        let is_inside = at > span.start && at + 1 < span.end;
        match slip.kind {
            _ if slip.alphabet == Alphabet::Other || !is_long_enough(meant) => false,
            Kind::SameAlphabet | Kind::Any | Kind::Extra
                if self.window.doubt_at(at) == Doubt::Likely =>
            {
                false
            }
            Kind::Swapped => self.is_doubtful_sound(at) || self.is_doubtful_sound(at + 1),
            Kind::Dropped => {
                slip.alphabet.is_phonetic()
                    && is_long_enough(&chars[span.clone()])
                    && (self.is_doubtful_sound(at)
                        || at > span.start && self.is_doubtful_sound(at - 1))
            }
            // A word with something before or after it is another word, unless a key repeated.
            Kind::Extra => {
                self.is_doubtful_sound(at)
                    && (is_inside || at > span.start && chars[at - 1] == chars[at])
            }
            _ => self.doubtful[at],
        }
    }

    /// Adds `term`, written `surface`, for each span from `start` that is one slip away from it.
    fn offer(&mut self, start: usize, surface: &str, term: &str, pos: Pos) -> io::Result<()> {
        let doc_freq = self.index.doc_freq(term)?;
        if doc_freq == 0 {
            return Ok(());
        }
        let meant: Vec<char> = surface.chars().collect();
        for end in start + meant.len() - 1..=start + meant.len() + 1 {
            let span = start..end;
            if self.ends.contains(&end)
                && let Some(slip) = Slip::between(&self.window.chars[span.clone()], &meant)
                && self.allows(&span, &meant, &slip)
            {
                let origin = Origin::Slipped { meant: meant.clone(), slip };
                self.found.push(Hypothesis { span, term: term.to_owned(), pos, doc_freq, origin });
            }
        }
        Ok(())
    }

    /// Offers the words of the lexicon whose terms are not their surfaces.
    fn offer_entries(
        &mut self,
        start: usize,
        surface: &str,
        entries: impl Iterator<Item = Entry>,
    ) -> io::Result<()> {
        for entry in entries.filter(|entry| entry.record.term() != surface) {
            self.offer(start, surface, entry.record.term(), entry.class.pos())?;
        }
        Ok(())
    }

    /// Each string that is `head` and then the window from `from` up to an end.
    fn continuations(&self, head: &[char], from: usize) -> Vec<Vec<char>> {
        let ends = self.ends.iter().filter(|&&end| end >= from);
        ends.map(|&end| [head, &self.window.chars[from..end]].concat()).collect()
    }

    /// The automaton for the spans from `start`, with slips from the character `first` on.
    fn automaton<'t>(&self, text: &'t str, start: usize, first: usize) -> Hamming<'t> {
        let offsets = |keep: &dyn Fn(usize) -> bool| -> Offsets {
            let bytes = text.char_indices().map(|(byte, _)| byte).chain([text.len()]);
            bytes.zip(start..).filter(|&(_, at)| keep(at)).map(|(byte, _)| byte).collect()
        };
        let follows_sound = |at| at > start && self.is_doubtful_sound(at - 1);
        Hamming {
            text,
            wrong: offsets(&|at| at >= first && self.doubtful.get(at) == Some(&true)),
            dropped: offsets(&|at| {
                at >= first && (self.is_doubtful_sound(at) || follows_sound(at))
            }),
            ends: offsets(&|at| at >= start + 2 && self.ends.contains(&at)),
        }
    }

    fn walk_index(&mut self, start: usize, heads: &[Arc<Heads>]) -> io::Result<()> {
        let (chars, index) = (&self.window.chars, self.index);
        let text = self.window.text(start..chars.len());
        let mut terms = Vec::new();
        for (part, heads) in index.parts.iter().zip(heads) {
            let dictionary = part.reader.terms();
            let mut first = start + 1;
            if self.doubtful[start] && start + 1 < chars.len() {
                match heads.table(dictionary)? {
                    None => first = start,
                    Some(table) => {
                        // The first character was replaced, or else lost.
                        let lost = self.is_doubtful_sound(start).then_some(start);
                        for from in lost.into_iter().chain([start + 1]) {
                            for &end in self.ends.iter().filter(|&&end| end > from) {
                                let tail = self.window.text(from..end);
                                for head in
                                    table.before(chars[from], chars[from..end].get(1).copied())
                                {
                                    let term = format!("{head}{tail}");
                                    if dictionary.term_ord(&term)?.is_some() {
                                        terms.push(term);
                                    }
                                }
                            }
                        }
                    }
                }
            }
            let mut stream =
                dictionary.search(self.automaton(&text, start, first)).into_stream()?;
            while stream.advance() {
                terms.extend(str::from_utf8(stream.key()).map(str::to_owned));
            }
        }
        terms.sort_unstable();
        terms.dedup();
        terms.iter().try_for_each(|term| self.offer(start, term, term, Pos::Noun))
    }

    /// Words in kana, and inflected ones, stand in the index under other spellings.
    fn walk_lexicon(&mut self, start: usize) -> io::Result<()> {
        let chars = &self.window.chars;
        let is_kana =
            |c: &char| matches!(Alphabet::of(*c), Alphabet::Hiragana | Alphabet::Katakana);
        if !chars[start..].iter().take(3).any(is_kana) {
            return Ok(());
        }
        let text = self.window.text(start..chars.len());
        let mut stream =
            lexicon::surfaces().search(self.automaton(&text, start, start + 1)).into_stream();
        while let Some((surface, entries)) = stream.next() {
            let surface = str::from_utf8(surface).unwrap_or_default();
            self.offer_entries(start, surface, Entries(entries.value() as u32).iter())?;
        }
        let heads = match Alphabet::of(chars[start]) {
            Alphabet::Hiragana if self.doubtful[start] => 'ぁ'..='ん',
            Alphabet::Katakana if self.doubtful[start] => 'ァ'..='ヴ',
            _ => return Ok(()),
        };
        for mut surface in self.continuations(&chars[start..=start], start + 1) {
            if is_long_enough(&surface) {
                for head in heads.clone() {
                    surface[0] = head;
                    let entries = lexicon::get(&surface).iter();
                    if entries.len() > 0 {
                        self.offer_entries(start, &String::from_iter(&surface), entries)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Undoes a swap or an extra character. These need no wildcard, only look-ups.
    fn reorder(&mut self, start: usize) -> io::Result<()> {
        let chars = &self.window.chars;
        for at in start..chars.len() {
            let mut surfaces = Vec::new();
            if self.is_doubtful_sound(at) && at > start {
                surfaces = self.continuations(&chars[start..at], at + 1);
            }
            if at + 1 < chars.len()
                && (self.is_doubtful_sound(at) || self.is_doubtful_sound(at + 1))
            {
                let head = [&chars[start..at], &[chars[at + 1], chars[at]]].concat();
                surfaces.extend(self.continuations(&head, at + 2));
            }
            for surface in surfaces.iter().filter(|surface| is_long_enough(surface)) {
                let text = String::from_iter(surface);
                self.offer(start, &text, &text, Pos::Noun)?;
                self.offer_entries(start, &text, lexicon::get(surface).iter())?;
            }
        }
        Ok(())
    }
}
