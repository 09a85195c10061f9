//! A parsed query, as its user sees it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use tantivy::Term;
use tantivy::query::{EnableScoring, Query, Weight};

use super::expansion::Expansion;
use super::highlight::{self, Snippet};
use super::plan::{Role, WeightedTerm, merge};
use crate::LinkyTokenizer;
use crate::phrase::Phrase;
use crate::spelling::Suggestion;

/// A parsed query. It is an ordinary tantivy [`Query`], and also highlights its matches.
///
/// It displays as an explanation of how the input was read.
#[derive(Debug)]
pub struct LinkyQuery {
    pub(crate) query: Box<dyn Query>,
    pub(super) pieces: Arc<[ParsedPiece]>,
    pub(super) suggestions: Vec<Suggestion>,
    pub(super) is_relaxed: bool,
    pub(super) absent_words: Vec<String>,
    pub(super) tokenizer: Arc<LinkyTokenizer>,
}

/// A piece of the input, and what was made of it.
#[derive(Debug)]
pub struct ParsedPiece {
    pub(super) role: Role,
    pub(super) text: String,
    pub(super) phrase: Phrase,
    pub(super) expansion: Expansion,
}

impl LinkyQuery {
    fn wanted(&self) -> impl Iterator<Item = &Expansion> {
        self.pieces
            .iter()
            .filter(|piece| piece.role != Role::Excluded)
            .map(|piece| &piece.expansion)
    }

    /// The terms that score a document, for engines that take a weighted list. A list has no
    /// positions, so two words that earn more side by side are listed as their compound.
    pub fn terms(&self) -> Vec<WeightedTerm> {
        let terms = || self.wanted().flat_map(Expansion::all_terms);
        let compounds = Vec::from_iter(terms().flat_map(WeightedTerm::compounds));
        merge(terms().chain(&compounds))
    }

    /// What may have been meant, most probable first, if the query seems misspelled or finds nothing
    /// as typed. The query already matches them, but for one case: in
    /// [`MatchMode::All`](crate::MatchMode::All), words that are more probably right than not are
    /// left as they are.
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.suggestions
    }

    /// Whether [`MatchMode::Auto`](crate::MatchMode::Auto) let documents match that lack some of
    /// the words: the query is a sentence, or no document has all of its keywords.
    pub fn is_relaxed(&self) -> bool {
        self.is_relaxed
    }

    /// The words of a [relaxed](Self::is_relaxed) query that no document has, folded. Of a
    /// query with over 64 words, it may list only some.
    pub fn absent_words(&self) -> &[String] {
        &self.absent_words
    }

    /// The byte ranges of `text` that the query matches, in order and apart from each other.
    pub fn highlights(&self, text: &str) -> Vec<Range<usize>> {
        let graphs = Vec::from_iter(self.wanted().map(|expansion| &*expansion.graph));
        highlight::ranges(&mut (*self.tokenizer).clone(), &graphs, text)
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
            is_relaxed: self.is_relaxed,
            absent_words: self.absent_words.clone(),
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
        for ParsedPiece { role, text, phrase, expansion } in self.pieces.iter() {
            let part = match role {
                Role::Required => "required",
                Role::Optional => "optional",
                Role::Excluded => "excluded",
            };
            writeln!(f, "{text} ({part})\n  words: {phrase}")?;
            if *role != Role::Excluded {
                let terms = merge(expansion.all_terms()).into_iter();
                let terms: Vec<_> = terms.map(|t| format!("{}^{:.2}", t.text, t.weight)).collect();
                writeln!(f, "  terms: {}", terms.join(" "))?;
            }
        }
        Ok(())
    }
}
