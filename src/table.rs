//! What the hash tables share.

/// Multiplying by this spreads a key over the high bits.
pub const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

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

/// The first `len` items of a buffer that only grows, for the caller to overwrite.
#[inline]
pub fn reuse<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}
