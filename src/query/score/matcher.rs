//! Finds the paths of a [`Graph`] in the documents of one segment. Matching, scoring and counting a
//! phrase all use it.

use std::io;

use tantivy::schema::Field;
use tantivy::{DocId, TERMINATED};

use super::cursors::{CursorId, Cursors, Finder};
use super::stacked::Spellings;
use crate::query::graph::{END, Graph, Node, START, Slop, Step, leads_on};
use crate::query::lattice::Edge;

/// Candidates are found by at most so many of the first steps. A walk then ends where its paths do.
const MAX_CANDIDATE_STEPS: usize = 256;

/// What an overlapping token, which stands for several morphemes, counts as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overlaps {
    /// One position, like any term. That is enough for a count, and needs no more look-ups.
    Short,
    /// All the positions of its morphemes.
    Long,
    /// No match.
    Ignored,
}

/// A position, after the place of its field.
pub type Place = u64;

/// Where a path stands: from its first position to the one after its last.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: Place,
    pub end: Place,
}

impl Span {
    pub fn slot(self) -> usize {
        (self.start >> 32) as usize
    }

    pub fn position(self) -> u32 {
        self.start as u32
    }
}

/// A term in one field.
#[derive(Clone, Default)]
struct Token {
    /// None for a word that a document may lack.
    cursor: Option<CursorId>,
    /// Whether a document holds it as soon as it has the term, wherever that stands.
    is_free: bool,
    /// Empty if its length does not matter.
    spellings: Spellings,
    /// The terms that must not follow it.
    guards: Vec<CursorId>,
    /// The term that must not stand with it.
    rival: Option<CursorId>,
    /// The empty positions that may lie before it, beside the slop.
    stop: u8,
}

#[derive(Clone, Default)]
pub struct Matcher {
    /// Those that lie on a path whose terms the segment has.
    steps: Vec<Step<Token>>,
    /// For each node. It is empty if the graph is one term.
    slops: Vec<Slop>,
    /// For each node, the place of the last step out of it.
    last_steps: Vec<usize>,
    /// The nodes but the end at which the steps that find candidates stop.
    frontier: Vec<Node>,
    ignores_overlaps: bool,
    most_docs: u32,
    /// For each node, the first document that may hold a path to it.
    earliest: Vec<DocId>,
    /// For each node, the paths that lead to it from the last loose one, by their ends.
    paths: Vec<Vec<Span>>,
    /// The document whose whole paths are in `spans`.
    spanned: Option<DocId>,
    spans: Vec<Span>,
    positions: Vec<u32>,
    /// Of the tokens at `positions`. That of one which a guard rules out is 0.
    lengths: Vec<u32>,
    guarded: Vec<u32>,
}

impl Matcher {
    pub fn new(
        graph: Graph,
        fields: &[Field],
        overlaps: Overlaps,
        finder: &mut Finder,
    ) -> io::Result<Matcher> {
        // Look up only the terms that a path leads to, and keep only those that lead on to the end.
        let slops = &graph.slops;
        let (mut most_docs, mut steps) =
            (vec![0u32; slops.len()], Vec::with_capacity(graph.steps.len()));
        most_docs[START] = u32::MAX;
        for (i, &Step { from, to, term }) in graph.steps.iter().enumerate() {
            let first = steps.len();
            match term {
                _ if most_docs[from] == 0 => {}
                None => steps.push(Step { from, to, term: (None, i) }),
                Some(text) => finder
                    .find(fields, text, |id| steps.push(Step { from, to, term: (Some(id), i) }))?,
            }
            for step in &steps[first..] {
                let docs = step.term.0.map_or(u32::MAX, |id| finder.cursors.doc_freq(id));
                most_docs[to] = most_docs[to].saturating_add(most_docs[from].min(docs));
            }
        }
        let (leads_on, mut kept) = (leads_on(&steps, slops.len()), Vec::new());
        for Step { from, to, term: (cursor, i) } in steps.into_iter().filter(|it| leads_on[it.to]) {
            let mut token = Token { cursor, stop: graph.stop(from), ..Token::default() };
            if let Some((id, text)) = cursor.zip(graph.steps[i].term) {
                let field = finder.field(id);
                for guard in graph.guards(i) {
                    finder.find(&[field], guard, |id| token.guards.push(id))?;
                }
                if let Some(rival) = graph.rival(i) {
                    finder.find(&[field], rival, |id| token.rival = Some(id))?;
                }
                let goes_on = slops[to].is_some() || !token.guards.is_empty();
                if overlaps == Overlaps::Ignored || overlaps == Overlaps::Long && goes_on {
                    token.spellings = Spellings::new(text, field, finder)?;
                }
            }
            let is_loose = slops[from].is_none() && slops[to].is_none();
            let is_guarded = !token.guards.is_empty() || token.rival.is_some();
            token.is_free = is_loose && token.spellings.is_empty() && !is_guarded;
            kept.push(Step { from, to, term: token });
        }
        let mut last_steps = vec![0; slops.len()];
        kept.iter().enumerate().for_each(|(i, step)| last_steps[step.from] = i);
        let reached = kept.iter().take(MAX_CANDIDATE_STEPS).map(|step| step.to).chain([START]);
        let mut frontier =
            Vec::from_iter(reached.filter(|&node| last_steps[node] >= MAX_CANDIDATE_STEPS));
        frontier.dedup();
        let ignores_overlaps = overlaps == Overlaps::Ignored;
        let (most_docs, earliest) = (most_docs[END], most_docs);
        Ok(Matcher {
            steps: kept,
            slops: graph.slops,
            last_steps,
            frontier,
            ignores_overlaps,
            most_docs,
            earliest,
            ..Self::default()
        })
    }

    /// None of the terms `not_before` may follow it.
    pub fn of_edge(
        Edge { path, rival, .. }: &Edge,
        not_before: &[&str],
        fields: &[Field],
        finder: &mut Finder,
    ) -> io::Result<Matcher> {
        let mut indexed_rival = None;
        if let Some(rival) = rival {
            finder.find(fields, rival, |_| indexed_rival = Some((0, rival.as_str())))?;
        }
        if let Some(text) = path.term().filter(|_| not_before.is_empty() && indexed_rival.is_none())
        {
            return Matcher::of_term(text, fields, finder);
        }
        let mut graph = Graph::with_capacity(path.0.len());
        graph.rivals.extend(indexed_rival);
        graph.add_path(path, (START, END), not_before);
        Matcher::new(graph, fields, Overlaps::Long, finder)
    }

    pub fn of_term(text: &str, fields: &[Field], finder: &mut Finder) -> io::Result<Matcher> {
        let mut matcher = Matcher::default();
        finder.find(fields, text, |id| {
            let term = Token { cursor: Some(id), is_free: true, ..Token::default() };
            matcher.steps.push(Step { from: START, to: END, term });
        })?;
        matcher.most_docs = matcher.term_cursors().map(|id| finder.cursors.doc_freq(id)).sum();
        Ok(matcher)
    }

    /// A copy for [`first_candidate`](Self::first_candidate) alone, which moves on its own.
    pub fn fork(&self, cursors: &mut Cursors) -> Matcher {
        let steps = self.steps.iter().map(|&Step { from, to, ref term }| Step {
            from,
            to,
            term: Token { cursor: term.cursor.map(|id| cursors.fork(id)), ..Token::default() },
        });
        let (slops, earliest) = (self.slops.clone(), self.earliest.clone());
        Matcher {
            steps: steps.collect(),
            slops,
            earliest,
            most_docs: self.most_docs,
            frontier: self.frontier.clone(),
            ..Self::default()
        }
    }

    /// No more documents match.
    pub fn most_docs(&self) -> u32 {
        self.most_docs
    }

    /// Whether it is one term, which needs no positions to be counted.
    #[inline]
    pub fn is_term(&self) -> bool {
        self.slops.is_empty()
    }

    #[inline]
    pub fn term_cursors(&self) -> impl Iterator<Item = CursorId> {
        self.steps.iter().filter_map(|step| step.term.cursor)
    }

    /// Of a term that only one field has.
    #[inline]
    pub fn only_cursor(&self) -> Option<CursorId> {
        match &self.steps[..] {
            [only] if self.is_term() => only.term.cursor,
            _ => None,
        }
    }

    /// How often a term stands in each field of the document that its cursors were last sent to.
    #[inline]
    pub fn counts(&self, cursors: &Cursors, doc: DocId) -> impl Iterator<Item = (usize, u32)> {
        let own = self.term_cursors().filter(move |&id| cursors.bound(id) == doc);
        own.map(|id| (cursors.slot(id), cursors.term_freq(id)))
    }

    /// `target` if that document may hold all the terms of a path. Otherwise a later one, before which
    /// none does.
    #[inline]
    pub fn first_candidate(&mut self, cursors: &mut Cursors, target: DocId) -> DocId {
        match self.only_cursor() {
            Some(id) => cursors.seek(id, target),
            None => self.first_by_steps(cursors, target),
        }
    }

    fn first_by_steps(&mut self, cursors: &mut Cursors, target: DocId) -> DocId {
        if self.is_term() {
            return self
                .term_cursors()
                .fold(TERMINATED, |doc, id| doc.min(cursors.seek(id, target)));
        }
        let earliest = &mut self.earliest[..];
        earliest.fill(TERMINATED);
        earliest[START] = target;
        for &Step { from, to, ref term } in self.steps.iter().take(MAX_CANDIDATE_STEPS) {
            let doc = earliest[from];
            if doc < earliest[to] {
                earliest[to] = earliest[to].min(match term.cursor {
                    Some(id) if doc == target => cursors.seek(id, target),
                    Some(id) => doc.max(cursors.bound(id)),
                    None => doc,
                });
            }
        }
        self.frontier.iter().fold(earliest[END], |doc, &node| doc.min(earliest[node]))
    }

    /// The first document from `target` on that holds all the terms of a path. It moves the cursors
    /// that far.
    pub fn next_candidate(&mut self, cursors: &mut Cursors, mut target: DocId) -> DocId {
        while target != TERMINATED {
            match self.first_candidate(cursors, target) {
                later if later > target => target = later,
                _ => break,
            }
        }
        target
    }

    /// Whether a document holds a path. Positions are read only if no path does without them.
    pub fn holds(&mut self, cursors: &mut Cursors, doc: DocId) -> bool {
        match self.is_term() {
            true => self.first_candidate(cursors, doc) == doc,
            false => self.walk(cursors, doc, Walk::Free) || self.walk(cursors, doc, Walk::AnyPath),
        }
    }

    /// Where its paths stand in a document, in order. The graph must have no loose node inside.
    pub fn spans(&mut self, cursors: &mut Cursors, doc: DocId) -> &[Span] {
        if self.spanned.replace(doc) == Some(doc) {
            return &self.spans;
        }
        self.spans.clear();
        if self.is_term() {
            for id in self.steps.iter().filter_map(|step| step.term.cursor) {
                if cursors.seek(id, doc) == doc {
                    cursors.positions(id, &mut self.positions);
                    let starts = self.positions.iter().map(|&at| place(cursors.slot(id), at));
                    self.spans.extend(starts.map(|start| Span { start, end: start + 1 }));
                }
            }
        } else if self.first_candidate(cursors, doc) == doc
            && self.walk(cursors, doc, Walk::AllPaths)
        {
            std::mem::swap(&mut self.spans, &mut self.paths[END]);
            self.spans.sort_unstable_by_key(|span| span.start);
            self.spans.dedup_by_key(|span| span.start);
        }
        &self.spans
    }

    /// What [`spans`](Self::spans) last found.
    pub fn last_spans(&self) -> &[Span] {
        &self.spans
    }

    fn walk(&mut self, cursors: &mut Cursors, doc: DocId, walk: Walk) -> bool {
        let Matcher { steps, slops, earliest, paths, positions, lengths, .. } = self;
        earliest.fill(TERMINATED);
        earliest[START] = doc;
        if walk != Walk::Free {
            paths.resize(slops.len(), Vec::new());
        }
        let mut horizon = self.last_steps[START];
        for (i, &Step { from, to, ref term }) in steps.iter().enumerate() {
            let Token { cursor, is_free, ref spellings, ref guards, rival, stop } = *term;
            if i > horizon {
                break;
            }
            let is_settled = walk != Walk::AllPaths && slops[to].is_none() && earliest[to] == doc;
            if earliest[from] != doc || is_settled {
                continue;
            }
            match cursor {
                Some(id) if !is_free && walk == Walk::Free || cursors.seek(id, doc) != doc => {}
                Some(id) if !is_free || walk == Walk::AllPaths => {
                    let slot = cursors.slot(id);
                    let mut arrived = std::mem::take(&mut paths[to]);
                    arrived.truncate(if earliest[to] == doc { usize::MAX } else { 0 });
                    let start = |at: u32| start(&paths[from], slops[from], stop, place(slot, at));
                    cursors.positions(id, positions);
                    positions.retain(|&at| start(at).is_some());
                    if let Some(rival) = rival.filter(|&it| cursors.seek(it, doc) == doc) {
                        cursors.positions(rival, &mut self.guarded);
                        positions.retain(|at| self.guarded.binary_search(at).is_err());
                    }
                    spellings.lengths(cursors, doc, positions, lengths);
                    for &guard in guards {
                        if cursors.seek(guard, doc) == doc {
                            cursors.positions(guard, &mut self.guarded);
                            let tokens = positions.iter().zip(&mut *lengths);
                            tokens
                                .filter(|(at, length)| self.guarded.contains(&(*at + **length)))
                                .for_each(|it| *it.1 = 0);
                        }
                    }
                    let tokens = positions.iter().zip(&*lengths).filter(|it| *it.1 > 0);
                    for (&at, &length) in tokens.filter(|it| *it.1 == 1 || !self.ignores_overlaps) {
                        let end = place(slot, at + length);
                        arrived.extend(start(at).map(|start| Span { start, end }));
                        earliest[to] = doc;
                    }
                    arrived.sort_unstable_by_key(|span| span.end);
                    arrived.dedup_by_key(|span| span.end);
                    paths[to] = arrived;
                }
                _ => earliest[to] = doc,
            }
            if earliest[to] == doc {
                horizon = horizon.max(self.last_steps[to]);
            }
        }
        earliest[END] == doc
    }
}

/// The first document from `target` on that has the terms to match all of some graphs.
#[inline]
pub fn shared_candidate(
    matchers: &mut [Matcher],
    cursors: &mut Cursors,
    mut target: DocId,
) -> DocId {
    while target != TERMINATED {
        let mut bounds = matchers.iter_mut().map(|it| it.first_candidate(cursors, target));
        match bounds.find(|&bound| bound > target) {
            Some(bound) => target = bound,
            None => break,
        }
    }
    target
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Walk {
    /// Only the steps that need no positions.
    Free,
    AnyPath,
    AllPaths,
}

fn place(slot: usize, position: u32) -> Place {
    (slot as Place) << 32 | Place::from(position)
}

/// The start of a path that goes on from a node with a token at `at`, if one of those to it does.
#[inline]
fn start(paths: &[Span], slop: Slop, stop: u8, at: Place) -> Option<Place> {
    let Some(slop) = slop else { return Some(at) };
    let before = |at: Place| {
        let before = paths[..paths.partition_point(|span| span.end <= at)].last()?;
        (at - before.end <= Place::from(slop)).then_some(before.start)
    };
    before(at).or_else(|| before(at.checked_sub(stop.into()).filter(|_| stop > 0)?))
}
