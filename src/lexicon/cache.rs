//! Memoised look-ups: a fixed table of the commonest surfaces, then an LRU cache, then the `fst`.

use foldhash::fast::RandomState;
use lru::LruCache;

use super::{COMMON, Entries};
use crate::table;

const CAPACITY: usize = 1 << 14;
/// A slot of the fixed table holds this many bits of key, then the entries.
const KEY_BITS: u32 = 96;

/// One thread's view of the lexicon. It allocates when it first misses the fixed table.
#[derive(Debug, Default)]
pub struct Lookups {
    recent: Option<LruCache<u128, Entries, RandomState>>,
}

impl Lookups {
    #[inline]
    pub fn get(&mut self, surface: &[char]) -> Entries {
        let Some(key) = pack(surface) else {
            return super::get(surface);
        };
        get_common(key).unwrap_or_else(|| self.get_rare(key, surface))
    }

    fn get_rare(&mut self, key: u128, surface: &[char]) -> Entries {
        let recent = (self.recent)
            .get_or_insert_with(|| LruCache::unbounded_with_hasher(RandomState::default()));
        let entries = *recent.get_or_insert(key, || super::get(surface));
        if recent.len() > CAPACITY {
            recent.pop_lru();
        }
        entries
    }
}

#[inline]
fn get_common(key: u128) -> Option<Entries> {
    let slot = u128::from_le_bytes(*COMMON.slot(hash(key)));
    (slot % (1 << KEY_BITS) == key).then_some(Entries((slot >> KEY_BITS) as u32))
}

/// A surface of up to eight 16-bit characters as a number that no other surface has.
#[inline]
fn pack(surface: &[char]) -> Option<u128> {
    if surface.len() > 8 {
        return None;
    }
    let (mut key, mut wide) = (0, 0);
    for &c in surface {
        key = key << 16 | u128::from(c as u32 + 1);
        wide |= c as u32 + 1;
    }
    (wide <= 0xFFFF).then_some(key)
}

#[inline]
fn hash(key: u128) -> u64 {
    table::hash(key as u64, (key >> 64) as u64)
}

/// The hash and the slot that put a surface in the fixed table, if it is short enough.
#[cfg(feature = "train")]
pub fn common_slot(surface: &[char], entries: Entries) -> Option<(u64, table::Slot)> {
    let key = pack(surface).filter(|key| key >> KEY_BITS == 0)?;
    Some((hash(key), (key | u128::from(entries.0) << KEY_BITS).to_le_bytes()))
}

/// Whether a surface is in the fixed table.
#[cfg(feature = "train")]
pub fn is_common(surface: &[char]) -> bool {
    pack(surface).and_then(get_common).is_some()
}
