//! The words that kana and romaji stand for, and the kana that stand for a word.

mod confidence;
pub mod nouns;
pub mod runs;
mod span;
mod user;

use std::ops::Range;

use tantivy_linky_models::written::KANA;

use super::context::Context;
use crate::Result;
use crate::lexicon::Pos;
use crate::phrase::{Phrase, TypedWord};
use crate::query::graph::Path;
use crate::query::lattice::{Edges, Source};
use crate::query::policy::MIDDLING;
use crate::spelling::likeness::Alphabet;
use crate::spelling::{readings, romaji};
use crate::text::Script;
use span::MIN_CHARS;
pub use span::{Reading, Rendering, is_in};

/// The most characters that are read as one run of words.
pub const MAX_CHARS: usize = 32;
/// How many spans of a clause are read.
const MAX_SPANS: usize = 12;

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    for (i, word) in phrase.words[..context.words].iter().enumerate() {
        for other in KANA.get(&word.term).filter(|_| !word.is_function) {
            let (noun, kana) =
                if is_kana(&word.term) { (other, &*word.term) } else { (&*word.term, other) };
            let confidence = confidence::of_kana(noun, kana);
            if confidence >= MIDDLING {
                edges.add_term(i..i + 1, Source::Reading, confidence, other);
            }
        }
    }
    for words in phonetic_spans(phrase, context) {
        let reading = Reading { phrase, words, index: context.index };
        for Rendering { words, terms, confidence } in reading.words(context.tokenizer)? {
            edges.add(words, Source::Reading, confidence, Path::phrase(terms));
        }
    }
    Ok(())
}

fn is_kana(term: &str) -> bool {
    term.chars().all(|c| Script::of(c).is_kana())
}

/// The whole phrase if it is written by sound, and its stretches of nouns in hiragana.
fn phonetic_spans(phrase: &Phrase, context: &Context) -> Vec<Range<usize>> {
    let (Phrase { chars, words, .. }, mut spans) = (phrase, Vec::new());
    let is_hiragana = |word: &TypedWord| is_in(&chars[word.chars.clone()], Alphabet::Hiragana);
    let is_noun = |word: &TypedWord| word.is_unknown || word.class.pos().is_nominal();
    let is_phonetic = if chars.iter().all(|&c| romaji::is_letter(c)) {
        chars.len() >= MIN_CHARS
    } else if is_in(chars, Alphabet::Katakana) {
        let is_loanword = |word: &TypedWord| {
            !word.is_unknown && word.class.pos() == Pos::Noun && word.chars.len() > MIN_CHARS
        };
        !words.iter().all(is_loanword) || readings::words(chars).any(|it| !is_kana(it.term))
    } else {
        is_in(chars, Alphabet::Hiragana)
            || words.iter().any(|it| is_hiragana(it) && is_noun(it))
                && words.iter().filter(|it| it.is_function).count() < 2
    };
    spans.extend((is_phonetic && chars.len() > 1 && !words.is_empty()).then_some(0..words.len()));
    let mut start = 0;
    for run in words.chunk_by(|a, b| [a, b].iter().all(|it| is_hiragana(it) && !it.is_function)) {
        let span = start..start + run.len();
        start = span.end;
        let least = MIN_CHARS - usize::from(span.start < context.thorough_words);
        let is_part = run.len() < words.len() && phrase.range_char(span.clone()).len() >= least;
        // The lexicon has read a word whose term is no kana.
        let is_unread = run.len() > 1 || is_kana(&run[0].term);
        spans.extend(
            (is_part && is_hiragana(&run[0]) && is_noun(&run[0]) && is_unread).then_some(span),
        );
    }
    spans.retain(|words| phrase.range_char(words.clone()).len() <= MAX_CHARS);
    spans.truncate(MAX_SPANS);
    spans
}
