//! What a query matches and how it ranks, as plain data that any engine can translate.

mod graph;
mod terms;

use std::sync::Arc;

use tantivy::query::Query;
use tantivy::schema::Field;

pub use graph::{Graph, Node};
pub use terms::{Closeness, StandIn, WeightedTerm, Wording, merge};

/// Which documents a query matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchMode {
    /// Those with every content word. Particles are optional.
    #[default]
    All,
    /// Those with any word, best first. For questions and sentences.
    Any,
    /// For a search box. Keywords that some document holds in full match as in [`All`](Self::All).
    /// A sentence, a question, or keywords that find nothing rank as in [`Any`](Self::Any), but
    /// quotations, exclusions and field filters still hold.
    Auto,
}

/// A query, or a clause of one.
#[derive(Debug)]
pub enum Plan {
    /// A search of the Japanese fields.
    Search(Search),
    /// Terms of a field that has a tokenizer of its own.
    Foreign(Foreign),
    /// A value or a range, as tantivy's own parser read it. Only tantivy can run this.
    Values(Box<dyn Query>),
    /// Every document, each with the score 1.
    Everything,
    /// The scores of the clauses that a document matches add up. If none is required, an optional
    /// one must match.
    Clauses(Vec<(Role, Plan)>),
}

/// The part that a clause plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Required,
    Optional,
    Excluded,
}

/// Graphs that a document must match, and terms that score it. Without a graph, any of the terms
/// makes a match.
#[derive(Debug, Default)]
pub struct Search {
    pub required: Vec<Requirement>,
    pub rankings: Vec<Ranking>,
    pub bm25: Bm25,
}

/// How much repeating a term counts, and how much a document's length.
#[derive(Clone, Copy, Debug)]
pub struct Bm25 {
    pub k1: f32,
    pub b: f32,
}

/// k1 is lower than tantivy's 1.2: having every word counts more than repeating one.
impl Default for Bm25 {
    fn default() -> Bm25 {
        Bm25 { k1: 0.4, b: 0.8 }
    }
}

/// A path of `graph`, whose terms may stand in any of `fields`.
#[derive(Debug)]
pub struct Requirement {
    pub graph: Arc<Graph>,
    pub fields: Vec<Field>,
    /// Whether only morphemes count, and no tokens over several.
    pub is_quoted: bool,
}

/// What scores in one field.
#[derive(Debug)]
pub struct Ranking {
    pub field: Field,
    pub boost: f32,
    pub terms: Vec<WeightedTerm>,
}

#[derive(Debug)]
pub struct Foreign {
    pub field: Field,
    pub boost: f32,
    /// At least one, each with its position. In a JSON field a term starts with its path.
    pub terms: Vec<(usize, String)>,
    pub joint: Joint,
}

/// How the terms of a [`Foreign`] clause must stand in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    /// At their positions relative to each other.
    InPlace,
    All,
    Any,
}
