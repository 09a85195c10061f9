//! Memoised look-ups: a fixed table of the common surfaces, then an LRU cache, then the `fst`.
//!
//! A bucket of the table holds the three commonest surfaces that hash to it, and a Bloom filter of
//! the others. So one cache line answers nearly every look-up, whether the span is a word or not.

use std::hint::select_unpredictable;
use std::num::NonZeroUsize;
use std::ops::Range;

use lru::LruCache;

use super::Entries;
use crate::memory::{ODD, prefetch};

const CAPACITY: NonZeroUsize = NonZeroUsize::new(1 << 12).unwrap();
pub const BUCKETS: usize = 1 << 16;

/// Three times a surface's key and its [`Entries`] in 32 bits each, then the filter.
type Bucket = [[u8; 8]; 4];

static COMMON: &[Bucket; BUCKETS] = {
    let buckets = tantivy_linky_dict::COMMON.as_chunks().0.as_chunks().0;
    buckets.first_chunk().expect("the table has its fixed size")
};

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

/// The hash of a surface: 16 bits that pick the bucket, then the key.
#[derive(Clone, Copy, Debug)]
pub struct Hash(u64);

impl Hash {
    pub fn of(surface: &[char]) -> Hash {
        surface.iter().fold(Hash(0), |hash, &c| hash.then(c))
    }

    #[inline]
    fn then(self, c: char) -> Hash {
        Hash(self.0.wrapping_add(c as u64 + 1).wrapping_mul(BASE))
    }

    #[inline]
    pub fn bucket(self) -> usize {
        (self.0 >> 48) as usize
    }

    #[inline]
    pub fn key(self) -> u32 {
        (self.0 >> 16) as u32
    }

    /// Its bits of a bucket's filter.
    #[inline]
    pub fn filter(self) -> u64 {
        let mixed = u64::from(self.key()).wrapping_mul(ODD);
        [40, 46, 52, 58].iter().fold(0, |bits, shift| bits | 1 << (mixed >> shift & 63))
    }

    /// The surface's entries, which are empty if it is no word. None if only the `fst` can tell.
    #[inline]
    fn answer(self) -> Option<Entries> {
        let [slots @ .., filter] = COMMON[self.bucket()].map(u64::from_le_bytes);
        let pick =
            |found, &slot: &u64| select_unpredictable(slot as u32 == self.key(), slot, found);
        let entries = Entries((slots.iter().fold(0, pick) >> 32) as u32);
        (!entries.is_empty() || !filter & self.filter() != 0).then_some(entries)
    }
}

/// The entries of one folded surface.
pub fn get(surface: &[char]) -> Entries {
    Hash::of(surface).answer().unwrap_or_else(|| super::search(surface))
}

/// One thread's view of the lexicon.
#[derive(Debug, Default)]
pub struct Lookups {
    prefixes: Vec<Hash>,
    recent: Option<LruCache<u128, Entries>>,
}

impl Lookups {
    /// Prepares to look up the spans of a sentence.
    pub fn start(&mut self, chars: &[char]) {
        let mut hash = Hash(0);
        self.prefixes.clear();
        self.prefixes.push(hash);
        self.prefixes.extend(chars.iter().map(move |&c| {
            hash = hash.then(c);
            hash
        }));
    }

    /// Hashes a span, and starts to fetch its bucket.
    #[inline]
    pub fn probe(&self, span: Range<usize>) -> Hash {
        let power = POWERS[(span.end - span.start) % POWERS.len()];
        let before = self.prefixes[span.start].0.wrapping_mul(power);
        let hash = Hash(self.prefixes[span.end].0.wrapping_sub(before));
        prefetch(&COMMON[hash.bucket()]);
        hash
    }

    /// The entries of the surface that was probed.
    #[inline]
    pub fn get(&mut self, hash: Hash, chars: &[char], span: Range<usize>) -> Entries {
        hash.answer().unwrap_or_else(|| self.get_rare(&chars[span]))
    }

    #[cold]
    fn get_rare(&mut self, surface: &[char]) -> Entries {
        if surface.len() > 6 {
            return super::search(surface);
        }
        let key = surface.iter().fold(0, |key, &c| key << 21 | u128::from(c as u32 + 1));
        let recent = self.recent.get_or_insert_with(|| LruCache::sparse(CAPACITY));
        *recent.get_or_insert(key, || super::search(surface))
    }
}

#[cfg(test)]
mod tests {
    use fst::Streamer;

    use super::*;

    #[test]
    fn the_table_and_the_cache_agree_with_the_fst() {
        let (mut surfaces, mut lookups) = (super::super::surfaces().stream(), Lookups::default());
        let mut rng = fastrand::Rng::with_seed(4);
        while let Some((surface, _)) = surfaces.next() {
            if rng.usize(..200) > 0 {
                continue;
            }
            let chars = Vec::from_iter(str::from_utf8(surface).unwrap().chars());
            lookups.start(&chars);
            for span in (0..chars.len()).map(|start| start..chars.len()) {
                let expected = super::super::search(&chars[span.clone()]).raw();
                assert_eq!(get(&chars[span.clone()]).raw(), expected);
                assert_eq!(lookups.get(lookups.probe(span.clone()), &chars, span).raw(), expected);
            }
        }
    }
}
