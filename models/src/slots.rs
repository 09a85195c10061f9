//! A hash table of small numbers, with linear probing. build.rs lays it out, and it is read in place.

/// Multiplying by this spreads a key over the high bits.
const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

/// The key of a word.
#[inline]
pub fn digest(word: &str) -> u64 {
    word.bytes().fold(1, |key, byte| key.wrapping_mul(ODD) ^ u64::from(byte))
}

/// Each slot has a value in its low `VALUE_BITS`, and more of its key's hash above. 0 is empty.
#[derive(Clone, Copy, Debug)]
pub struct Slots<'a, const VALUE_BITS: u32>(pub &'a [[u8; 4]]);

impl<const VALUE_BITS: u32> Slots<'_, VALUE_BITS> {
    const VALUE: u32 = (1 << VALUE_BITS) - 1;

    /// Where the search for a key starts, and what its slot has above the value.
    #[inline]
    pub fn home(self, key: u64) -> (usize, u32) {
        let hash = key.wrapping_mul(ODD);
        ((((hash >> 32) * self.0.len() as u64) >> 32) as usize, hash as u32 & !Self::VALUE)
    }

    /// The key's value, and by chance those of other keys.
    #[inline]
    pub fn values(self, key: u64) -> impl Iterator<Item = u32> {
        let (home, check) = self.home(key);
        let slots = self.0[home..].iter().chain(self.0).map(|&slot| u32::from_le_bytes(slot));
        let taken = slots.take_while(|&slot| slot != 0);
        taken.filter(move |slot| slot & !Self::VALUE == check).map(|slot| slot & Self::VALUE)
    }
}
