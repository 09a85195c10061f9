//! Finds the index's terms that are spelled like a span of a window, but for one slip.

use std::collections::BTreeSet;

use super::hypothesis::{Hypothesis, is_long_enough};
use super::window::Window;
use crate::Result;
use crate::analysis::is_marked;
use crate::query::corpus::{Anchor, Pattern, Vocabulary};
use crate::spelling::likeness::Alphabet;
use crate::spelling::model::MODEL;
use crate::spelling::slip::{Kind, Slip};

struct Neighbours<'a> {
    window: &'a Window<'a>,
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
    let mut neighbours = Neighbours { window, ends, found: Vec::new() };
    for start in starts.into_iter().filter(|start| start + 1 < window.chars.len()) {
        let patterns = neighbours.patterns(start);
        let mut terms = index.terms_matching(&patterns, usize::MAX)?;
        for text in neighbours.reordered(start) {
            let doc_freq = index.doc_freq(&text)?;
            terms.push((text, doc_freq));
        }
        // The index may have a compound only as its words, which the evidence then looks for.
        terms.extend(patterns.iter().flat_map(compounds).map(|compound| (compound, 1)));
        for (term, doc_freq) in terms.iter().filter(|(term, docs)| *docs > 0 && !is_marked(term)) {
            neighbours.offer(start, term, *doc_freq);
        }
    }
    Ok(neighbours.found)
}

/// General text's compounds with a kanji that fit a pattern, unless its first character is free.
fn compounds(Pattern { start, end, .. }: &Pattern) -> Vec<String> {
    let end = end.as_deref().unwrap_or_default();
    let is_long = start.chars().chain(end.chars()).nth(1).is_some();
    let mut found =
        if is_long && !start.is_empty() { MODEL.between(start, end) } else { Vec::new() };
    found.retain(|compound| {
        let chars = Vec::from_iter(compound.chars());
        chars.iter().any(|&c| Alphabet::of(c) == Alphabet::Kanji)
            && crate::lexicon::get(&chars).is_empty()
    });
    found
}

impl Neighbours<'_> {
    fn is_sound(&self, at: usize) -> bool {
        self.window.chars().get(at).is_some_and(|&c| Alphabet::of(c).is_phonetic())
    }

    /// Adds a term for each span from `start` that is one slip away from it.
    fn offer(&mut self, start: usize, term: &str, doc_freq: u64) {
        let meant: Vec<char> = term.chars().collect();
        let end = start + meant.len();
        for &end in self.ends.range(end - 1..=end + 1).filter(|_| is_long_enough(&meant)) {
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

    /// The spans from `start` with any character in place of one, or with one more among sounds.
    fn patterns(&self, start: usize) -> Vec<Pattern> {
        let (chars, mut patterns) = (self.window.chars(), Vec::new());
        for at in start..=chars.len() {
            let may_be_wrong = chars.get(at).is_some_and(|&c| Alphabet::of(c) != Alphabet::Other);
            let may_be_dropped = self.is_sound(at) || at > start && self.is_sound(at - 1);
            for rest in
                may_be_wrong.then_some(at + 1).into_iter().chain(may_be_dropped.then_some(at))
            {
                patterns.extend(self.ends.range(rest.max(start + 2)..).map(|&end| Pattern {
                    start: self.window.text(start..at),
                    end: Some(self.window.text(rest..end)),
                    anchor: Anchor::Start,
                }));
            }
        }
        patterns
    }

    /// The spans from `start` with a swap or an extra character undone.
    fn reordered(&self, start: usize) -> Vec<String> {
        let (chars, mut texts) = (self.window.chars(), Vec::new());
        for &end in self.ends.range(start + 2..) {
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
