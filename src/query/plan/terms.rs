//! The evidence that scores a query.

use std::borrow::Cow;

use foldhash::{HashMap, HashMapExt};
use serde::Serialize;

/// The most terms that score one query. Those of least weight go first.
const MAX_TERMS: usize = 1024;

/// A token over two words is worth this much of their wording: it earns its whole idf.
const COMPOUND: f32 = 0.25;

/// An index term, and its share in a document's score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WeightedTerm {
    /// The term.
    pub text: String,
    /// The factor on its BM25 score: 1 for a common noun as typed.
    pub weight: f32,
    /// The term that it is another form of. It never counts as rarer than that one.
    #[serde(skip)]
    pub(crate) rival: Option<String>,
    /// Whether it only adds to the scores of documents that something else has found.
    #[serde(skip)]
    pub(crate) is_grammar: bool,
    /// A document that lacks the term earns a share of its score by the best of these.
    #[serde(skip)]
    pub(crate) stand_ins: Vec<StandIn>,
    #[serde(skip)]
    pub(crate) wordings: Vec<Wording>,
}

/// A term that says part of what another does.
#[derive(Clone, Debug, PartialEq)]
pub struct StandIn {
    pub text: Cow<'static, str>,
    /// How much of a match it earns.
    pub credit: f32,
    /// Whether it also finds documents, if none has the other term.
    pub may_match: bool,
}

/// Terms that score where they stand together.
#[derive(Clone, Debug, PartialEq)]
pub struct Wording {
    pub terms: Vec<String>,
    pub kind: Closeness,
    /// A factor on the weight of the term that it belongs to.
    pub share: f32,
}

/// What it means that the terms of a [`Wording`] stand together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Closeness {
    /// Content words side by side. They earn as much as they are rarer together than apart, so a
    /// long compound does not count many times.
    Compound,
    /// A content word beside its function words. They earn in the same way, but are not looked
    /// for around a common word.
    Grammar,
    /// Two content words within so many positions, in either order. They earn in the same way.
    Near(u32),
    /// The pieces of the term itself, side by side, where a document cuts it in two.
    Pieces,
}

impl WeightedTerm {
    pub(crate) fn new(text: &str, weight: f32) -> WeightedTerm {
        let (stand_ins, wordings) = (Vec::new(), Vec::new());
        let text = text.to_owned();
        WeightedTerm { text, weight, rival: None, is_grammar: false, stand_ins, wordings }
    }

    /// Its wordings of two content words, each as the token over them.
    pub(crate) fn compounds(&self) -> impl Iterator<Item = WeightedTerm> {
        let pairs = self.wordings.iter().filter(|it| it.kind == Closeness::Compound);
        pairs.map(|it| WeightedTerm::new(&it.terms.concat(), COMPOUND * it.share * self.weight))
    }
}

/// Each term once, heaviest first: with its greatest weight, and with all its wordings.
pub fn merge<'a>(terms: impl IntoIterator<Item = &'a WeightedTerm>) -> Vec<WeightedTerm> {
    let mut terms: Vec<_> = terms.into_iter().collect();
    terms.sort_by(|a, b| a.is_grammar.cmp(&b.is_grammar).then(b.weight.total_cmp(&a.weight)));
    let mut merged = Vec::<WeightedTerm>::with_capacity(terms.len());
    let mut places = HashMap::with_capacity(terms.len());
    for term in terms {
        let place = *places.entry(&term.text).or_insert(merged.len());
        match merged.get_mut(place) {
            Some(first) => {
                let scale = term.weight / first.weight.max(f32::MIN_POSITIVE);
                let scaled = |it: &Wording| Wording { share: it.share * scale, ..it.clone() };
                first.wordings.extend(term.wordings.iter().map(scaled));
            }
            None => merged.push(term.clone()),
        }
    }
    merged.truncate(MAX_TERMS);
    merged
}
