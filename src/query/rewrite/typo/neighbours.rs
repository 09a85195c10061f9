//! Finds the index's terms that are spelled like a span of a window, but for one slip.

use std::collections::BTreeSet;

use fst::{IntoStreamer, Streamer};

use super::hamming::{Hamming, Offsets};
use super::hypothesis::{Hypothesis, is_long_enough};
use super::window::Window;
use crate::Result;
use crate::query::corpus::Vocabulary;
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::MODEL;
use crate::spelling::slip::{Kind, Slip};

struct Neighbours<'a> {
    window: &'a Window<'a>,
    index: &'a Vocabulary<'a>,
    /// Where a hypothesis may end.
    ends: BTreeSet<usize>,
    found: Vec<Hypothesis>,
}

pub(super) fn find(window: &Window, index: &Vocabulary) -> Result<Vec<Hypothesis>> {
    let (mut starts, mut ends) = (BTreeSet::new(), BTreeSet::new());
    for (word, span) in window.words().iter().zip(window.spans()) {
        starts.insert(span.start);
        ends.insert(span.end);
        // An unknown word may be a misspelled one that is joined to a term.
        for cut in (span.start + 1..span.end).filter(|_| word.is_unknown) {
            for (part, cuts) in [(span.start..cut, &mut starts), (cut..span.end, &mut ends)] {
                let chars = &window.chars()[part.clone()];
                if (is_long_enough(chars) || Alphabet::of(chars[0]) == Alphabet::Kanji)
                    && index.contains(&window.text(part))?
                {
                    cuts.insert(cut);
                }
            }
        }
    }
    let mut neighbours = Neighbours { window, index, ends, found: Vec::new() };
    for start in starts.into_iter().filter(|start| start + 1 < window.chars.len()) {
        let mut terms = neighbours.walk(start)?;
        terms.extend(neighbours.reordered(start));
        for term in terms.iter().filter(|term| is_long_enough(&Vec::from_iter(term.chars()))) {
            neighbours.offer(start, term, index.doc_freq(term)?);
        }
        // The index may have a compound only as its words, which the evidence then looks for.
        for compound in neighbours.compounds(start).iter().filter(|&it| !terms.contains(it)) {
            neighbours.offer(start, compound, 1);
        }
    }
    Ok(neighbours.found)
}

impl Neighbours<'_> {
    fn is_sound(&self, at: usize) -> bool {
        self.window.chars().get(at).is_some_and(|&c| Alphabet::of(c).is_phonetic())
    }

    /// Adds a term for each span from `start` that is one slip away from it.
    fn offer(&mut self, start: usize, term: &str, doc_freq: u64) {
        let meant: Vec<char> = term.chars().collect();
        for &end in self.ends.range(start + 1..).filter(|_| doc_freq > 0) {
            let typed = &self.window.chars()[start..end];
            let Some(slip) = Slip::between(typed, &meant) else { continue };
            let is_typed_by_key = slip.alphabet.is_phonetic() && is_long_enough(typed);
            let is_replaced = !matches!(slip.kind, Kind::Dropped | Kind::Extra | Kind::Swapped);
            if is_typed_by_key || is_replaced && slip.alphabet != Alphabet::Other {
                let meant = meant.clone();
                self.found.push(Hypothesis { span: start..end, meant, slip, doc_freq });
            }
        }
    }

    /// The automaton for the spans from `start`, with slips from the character `first` on.
    fn automaton<'t>(&self, text: &'t str, start: usize, first: usize) -> Hamming<'t> {
        let offsets = |keep: &dyn Fn(usize) -> bool| -> Offsets {
            let bytes = text.char_indices().map(|(byte, _)| byte).chain([text.len()]);
            bytes.zip(start..).filter(|&(_, at)| keep(at)).map(|(byte, _)| byte).collect()
        };
        let is_spelled = |&c: &char| Alphabet::of(c) != Alphabet::Other;
        let follows_sound = |at| at > start && self.is_sound(at - 1);
        Hamming {
            text,
            wrong: offsets(&|at| {
                at >= first && self.window.chars().get(at).is_some_and(is_spelled)
            }),
            dropped: offsets(&|at| at >= first && (self.is_sound(at) || follows_sound(at))),
            ends: offsets(&|at| at >= start + 2 && self.ends.contains(&at)),
        }
    }

    /// The terms with another character, or one more, than a span from `start`.
    fn walk(&self, start: usize) -> Result<BTreeSet<String>> {
        let text = self.window.text(start..self.window.chars.len());
        let automaton = self.automaton(&text, start, start);
        let found = self.index.terms_matching(&automaton.patterns(), usize::MAX)?.into_iter();
        Ok(found.map(|(term, _)| term).filter(|term| automaton.matches(term)).collect())
    }

    /// General text's compounds with a kanji that differ from a span in a later character.
    fn compounds(&self, start: usize) -> Vec<String> {
        let (text, mut found) = (self.window.text(start..self.window.chars.len()), Vec::new());
        let mut stream = MODEL.usage.search(self.automaton(&text, start, start + 1)).into_stream();
        while let Some((key, _)) = stream.next() {
            let key = String::from_utf8_lossy(key);
            let chars = Vec::from_iter(key.chars());
            let has_kanji = chars.iter().any(|&c| Alphabet::of(c) == Alphabet::Kanji);
            if chars.len() > 2 && has_kanji && crate::lexicon::get(&chars).is_empty() {
                found.push(key.into_owned());
            }
        }
        found
    }

    /// The spans from `start` with a swap or an extra character undone.
    fn reordered(&self, start: usize) -> Vec<String> {
        let (chars, mut texts) = (self.window.chars(), Vec::new());
        for &end in self.ends.range(start + 1..) {
            for at in (start..end).filter(|&at| self.is_sound(at)) {
                texts.push(chars[start..at].iter().chain(&chars[at + 1..end]).collect());
                if at + 1 < end {
                    let mut swapped = chars[start..end].to_vec();
                    swapped.swap(at - start, at + 1 - start);
                    texts.push(String::from_iter(swapped));
                }
            }
        }
        texts
    }
}
