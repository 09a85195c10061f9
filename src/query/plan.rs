//! What a query matches and how it ranks, as plain data that any engine can translate.

use std::ops::Range;
use std::sync::Arc;

use tantivy::query::Query;
use tantivy::schema::Field;

use super::filter::Selection;
use super::graph::Graph;
use super::lattice::{Lattice, Need};
use super::policy::{Level, Weights};

/// Which documents a query matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchMode {
    /// Those with every content word. Particles are optional.
    #[default]
    All,
    /// Those with any word, best first. For questions and sentences.
    Any,
    /// For a search box. Keywords match as in [`All`](Self::All). If that finds nothing, it tries
    /// plausible corrections, and then does without the fewest and least telling words. A sentence
    /// or a question ranks as in [`Any`](Self::Any). Quotations, exclusions and field filters
    /// always hold.
    Auto,
}

/// A query, or a clause of one.
#[derive(Debug)]
pub enum Plan {
    /// A search of the Japanese fields.
    Search(Arc<Search>),
    /// Terms of a field that has a tokenizer of its own.
    Foreign(Foreign),
    /// A value or a range, as tantivy's own parser read it. Only tantivy can run this.
    Values(Box<dyn Query>),
    /// Those of a plan's matches that pass a filter. Only tantivy can run this.
    Filtered(Box<Plan>, Arc<Selection>),
    /// Every document, each with the score 1.
    Everything,
    /// The scores of the clauses that a document matches add up. If none is required, an optional
    /// one must match.
    Clauses(Vec<(Role, Plan)>),
}

impl Plan {
    /// Some consecutive terms of a field.
    pub fn terms(field: Field, terms: &[impl AsRef<str>], joint: Joint) -> Plan {
        let terms = terms.iter().map(|term| term.as_ref().to_owned()).enumerate().collect();
        Plan::Foreign(Foreign { field, boost: 1.0, terms, joint })
    }
}

impl Clone for Plan {
    fn clone(&self) -> Plan {
        match self {
            Plan::Search(search) => Plan::Search(search.clone()),
            Plan::Foreign(foreign) => Plan::Foreign(foreign.clone()),
            Plan::Values(query) => Plan::Values(query.box_clone()),
            Plan::Filtered(plan, selection) => Plan::Filtered(plan.clone(), selection.clone()),
            Plan::Everything => Plan::Everything,
            Plan::Clauses(clauses) => Plan::Clauses(clauses.clone()),
        }
    }
}

/// The part that a clause plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Required,
    Optional,
    Excluded,
}

/// Clauses that a document must match, and clauses that score it. If none is required, any word of
/// the latter makes a match.
#[derive(Clone, Debug)]
pub struct Search {
    pub required: Vec<Clause>,
    pub ranked: Vec<Clause>,
    /// Those that the query would have as a title. There are none unless several fields are searched.
    pub tokens: Tokens,
    pub scoring: Arc<Scoring>,
}

/// Terms, each after its position.
pub type Tokens = Arc<[(u32, String)]>;

#[derive(Clone, Debug)]
pub struct Scoring {
    /// The weight of each Japanese field.
    pub fields: Vec<(Field, f32)>,
    pub weights: Weights,
}

/// A lattice, and how it is read.
#[derive(Clone, Debug)]
pub struct Clause {
    pub lattice: Arc<Lattice>,
    pub level: Level,
    /// For each word. It is empty if any of them makes a match.
    pub needs: Vec<Need>,
    /// Its terms may stand in any of these.
    pub fields: Vec<Field>,
    /// Whether only morphemes count, and no tokens over several.
    pub is_quoted: bool,
    /// A factor on its scores.
    pub boost: f32,
}

impl Clause {
    /// The runs of content words that must stand together, dropped or not. One of more than `most`
    /// words is cut wherever another word may stand inside it.
    pub fn groups(&self, most: usize) -> Vec<Range<usize>> {
        let (needs, mut start, mut groups) = (self.lattice.needs(), 0, Vec::new());
        for whole in needs.chunk_by(|a, b| *a != Need::Nothing && matches!(b, Need::Within(_))) {
            for run in whole.chunk_by(|_, b| whole.len() <= most || *b == Need::Within(0)) {
                groups.extend((run[0] != Need::Nothing).then_some(start..start + run.len()));
                start += run.len();
            }
        }
        groups
    }

    /// What a document with all the needed words holds a path of.
    pub fn graph(&self) -> Graph<'_> {
        self.lattice.graph(&self.needs, |edge| self.level.matches(edge))
    }
}

impl Search {
    /// 1 for keywords, and less with each function word.
    pub fn terseness(&self) -> f32 {
        let words = self.ranked.iter().flat_map(|clause| &clause.lattice.phrase.words);
        1.0 / (1 + words.filter(|word| word.is_function).count()) as f32
    }

    /// The fields of its clauses.
    pub fn fields(&self) -> Vec<Field> {
        let clauses = || self.required.iter().chain(&self.ranked);
        let all = self.scoring.fields.iter().map(|&(field, _)| field);
        all.filter(|field| clauses().any(|clause| clause.fields.contains(field))).collect()
    }
}

#[derive(Clone, Debug)]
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
