//! Translates a [`Graph`] into a filter.
//!
//! Each path from one loose node to the next becomes a phrase. The loose nodes are then taken out
//! one by one, as when an automaton is turned into a regular expression.

use std::collections::BTreeMap;

use serde_json::Value;
use tantivy::schema::Field;

use super::dsl::{self, Place};
use crate::query::graph::{END, Graph, Node, START, Step};

/// For two nodes, the test of which documents lead from one to the other, and its size.
#[derive(Default)]
struct Links(BTreeMap<(Node, Node), (Value, usize)>);

/// Where more than `max_paths` ways to cut a phrase meet, its two sides need not stand together.
/// `None` if it takes over `max_clauses`.
pub fn filter(
    graph: &Graph,
    fields: &[Field],
    max_paths: usize,
    max_clauses: usize,
) -> Option<Value> {
    let mut links = Links::default();
    for &field in fields {
        links.add_phrases(graph, field, max_paths);
    }
    let mut left = Vec::from_iter(links.0.keys().flat_map(|&(from, to)| [from, to]));
    left.sort_unstable();
    left.dedup();
    left.retain(|node| ![START, END].contains(node));
    // Cheapest first, or else a chain of compounds would grow exponentially.
    let mut allowance = 0;
    while !left.is_empty() {
        if allowance > 2 * max_clauses {
            return None;
        }
        let before = left.len();
        left.retain(|&node| !links.bypass(node, allowance, max_clauses));
        allowance = if left.len() < before { 0 } else { 2 * allowance + 1 };
    }
    Some(links.0.remove(&(START, END)).map_or_else(dsl::nothing, |(test, _)| test))
}

impl Links {
    fn add(&mut self, ends: (Node, Node), test: Value) {
        let test = dsl::any(self.0.remove(&ends).map(|it| it.0).into_iter().chain([test]));
        let size = dsl::size(&test);
        self.0.insert(ends, (test, size));
    }

    /// A tight node with more than `max_paths` into it counts as loose.
    fn add_phrases(&mut self, graph: &Graph, field: Field, max_paths: usize) {
        // The terms between the same two nodes share a place. None stands for a word that may lack.
        let (mut steps, mut known) = (Vec::new(), BTreeMap::new());
        for (i, &Step { from, to, term }) in graph.steps.iter().enumerate() {
            let guards = Vec::from_iter(graph.guards(i));
            // A rival that will do as well rules out nothing, and a phrase is quicker than spans.
            let will_do = |rival: &str| {
                let place =
                    graph.steps.iter().position(|it| *it == Step { from, to, term: Some(rival) });
                place.is_some_and(|it| graph.guards(it).all(|guard| guards.contains(&guard)))
            };
            let rival = graph.rival(i).filter(|rival| !will_do(rival));
            let at = *known
                .entry((from, to, guards.clone(), rival, term.is_some()))
                .or_insert(steps.len());
            steps.extend(
                (at == steps.len()).then(|| (from, to, Place { terms: Vec::new(), guards, rival })),
            );
            steps[at].2.terms.extend(term);
        }
        // For each node, the paths that may go on from it, each with its first node.
        let (fresh, gap) = (|node: Node| vec![(node, Vec::<&Place>::new())], Place::default());
        let start =
            |(node, slop): (Node, &Option<u8>)| slop.map_or_else(|| fresh(node), |_| Vec::new());
        let mut open = Vec::from_iter(graph.slops.iter().enumerate().map(start));
        for &(from, to, ref place) in &steps {
            if open[from].len() > max_paths {
                for (start, path) in std::mem::replace(&mut open[from], fresh(from)) {
                    let end =
                        path.iter().rposition(|it| !it.terms.is_empty()).map_or(0, |at| at + 1);
                    self.add((start, from), dsl::guarded_run(field, &path[..end]));
                }
            }
            let place = Some(place).filter(|it| !it.terms.is_empty());
            for (start, mut path) in open[from].clone() {
                path.extend(place);
                let Some(slop) = graph.slops[to] else {
                    self.add((start, to), dsl::guarded_run(field, &path));
                    continue;
                };
                let stop = Some(graph.stop(to)).filter(|&stop| stop > 0);
                let gaps = (0..=slop).chain(stop.into_iter().flat_map(|it| it..=it + slop));
                let gaps = gaps.filter(|_| place.is_some());
                open[to].extend(
                    gaps.map(|gaps| (start, [&path[..], &vec![&gap; gaps.into()]].concat())),
                );
            }
        }
    }

    /// Links a node's neighbours with each other in its place, unless that copies more than
    /// `allowance` clauses or makes a test of over `max_clauses`.
    fn bypass(&mut self, node: Node, allowance: usize, max_clauses: usize) -> bool {
        let sized = |(&ends, &(_, size)): (&(Node, Node), &(Value, usize))| (ends, size);
        let ins = Vec::from_iter(self.0.iter().filter(|(ends, _)| ends.1 == node).map(sized));
        let outs = Vec::from_iter(self.0.range((node, 0)..(node + 1, 0)).map(sized));
        let [size_in, size_out] = [&ins, &outs].map(|it| it.iter().map(|it| it.1).sum::<usize>());
        let made = size_in * outs.len() + size_out * ins.len();
        if made > max_clauses.min(size_in + size_out + allowance) {
            return false;
        }
        let [ins, outs] = [ins, outs].map(|links| {
            Vec::from_iter(links.iter().filter_map(|(ends, _)| self.0.remove_entry(ends)))
        });
        for ((from, _), (first, _)) in &ins {
            for ((_, to), (second, _)) in &outs {
                self.add((*from, *to), dsl::all([first.clone(), second.clone()]));
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::opensearch::mapping::TEXT;
    use crate::opensearch::terms::GAP;

    const TERMS: [&str; 4] = ["a", "b", "c", "d"];

    fn passes(test: &Value, text: &[&str]) -> bool {
        let (kind, inner) = test.as_object().unwrap().iter().next().unwrap();
        let (own, has) = (&inner["text_terms"], |it: &Value| text.contains(&it.as_str().unwrap()));
        match (&**kind, inner["filter"].as_array()) {
            ("bool", Some(all)) => all.iter().all(|it| passes(it, text)),
            ("bool", None) => inner["should"].as_array().unwrap().iter().any(|it| passes(it, text)),
            ("term", _) => has(own),
            ("terms", _) => own.as_array().unwrap().iter().any(has),
            ("match_phrase", _) => {
                let stacks = Vec::from_iter(own["query"].as_str().unwrap().split(' '));
                let fits = |run: &[&str]| {
                    run.iter().zip(&stacks).all(|(it, all)| all.contains(it) || *all == GAP)
                };
                text.windows(stacks.len()).any(fits)
            }
            _ => kind == "match_all",
        }
    }

    /// Whether a path leads on from a node, at a position if that is tight.
    fn walks(graph: &Graph, node: Node, at: usize, text: &[&str]) -> bool {
        let starts = graph.slops[node].map_or(0..text.len(), |slop| at..at + 1 + usize::from(slop));
        node == END
            || graph.steps.iter().filter(|it| it.from == node).any(|&Step { to, term, .. }| {
                match term {
                    None => graph.slops[to].is_none() && walks(graph, to, 0, text),
                    Some(term) => starts
                        .clone()
                        .any(|at| text.get(at) == Some(&term) && walks(graph, to, at + 1, text)),
                }
            })
    }

    #[test]
    fn a_filter_passes_the_texts_that_hold_a_path() {
        let (mut rng, mut counts) = (fastrand::Rng::with_seed(1), [0, 0]);
        for _ in 0..300 {
            let (mut graph, mut nodes) = (Graph::with_capacity(8), vec![START]);
            nodes.extend(
                (0..rng.usize(..6))
                    .map(|_| graph.add_node([None, Some(0), Some(1)][rng.usize(..3)])),
            );
            nodes.push(END);
            for from in 0..nodes.len() - 1 {
                for _ in 0..rng.usize(1..4) {
                    let to = nodes[rng.usize(from + 1..nodes.len().min(from + 3))];
                    let term = (rng.u8(..8) > 0).then(|| TERMS[rng.usize(..4)]);
                    graph.steps.push(Step { from: nodes[from], to, term });
                }
            }
            let test = filter(&graph, &[TEXT], 999, 1 << 14).unwrap();
            for _ in 0..10 {
                let text = Vec::from_iter((0..rng.usize(..7)).map(|_| TERMS[rng.usize(..4)]));
                let expected = walks(&graph, START, 0, &text);
                assert_eq!(passes(&test, &text), expected, "{graph:?} {text:?} {test}");
                counts[usize::from(expected)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
    }

    #[test]
    fn a_chain_of_compounds_stays_small() {
        let (mut graph, mut nodes) = (Graph::with_capacity(24), vec![START]);
        nodes.extend((0..23).map(|_| graph.add_node(None)).chain([END]));
        let names = Vec::from_iter((0..48).map(|i| i.to_string()));
        for (i, &from) in nodes.iter().enumerate() {
            for &to in nodes[i + 1..].iter().take(2) {
                graph.steps.push(Step { from, to, term: Some(&names[graph.steps.len()]) });
            }
        }
        // It has 75,025 paths.
        assert!(dsl::size(&filter(&graph, &[TEXT], 1, 1024).unwrap()) < 600);
    }
}
