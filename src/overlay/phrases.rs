//! A table of phrases, used in place: an `fst` behind a filter that turns most positions away.
//!
//! Layout: the number of the filter's cells and then the cells, in 32 bits each, and the `fst`.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use fst::raw::{Fst, Node};

use crate::table::hash;

const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

/// How a phrase opens.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Opening {
    pub head: u64,
    /// `None` if the phrase ends after its head.
    pub next: Option<u64>,
}

impl Opening {
    /// Its cell, and its bits there: two in the high half for the head, and one in the low half
    /// for what follows, or all if nothing need follow.
    #[inline]
    fn place(self, cells: usize) -> (usize, u32) {
        let head = hash(self.head, 0);
        let next = self.next.map_or(0xFFFF, |next| 1 << (next.wrapping_mul(ODD) >> 60));
        let cell = ((head >> 32) * cells as u64) >> 32;
        (cell as usize, 0x1_0000 << (head & 15) | 0x1_0000 << (head >> 4 & 15) | next)
    }
}

pub struct Phrases {
    filter: Cow<'static, [u8]>,
    keys: Fst<Cow<'static, [u8]>>,
}

impl Phrases {
    pub fn embedded(bytes: &'static [u8]) -> Phrases {
        let parse = || {
            let (cells, rest) = bytes.split_first_chunk()?;
            let (filter, keys) = rest.split_at_checked(4 * u32::from_le_bytes(*cells) as usize)?;
            Some(Phrases { filter: filter.into(), keys: Fst::new(keys.into()).ok()? })
        };
        parse().expect("an embedded table of phrases is valid")
    }

    pub fn build(phrases: &BTreeMap<Vec<u8>, (Opening, u64)>) -> Phrases {
        let heads = BTreeSet::from_iter(phrases.values().map(|(opening, _)| opening.head));
        let mut cells = vec![0; 2 * heads.len() + 1];
        for (opening, _) in phrases.values() {
            let (cell, bits) = opening.place(cells.len());
            cells[cell] |= bits;
        }
        let keys = Fst::from_iter_map(phrases.iter().map(|(key, (_, value))| (key, *value)));
        Phrases {
            filter: cells.into_iter().flat_map(u32::to_le_bytes).collect(),
            keys: keys.and_then(|keys| keys.map_data(Cow::Owned)).expect("keys are in order"),
        }
    }

    /// The `fst` alone, from which the filter can be built again.
    pub fn key_bytes(&self) -> &[u8] {
        self.keys.as_bytes()
    }

    #[cfg(feature = "train")]
    pub fn to_bytes(&self) -> Vec<u8> {
        let cells = (self.filter.len() / 4) as u32;
        [&cells.to_le_bytes()[..], &self.filter, self.keys.as_bytes()].concat()
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// False if no phrase opens so.
    #[inline]
    pub fn may_open(&self, opening: Opening) -> bool {
        let cells = self.filter.as_chunks().0;
        let (cell, bits) = opening.place(cells.len());
        u32::from_le_bytes(cells[cell]) & bits == bits
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { keys: &self.keys, node: self.keys.root(), value: 0 }
    }
}

/// A place in the table, after the first bytes of some phrases.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    keys: &'a Fst<Cow<'static, [u8]>>,
    node: Node<'a>,
    value: u64,
}

impl Cursor<'_> {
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
