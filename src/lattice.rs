//! Step 3, the search: the sequence of words of least cost (Yoshimura et al.).
//!
//! A path pays for each word, for each pair of neighbouring classes, and for going against the
//! boundary model. The pairs carry the bunsetsu grammar: which function word may follow which
//! word, and which word may end a bunsetsu. Unknown words compete with known ones on equal terms.

#[cfg(any(test, feature = "train"))]
pub mod exhaustive;

use std::ops::Range;

use tantivy_linky_models::{BUNSETSU, CONNECTIONS};

use crate::boundary::{NAT, Span, Spans};
use crate::lexicon::{Class, Entries, Entry, Lookups, MAX_CLASSES, Probe, RawEntry, Record};
use crate::table::prefetch;
use crate::text::Folded;

/// The pruned search (the paper's T+) looks up only spans that cost less than this.
pub const MAX_SPAN_COST: i32 = 5 * NAT;
/// A span outside the lexicon is an unknown-word candidate if it costs less than this.
pub const MAX_UNKNOWN_COST: i32 = 7 * NAT / 2;

/// A connection cost is one byte, in this unit.
pub const CONNECTION_UNIT: i32 = NAT / 4;

/// Whether a span that is not in the lexicon competes as an unknown word.
#[inline]
pub fn may_be_unknown(span: Span) -> bool {
    span.is_likeliest | (i32::from(span.cost) <= MAX_UNKNOWN_COST)
}

/// A morpheme of a sentence.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub start: u16,
    pub end: u16,
    pub class: Class,
    pub record: Record,
}

impl Word {
    pub fn chars(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    pub fn is_unknown(self) -> bool {
        self.record == Record::UNKNOWN
    }
}

/// Whether a word of class `next` opens a new bunsetsu after one of class `previous`.
pub fn starts_bunsetsu(previous: Class, next: Class) -> bool {
    let pair = usize::from(next.0) * MAX_CLASSES + usize::from(previous.0);
    BUNSETSU[pair / 8] >> (pair % 8) & 1 == 1
}

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Node {
    word: Word,
    /// The cost of the best path that ends with this word.
    total: i32,
    previous: u32,
    /// Another node with the same end.
    sibling: u32,
}

/// The search and its buffers.
#[derive(Debug, Default)]
pub struct Lattice {
    spans: Spans,
    lookups: Lookups,
    probes: Vec<Probe>,
    found: Vec<&'static [RawEntry]>,
    table: ParseTable,
}

impl Lattice {
    /// Finds the best words among the probable spans.
    pub fn search(&mut self, text: &Folded, scores: &[i16], words: &mut Vec<Word>) {
        // Each pass starts the memory reads that the next one needs.
        let Lattice { spans, lookups, probes, found, table } = self;
        let spans = spans.find(scores, MAX_SPAN_COST);
        lookups.start(&text.chars);
        probes.clear();
        probes.extend(spans.iter().map(|span| lookups.probe(span.chars())));
        found.clear();
        found.extend(spans.iter().zip(&*probes).map(|(span, &probe)| {
            let known = lookups.get(probe, &text.chars[span.chars()]);
            known.first().inspect(|&entry| prefetch(entry));
            known
        }));
        table.reset(scores.len());
        for (&span, known) in spans.iter().zip(&*found) {
            table.add(span, known, text, scores);
        }
        self.table.best_path(words);
    }
}

/// The best path to each word so far. Spans must be added in order of their starts.
#[derive(Debug, Default)]
pub struct ParseTable {
    nodes: Vec<Node>,
    /// For each gap, the last node that ends there.
    ends: Vec<u32>,
}

impl ParseTable {
    pub fn reset(&mut self, gaps: usize) {
        let word = Word { start: 0, end: 0, class: Class::EDGE, record: Record::UNKNOWN };
        self.nodes.clear();
        self.nodes.push(Node { word, total: 0, previous: NONE, sibling: NONE });
        self.ends.clear();
        self.ends.resize(gaps, NONE);
        self.ends[0] = 0;
    }

    /// Adds a span's known entries, or else its readings as an unknown word.
    #[inline]
    pub fn add(&mut self, span: Span, known: &[RawEntry], text: &Folded, scores: &[i16]) {
        let Span { start, end, .. } = span;
        let last_before = self.ends[usize::from(start)];
        let entries = match known {
            _ if last_before == NONE => return,
            [] if may_be_unknown(span) => Entries::unknown(&text.scripts[span.chars()]).raw(),
            _ => known,
        };
        let (mut sibling, bonus) =
            (self.ends[usize::from(end)], i32::from(scores[usize::from(end)]));
        for Entry { class, cost, record } in entries.iter().map(Entry::decode) {
            let (before, previous) = self.best_before(last_before, class);
            let (word, total) =
                (Word { start, end, class, record }, before + i32::from(cost) - bonus);
            self.nodes.push(Node { word, total, previous, sibling });
            sibling = self.nodes.len() as u32 - 1;
        }
        self.ends[usize::from(end)] = sibling;
    }

    /// The least cost of reaching `class` through node `i` or a sibling of it, and that node.
    #[inline]
    fn best_before(&self, mut i: u32, class: Class) -> (i32, u32) {
        let costs = &CONNECTIONS.as_chunks::<MAX_CLASSES>().0[usize::from(class.0)];
        let mut best = i64::MAX;
        while let Some(node) = self.nodes.get(i as usize) {
            let cost = costs[usize::from(node.word.class.0) % MAX_CLASSES] as i8;
            best = best.min(
                i64::from(node.total + i32::from(cost) * CONNECTION_UNIT) << 32 | i64::from(i),
            );
            i = node.sibling;
        }
        ((best >> 32) as i32, best as u32)
    }

    pub fn best_path(&self, words: &mut Vec<Word>) {
        words.clear();
        let mut i = self.best_before(self.ends[self.ends.len() - 1], Class::EDGE).1;
        while i != 0 {
            let node = &self.nodes[i as usize];
            node.word.record.prefetch();
            words.push(node.word);
            i = node.previous;
        }
        words.reverse();
    }
}
