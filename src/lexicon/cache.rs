//! Memoised look-ups: a fixed table of the common surfaces, then an LRU cache, then the `fst`.
//!
//! A slot of the table is an entry, 40 bits of its surface's hash, and a 24-bit Bloom filter of
//! the rarer surfaces that hash to the slot. So one cache line answers nearly every look-up,
//! whether the span is a word or not. A surface with several entries holds their [`Entries`].

use std::num::NonZeroUsize;
use std::ops::Range;

use lru::LruCache;

use super::{COMMON, Entries, Entry, RawEntry};
use crate::table::{self, Slot};

const CAPACITY: NonZeroUsize = NonZeroUsize::new(1 << 12).unwrap();
const KEY_BITS: u32 = 40;

/// A span's hash is a polynomial in this, so that it comes from two prefixes' without a loop.
const BASE: u64 = 0xD6E8_FEB8_6659_FD93;
static POWERS: [u64; 256] = {
    let mut powers = [1u64; 256];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1].wrapping_mul(BASE);
        i += 1;
    }
    powers
};

/// A look-up whose slot is on its way from memory.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    hash: u64,
    slot: &'static Slot,
}

impl Probe {
    /// The surface's entries, or none if it is no word. None if only the `fst` can tell.
    #[inline]
    fn answer(self) -> Option<&'static [RawEntry]> {
        let halves: &[RawEntry] = self.slot.as_chunks().0;
        let (entry, key) = (halves[0], u64::from_le_bytes(halves[1]));
        match entry {
            _ if (key ^ self.hash) << (64 - KEY_BITS) != 0 => {
                (!key & filter(self.hash) != 0).then_some(&[])
            }
            [0xFF, 0xFF, _, _, entries @ ..] => Some(Entries(u32::from_le_bytes(entries)).raw()),
            _ => Some(&halves[..1]),
        }
    }
}

/// The entries of one folded surface, from the fixed table or else the `fst`.
pub fn entries(surface: &[char]) -> impl ExactSizeIterator<Item = Entry> + Clone + use<> {
    let hash = hash(surface);
    let raw = Probe { hash, slot: COMMON.slot(hash) }.answer();
    raw.unwrap_or_else(|| super::get(surface).raw()).iter().map(Entry::decode)
}

/// One thread's view of the lexicon.
#[derive(Debug, Default)]
pub struct Lookups {
    prefixes: Vec<u64>,
    recent: Option<LruCache<u128, Entries>>,
}

impl Lookups {
    /// Prepares to look up the spans of a sentence.
    pub fn start(&mut self, chars: &[char]) {
        let mut sum = 0;
        self.prefixes.clear();
        self.prefixes.push(sum);
        self.prefixes.extend(chars.iter().map(|&c| {
            sum = extend(sum, c);
            sum
        }));
    }

    #[inline]
    pub fn probe(&self, span: Range<usize>) -> Probe {
        let before =
            self.prefixes[span.start].wrapping_mul(POWERS[(span.end - span.start) % POWERS.len()]);
        let hash = table::hash(self.prefixes[span.end].wrapping_sub(before), 0);
        let slot = COMMON.slot(hash);
        table::prefetch(slot);
        Probe { hash, slot }
    }

    /// The entries of the surface that was probed.
    #[inline]
    pub fn get(&mut self, probe: Probe, surface: &[char]) -> &'static [RawEntry] {
        probe.answer().unwrap_or_else(|| self.get_rare(surface).raw())
    }

    fn get_rare(&mut self, surface: &[char]) -> Entries {
        if surface.len() > 6 {
            return super::get(surface);
        }
        let key = surface.iter().fold(0, |key, &c| key << 21 | u128::from(c as u32 + 1));
        let recent = self.recent.get_or_insert_with(|| LruCache::sparse(CAPACITY));
        *recent.get_or_insert(key, || super::get(surface))
    }
}

#[inline]
fn extend(sum: u64, c: char) -> u64 {
    sum.wrapping_mul(BASE).wrapping_add(c as u64 + 1)
}

fn hash(surface: &[char]) -> u64 {
    table::hash(surface.iter().fold(0, |sum, &c| extend(sum, c)), 0)
}

/// A hash's two bits of a slot's filter.
#[inline]
fn filter(hash: u64) -> u64 {
    let bit = |byte: u8| 1 << (KEY_BITS + u32::from(byte) * (64 - KEY_BITS) / 256);
    bit((hash >> 40) as u8) | bit((hash >> 48) as u8)
}

#[cfg(feature = "train")]
pub mod build {
    use super::*;

    /// What a slot holds for a surface with several entries: a class that no word has, and them.
    pub fn several(entries: Entries) -> RawEntry {
        (u64::from(entries.0) << 32 | 0xFFFF).to_le_bytes()
    }

    /// The bytes of the fixed table.
    pub fn table<'a>(
        common: &[(&[char], RawEntry)],
        rare: impl Iterator<Item = &'a [char]>,
    ) -> anyhow::Result<Vec<u8>> {
        let slot = |&(surface, entry): &(&[char], RawEntry)| {
            let key = u128::from(hash(surface) % (1 << KEY_BITS));
            (hash(surface), (key << 64 | u128::from(u64::from_le_bytes(entry))).to_le_bytes())
        };
        let mut bytes = table::build(&Vec::from_iter(common.iter().map(slot)))?;
        let layout = table::Table::new(bytes.clone().leak());
        for hash in rare.map(hash) {
            let key = &mut bytes.as_chunks_mut().0[layout.index(hash) * 2 + 1];
            *key = (u64::from_le_bytes(*key) | filter(hash)).to_le_bytes();
        }
        Ok(bytes)
    }

    /// Whether a surface is in the fixed table.
    pub fn is_common(surface: &[char]) -> bool {
        COMMON.slot(hash(surface))[8..13] == hash(surface).to_le_bytes()[..5]
    }
}
