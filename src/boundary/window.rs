//! The running sums of the six gaps that the current character can still change.
//!
//! A row fills one 128-bit register, which every x86-64 processor has, so there is nothing to
//! detect at run time. Other targets take the portable twin, which compilers vectorise.

use crate::table::Slot;

pub trait Accumulator: Default {
    /// Adds a row whose key bytes are zero.
    fn add(&mut self, row: &Slot);
    /// Adds a row's weights if the row holds `key`.
    fn add_if_key(&mut self, row: &Slot, key: u32);
    /// Takes the oldest gap's sum, and moves on by one gap.
    fn shift(&mut self) -> i16;
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[derive(Default)]
pub struct Portable([i16; 6]);

#[cfg(any(test, not(target_arch = "x86_64")))]
impl Accumulator for Portable {
    fn add(&mut self, row: &Slot) {
        for (sum, weight) in self.0.iter_mut().zip(row.as_chunks().0) {
            *sum = sum.saturating_add(i16::from_le_bytes(*weight));
        }
    }

    fn add_if_key(&mut self, row: &Slot, key: u32) {
        self.add(if row[12..] == key.to_le_bytes() { row } else { &[0; 16] });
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
    fn add(&mut self, row: &Slot) {
        self.0 = safe_arch::add_saturating_i16_m128i(self.0, safe_arch::load_unaligned_m128i(row));
    }

    #[inline]
    fn add_if_key(&mut self, row: &Slot, key: u32) {
        use safe_arch::*;
        let row = load_unaligned_m128i(row);
        let equal = cmp_eq_mask_i32_m128i(row, set_splat_i32_m128i(key as i32));
        let weights = byte_shr_imm_u128_m128i::<4>(shuffle_ai_f32_all_m128i::<0xFF>(equal));
        self.0 = add_saturating_i16_m128i(self.0, bitand_m128i(row, weights));
    }

    #[inline]
    fn shift(&mut self) -> i16 {
        let oldest = safe_arch::get_i32_from_m128i_s(self.0) as i16;
        self.0 = safe_arch::byte_shr_imm_u128_m128i::<2>(self.0);
        oldest
    }
}
