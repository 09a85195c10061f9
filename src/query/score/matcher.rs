//! Finds the documents of one segment that hold a path of a [`Graph`].

use std::sync::Arc;

use tantivy::schema::Field;
use tantivy::{DocId, TERMINATED};

use super::cursors::{CursorId, Cursors, Finder};
use super::stacked::Spellings;
use crate::query::plan::{Graph, Node, Requirement};

/// An edge in one field.
struct Step {
    from: Node,
    to: Node,
    field: Field,
    /// None for a word that a document may lack.
    cursor: Option<CursorId>,
    /// Whether a document holds it as soon as it has the term, wherever that stands.
    is_free: bool,
    /// Empty if the length of its tokens does not matter.
    spellings: Spellings,
}

pub struct Matcher {
    graph: Arc<Graph>,
    /// Those that lie on a path whose terms the segment has.
    steps: Vec<Step>,
    is_quoted: bool,
    most_docs: u32,
    /// For each node, the first document that may hold a path to it.
    earliest: Vec<DocId>,
    /// For each tight node, the fields and positions at which a path may go on.
    next: Vec<Vec<u64>>,
    positions: Vec<u32>,
    lengths: Vec<u32>,
}

impl Matcher {
    pub fn new<'a>(
        Requirement { graph, fields, is_quoted }: &'a Requirement,
        finder: &mut Finder<'a>,
    ) -> tantivy::Result<Matcher> {
        // Look up only the terms that a path leads to, and keep only those that lead on to the end.
        let mut most_docs = vec![0u32; graph.is_loose.len()];
        let mut steps = Vec::with_capacity(graph.edges().len());
        most_docs[Graph::START] = u32::MAX;
        for (from, to, term) in graph.edges() {
            let mut add = |field, cursor, docs: u32, most_docs: &mut [u32]| {
                let (is_free, spellings) =
                    (graph.is_loose[from] && graph.is_loose[to], Spellings::default());
                steps.push((Step { from, to, field, cursor, is_free, spellings }, term));
                most_docs[to] = most_docs[to].saturating_add(most_docs[from].min(docs));
            };
            match term {
                _ if most_docs[from] == 0 => {}
                None => add(Field::from_field_id(0), None, u32::MAX, &mut most_docs),
                Some(text) => {
                    for &field in fields {
                        if let Some(id) = finder.find(field, text)? {
                            add(field, Some(id), finder.doc_freq(id), &mut most_docs);
                        }
                    }
                }
            }
        }
        let mut leads_on = vec![false; graph.is_loose.len()];
        leads_on[Graph::END] = true;
        steps.iter().rev().for_each(|(step, _)| leads_on[step.from] |= leads_on[step.to]);
        steps.retain(|(step, _)| leads_on[step.to]);
        for (step, term) in steps.iter_mut().filter(|it| *is_quoted || !graph.is_loose[it.0.to]) {
            step.spellings = Spellings::new(term.unwrap_or_default(), step.field, finder)?;
            step.is_free &= step.spellings.cursors().next().is_none();
        }
        Ok(Matcher {
            graph: graph.clone(),
            steps: steps.into_iter().map(|(step, _)| step).collect(),
            most_docs: most_docs[Graph::END],
            earliest: most_docs,
            next: Vec::new(),
            positions: Vec::new(),
            lengths: Vec::new(),
            is_quoted: *is_quoted,
        })
    }

    /// No more documents match.
    pub fn most_docs(&self) -> u32 {
        self.most_docs
    }

    /// The cursors whose positions it may read.
    pub fn tight_cursors(&self) -> impl Iterator<Item = CursorId> {
        let tight = self.steps.iter().filter(|step| !step.is_free);
        tight.flat_map(|step| step.spellings.cursors().chain(step.cursor))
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
        let Matcher { graph, steps, earliest, next, positions, lengths, is_quoted, .. } = self;
        let is_loose = &graph.is_loose;
        earliest.fill(TERMINATED);
        earliest[Graph::START] = doc;
        if by_positions {
            next.resize(is_loose.len(), Vec::new());
            next.iter_mut().for_each(Vec::clear);
        }
        for &Step { from, to, field, cursor, is_free, ref spellings } in &*steps {
            if earliest[from] != doc || is_loose[to] && earliest[to] == doc {
                continue;
            }
            match cursor {
                Some(id) if !(is_free || by_positions) || cursors.seek(id, doc) != doc => {}
                Some(id) if !is_free => {
                    cursors.positions(id, doc, positions);
                    let place = |at: u32| u64::from(field.field_id()) << 32 | u64::from(at);
                    positions.retain(|&at| {
                        is_loose[from] || next[from].binary_search(&place(at)).is_ok()
                    });
                    spellings.lengths(cursors, doc, positions, lengths);
                    for (&at, &length) in positions.iter().zip(&*lengths) {
                        if length == 1 || !*is_quoted {
                            next[to].push(place(at + length));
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
