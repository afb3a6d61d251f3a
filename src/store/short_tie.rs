//! A tie-break in the bits that a node of the winner tree has to spare.

use super::Abbreviation;
use super::hints::rare;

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
        let value = number.wrapping_add(MIDDLE).cast_unsigned();
        if value >> Self::BITS == 0 {
            return Self { value, is_whole: true };
        }
        rare();
        Self { value: if number < 0 { 0 } else { (1 << Self::BITS) - 1 }, is_whole: false }
    }

    /// For a tie-break of two numbers, of which the first may have been rounded to a float.
    ///
    /// The value is the top 18 bits of `first`, a flag, and 32 more bits. If those 18 bits hold `first` exactly,
    /// as they do for 3 or 0.5, the last 32 are `second`. Otherwise the flag is set, and they continue `first`.
    pub fn of_pair(first: f64, second: i64) -> Self {
        const REST: u32 = u64::BITS - (ShortTie::BITS - 33);
        // The encoding inverts a negative number's bits. Adding 1 turns its trailing ones back into zeros.
        let bits = Abbreviation::encode_float(first) + u64::from(first < 0.0);
        let (high, rest) = (bits >> REST << 33, bits % (1 << REST));
        if rest == 0 && first.abs() < (1u64 << f64::MANTISSA_DIGITS) as f64 {
            let low = second.clamp(0, u32::MAX.into());
            Self { value: high | low.cast_unsigned(), is_whole: low == second }
        } else {
            Self { value: high | 1 << 32 | rest >> (REST - 32), is_whole: false }
        }
    }
}
