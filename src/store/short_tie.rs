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
    /// Numbers that many entries share are mostly short, such as 3 or 0.5, and leave 32 bits for the other
    /// number. A longer one uses those bits itself, and has the bit above them set.
    pub fn of_pair(first: f64, second: i64) -> Self {
        const REST: u32 = u64::BITS - (ShortTie::BITS - 33);
        // Adding 1 to a negative number's bits makes its trailing zeros stay zeros.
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
