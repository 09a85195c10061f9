//! A perfect hash table of 16-byte slots, used in place.
//!
//! Layout: the slots, one 16-bit pilot for every four slots. A hash picks a pilot, and the two
//! pick the slot. The caller compares the key that it keeps in the slot.

pub type Slot = [u8; 16];

const SLOTS_PER_PILOT: usize = 4;
const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone, Copy)]
pub struct Table {
    slots: &'static [Slot],
    pilots: &'static [[u8; 2]],
}

impl Table {
    pub const fn new(bytes: &'static [u8]) -> Table {
        let pilots = bytes.len() / (SLOTS_PER_PILOT * 16 + 2);
        let (slots, pilots) = bytes.split_at(pilots * SLOTS_PER_PILOT * 16);
        Table { slots: slots.as_chunks().0, pilots: pilots.as_chunks().0 }
    }

    /// The only slot that can hold the key with this hash.
    #[inline]
    pub fn slot(&self, hash: u64) -> &'static Slot {
        &self.slots[self.index(hash)]
    }

    #[inline]
    pub fn index(&self, hash: u64) -> usize {
        let pilot = u16::from_le_bytes(self.pilots[scale(hash, self.pilots.len())]);
        place(hash, pilot, self.slots.len())
    }
}

/// Starts to fetch a value. The tables outgrow the processor's caches, so a sentence's look-ups
/// are all started before the first is used.
#[inline]
pub fn prefetch<T>(_value: &T) {
    #[cfg(target_arch = "x86_64")]
    safe_arch::prefetch_t0(_value);
}

/// Mixes up to 128 bits of key.
#[inline]
pub fn hash(low: u64, high: u64) -> u64 {
    let product = u128::from(low ^ 0x243F_6A88_85A3_08D3) * u128::from(high ^ ODD);
    product as u64 ^ (product >> 64) as u64
}

#[inline]
fn scale(hash: u64, len: usize) -> usize {
    ((u128::from(hash) * len as u128) >> 64) as usize
}

#[inline]
fn place(hash: u64, pilot: u16, slots: usize) -> usize {
    scale((hash ^ u64::from(pilot)).wrapping_mul(ODD), slots)
}

/// Lays out slots whose hashes are distinct.
#[cfg(feature = "train")]
pub fn build(items: &[(u64, Slot)]) -> anyhow::Result<Vec<u8>> {
    use anyhow::Context;

    let mut pilots = vec![0; (items.len() + items.len() / 16) / SLOTS_PER_PILOT + 1];
    let mut slots = vec![None; pilots.len() * SLOTS_PER_PILOT];
    let mut buckets = vec![Vec::new(); pilots.len()];
    for item in items {
        buckets[scale(item.0, pilots.len())].push(item);
    }
    buckets.sort_by_key(|bucket| std::cmp::Reverse(bucket.len()));
    for bucket in buckets.iter().filter(|bucket| !bucket.is_empty()) {
        let len = slots.len();
        let places = |pilot| bucket.iter().map(move |item| place(item.0, pilot, len));
        let fits = |&pilot: &u16| {
            let mut taken = places(pilot).enumerate();
            taken.all(|(i, at)| slots[at].is_none() && places(pilot).take(i).all(|p| p != at))
        };
        let pilot = (0..=u16::MAX).find(fits).context("two keys share a hash")?;
        for (at, item) in places(pilot).zip(bucket) {
            slots[at] = Some(item.1);
        }
        let index = scale(bucket[0].0, pilots.len());
        pilots[index] = pilot;
    }
    let slots = slots.into_iter().flat_map(Option::unwrap_or_default);
    Ok(slots.chain(pilots.into_iter().flat_map(u16::to_le_bytes)).collect())
}
