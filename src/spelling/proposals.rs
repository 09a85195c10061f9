//! Lists what each span of a window may stand for.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::heads::Heads;
use super::hypothesis::{Hypothesis, Origin, is_long_enough};
use super::likeness::Alphabet;
use super::model::MODEL;
use super::neighbours::Neighbours;
use super::slip::Slip;
use super::vocabulary::Vocabulary;
use super::window::{Doubt, Window};
use crate::lexicon::{self, Pos};

/// The most words that a compound term is looked for over.
const MAX_COMPOUND_WORDS: usize = 4;
/// A compound that general text does not know must stand in this many documents before an
/// ordinary word is respelled to form it.
const ESTABLISHED_DOCS: u64 = 3;

/// All hypotheses, without repeats. `heads` belongs to the parts of `index`.
pub(super) fn find(
    window: &Window,
    index: &Vocabulary,
    heads: &[Arc<Heads>],
) -> io::Result<Vec<Hypothesis>> {
    let mut found = as_typed(window, index)?;
    found.extend(Neighbours::find(window, index, heads, &found)?);
    for i in (0..window.words.len()).filter(|&i| window.doubts[i] != Doubt::None) {
        homophones(window, index, i, &mut found)?;
    }
    let key = |hypothesis: &Hypothesis| {
        (hypothesis.span.start, hypothesis.span.end, hypothesis.is_slipped())
    };
    found.sort_by(|a, b| (key(a), &a.term).cmp(&(key(b), &b.term)));
    found.dedup_by(|a, b| (key(a), &a.term) == (key(b), &b.term));
    Ok(found)
}

/// The words, their compounds, and the terms that a doubtful word begins or ends with.
fn as_typed(window: &Window, index: &Vocabulary) -> io::Result<Vec<Hypothesis>> {
    let known = |span, term: String| {
        let doc_freq = index.doc_freq(&term)?;
        io::Result::Ok(Hypothesis { span, term, pos: Pos::Noun, doc_freq, origin: Origin::Known })
    };
    let mut found = Vec::new();
    for (first, word) in window.words.iter().enumerate() {
        let Range { start, end } = window.span(first..first + 1);
        let origin = if word.is_unknown { Origin::Unknown } else { Origin::Known };
        found.push(Hypothesis {
            pos: word.class.pos(),
            origin,
            ..known(start..end, word.term.clone())?
        });
        for last in first + 1..window.words.len().min(first + MAX_COMPOUND_WORDS) {
            let compound = known(window.span(first..last + 1), window.joined(first..last + 1))?;
            found.extend(
                Some(compound).filter(|c| c.doc_freq > 0 || MODEL.usage(&c.term).is_some()),
            );
        }
        let cuts = (start + 1..end).filter(|_| window.doubts[first] == Doubt::Spelling);
        for span in cuts.flat_map(|cut| [start..cut, cut..end]) {
            if is_long_enough(&window.chars[span.clone()]) {
                found.extend(
                    Some(known(span.clone(), window.text(span))?).filter(|part| part.doc_freq > 0),
                );
            }
        }
    }
    Ok(found)
}

/// Adds the words that are read like word `i` and form an established compound with a neighbour.
fn homophones(
    window: &Window,
    index: &Vocabulary,
    i: usize,
    found: &mut Vec<Hypothesis>,
) -> io::Result<()> {
    let own = window.span(i..i + 1);
    let pairs = [i.saturating_sub(1)..i + 1, i..window.words.len().min(i + 2)];
    for other in same_reading(&window.chars[own.clone()], &window.words[i].term) {
        for words in pairs.iter().filter(|words| words.len() == 2) {
            let term = window.joined(words.start..i) + other + &window.joined(i + 1..words.end);
            let doc_freq = index.doc_freq(&term)?;
            if doc_freq >= ESTABLISHED_DOCS || doc_freq > 0 && MODEL.usage(&term).is_some() {
                let span = window.span(words.clone());
                let mut meant = window.chars[span.clone()].to_vec();
                meant.splice(own.start - span.start..own.end - span.start, other.chars());
                let slip = Slip::of_conversion(&window.chars[span.clone()], &meant);
                let origin = Origin::Slipped { meant, slip };
                found.push(Hypothesis { span, term, pos: Pos::Noun, doc_freq, origin });
            }
        }
    }
    Ok(())
}

/// The other words that an input method offers for a word of two kanji or more.
fn same_reading(surface: &[char], term: &str) -> Vec<&'static str> {
    let mut reading = String::new();
    let entry = lexicon::get(surface).iter().find(|entry| entry.record.term() == term);
    let is_converted = surface.len() > 1 && Alphabet::of(surface[0]) == Alphabet::Kanji;
    if !is_converted || !entry.is_some_and(|entry| entry.record.push_reading(surface, &mut reading))
    {
        return Vec::new();
    }
    let entries = lexicon::by_reading(&reading);
    let terms = entries.iter().map(|entry| entry.record.term());
    terms.filter(|&other| other != term && !other.chars().eq(surface.iter().copied())).collect()
}
