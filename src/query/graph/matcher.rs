//! Finds the documents that hold a path of a [`Graph`].

use std::sync::Arc;

use tantivy::postings::{Postings, SegmentPostings};
use tantivy::query::{ConstScorer, EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, DocSet, Score, SegmentReader, TERMINATED, TantivyError, Term};

use super::{Graph, Node};

/// The score of a match. Ranking is left to other clauses.
const SCORE: Score = 1e-3;

#[derive(Clone, Debug)]
pub struct GraphQuery {
    pub graph: Arc<Graph>,
    pub fields: Vec<Field>,
}

impl Query for GraphQuery {
    fn weight(&self, _: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        Ok(Box::new(self.clone()))
    }
}

impl Weight for GraphQuery {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let Graph { is_loose, edges } = &*self.graph;
        let indexes = self.fields.iter().map(|&field| segment.inverted_index(field));
        let indexes = indexes.collect::<tantivy::Result<Vec<_>>>()?;

        // Look up only the terms that a path leads to, and read only those that lead on to the end.
        let (mut reached, mut present) = (vec![false; is_loose.len()], Vec::new());
        reached[Graph::START] = true;
        for edge in edges {
            let before = present.len();
            match &edge.term {
                _ if !reached[edge.from] => {}
                None => present.push((edge, None)),
                Some(text) => {
                    for (i, &field) in self.fields.iter().enumerate() {
                        let info = indexes[i].get_term_info(&Term::from_field_text(field, text))?;
                        present.extend(info.map(|info| (edge, Some((i, info)))));
                    }
                }
            }
            reached[edge.to] |= present.len() > before;
        }
        let (mut leads_on, mut steps) = (vec![false; is_loose.len()], Vec::new());
        leads_on[Graph::END] = true;
        for (edge, found) in present.into_iter().rev() {
            if leads_on[edge.to] {
                leads_on[edge.from] = true;
                let is_free = is_loose[edge.from] && is_loose[edge.to];
                let option = if is_free {
                    IndexRecordOption::Basic
                } else {
                    IndexRecordOption::WithFreqsAndPositions
                };
                let field = found.as_ref().map_or(0, |found| found.0 as u64);
                let postings = found.map(|(i, info)| {
                    indexes[i].read_postings_from_terminfo(&info, option).map(Box::new)
                });
                steps.push(Step {
                    from: edge.from,
                    to: edge.to,
                    field,
                    postings: postings.transpose()?,
                });
            }
        }
        steps.reverse();
        Ok(Box::new(ConstScorer::new(Matcher::new(self.graph.clone(), steps), SCORE * boost)))
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let mut scorer = self.scorer(segment, 1.0)?;
        match scorer.doc() <= doc && scorer.seek(doc) == doc {
            true => Ok(Explanation::new("holds the required words", SCORE)),
            false => {
                Err(TantivyError::InvalidArgument(format!("Document #({doc}) does not match")))
            }
        }
    }
}

/// An edge in one field of one segment.
struct Step {
    from: Node,
    to: Node,
    field: u64,
    postings: Option<Box<SegmentPostings>>,
}

struct Matcher {
    graph: Arc<Graph>,
    steps: Vec<Step>,
    doc: DocId,
    /// For each node, the first document in which all the terms of some path to it may stand.
    earliest: Vec<DocId>,
    /// For each node, the fields and positions at which a path may go on. A loose node that has
    /// been reached holds any one value.
    next: Vec<Vec<u64>>,
    positions: Vec<u32>,
}

impl Matcher {
    fn new(graph: Arc<Graph>, steps: Vec<Step>) -> Matcher {
        let nodes = graph.is_loose.len();
        let (earliest, next) = (vec![0; nodes], vec![Vec::new(); nodes]);
        let mut matcher = Matcher { graph, steps, doc: 0, earliest, next, positions: Vec::new() };
        matcher.find_from(0);
        matcher
    }

    fn find_from(&mut self, mut target: DocId) -> DocId {
        self.doc = loop {
            match self.first_candidate(target) {
                TERMINATED => break TERMINATED,
                candidate if candidate > target => target = candidate,
                _ if self.holds_path(target) => break target,
                _ => target += 1,
            }
        };
        self.doc
    }

    /// No document from `target` up to this one holds all the terms of a path.
    fn first_candidate(&mut self, target: DocId) -> DocId {
        self.earliest.fill(TERMINATED);
        self.earliest[Graph::START] = target;
        for step in &mut self.steps {
            let mut doc = self.earliest[step.from];
            if let Some(postings) = step.postings.as_mut().filter(|_| doc != TERMINATED) {
                doc = doc.max(if postings.doc() < target {
                    postings.seek(target)
                } else {
                    postings.doc()
                });
            }
            self.earliest[step.to] = self.earliest[step.to].min(doc);
        }
        self.earliest[Graph::END]
    }

    fn holds_path(&mut self, doc: DocId) -> bool {
        let (is_loose, next) = (&self.graph.is_loose, &mut self.next);
        next.iter_mut().for_each(Vec::clear);
        next[Graph::START].push(0);
        for &mut Step { from, to, field, ref mut postings } in &mut self.steps {
            if next[from].is_empty() || is_loose[to] && !next[to].is_empty() {
                continue;
            }
            match postings {
                Some(postings) if postings.doc() != doc => {}
                Some(postings) if !(is_loose[from] && is_loose[to]) => {
                    postings.positions(&mut self.positions);
                    for at in
                        self.positions.iter().map(|&position| field << 32 | u64::from(position))
                    {
                        if is_loose[from] || next[from].binary_search(&at).is_ok() {
                            next[to].push(at + 1);
                        }
                    }
                    next[to].sort_unstable();
                    next[to].dedup();
                }
                _ => next[to].push(0),
            }
        }
        !next[Graph::END].is_empty()
    }
}

impl DocSet for Matcher {
    fn advance(&mut self) -> DocId {
        self.seek(self.doc.saturating_add(1).min(TERMINATED))
    }

    fn seek(&mut self, target: DocId) -> DocId {
        if target <= self.doc { self.doc } else { self.find_from(target) }
    }

    fn doc(&self) -> DocId {
        self.doc
    }

    fn size_hint(&self) -> u32 {
        let first = self.steps.iter().filter(|step| step.from == Graph::START);
        first
            .filter_map(|step| step.postings.as_ref())
            .fold(0, |sum, postings| postings.size_hint().saturating_add(sum))
    }
}
