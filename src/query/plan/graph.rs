//! The term sequences that match a piece of a query, as paths through a graph.
//!
//! Each edge is a term. Two edges that meet at a *tight* node must stand side by side in the
//! document; at a *loose* node they may stand anywhere, even in different fields. tantivy's phrase
//! queries have neither alternatives nor loose joints.

use std::ops::Range;

pub type Node = usize;

#[derive(Debug)]
struct Edge {
    from: Node,
    to: Node,
    /// The bytes of its term in [`Graph::terms`]. Empty for a word that a document may lack.
    term: Range<usize>,
}

/// All the edges into a node must be added before any edge out of it.
#[derive(Debug)]
pub struct Graph {
    /// For each node.
    pub is_loose: Vec<bool>,
    edges: Vec<Edge>,
    /// The edges' terms, end to end.
    terms: String,
}

impl Graph {
    pub const START: Node = 0;
    pub const END: Node = 1;

    /// A graph without edges, and with room for the usual ones of so many characters.
    pub fn for_chars(chars: usize) -> Graph {
        let mut is_loose = Vec::with_capacity(chars + 2);
        is_loose.extend([true; 2]);
        let (edges, terms) = (Vec::with_capacity(4 * chars), String::with_capacity(32 * chars));
        Graph { is_loose, edges, terms }
    }

    pub fn add_node(&mut self, is_loose: bool) -> Node {
        self.is_loose.push(is_loose);
        self.is_loose.len() - 1
    }

    /// Adds an edge, unless it is among those just added from the same node.
    pub fn add_edge(&mut self, from: Node, to: Node, term: Option<&str>) {
        let mut siblings = self.edges.iter().rev().take_while(|edge| edge.from == from);
        if !siblings.any(|edge| edge.to == to && self.term(edge) == term) {
            let start = self.terms.len();
            self.terms.push_str(term.unwrap_or_default());
            self.edges.push(Edge { from, to, term: start..self.terms.len() });
        }
    }

    /// The two nodes and the term of each edge.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (Node, Node, Option<&str>)> {
        self.edges.iter().map(|edge| (edge.from, edge.to, self.term(edge)))
    }

    fn term(&self, edge: &Edge) -> Option<&str> {
        (!edge.term.is_empty()).then(|| &self.terms[edge.term.clone()])
    }

    /// The positions covered by each path from one loose node to the next. `occurrences` gives
    /// the positions of a term's tokens, in order.
    pub fn matches<'a>(
        &self,
        occurrences: impl Fn(&str) -> &'a [Range<usize>],
    ) -> Vec<Range<usize>> {
        let (mut open, mut found) =
            (vec![Vec::<Range<usize>>::new(); self.is_loose.len()], Vec::new());
        for (from, to, term) in self.edges() {
            let tokens = term.map_or(&[][..], &occurrences);
            let extend = |path: &Range<usize>| {
                let next = tokens.binary_search_by_key(&path.end, |token| token.start).ok()?;
                Some(path.start..tokens[next].end)
            };
            let paths = match self.is_loose[from] {
                true => tokens.to_vec(),
                false => open[from].iter().filter_map(extend).collect(),
            };
            let arrived = if self.is_loose[to] { &mut found } else { &mut open[to] };
            arrived.extend(paths);
            arrived.sort_unstable_by_key(|path| (path.start, path.end));
            arrived.dedup();
        }
        found
    }
}
