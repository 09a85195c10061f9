//! The words: an `fst` from folded surfaces to entries, used in place.
//!
//! An entry is a class, a cost and a record. A record lies in one string: the normalised form,
//! then the dictionary form, a tab, the reading and a line feed.

pub mod cache;
mod class;
pub mod merged;
pub mod record;

use std::sync::LazyLock;

use fst::raw::{Fst, Node};

pub use cache::{Hash, Lookups, get};
pub use class::{Class, MAX_CLASSES, Pos};
pub use record::{RECORDS, Record};

use crate::text::Script;

/// An [`Entry`] as it is stored.
pub type RawEntry = [u8; 8];

static ENTRIES: &[RawEntry] = tantivy_linky_dict::ENTRIES.as_chunks().0;

/// One way to read a surface.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub class: Class,
    /// In [`NAT`](crate::boundary::NAT)s; comparable only within one lattice.
    pub cost: i16,
    pub record: Record,
}

impl Entry {
    #[inline]
    pub fn decode(raw: &RawEntry) -> Entry {
        let raw = u64::from_le_bytes(*raw);
        Entry {
            class: Class(raw as u16),
            cost: (raw >> 16) as i16,
            record: Record((raw >> 32) as u32),
        }
    }
}

/// The entries of one surface, commonest first: the index of the first, and five bits of count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entries(pub u32);

impl Entries {
    pub const COUNT_BITS: u32 = 5;

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0 as usize % (1 << Self::COUNT_BITS)
    }

    #[inline]
    fn first(self) -> usize {
        (self.0 >> Self::COUNT_BITS) as usize
    }

    #[inline]
    pub fn raw(self) -> &'static [RawEntry] {
        &ENTRIES[self.first()..self.first() + self.len()]
    }

    #[inline]
    pub fn prefetch(self) {
        crate::memory::prefetch(&ENTRIES[self.first()]);
    }

    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Entry> + Clone {
        self.raw().iter().map(Entry::decode)
    }

    /// What an unknown word written in these scripts may be.
    #[inline]
    pub fn unknown(scripts: &[Script]) -> Entries {
        Entries(u32::from_le_bytes(tantivy_linky_dict::UNKNOWN.as_chunks().0[shape(scripts)]))
    }
}

/// Lengths beyond this share one shape.
pub const SHAPE_LENGTHS: usize = 10;

/// Numbers a word by its first script, its last script and its length.
#[inline]
pub fn shape(scripts: &[Script]) -> usize {
    let ends = scripts[0] as usize * Script::ALL.len() + scripts[scripts.len() - 1] as usize;
    ends * SHAPE_LENGTHS + scripts.len().min(SHAPE_LENGTHS) - 1
}

/// Every folded surface, with its [`Entries`].
pub fn surfaces() -> &'static Fst<&'static [u8]> {
    static SURFACES: LazyLock<Fst<&[u8]>> = LazyLock::new(|| {
        Fst::new(tantivy_linky_dict::SURFACES).expect("the embedded lexicon is an fst")
    });
    &SURFACES
}

/// Follows some characters into the `fst`. None if no surface starts with them.
pub fn walk(prefix: &[char]) -> Option<(Node<'static>, u64)> {
    let fst = surfaces();
    let (mut node, mut value) = (fst.root(), 0);
    for c in prefix {
        for byte in c.encode_utf8(&mut [0; 4]).bytes() {
            let step = node.transition(node.find_input(byte)?);
            (node, value) = (fst.node(step.addr), value + step.out.value());
        }
    }
    Some((node, value))
}

/// Looks a folded surface up in the `fst`, past the caches.
fn search(surface: &[char]) -> Entries {
    let found = walk(surface).filter(|(node, _)| node.is_final());
    Entries(found.map_or(0, |(node, value)| (value + node.final_output().value()) as u32))
}
