//! Finds typed words where a document's best analysis lacks them, by the marked pieces of edition 3.

use std::ops::Range;

use super::context::Context;
use crate::analysis::{MAX_KANJI, PIECE_MARK, push_piece};
use crate::phrase::Phrase;
use crate::query::lattice::{Edges, Source};
use crate::text::Script;
use crate::{Result, lexicon};

/// How likely a piece is to be the word, against a word of the best analysis.
const CONFIDENCE: f32 = 0.6;
/// The most typed words that one piece stands for.
const MAX_WORDS: usize = 4;

/// Whether a mark stands before a piece, and after it. The last is rare.
const SIDES: [(bool, bool); 3] = [(true, false), (false, true), (true, true)];

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    let words = &phrase.words[..if phrase.keeps_writing() { context.words } else { 0 }];
    for (first, word) in words.iter().enumerate().filter(|it| !it.1.is_function) {
        let script = phrase.scripts[word.chars.start];
        if first < context.thorough_words && script != Script::Digit {
            let joins = |&i: &usize| {
                words[i - 1].chars.end == words[i].chars.start && !words[i].is_function
            };
            let lasts = (first + 1..words.len()).take(MAX_WORDS - 1).take_while(joins);
            let runs = lasts.map(|last| first..last + 1).filter(|run| may_be_one(phrase, run));
            for run in std::iter::once(first..first + 1).chain(runs) {
                let (terms, spelling) = (phrase.joined(run.clone()), phrase.spelling(run.clone()));
                if terms != spelling && words[run.clone()].iter().all(|it| it.written.is_none()) {
                    add(phrase, &run, &terms, &SIDES, edges);
                }
                add(phrase, &run, &spelling, &SIDES, edges);
            }
        } else if script.is_japanese() && word.class.pos().is_nominal() && word.chars.len() > 1 {
            // In a sentence, only the likeliest are worth their time.
            let run = first..first + 1;
            add(phrase, &run, &phrase.spelling(run.clone()), &SIDES[..2], edges);
        }
    }
    Ok(())
}

/// Whether a document may have several words as one piece: a few kanji, a noun of the lexicon, or
/// something that is no plain compound of kanji.
fn may_be_one(phrase: &Phrase, words: &Range<usize>) -> bool {
    let chars = phrase.range_char(words.clone());
    chars.len() <= MAX_KANJI
        || phrase.scripts[chars.clone()].iter().any(|&script| script != Script::Kanji)
        || !lexicon::get(&phrase.chars[chars]).is_empty()
}

/// Adds a text for some words, with a mark on those `sides` on which they need no neighbour.
fn add(
    phrase: &Phrase,
    words: &Range<usize>,
    text: &str,
    sides: &[(bool, bool)],
    edges: &mut Edges,
) {
    let is_glued = |i: usize| phrase.words.get(i).is_some_and(|word| word.is_glued);
    for &(before, after) in sides {
        if !(before && is_glued(words.start) || after && is_glued(words.end)) {
            let mut term = String::with_capacity(text.len() + 2 * PIECE_MARK.len_utf8());
            push_piece(text.chars(), (before, after), &mut term);
            edges.add_term(words.clone(), Source::Segmentation, CONFIDENCE, term);
        }
    }
}
