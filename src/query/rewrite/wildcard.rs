//! The words that fit a clause with a star at its start or its end: プログラ*, *プラゾール.

use std::ops::Range;

use super::completion::{by_spelling, by_term, commonest, open_starts};
use super::context::Context;
use super::reading::{MAX_CHARS, is_in};
use crate::Result;
use crate::phrase::Phrase;
use crate::query::corpus::{Anchor, Pattern, Vocabulary};
use crate::query::graph::Path;
use crate::query::lattice::{Edges, Source};
use crate::spelling::likeness::Alphabet;

/// How many terms are listed for one pattern, and how many of the commonest are kept in all.
const MAX_LISTED: usize = 10_000;
const MAX_TERMS: usize = 256;
/// How many pairs of terms are looked for side by side, and how many are kept.
const MAX_TRIED_PAIRS: usize = 5000;
const MAX_PAIRS: usize = 32;

/// Whether a star stands right before the first word, and right after the last. Any other is text.
pub fn stars(phrase: &Phrase) -> [bool; 2] {
    let (Some(first), Some(last)) = (phrase.words.first(), phrase.words.last()) else {
        return [false; 2];
    };
    let sides = [&phrase.chars[..first.chars.start], &phrase.chars[last.chars.end..]];
    sides.map(|side| !side.is_empty() && side.iter().all(|&c| c == '*'))
}

/// A document may hold all the words inside one of its own, or only the first or the last of them.
pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    let ([leads, trails], count, index) = (stars(phrase), phrase.words.len(), context.index);
    let mut found = Vec::<(Range<usize>, _)>::new();
    for first in open_starts(phrase).filter(|&first| trails && (first > 0 || !leads)) {
        let typed = &phrase.chars[phrase.range_char(first..count)];
        let terms =
            [by_term(typed, index, MAX_LISTED)?, by_spelling(phrase.edition, typed, index)?];
        found.push((first..count, terms.concat()));
    }
    let cuts = cuts(&phrase.chars[phrase.range_char(0..count)], trails, index)?;
    // One pass over the terms serves all the patterns that have a star before them.
    let mut listed = Vec::new();
    if leads {
        let anchor = if trails { Anchor::Anywhere } else { Anchor::End };
        let mut wanted = vec![(0..count, pattern(&phrase.spelling(0..count), anchor))];
        wanted.extend((count > 1).then(|| (0..1, pattern(&phrase.spelling(0..1), Anchor::End))));
        let heads = cuts.iter().map(|(head, _)| pattern(head, Anchor::End));
        let patterns = Vec::from_iter(wanted.iter().map(|it| it.1.clone()).chain(heads));
        listed = index.terms_matching(&patterns, MAX_LISTED)?;
        found.extend(wanted.into_iter().map(|(words, pattern)| {
            (words, listed.iter().filter(|(term, _)| pattern.fits(term)).cloned().collect())
        }));
    }
    let mut left = MAX_TERMS;
    for (i, (words, terms)) in found.into_iter().enumerate().rev() {
        for term in commonest(terms, left / (i + 1)) {
            edges.add_term(words.clone(), Source::Completion, 1.0, term);
            left -= 1;
        }
    }
    let heads = |head: &str| match leads {
        true => Vec::from_iter(
            listed.iter().map(|it| it.0.clone()).filter(|it| it.ends_with(head) && is_katakana(it)),
        ),
        false => vec![head.to_owned()],
    };
    let sides = cuts.into_iter().map(|(head, tails)| [heads(&head), tails]);
    for pair in side_by_side(sides.collect(), index)? {
        edges.add(0..count, Source::Completion, 1.0, Path::phrase(pair));
    }
    Ok(())
}

fn pattern(text: &str, anchor: Anchor) -> Pattern {
    Pattern { anchor, ..Pattern::prefix(text) }
}

fn is_katakana(term: &str) -> bool {
    term.chars().all(|c| is_in(&[c], Alphabet::Katakana))
}

/// A loanword that the lexicon lacks may be cut anywhere: クラリス and ロマイシン. This gives what is
/// typed before each such cut, and the terms that may follow it.
fn cuts(typed: &[char], trails: bool, index: &Vocabulary) -> Result<Vec<(String, Vec<String>)>> {
    let (may_be_cut, mut cuts) =
        (typed.len() <= MAX_CHARS && is_in(typed, Alphabet::Katakana), Vec::new());
    for cut in (1..typed.len()).rev().filter(|_| may_be_cut) {
        let tail = String::from_iter(&typed[cut..]);
        let mut terms = match trails {
            true => by_term(&typed[cut..], index, MAX_TRIED_PAIRS)?,
            false => vec![(tail.clone(), index.doc_freq(&tail)?)],
        };
        terms.retain(|(term, docs)| *docs > 0 && is_katakana(term));
        let tails = Vec::from_iter(terms.into_iter().map(|(term, _)| term));
        cuts.extend((!tails.is_empty()).then(|| (String::from_iter(&typed[..cut]), tails)));
    }
    Ok(cuts)
}

/// The pairs that a document has, of a first and a second term. The cuts with fewest pairs come first.
fn side_by_side(mut cuts: Vec<[Vec<String>; 2]>, index: &Vocabulary) -> Result<Vec<[String; 2]>> {
    cuts.sort_by_key(|[heads, tails]| heads.len() * tails.len());
    let pairs = cuts.iter().flat_map(|[heads, tails]| {
        heads.iter().flat_map(move |head| tails.iter().map(move |tail| [head, tail]))
    });
    let mut found = Vec::new();
    for [head, tail] in pairs.take(MAX_TRIED_PAIRS) {
        if found.len() < MAX_PAIRS && index.has_phrase(&[head, tail])? {
            found.push([head.clone(), tail.clone()]);
        }
    }
    Ok(found)
}
