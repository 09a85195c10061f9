//! The term sequences that match a piece of a query, as paths through a graph.
//!
//! Each edge is a term. Two edges that meet at a *tight* node must stand side by side in the
//! document; at a *loose* node they may stand anywhere, even in different fields. tantivy's phrase
//! queries have neither alternatives nor loose joints.

mod matcher;

use std::ops::Range;

pub use matcher::GraphQuery;

pub type Node = usize;

#[derive(Debug)]
struct Edge {
    from: Node,
    to: Node,
    /// None for a word that a document may lack.
    term: Option<String>,
}

/// All the edges into a node must be added before any edge out of it.
#[derive(Debug)]
pub struct Graph {
    is_loose: Vec<bool>,
    edges: Vec<Edge>,
}

impl Default for Graph {
    fn default() -> Graph {
        Graph { is_loose: vec![true; 2], edges: Vec::new() }
    }
}

impl Graph {
    pub const START: Node = 0;
    pub const END: Node = 1;

    pub fn add_node(&mut self, is_loose: bool) -> Node {
        self.is_loose.push(is_loose);
        self.is_loose.len() - 1
    }

    /// Adds an edge, unless it is among those just added from the same node.
    pub fn add_edge(&mut self, from: Node, to: Node, term: Option<&str>) {
        let mut siblings = self.edges.iter().rev().take_while(|edge| edge.from == from);
        if !siblings.any(|edge| edge.to == to && edge.term.as_deref() == term) {
            self.edges.push(Edge { from, to, term: term.map(str::to_owned) });
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &str> {
        self.edges.iter().filter_map(|edge| edge.term.as_deref())
    }

    /// The positions covered by each path from one loose node to the next. `occurrences` gives
    /// the positions of a term's tokens, in order.
    pub fn matches<'a>(
        &self,
        occurrences: impl Fn(&str) -> &'a [Range<usize>],
    ) -> Vec<Range<usize>> {
        let (mut open, mut found) =
            (vec![Vec::<Range<usize>>::new(); self.is_loose.len()], Vec::new());
        for Edge { from, to, term } in &self.edges {
            let tokens = term.as_deref().map_or(&[][..], &occurrences);
            let extend = |path: &Range<usize>| {
                let next = tokens.binary_search_by_key(&path.end, |token| token.start).ok()?;
                Some(path.start..tokens[next].end)
            };
            let paths = match self.is_loose[*from] {
                true => tokens.to_vec(),
                false => open[*from].iter().filter_map(extend).collect(),
            };
            let arrived = if self.is_loose[*to] { &mut found } else { &mut open[*to] };
            arrived.extend(paths);
            arrived.sort_unstable_by_key(|path| (path.start, path.end));
            arrived.dedup();
        }
        found
    }
}
