//! Finds typed words where a document's best analysis lacks them, by the marked pieces of edition 3.

use super::context::Context;
use crate::Result;
use crate::analysis::PIECE_MARK;
use crate::phrase::Phrase;
use crate::query::lattice::{Edges, Source};
use crate::text::Script;

/// How likely a piece is to be the word, against a word of the best analysis.
const CONFIDENCE: f32 = 0.6;
/// The most typed words that one piece stands for.
const MAX_WORDS: usize = 4;

/// Whether a mark stands before a piece, and after it. The last is rare.
const SIDES: [(bool, bool); 3] = [(true, false), (false, true), (true, true)];

pub fn rewrite(phrase: &Phrase, context: &mut Context, edges: &mut Edges) -> Result<()> {
    let words = &phrase.words[..if phrase.keeps_writing() { context.words } else { 0 }];
    let is_glued = |i: usize| phrase.words.get(i).is_some_and(|word| word.is_glued);
    for (first, word) in words.iter().enumerate().filter(|it| !it.1.is_function) {
        // One character says too little for a sentence.
        let is_keyword = first < context.thorough_words;
        if !is_keyword && word.chars.len() == 1 || phrase.scripts[word.chars.start] == Script::Digit
        {
            continue;
        }
        let joins = |&i: &usize| {
            is_keyword && words[i - 1].chars.end == words[i].chars.start && !words[i].is_function
        };
        let later = (first + 1..words.len()).take(MAX_WORDS - 1).take_while(joins);
        for end in [first].into_iter().chain(later).map(|last| last + 1) {
            let (terms, spelling) = (phrase.joined(first..end), phrase.spelling(first..end));
            let is_term_apt =
                terms != spelling && words[first..end].iter().all(|it| it.written.is_none());
            for form in [&spelling].into_iter().chain(is_term_apt.then_some(&terms)) {
                for (before, after) in SIDES.into_iter().take(2 + usize::from(is_keyword)) {
                    if !(before && is_glued(first) || after && is_glued(end)) {
                        let mut term =
                            String::with_capacity(form.len() + 2 * PIECE_MARK.len_utf8());
                        term.extend(before.then_some(PIECE_MARK));
                        term.push_str(form);
                        term.extend(after.then_some(PIECE_MARK));
                        edges.add_term(first..end, Source::Segmentation, CONFIDENCE, term);
                    }
                }
            }
        }
    }
    Ok(())
}
