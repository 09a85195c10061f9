//! Finds the documents of one segment that hold a path of a [`Graph`].

use std::sync::Arc;

use tantivy::schema::Field;
use tantivy::{DocId, TERMINATED};

use super::cursors::{CursorId, Cursors, Finder};
use crate::query::plan::{Graph, Node};

/// An edge in one field.
#[derive(Clone, Copy)]
struct Step {
    from: Node,
    to: Node,
    field: u32,
    /// None for a word that a document may lack.
    cursor: Option<CursorId>,
}

pub struct Matcher {
    graph: Arc<Graph>,
    /// Those that lie on a path whose terms the segment has.
    steps: Vec<Step>,
    most_docs: u32,
    /// For each node, the first document that may hold a path to it.
    earliest: Vec<DocId>,
    /// For each tight node, the fields and positions at which a path may go on.
    next: Vec<Vec<u64>>,
    positions: Vec<u32>,
}

impl Matcher {
    pub fn new<'a>(
        graph: &'a Arc<Graph>,
        fields: &[Field],
        finder: &mut Finder<'a>,
    ) -> tantivy::Result<Matcher> {
        // Look up only the terms that a path leads to, and keep only those that lead on to the end.
        let mut most_docs = vec![0u32; graph.is_loose.len()];
        let mut steps = Vec::with_capacity(graph.edges().len());
        most_docs[Graph::START] = u32::MAX;
        for (from, to, term) in graph.edges() {
            let mut add = |field, cursor, docs: u32, most_docs: &mut [u32]| {
                steps.push(Step { from, to, field, cursor });
                most_docs[to] = most_docs[to].saturating_add(most_docs[from].min(docs));
            };
            match term {
                _ if most_docs[from] == 0 => {}
                None => add(0, None, u32::MAX, &mut most_docs),
                Some(text) => {
                    for &field in fields {
                        if let Some(id) = finder.find(field, text)? {
                            add(field.field_id(), Some(id), finder.doc_freq(id), &mut most_docs);
                        }
                    }
                }
            }
        }
        let mut leads_on = vec![false; graph.is_loose.len()];
        leads_on[Graph::END] = true;
        steps.iter().rev().for_each(|step| leads_on[step.from] |= leads_on[step.to]);
        steps.retain(|step| leads_on[step.to]);
        Ok(Matcher {
            graph: graph.clone(),
            steps,
            most_docs: most_docs[Graph::END],
            earliest: most_docs,
            next: Vec::new(),
            positions: Vec::new(),
        })
    }

    /// No more documents match.
    pub fn most_docs(&self) -> u32 {
        self.most_docs
    }

    /// The cursors whose positions it may read.
    pub fn tight_cursors(&self) -> impl Iterator<Item = CursorId> {
        let is_loose = &self.graph.is_loose;
        let tight = self.steps.iter().filter(|step| !(is_loose[step.from] && is_loose[step.to]));
        tight.filter_map(|step| step.cursor)
    }

    /// `target` if that document holds all the terms of a path. Otherwise a later one, before which
    /// none does.
    pub fn first_candidate(&mut self, cursors: &mut Cursors, target: DocId) -> DocId {
        let earliest = &mut self.earliest[..];
        earliest.fill(TERMINATED);
        earliest[Graph::START] = target;
        for &Step { from, to, cursor, .. } in &self.steps {
            let doc = earliest[from];
            if doc < earliest[to] {
                earliest[to] = earliest[to].min(match cursor {
                    Some(id) if doc == target => cursors.seek(id, target),
                    Some(id) => doc.max(cursors.bound(id)),
                    None => doc,
                });
            }
        }
        earliest[Graph::END]
    }

    /// Whether a document holds a path. Positions are read only if no path does without them.
    pub fn holds(&mut self, cursors: &mut Cursors, doc: DocId) -> bool {
        self.walk(cursors, doc, false) || self.walk(cursors, doc, true)
    }

    fn walk(&mut self, cursors: &mut Cursors, doc: DocId, by_positions: bool) -> bool {
        let Matcher { graph, steps, earliest, next, positions, .. } = self;
        let is_loose = &graph.is_loose;
        earliest.fill(TERMINATED);
        earliest[Graph::START] = doc;
        if by_positions {
            next.resize(is_loose.len(), Vec::new());
            next.iter_mut().for_each(Vec::clear);
        }
        for &Step { from, to, field, cursor } in &*steps {
            let is_free = is_loose[from] && is_loose[to];
            if earliest[from] != doc || is_loose[to] && earliest[to] == doc {
                continue;
            }
            match cursor {
                Some(id) if !(is_free || by_positions) || cursors.seek(id, doc) != doc => {}
                Some(id) if !is_free => {
                    cursors.positions(id, positions);
                    for at in positions.iter().map(|&at| u64::from(field) << 32 | u64::from(at)) {
                        if is_loose[from] || next[from].binary_search(&at).is_ok() {
                            next[to].push(at + 1);
                            earliest[to] = doc;
                        }
                    }
                    next[to].sort_unstable();
                    next[to].dedup();
                }
                _ => earliest[to] = doc,
            }
        }
        earliest[Graph::END] == doc
    }
}
