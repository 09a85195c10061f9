//! From text to morphemes, one sentence at a time: folding, mending, boundaries, the lattice,
//! user words.

mod dashes;
mod form;
mod loanwords;
mod mend;
mod morpheme;
mod number;
mod sentence;
pub mod user;

pub use form::TermForm;
pub use morpheme::Morpheme;
pub use sentence::{InnerKind, Sentence, Term};
#[cfg(feature = "query")]
pub use sentence::{MAX_KANJI, PIECE_MARK, RESPELLED_MARK, is_marked, push_piece, written};

use crate::Edition;
use crate::boundary::Model;
use crate::lattice::Lattice;
use crate::memory::places;
use mend::{Mender, mixed, spaces};

/// One thread's working memory. A new one allocates nothing.
#[derive(Debug, Default)]
pub struct Analyzer {
    mender: Mender,
    model: Model,
    lattice: Lattice,
    /// The places of the words that may need correcting. Most sentences have none.
    odd: Vec<u16>,
    inner: sentence::InnerBuffers,
    pub sentence: Sentence,
}

impl Analyzer {
    /// `joins` says whether words are joined across line breaks and spaces, if the edition can.
    pub fn new(edition: Edition, joins: bool) -> Analyzer {
        let mut analyzer = Analyzer { mender: Mender::new(joins), ..Analyzer::default() };
        analyzer.sentence.text.edition = edition;
        analyzer
    }

    /// Analyses the sentence that starts at byte `from`, and returns the byte where the next starts.
    pub fn read(&mut self, text: &str, from: usize) -> usize {
        let end = self.mender.read(text, from, &mut self.sentence.text);
        self.find_words();
        if self.sentence.text.edition >= Edition::V2 {
            self.reconsider();
        }
        let sentence = &mut self.sentence;
        loanwords::split_unknown(&sentence.text, &sentence.scores, &self.odd, &mut sentence.words);
        let next = end.is_cut.then(|| sentence.drop_tail()).flatten().unwrap_or(end.byte);
        sentence.open_gap *= u8::from(from > 0);
        sentence.collect_terms();
        if end.is_line {
            sentence.open_gap = sentence.open_gap.max(sentence::punctuation::LINE);
        }
        sentence.homographs.clear();
        for &byte in &self.mender.merged {
            sentence.part_merged_word(byte);
        }
        next
    }

    fn find_words(&mut self) {
        let Sentence { text, scores, words, user, .. } = &mut self.sentence;
        self.model.score(text, scores);
        for seam in text.seams.iter().filter(|seam| seam.bonus != 0) {
            scores[text.char_at(seam.bytes.end)] += seam.bonus;
        }
        self.lattice.search(text, scores, words);
        if let Some(user) = user {
            user.apply(text, scores, words, &mut self.lattice);
        }
        let count = places(words.iter(), |&word| mixed::is_odd(text, word), &mut self.odd).len();
        self.odd.truncate(count);
    }

    /// Fills the sentence's [`Sentence::inner`]. `text` is what it was read from.
    pub fn find_inner(&mut self, text: &str) {
        self.sentence.find_inner(text, &mut self.lattice.lookups, &mut self.inner);
    }

    /// Corrects what shows only once the words are known.
    fn reconsider(&mut self) {
        let Sentence { text, scores, words, user, .. } = &mut self.sentence;
        if let Some(user) = user.as_ref().filter(|_| self.mender.joins)
            && let strays = user.stray_spaces(text, scores, words)
            && !strays.is_empty()
        {
            spaces::remove(text, strays.into_iter().map(|i| i..i + 1));
            self.find_words();
        }
        let Sentence { text, words, user, .. } = &self.sentence;
        let mut edits = mixed::find(text, words, &self.odd);
        edits.retain(|edit| user.as_ref().is_none_or(|user| !user.touches(&edit.chars)));
        if !edits.is_empty() {
            self.sentence.text.edit(&edits);
            self.find_words();
        }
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
