//! A table of phrases, used in place: an `fst` behind a filter that turns most positions away.
//!
//! Layout: the number of the filter's cells and then the cells, in 32 bits each, and the `fst`.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use fst::raw::{Fst, Node};

use crate::memory::{ODD, prefetch};

/// How a phrase opens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Opening {
    pub head: u64,
    /// `None` if the phrase ends after its head.
    pub next: Option<u32>,
}

/// A cell of the filter, and an opening's bits there: two in the high half for the head, and one
/// in the low half for what follows, or all if nothing need follow.
#[derive(Clone, Copy, Debug, Default)]
pub struct Probe {
    cell: u32,
    bits: u32,
}

impl Probe {
    #[inline]
    fn new(Opening { head, next }: Opening, cells: usize) -> Probe {
        /// Every pair of bits, which is quicker to read than to shift together.
        static PAIRS: [u32; 256] = {
            let (mut pairs, mut i) = ([0; 256], 0);
            while i < pairs.len() {
                pairs[i] = 0x1_0000 << (i / 16) | 0x1_0000 << (i % 16);
                i += 1;
            }
            pairs
        };
        let head = head.wrapping_mul(ODD) >> 32;
        let next = next.map_or(0xFFFF, |next| 1 << (next.wrapping_mul(ODD as u32) >> 28));
        Probe {
            cell: ((head * cells as u64) >> 32) as u32,
            bits: PAIRS[head as u8 as usize] | next,
        }
    }
}

pub struct Table {
    pub filter: Cow<'static, [u8]>,
    keys: Fst<Cow<'static, [u8]>>,
}

impl Table {
    pub fn embedded(bytes: &'static [u8]) -> Table {
        let parse = || {
            let (cells, rest) = bytes.split_first_chunk()?;
            let (filter, keys) = rest.split_at_checked(4 * u32::from_le_bytes(*cells) as usize)?;
            Some(Table { filter: filter.into(), keys: Fst::new(keys.into()).ok()? })
        };
        parse().expect("an embedded table of phrases is valid")
    }

    pub fn build(phrases: &BTreeMap<Vec<u8>, (Opening, u64)>) -> Table {
        let heads = BTreeSet::from_iter(phrases.values().map(|(opening, _)| opening.head));
        let mut cells = vec![0; 2 * heads.len() + 1];
        for (opening, _) in phrases.values() {
            let Probe { cell, bits } = Probe::new(*opening, cells.len());
            cells[cell as usize] |= bits;
        }
        let keys = Fst::from_iter_map(phrases.iter().map(|(key, (_, value))| (key, *value)));
        Table {
            filter: cells.into_iter().flat_map(u32::to_le_bytes).collect(),
            keys: keys.and_then(|keys| keys.map_data(Cow::Owned)).expect("keys are in order"),
        }
    }

    /// The `fst` alone, from which the filter can be built again.
    pub fn key_bytes(&self) -> &[u8] {
        self.keys.as_bytes()
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub fn filter(&self) -> Filter<'_> {
        Filter(self.filter.as_chunks().0)
    }

    pub fn cursor(&self) -> Place<'_> {
        Place { keys: &self.keys, node: self.keys.root(), value: 0 }
    }
}

/// Tells where no phrase opens.
#[derive(Clone, Copy)]
pub struct Filter<'a>(&'a [[u8; 4]]);

impl Filter<'_> {
    /// Starts to fetch the cell of a place in a text.
    #[inline]
    pub fn probe(self, head: u64, next: u32) -> Probe {
        let probe = Probe::new(Opening { head, next: Some(next) }, self.0.len());
        prefetch(&self.0[probe.cell as usize]);
        probe
    }

    #[inline]
    pub fn passes(self, Probe { cell, bits }: Probe) -> bool {
        u32::from_le_bytes(self.0[cell as usize]) & bits == bits
    }
}

/// A place in the table, after the first bytes of some phrases.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    keys: &'a Fst<Cow<'static, [u8]>>,
    node: Node<'a>,
    value: u64,
}

impl Place<'_> {
    /// Moves on, if some phrase continues with these bytes.
    #[inline]
    pub fn follow(mut self, bytes: impl IntoIterator<Item = u8>) -> Option<Self> {
        for byte in bytes {
            let step = self.node.transition(self.node.find_input(byte)?);
            self.node = self.keys.node(step.addr);
            self.value += step.out.value();
        }
        Some(self)
    }

    /// The value of the phrase that ends here.
    #[inline]
    pub fn value(&self) -> Option<u64> {
        self.node.is_final().then(|| self.value + self.node.final_output().value())
    }
}
