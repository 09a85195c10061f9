//! How an unfinished word may go on, by its spelling or by its reading.

use std::cmp::Reverse;

use fst::{IntoStreamer, Streamer};

use super::context::Context;
use super::reading::runs::Limits;
use super::reading::{MAX_CHARS, Rendering, is_in, read};
use crate::lexicon::{self, Entries};
use crate::phrase::Phrase;
use crate::query::corpus::{Pattern, THOROUGH, Vocabulary};
use crate::query::graph::Path;
use crate::query::lattice::{Edges, Source};
use crate::spelling::likeness::Alphabet;
use crate::text::to_katakana;
use crate::{Edition, Result};

/// The word being typed may have been cut into this many.
const MAX_OPEN_WORDS: usize = 3;
/// How many keys of one dictionary are considered as completions.
const MAX_SCANNED: usize = 2000;
/// How many completions of one span are kept, by spelling and again by reading.
const MAX_COMPLETIONS: usize = 50;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    if phrase.words.last().is_some_and(|word| word.chars.end == phrase.chars.len()) {
        for Rendering { words, terms } in completions(phrase, context.index)? {
            edges.add(words, Source::Completion, 1.0, Path::phrase(terms));
        }
    }
    Ok(())
}

/// How the last words of a phrase may go on, by their spelling or their reading.
pub fn completions(phrase: &Phrase, index: &Vocabulary) -> Result<Vec<Rendering>> {
    let (count, mut found) = (phrase.words.len(), Vec::new());
    let is_short = |first: &usize| phrase.range_char(*first..count).len() <= MAX_CHARS;
    let mut is_read = false;
    for first in (0..count).filter(|&i| i == 0 || i + MAX_OPEN_WORDS >= count).filter(is_short) {
        let typed = &phrase.chars[phrase.range_char(first..count)];
        let rendering = |it| Rendering { words: first..count, terms: vec![it] };
        found.extend(by_spelling(phrase.edition, typed, index)?.into_iter().map(rendering));
        // A kanji has been converted already, and an English word needs no converting.
        let is_english =
            is_in(typed, Alphabet::Letter) && index.contains(&phrase.joined(first..count))?;
        if !is_read && !is_english && typed.last().is_some_and(|&c| Alphabet::of(c).is_phonetic()) {
            let limits = Limits { runs: MAX_COMPLETIONS, cost: f32::INFINITY, steps: THOROUGH };
            let runs = read(phrase, first..count, index, true, limits, |_| true)?;
            is_read = !runs.is_empty();
            found.extend(runs);
        }
    }
    Ok(found)
}

/// The index's terms that start with `typed`, or have a spelling which does, commonest first.
fn by_spelling(edition: Edition, typed: &[char], index: &Vocabulary) -> Result<Vec<String>> {
    let (prefix, katakana) =
        (String::from_iter(typed), String::from_iter(typed.iter().copied().map(to_katakana)));
    // The least key above all that start with a prefix.
    let after = |prefix: &str| [prefix.as_bytes(), &[0xFF]].concat();
    let mut patterns = vec![Pattern::prefix(&prefix), Pattern::prefix(&katakana)];
    patterns.dedup();
    let mut found = foldhash::HashMap::from_iter(index.terms_matching(&patterns, MAX_SCANNED)?);
    let mut surfaces = lexicon::surfaces().range().ge(&prefix).lt(after(&prefix)).into_stream();
    let mut listed = foldhash::HashSet::default();
    for _ in 0..MAX_SCANNED / 4 {
        let Some((surface, entries)) = surfaces.next() else { break };
        let surface = Vec::from_iter(String::from_utf8_lossy(surface).chars());
        listed.extend(
            Entries(entries.value() as u32)
                .iter()
                .map(|entry| entry.record.term_in(edition, &surface)),
        );
    }
    for term in listed.into_iter().filter(|term| !term.starts_with(&prefix)) {
        found.insert(term.to_owned(), index.doc_freq(term)?);
    }
    // Terms that end in a mark serve other queries.
    found.retain(|term, docs| *docs > 0 && !term.ends_with(['␣', '/', ':']));
    let mut found = Vec::from_iter(found);
    found.sort_unstable_by(|a, b| {
        (Reverse(a.1), a.0.len(), &a.0).cmp(&(Reverse(b.1), b.0.len(), &b.0))
    });
    Ok(found.into_iter().take(MAX_COMPLETIONS).map(|(term, _)| term).collect())
}
