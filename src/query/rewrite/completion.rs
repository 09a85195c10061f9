//! How an unfinished word may go on, by its spelling or by its reading.

use std::cmp::Reverse;

use fst::{IntoStreamer, Streamer};

use super::context::Context;
use super::reading::{MAX_CHARS, Reading, Rendering, is_in};
use crate::analysis::is_marked;
use crate::lexicon::{self, Entries};
use crate::phrase::Phrase;
use crate::query::corpus::{Pattern, Vocabulary};
use crate::query::graph::Path;
use crate::query::lattice::{Edges, Source};
use crate::spelling::likeness::Alphabet;
use crate::text::to_katakana;
use crate::{Edition, LinkyTokenizer, Result};

/// The word being typed may have been cut into this many.
const MAX_OPEN_WORDS: usize = 3;
/// How many terms of the index, and how many spellings of the lexicon, are considered as completions.
const MAX_LISTED: usize = 2000;
const MAX_SPELLINGS: usize = 500;
/// How many completions of one span a search takes, by spelling and again by reading.
const MAX_COMPLETIONS: usize = 50;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    if phrase.words.last().is_some_and(|word| word.chars.end == phrase.chars.len()) {
        for it in completions(phrase, context.index, context.tokenizer, MAX_COMPLETIONS)? {
            edges.add(it.words, Source::Completion, it.confidence, Path::phrase(it.terms));
        }
    }
    Ok(())
}

/// The words with which an unfinished word may start.
pub fn open_starts(phrase: &Phrase) -> impl Iterator<Item = usize> {
    let count = phrase.words.len();
    (0..count)
        .filter(move |&first| first == 0 || first + MAX_OPEN_WORDS >= count)
        .filter(move |&first| phrase.range_char(first..count).len() <= MAX_CHARS)
}

/// How the last words of a phrase may go on: `most` ways by their spelling, and `most` by their reading.
pub fn completions(
    phrase: &Phrase,
    index: &Vocabulary,
    tokenizer: &mut LinkyTokenizer,
    most: usize,
) -> Result<Vec<Rendering>> {
    let (count, mut found) = (phrase.words.len(), Vec::new());
    let mut is_read = false;
    for first in open_starts(phrase) {
        // No word starts within a word that the documents have: せかい does not go on as せ and 会社.
        if first > 0 && !found.is_empty() && is_in(&phrase.chars, Alphabet::Hiragana) {
            break;
        }
        let typed = &phrase.chars[phrase.range_char(first..count)];
        let mut spelled = by_term(typed, index, MAX_LISTED)?;
        // The other spellings that start with hiragana are found by their reading.
        if !is_in(typed, Alphabet::Hiragana) {
            spelled.extend(by_spelling(phrase.edition, typed, index)?);
        }
        let spelled = commonest(spelled, most);
        found.extend(spelled.map(|it| Rendering {
            words: first..count,
            terms: vec![it],
            confidence: 1.0,
        }));
        // A kanji has been converted already, and so has katakana that starts many words. An English word
        // needs no converting.
        let is_converted = match Alphabet::of(typed[typed.len() - 1]) {
            Alphabet::Letter => {
                is_in(typed, Alphabet::Letter) && index.contains(&phrase.joined(first..count))?
            }
            Alphabet::Katakana => {
                is_in(typed, Alphabet::Katakana) && (typed.len() == 1 || found.len() >= most)
            }
            alphabet => alphabet != Alphabet::Hiragana,
        };
        if !is_read && !is_converted {
            let runs =
                Reading { phrase, words: first..count, index }.completions(tokenizer, most)?;
            is_read = !runs.is_empty();
            found.extend(runs);
        }
    }
    Ok(found)
}

fn in_katakana(typed: &[char]) -> String {
    typed.iter().copied().map(to_katakana).collect()
}

/// Up to `most` of the index's terms that start with `typed` or its katakana, with their documents.
pub fn by_term(typed: &[char], index: &Vocabulary, most: usize) -> Result<Vec<(String, u64)>> {
    let mut patterns =
        vec![Pattern::prefix(&String::from_iter(typed)), Pattern::prefix(&in_katakana(typed))];
    patterns.dedup();
    index.terms_matching(&patterns, most)
}

/// Its other terms that have a spelling which starts so: 林檎 for リン.
pub fn by_spelling(
    edition: Edition,
    typed: &[char],
    index: &Vocabulary,
) -> Result<Vec<(String, u64)>> {
    let (prefix, katakana, mut found) = (String::from_iter(typed), in_katakana(typed), Vec::new());
    // The least key above all that start with the prefix.
    let after = [prefix.as_bytes(), &[0xFF]].concat();
    let mut surfaces = lexicon::surfaces().range().ge(&prefix).lt(after).into_stream();
    let (mut listed, mut chars) = (foldhash::HashSet::default(), Vec::new());
    for _ in 0..MAX_SPELLINGS {
        let Some((surface, entries)) = surfaces.next() else { break };
        chars.clear();
        chars.extend(String::from_utf8_lossy(surface).chars());
        for entry in Entries(entries.value() as u32).iter() {
            let term = entry.record.term_in(edition, &chars);
            if !term.starts_with(&prefix) && !term.starts_with(&katakana) && listed.insert(term) {
                let docs = index.doc_freq(term)?;
                found.extend((docs > 0).then(|| (term.to_owned(), docs)));
            }
        }
    }
    Ok(found)
}

/// The `most` terms that stand in the most documents, in that order.
pub fn commonest(mut terms: Vec<(String, u64)>, most: usize) -> impl Iterator<Item = String> {
    // Marked terms serve other queries.
    terms.retain(|(term, docs)| *docs > 0 && !is_marked(term));
    terms.sort_unstable_by(|a, b| {
        (Reverse(a.1), a.0.len(), &a.0).cmp(&(Reverse(b.1), b.0.len(), &b.0))
    });
    terms.into_iter().take(most).map(|(term, _)| term)
}
