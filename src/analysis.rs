//! From text to morphemes, one sentence at a time: folding, boundaries, the lattice, user words.

mod dashes;
mod form;
mod loanwords;
mod morpheme;
mod number;
mod sentence;
pub mod user;

pub use form::TermForm;
pub use morpheme::Morpheme;
pub use sentence::Sentence;

use crate::boundary::Model;
use crate::lattice::Lattice;
use crate::text::MAX_SENTENCE_CHARS;

/// One thread's working memory. A new one allocates nothing.
#[derive(Debug, Default)]
pub struct Analyzer {
    model: Model,
    lattice: Lattice,
    pub sentence: Sentence,
}

impl Analyzer {
    /// Analyses the sentence that starts at byte `from`, and returns the byte where the next starts.
    pub fn read(&mut self, text: &str, from: usize) -> usize {
        let sentence = &mut self.sentence;
        let mut end = sentence.text.read(text, from);
        if sentence.text.has_kana_dash {
            dashes::restore_long_vowels(&mut sentence.text);
        }
        self.model.score(&sentence.text, &mut sentence.scores);
        self.lattice.search(&sentence.text, &sentence.scores, &mut sentence.words);
        if let Sentence { text, scores, words, user: Some(user), .. } = sentence {
            user.apply(text, scores, words, &mut self.lattice);
        }
        loanwords::split_unknown(&sentence.text, &sentence.scores, &mut sentence.words);
        if sentence.text.chars.len() >= MAX_SENTENCE_CHARS && end < text.len() {
            end = sentence.drop_tail().unwrap_or(end);
        }
        sentence.collect_terms();
        end
    }

    /// Visits every sentence of a text.
    pub fn for_each(&mut self, text: &str, mut visit: impl FnMut(&Sentence)) {
        let mut at = 0;
        while at < text.len() {
            at = self.read(text, at);
            visit(&self.sentence);
        }
    }
}
