//! A tie-break in the bits that a node of the winner tree has to spare.

use super::Abbreviation;

/// If the values of two entries differ, the lower one has the lower tie-break.
#[derive(Clone, Copy)]
pub struct ShortTie {
    pub value: u64,
    /// If this holds for two entries, their values differ.
    pub is_whole: bool,
}

impl ShortTie {
    pub const BITS: u32 = 51;
    /// Equal prefixes come before exact keys, in any order.
    pub const OF_A_PREFIX: Self = Self { value: 0, is_whole: true };

    /// For a tie-break that is one number, which is nearly always small.
    #[inline]
    pub fn of(number: i64) -> Self {
        const MIDDLE: i64 = 1 << (ShortTie::BITS - 1);
        let clamped = number.clamp(1 - MIDDLE, MIDDLE - 1);
        Self { value: (clamped + MIDDLE).cast_unsigned(), is_whole: clamped == number }
    }

    /// For a tie-break that starts with the bits of a number. They are rounded as a float is, which keeps small
    /// integers apart as well as floats.
    #[inline]
    pub fn rounded(bits: u64) -> Self {
        let rounded = Abbreviation::encode_float(Abbreviation::decode_int(bits) as f64);
        Self { value: rounded >> (u64::BITS - Self::BITS), is_whole: false }
    }
}
