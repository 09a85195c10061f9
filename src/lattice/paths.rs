//! The path of least cost through a sentence's candidate words.

use super::{CONNECTION_UNIT, Word};
use crate::boundary::Span;
use crate::lexicon::{Class, Entries, Entry, MAX_CLASSES, RawEntry};
use crate::memory::reuse;

/// For each class, the cost of coming from each other.
static CONNECTIONS: &[[u8; MAX_CLASSES]; MAX_CLASSES] = {
    let rows = tantivy_linky_models::CONNECTIONS.as_chunks().0;
    rows.first_chunk().expect("the matrix is whole")
};

/// What a path pays for a word of class `next` after one of class `previous`.
#[inline]
pub fn connection_cost(previous: Class, next: Class) -> i32 {
    let costs = &CONNECTIONS[usize::from(next.0) % MAX_CLASSES];
    i32::from(costs[usize::from(previous.0) % MAX_CLASSES] as i8) * CONNECTION_UNIT
}

/// A path's cost and its last node, in one number: the least is the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Path(i64);

impl Path {
    #[inline]
    fn node(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    fn plus(self, cost: i32) -> Path {
        Path(self.0 + (i64::from(cost) << 32))
    }

    #[inline]
    fn ending_with(self, node: usize) -> Path {
        Path(self.0 >> 32 << 32 | node as i64)
    }
}

/// One entry of one span.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// The best path that ends with it, and the same without it.
    path: Path,
    before: Path,
    entry: RawEntry,
    span: Span,
}

/// The search's buffers.
#[derive(Debug, Default)]
pub struct Paths {
    /// In order of their ends, after node 0, where every path starts.
    nodes: Vec<Node>,
    /// For each gap, the first and the last of the nodes that end there.
    endings: Vec<[u32; 2]>,
}

const UNREACHED: u32 = u32::MAX;

impl Paths {
    /// Finds the best words among the entries of `spans`, which are in order of their ends.
    pub fn search(
        &mut self,
        spans: &[Span],
        found: &[Entries],
        scores: &[i16],
        words: &mut Vec<Word>,
    ) {
        let most = 1 + found.iter().map(|entries| entries.len() as u32).sum::<u32>();
        let nodes = reuse(&mut self.nodes, most as usize);
        let endings = reuse(&mut self.endings, scores.len());
        endings.fill([UNREACHED, 0]);
        endings[0] = [0, 0];
        connect(spans, found, scores, nodes, endings);

        let mut next = best(nodes, endings[endings.len() - 1], Class::EDGE).node();
        words.clear();
        while next != 0 {
            let Node { before, entry, span: Span { start, end, cost, .. }, .. } = nodes[next];
            let Entry { class, record, .. } = Entry::decode(&entry);
            record.prefetch();
            words.push(Word { start, end, class, cost, record });
            next = before.node();
        }
        words.reverse();
    }
}

/// Makes a node of each entry that some path reaches.
#[inline(never)]
fn connect(
    spans: &[Span],
    found: &[Entries],
    scores: &[i16],
    nodes: &mut [Node],
    endings: &mut [[u32; 2]],
) {
    let mut last = 0;
    for (span, entries) in spans.iter().zip(found) {
        let (preceding, end) = (endings[usize::from(span.start)], usize::from(span.end));
        if entries.is_empty() || preceding[0] == UNREACHED {
            continue;
        }
        endings[end] = [endings[end][0].min(last as u32 + 1), (last + entries.len()) as u32];
        let bonus = i32::from(scores[end]);
        for &entry in entries.raw() {
            let Entry { class, cost, .. } = Entry::decode(&entry);
            let before = best(nodes, preceding, class);
            last += 1;
            let path = before.plus(i32::from(cost) - bonus).ending_with(last);
            nodes[last] = Node { path, before, entry, span: *span };
        }
    }
}

/// The best way through the nodes that end at a gap to a word of class `next`.
#[inline(always)]
fn best(nodes: &[Node], [first, last]: [u32; 2], next: Class) -> Path {
    // The class is not read from the path, so that this look-up need not wait for the last.
    let through = |node: u32| {
        let Node { path, entry, .. } = &nodes[node as usize];
        path.plus(connection_cost(Entry::decode(entry).class, next))
    };
    // One node and two take the same branches, which are hard to predict.
    let (mut best, mut node) = (through(first).min(through(last)), first + 1);
    while node < last {
        (best, node) = (best.min(through(node)), node + 1);
    }
    best
}
