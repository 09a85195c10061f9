//! The search: the sequence of words of least cost (Yoshimura et al.).
//!
//! A path pays for each word, for each pair of neighbouring classes, and for going against the
//! boundary model. The pairs carry the bunsetsu grammar: which function word may follow which
//! word, and which word may end a bunsetsu. Unknown words compete with known ones on equal terms.

pub mod paths;

use std::ops::Range;

use tantivy_linky_models::BUNSETSU;

use crate::boundary::{NAT, Span, Spans};
use crate::lexicon::{Class, Entries, Hash, Lookups, MAX_CLASSES, Record};
use crate::text::Folded;
use paths::Paths;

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
    /// That of its span. It is near 0 unless the boundary model doubts a gap in or beside it.
    pub cost: u16,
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

/// The search and its buffers.
#[derive(Debug, Default)]
pub struct Lattice {
    spans: Spans,
    /// Ready for the spans of the text last searched.
    pub lookups: Lookups,
    hashes: Vec<Hash>,
    found: Vec<Entries>,
    paths: Paths,
}

impl Lattice {
    /// Finds the best words among the probable spans.
    pub fn search(&mut self, text: &Folded, scores: &[i16], words: &mut Vec<Word>) {
        // Each pass starts the memory reads that the next one needs.
        let Lattice { spans, lookups, hashes, found, paths } = self;
        let spans = spans.find(scores, MAX_SPAN_COST);
        lookups.start(&text.chars);
        hashes.clear();
        hashes.extend(spans.iter().map(|span| lookups.probe(span.chars())));
        found.clear();
        found.extend(spans.iter().zip(&*hashes).map(|(&span, &hash)| {
            let entries = or_unknown(lookups.get(hash, &text.chars, span.chars()), span, text);
            entries.prefetch();
            entries
        }));
        paths.search(spans, found, scores, words);
    }
}

/// A span's known entries, or else its readings as an unknown word.
#[inline]
pub fn or_unknown(known: Entries, span: Span, text: &Folded) -> Entries {
    match known.is_empty() && may_be_unknown(span) {
        true => Entries::unknown(&text.scripts[span.chars()]),
        false => known,
    }
}
