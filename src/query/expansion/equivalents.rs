//! Adds the equivalents of some words beside them.

use super::expander::{Expander, Expansion, weight};
use crate::phrase::Phrase;
use crate::query::plan::{Graph, Node, WeightedTerm};
use crate::spelling::equivalents::Equivalent;

/// Its weight against 1 for the words as typed.
const EQUIVALENT: f32 = 0.4;

impl Expander<'_> {
    pub(super) fn add_equivalent(
        &mut self,
        phrase: &Phrase,
        other: &Equivalent,
        is_required: bool,
        ends: (Node, Node),
    ) {
        self.add_paths(other, ends);
        let typed = &phrase.words[other.words.clone()];
        let worth = EQUIVALENT * typed.iter().map(|word| weight(phrase, word)).sum::<f32>();
        let rival = Some(phrase.joined(other.words.clone()));
        let ranked = |term: &str, weight| WeightedTerm {
            rival: rival.clone(),
            ..WeightedTerm::new(term, weight)
        };
        let is_whole = |edge: &&(usize, usize, String)| edge.0 == 0 && other.ends[edge.1];
        // A document with several of them must not overtake one with the words as typed.
        let each = worth / (other.edges.iter().filter(is_whole).count() as f32).sqrt();
        self.terms.extend(other.edges.iter().filter(is_whole).map(|edge| ranked(&edge.2, each)));
        // Where any term makes a match, the 6 of 令和6年 must not find every 6.
        if !is_required && !other.edges.iter().all(|edge| is_whole(&edge)) {
            let mut alone = Expander::new(self.tokenizer, phrase);
            alone.add_paths(other, (Graph::START, Graph::END));
            let first = other.edges.iter().filter(|edge| edge.0 == 0 && !other.ends[edge.1]);
            let terms = Vec::from_iter(first.map(|edge| WeightedTerm::new(&edge.2, worth / 3.0)));
            let quotation = alone.finish();
            self.quotations.push(Expansion { terms, ..quotation });
        }
    }

    fn add_paths(&mut self, other: &Equivalent, (start, end): (Node, Node)) {
        let mut nodes = vec![None; other.ends.len()];
        for &(from, ..) in &other.edges {
            nodes[from]
                .get_or_insert_with(|| if from == 0 { start } else { self.graph.add_node(false) });
        }
        for (from, to, term) in &other.edges {
            let targets = nodes[*to].into_iter().chain(other.ends[*to].then_some(end));
            for (from, to) in targets.filter_map(|to| Some((nodes[*from]?, to))) {
                self.graph.add_edge(from, to, Some(term));
            }
        }
    }
}
