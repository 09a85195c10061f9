//! The running sums of the six gaps that the current character can still change.
//!
//! A row fills one 128-bit register, which every x86-64 processor has, so there is nothing to
//! detect at run time. Other targets take the portable twin, which compilers vectorise.

use super::{DenseWeights, NGRAM_UNIT};

pub trait Accumulator: Default {
    fn add_row(&mut self, row: &DenseWeights);
    /// Adds the six weights in the low bytes of `weights`.
    fn add_ngram(&mut self, weights: u64);
    /// Takes the oldest gap's sum, and moves on by one gap.
    fn shift(&mut self) -> i16;
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[derive(Default)]
pub struct Portable([i16; 6]);

#[cfg(any(test, not(target_arch = "x86_64")))]
impl Accumulator for Portable {
    fn add_row(&mut self, row: &DenseWeights) {
        for (sum, weight) in self.0.iter_mut().zip(row.as_chunks().0) {
            *sum = sum.saturating_add(i16::from_le_bytes(*weight));
        }
    }

    fn add_ngram(&mut self, weights: u64) {
        for (sum, weight) in self.0.iter_mut().zip(weights.to_le_bytes()) {
            *sum = sum.saturating_add(i16::from(weight as i8) * NGRAM_UNIT);
        }
    }

    fn shift(&mut self) -> i16 {
        let [oldest, a, b, c, d, e] = self.0;
        self.0 = [a, b, c, d, e, 0];
        oldest
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub type Native = Portable;

#[cfg(target_arch = "x86_64")]
#[derive(Default)]
pub struct Native(safe_arch::m128i);

#[cfg(target_arch = "x86_64")]
impl Accumulator for Native {
    #[inline]
    fn add_row(&mut self, row: &DenseWeights) {
        self.0 = safe_arch::add_saturating_i16_m128i(self.0, safe_arch::load_unaligned_m128i(row));
    }

    #[inline]
    fn add_ngram(&mut self, weights: u64) {
        use safe_arch::*;
        let high_bytes = unpack_low_i8_m128i(zeroed_m128i(), set_i64_m128i_s(weights as i64));
        let weights = shr_imm_i16_m128i::<{ 8 - NGRAM_UNIT.ilog2() as i32 }>(high_bytes);
        self.0 = add_saturating_i16_m128i(self.0, weights);
    }

    #[inline]
    fn shift(&mut self) -> i16 {
        let oldest = safe_arch::get_i32_from_m128i_s(self.0) as i16;
        self.0 = safe_arch::byte_shr_imm_u128_m128i::<2>(self.0);
        oldest
    }
}
