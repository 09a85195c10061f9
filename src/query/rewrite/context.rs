//! What a rewriter may use.

use crate::LinkyTokenizer;
use crate::phrase::{MAX_DOUBTED_CHARS, Phrase};
use crate::query::corpus::Vocabulary;

pub struct Context<'a> {
    pub tokenizer: &'a mut LinkyTokenizer,
    /// The fields that the clause is looked for in.
    pub index: &'a Vocabulary<'a>,
    /// How many of the first words are rewritten at all.
    pub words: usize,
    /// How many of them get their improbable forms too.
    pub thorough_words: usize,
}

impl<'a> Context<'a> {
    /// In a sentence of which any word makes a match, improbable forms only cost time. But its first
    /// content word gets them all, so that whatever has every word is still found.
    pub fn new(
        tokenizer: &'a mut LinkyTokenizer,
        index: &'a Vocabulary<'a>,
        phrase: &Phrase,
        is_loose_sentence: bool,
    ) -> Self {
        let words = phrase.words.partition_point(|word| word.chars.end <= MAX_DOUBTED_CHARS);
        let first = phrase.words.iter().position(|word| !word.is_function).map_or(0, |i| i + 1);
        let thorough_words = if is_loose_sentence { first.min(words) } else { words };
        Context { tokenizer, index, words, thorough_words }
    }
}
