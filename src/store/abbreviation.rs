//! The abbreviated key: sixty-four bits that stand in for a priority.

const SIGN: u64 = 1 << 63;

/// A summary of a priority that settles most comparisons without looking at the priority.
///
/// Whenever the bits of two abbreviations differ, the lower bits must belong to the priority
/// that is strictly ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abbreviation {
    /// Every comparison with this priority is made in full.
    Missing,
    /// The bits are only a prefix of the priority, so equal bits say nothing.
    Rough(u64),
    /// Two exact abbreviations with equal bits stand for equal priorities.
    Exact(u64),
}

impl Abbreviation {
    /// The bits, unless they are missing.
    pub fn bits(self) -> Option<u64> {
        match self {
            Self::Missing => None,
            Self::Rough(bits) | Self::Exact(bits) => Some(bits),
        }
    }

    /// The abbreviation of anything that is ordered first by this priority, such as a tuple.
    pub fn roughened(self) -> Self {
        self.bits().map_or(Self::Missing, Self::Rough)
    }

    /// The abbreviation under the opposite order.
    pub fn reversed(self) -> Self {
        match self {
            Self::Missing => Self::Missing,
            Self::Rough(bits) => Self::Rough(!bits),
            Self::Exact(bits) => Self::Exact(!bits),
        }
    }

    /// The first eight bytes of a string, which are exact if padding them loses nothing.
    pub fn of_bytes(bytes: &[u8]) -> Self {
        let mut prefix = [0; 8];
        let length = bytes.len().min(8);
        prefix[..length].copy_from_slice(&bytes[..length]);
        let bits = u64::from_be_bytes(prefix);
        if bytes.len() <= 8 && bytes.last() != Some(&0) { Self::Exact(bits) } else { Self::Rough(bits) }
    }

    /// Bits that order as floats do. The two zeros get the same bits; NaN has no order to keep.
    pub fn encode_float(value: f64) -> u64 {
        let bits = (value + 0.0).to_bits();
        if bits & SIGN == 0 { bits | SIGN } else { !bits }
    }

    /// The inverse of [`Self::encode_float`].
    pub fn decode_float(bits: u64) -> f64 {
        f64::from_bits(if bits & SIGN == 0 { !bits } else { bits ^ SIGN })
    }

    /// Bits that order as signed integers do.
    pub fn encode_int(value: i64) -> u64 {
        value.cast_unsigned() ^ SIGN
    }

    /// The inverse of [`Self::encode_int`].
    pub fn decode_int(bits: u64) -> i64 {
        (bits ^ SIGN).cast_signed()
    }
}
