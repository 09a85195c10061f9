//! A parsed query, as its user sees it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use tantivy::Term;
use tantivy::query::{EnableScoring, Query, Weight};

use super::deadline::Paused;
use super::graph::Graph;
use super::highlight;
use super::lattice::{Need, Source};
use super::plan::{Clause, Plan, Role, Scoring};
use super::rewrite::typo::Suggestion;
use super::score;
use super::score::lookups::SharedLookups;
use super::terms::{self, WeightedTerm};
use crate::LinkyTokenizer;

/// A parsed query. It is an ordinary tantivy [`Query`], and also highlights its matches.
///
/// It displays as an explanation of how the input was read: each piece with its words, its terms,
/// and the other ways in which a document may write it.
#[derive(Clone, Debug)]
pub struct LinkyQuery(pub(crate) Arc<Parsed>);

#[derive(Debug)]
pub struct Parsed {
    pub reading: Reading,
    pub tokenizer: Arc<LinkyTokenizer>,
    pub scoring: Arc<Scoring>,
    /// What parsing has looked up, and the time that it has left, for the first search.
    pub lookups: SharedLookups,
    pub deadline: Paused,
    pub tantivy_terms: OnceLock<Vec<Term>>,
}

/// What was made of a query's text.
#[derive(Debug)]
pub struct Reading {
    pub plan: Plan,
    pub pieces: Vec<ParsedPiece>,
    pub suggestions: Vec<Suggestion>,
    pub is_relaxed: bool,
    pub absent_words: Vec<String>,
    pub dropped_words: Vec<String>,
}

/// A piece of the input, and what was made of it.
#[derive(Debug)]
pub struct ParsedPiece {
    pub role: Role,
    pub text: String,
    /// Whether any of its words makes a match.
    pub is_loose: bool,
    pub clause: Clause,
}

impl Reading {
    pub fn of(plan: Plan) -> Reading {
        let (pieces, suggestions) = (Vec::new(), Vec::new());
        let (absent_words, dropped_words) = (Vec::new(), Vec::new());
        Reading { plan, pieces, suggestions, is_relaxed: false, absent_words, dropped_words }
    }
}

impl ParsedPiece {
    /// What lights up. Where any word makes a match, so does each word of a compound. The pieces of
    /// one word do only if it `is_apart`, for a text in which nothing else shows why it is a hit.
    fn highlighted(&self, is_apart: bool) -> Graph<'_> {
        let Clause { lattice, level, .. } = &self.clause;
        let needs = lattice.needs().into_iter().map(|need| match need {
            Need::Within(slop) if self.is_loose && (slop > 0 || is_apart) => Need::Anywhere,
            need => need,
        });
        lattice.graph(&Vec::from_iter(needs), |edge| level.matches(edge))
    }
}

impl LinkyQuery {
    pub(super) fn wanted(&self) -> impl Iterator<Item = &ParsedPiece> {
        self.0.reading.pieces.iter().filter(|piece| piece.role != Role::Excluded)
    }

    /// The terms that score a document, for engines that take a weighted list. A list has no
    /// positions, so two words that earn more side by side are listed as their compound.
    pub fn terms(&self) -> Vec<WeightedTerm> {
        terms::list(self.wanted().map(|piece| &piece.clause), &self.0.scoring.weights)
    }

    /// What may have been meant, most probable first, if the query seems misspelled or finds nothing
    /// as typed. The query already matches those that are probable enough for its
    /// [`MatchMode`](crate::MatchMode).
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.0.reading.suggestions
    }

    /// Whether [`MatchMode::Auto`](crate::MatchMode::Auto) let documents match that lack some of
    /// the words: the query is a sentence, or no document has all of its keywords.
    pub fn is_relaxed(&self) -> bool {
        self.0.reading.is_relaxed
    }

    /// The words of a [relaxed](Self::is_relaxed) query that no document has, folded. Of a
    /// query with over 64 words, it may list only some.
    pub fn absent_words(&self) -> &[String] {
        &self.0.reading.absent_words
    }

    /// The keywords that a [relaxed](Self::is_relaxed) query does without. Its hits have all the
    /// others. It is empty for a sentence, of which any word makes a match.
    pub fn dropped_words(&self) -> &[String] {
        &self.0.reading.dropped_words
    }

    /// The byte ranges of `text` that the query matches, in order and apart from each other.
    pub fn highlights(&self, text: &str) -> Vec<Range<usize>> {
        let found = highlight::ranges(&mut (*self.0.tokenizer).clone(), &self.highlighted(), text);
        found.into_iter().find(|ranges| !ranges.is_empty()).unwrap_or_default()
    }

    /// What lights up, and what does if none of that is in a text.
    pub(super) fn highlighted(&self) -> [Vec<Graph<'_>>; 2] {
        [false, true].map(|is_apart| {
            let pieces = self.wanted().filter(|piece| !is_apart || piece.is_loose);
            Vec::from_iter(pieces.map(|piece| piece.highlighted(is_apart)))
        })
    }
}

impl Query for LinkyQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let Parsed { reading, lookups, deadline, .. } = &*self.0;
        score::weight(&reading.plan, scoring, &lookups.take(), deadline.resume())
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        let terms = self.0.tantivy_terms.get_or_init(|| {
            let mut terms = Vec::new();
            for ParsedPiece { clause, .. } in self.wanted() {
                let own = terms::list([clause].into_iter(), &self.0.scoring.weights);
                for &field in &clause.fields {
                    terms.extend(own.iter().map(|term| Term::from_field_text(field, &term.text)));
                }
            }
            score::add_foreign_terms(&self.0.reading.plan, &mut terms);
            terms
        });
        // Every word's score depends on where it stands.
        terms.iter().for_each(|term| visitor(term, true));
    }
}

impl fmt::Display for LinkyQuery {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for ParsedPiece { role, text, clause, .. } in &self.0.reading.pieces {
            let (Clause { lattice, level, .. }, phrase) = (clause, &clause.lattice.phrase);
            let part = match role {
                Role::Required => "required",
                Role::Optional => "optional",
                Role::Excluded => "excluded",
            };
            writeln!(f, "{text} ({part})\n  words: {phrase}")?;
            if *role != Role::Excluded {
                let terms = terms::list([clause].into_iter(), &self.0.scoring.weights).into_iter();
                let terms: Vec<_> = terms.map(|t| format!("{}^{:.2}", t.text, t.weight)).collect();
                writeln!(f, "  terms: {}", terms.join(" "))?;
            }
            let mut edges =
                Vec::from_iter(lattice.edges().iter().filter(|it| it.source != Source::Typed));
            edges.sort_by_key(|edge| (edge.words.start, edge.words.end));
            for edge in edges {
                let effect = match level.matches(edge) {
                    true => "",
                    false if level.ranks(edge) => ", only ranks",
                    false => ", unused",
                };
                let (typed, source) = (phrase.spelling(edge.words.clone()), edge.source);
                writeln!(
                    f,
                    "  edge: {typed} → {} ({source} {:.2}{effect})",
                    edge.path, edge.confidence
                )?;
            }
        }
        Ok(())
    }
}
