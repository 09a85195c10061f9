//! A query as a flat list of weighted terms, for engines that take no more.

use serde::Serialize;

use super::lattice::Source;
use super::plan::Clause;
use super::policy::Weights;

/// The most terms of one query. Those of least weight go first.
const MAX_TERMS: usize = 1024;
/// A token over two words earns its whole idf, so it is worth only this much of their pair.
const COMPOUND: f32 = 0.25;
/// The weight of any other token over several words, which comes on top of theirs.
const OVERLAP: f32 = 0.05;

/// An index term, and its share in a document's score.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WeightedTerm {
    /// The term.
    pub text: String,
    /// The factor on its BM25 score: 1 for a common noun as typed.
    pub weight: f32,
}

/// Each term of the edges that match, heaviest first. A list has no positions, so a phrase is listed
/// as the token over it.
pub fn list<'a>(clauses: impl Iterator<Item = &'a Clause>, weights: &Weights) -> Vec<WeightedTerm> {
    let mut terms = Vec::new();
    for Clause { lattice, level, boost, .. } in clauses {
        let phrase = &lattice.phrase;
        let is_bare = phrase.words.iter().all(|word| !word.is_function);
        let pair = COMPOUND * if is_bare { weights.bare_compound } else { weights.compound };
        let mut add = |text, weight: f32| terms.push(WeightedTerm { text, weight: boost * weight });
        for edge in lattice.edges().iter().filter(|edge| level.matches(edge)) {
            let content = edge.words.clone().filter(|&i| !phrase.words[i].is_function);
            let Some(own) = content.map(|i| weights.of_word(phrase, i)).reduce(f32::max) else {
                continue;
            };
            let is_other_word =
                matches!(edge.source, Source::Reading | Source::Correction | Source::Completion);
            let weight = if is_other_word { 1.0 } else { own } * weights.of_edge(edge);
            match (edge.source, edge.path.term()) {
                (Source::Segmentation, Some(term)) if edge.words.len() > 1 => {
                    add(term.into(), OVERLAP)
                }
                (Source::Segmentation | Source::Number, None) | (Source::Fallback, _) => {}
                (_, Some(term)) => add(term.into(), weight),
                (_, None) => {
                    let terms = edge.path.phrases(1).concat();
                    add(terms.concat(), weight);
                    // Single characters are another segmentation, and would find anything.
                    let is_meant = edge.source != Source::Variant
                        && terms.iter().all(|it| it.chars().count() > 1);
                    for &term in terms.iter().filter(|_| is_meant) {
                        add(term.into(), weight / terms.len() as f32);
                    }
                }
            }
        }
        for i in (1..phrase.words.len())
            .filter(|&i| phrase.words[i - 1..=i].iter().all(|it| !it.is_function))
        {
            add(phrase.joined(i - 1..i + 1), pair);
        }
    }
    terms.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let mut seen = foldhash::HashSet::default();
    terms.retain(|term| seen.insert(term.text.clone()));
    terms.truncate(MAX_TERMS);
    terms
}
