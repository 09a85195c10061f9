//! Small devices that keep the hot loops from waiting for memory.

use std::ops::Range;

/// Multiplying by this spreads a key over the high bits.
pub const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

/// Starts to fetch a value. The tables outgrow the processor's caches, so a sentence's look-ups
/// are all started before the first is used.
#[inline]
pub fn prefetch<T>(_value: &T) {
    #[cfg(target_arch = "x86_64")]
    safe_arch::prefetch_t0(_value);
}

/// The first `len` items of a buffer that only grows, for the caller to overwrite.
#[inline]
pub fn reuse<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    &mut buffer[..len]
}

/// The places of the few items that pass a test, found without a branch that could be mispredicted.
#[inline]
pub fn places<T>(
    items: impl ExactSizeIterator<Item = T>,
    mut test: impl FnMut(T) -> bool,
    buffer: &mut Vec<u16>,
) -> &[u16] {
    let [found] = places_by(items, |item| [test(item)], buffer);
    found
}

/// The same for several tests in one pass.
#[inline]
pub fn places_by<T, const N: usize>(
    items: impl ExactSizeIterator<Item = T>,
    mut tests: impl FnMut(T) -> [bool; N],
    buffer: &mut Vec<u16>,
) -> [&[u16]; N] {
    let len = items.len();
    let (found, mut ends) = (reuse(buffer, N * len), std::array::from_fn::<_, N, _>(|n| n * len));
    for (i, item) in items.enumerate() {
        for (end, passes) in ends.iter_mut().zip(tests(item)) {
            found[*end] = i as u16;
            *end += usize::from(passes);
        }
    }
    std::array::from_fn(|n| &found[n * len..ends[n]])
}

/// Four Japanese characters, which most words fit in.
pub const QUICK_BYTES: usize = 12;

/// Appends `source[part]`. Copying a fixed number of bytes and dropping the excess is quicker than
/// copying as many as there are.
#[inline(always)]
pub fn push_part(out: &mut String, source: &str, part: Range<usize>) {
    match source.get(part.start..part.start + QUICK_BYTES) {
        Some(quick) if part.end - part.start <= QUICK_BYTES => {
            let len = out.len() + (part.end - part.start);
            out.push_str(quick);
            out.truncate(len);
        }
        _ => out.push_str(&source[part]),
    }
}
