//! Step 6: turns what people type into a ranked search.
//!
//! [`syntax`] splits the input into pieces. Each piece is analysed into a [`phrase`], and read as
//! a [`graph`] of the term sequences that match it and a list of weighted terms that [`rank`] it.
//! [`typo`] adds the corrections of what is misspelled, and [`search`] runs the whole in tantivy.

mod graph;
mod highlight;
mod parser;
mod phrase;
mod prefix;
mod rank;
mod reading;
mod search;
mod spelling;
mod syntax;
pub(crate) mod typo;
mod user;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use tantivy::Term;
use tantivy::query::{EnableScoring, Occur, Query, Weight};

pub use highlight::Snippet;
pub use parser::{LinkyQueryParser, MatchMode};
pub use rank::WeightedTerm;
pub use typo::Suggestion;

use crate::LinkyTokenizer;
use phrase::Phrase;
use reading::Reading;

/// A parsed query. It is an ordinary tantivy [`Query`], and also highlights its matches.
///
/// It displays as an explanation of how the input was read.
#[derive(Debug)]
pub struct LinkyQuery {
    query: Box<dyn Query>,
    pieces: Arc<[ReadPiece]>,
    suggestions: Vec<Suggestion>,
    tokenizer: Arc<LinkyTokenizer>,
}

/// A piece of the input, and what was made of it.
#[derive(Debug)]
struct ReadPiece {
    occur: Occur,
    text: String,
    phrase: Phrase,
    reading: Reading,
}

impl LinkyQuery {
    fn wanted(&self) -> impl Iterator<Item = &Reading> {
        self.pieces.iter().filter(|piece| piece.occur != Occur::MustNot).map(|piece| &piece.reading)
    }

    /// The terms that score a document, for engines that take a weighted list.
    pub fn terms(&self) -> Vec<WeightedTerm> {
        rank::merge(self.wanted().flat_map(Reading::all_terms)).into_iter().cloned().collect()
    }

    /// What may have been meant, most probable first, if the query seems misspelled. The query
    /// already matches these corrections.
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.suggestions
    }

    /// The byte ranges of `text` that the query matches, in order and apart from each other.
    pub fn highlights(&self, text: &str) -> Vec<Range<usize>> {
        highlight::ranges(&mut (*self.tokenizer).clone(), &Vec::from_iter(self.wanted()), text)
    }

    /// The part of `text` with the most matches, of at most `max_chars` characters and cut between
    /// bunsetsu. Without a match it is the start of the text.
    pub fn snippet(&self, text: &str, max_chars: usize) -> Snippet {
        Snippet::new(&mut (*self.tokenizer).clone(), text, &self.highlights(text), max_chars)
    }
}

impl Clone for LinkyQuery {
    fn clone(&self) -> Self {
        LinkyQuery {
            query: self.query.box_clone(),
            pieces: self.pieces.clone(),
            suggestions: self.suggestions.clone(),
            tokenizer: self.tokenizer.clone(),
        }
    }
}

impl Query for LinkyQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        self.query.weight(scoring)
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        self.query.query_terms(visitor);
    }
}

impl fmt::Display for LinkyQuery {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for ReadPiece { occur, text, phrase, reading } in self.pieces.iter() {
            let role = match occur {
                Occur::Must => "required",
                Occur::Should => "optional",
                Occur::MustNot => "excluded",
            };
            writeln!(f, "{text} ({role})\n  words: {phrase}")?;
            if *occur != Occur::MustNot {
                let terms = rank::merge(reading.all_terms()).into_iter();
                let terms: Vec<_> = terms.map(|t| format!("{}^{:.2}", t.text, t.weight)).collect();
                writeln!(f, "  terms: {}", terms.join(" "))?;
            }
        }
        Ok(())
    }
}
