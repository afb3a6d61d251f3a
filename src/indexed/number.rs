//! Numbers, and their exact translation to the bits that an index heap orders by.

use std::cmp::Ordering;

use super::fault::Fault;
use crate::store::Abbreviation;

/// The first float that no `i64` reaches.
const INT_LIMIT: f64 = (1u64 << 63) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Float(f64),
}

impl Number {
    #[inline]
    pub fn of_unsigned(value: u64) -> Result<Self, Fault> {
        match i64::try_from(value) {
            Ok(value) => Ok(Self::Int(value)),
            Err(_) if value as f64 as u128 == u128::from(value) => Ok(Self::Float(value as f64)),
            Err(_) => Err(Fault::Inexact),
        }
    }

    /// Compares without rounding either side. NaN has no order.
    #[inline]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(&b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(&b),
            (Self::Int(a), Self::Float(b)) => compare_mixed(a, b),
            (Self::Float(a), Self::Int(b)) => compare_mixed(b, a).map(Ordering::reverse),
        }
    }
}

#[inline]
fn compare_mixed(int: i64, float: f64) -> Option<Ordering> {
    let tie_break = || if float == INT_LIMIT { Ordering::Less } else { int.cmp(&(float as i64)) };
    Some((int as f64).partial_cmp(&float)?.then_with(tie_break))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dtype {
    Float64,
    Int64,
}

impl Dtype {
    pub fn new(is_integer: bool) -> Self {
        if is_integer { Self::Int64 } else { Self::Float64 }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Float64 => "float64",
            Self::Int64 => "int64",
        }
    }
}

/// Lower bits are nearer the front, whatever the dtype and the direction.
#[derive(Clone, Copy)]
pub struct Codec {
    pub dtype: Dtype,
    pub reverse: bool,
}

impl Codec {
    #[inline]
    pub fn encode(self, number: Number) -> Result<u64, Fault> {
        let (bits, is_exact) = match (number, self.dtype) {
            (Number::Float(float), _) if float.is_nan() => return Err(Fault::NotANumber),
            (Number::Float(float), Dtype::Float64) => (Abbreviation::encode_float(float), true),
            (Number::Int(int), Dtype::Int64) => (Abbreviation::encode_int(int), true),
            (Number::Int(int), Dtype::Float64) => (
                Abbreviation::encode_float(int as f64),
                compare_mixed(int, int as f64) == Some(Ordering::Equal),
            ),
            (Number::Float(float), Dtype::Int64) => (
                Abbreviation::encode_int(float as i64),
                compare_mixed(float as i64, float) == Some(Ordering::Equal),
            ),
        };
        if is_exact { Ok(bits ^ self.flip()) } else { Err(Fault::Inexact) }
    }

    #[inline]
    pub fn decode(self, bits: u64) -> Number {
        match self.dtype {
            Dtype::Float64 => Number::Float(Abbreviation::decode_float(bits ^ self.flip())),
            Dtype::Int64 => Number::Int(Abbreviation::decode_int(bits ^ self.flip())),
        }
    }

    /// The priority as the 64 bits of a machine float or integer.
    #[inline]
    pub fn to_raw(self, bits: u64) -> u64 {
        match self.decode(bits) {
            Number::Float(float) => float.to_bits(),
            Number::Int(int) => int.cast_unsigned(),
        }
    }

    /// The inverse of [`Self::to_raw`].
    #[inline]
    pub fn encode_raw(self, raw: u64) -> Result<u64, Fault> {
        let bits = match self.dtype {
            // A positive float is by far the most common, and needs no trip to the float registers.
            Dtype::Float64 if raw <= f64::INFINITY.to_bits() => raw | 1 << 63,
            Dtype::Float64 => return self.encode(Number::Float(f64::from_bits(raw))),
            Dtype::Int64 => Abbreviation::encode_int(raw.cast_signed()),
        };
        Ok(bits ^ self.flip())
    }

    #[inline]
    fn flip(self) -> u64 {
        if self.reverse { u64::MAX } else { 0 }
    }
}

#[test]
fn encodes_exactly_or_refuses() {
    use Number::{Float, Int};
    let through = |dtype, number| {
        let codec = Codec { dtype, reverse: true };
        codec.encode(number).map(|bits| codec.decode(bits))
    };
    assert_eq!(through(Dtype::Float64, Int(1 << 53)), Ok(Float(9_007_199_254_740_992.0)));
    assert_eq!(through(Dtype::Float64, Int(i64::MIN)), Ok(Float(-INT_LIMIT)));
    assert_eq!(through(Dtype::Int64, Float(-INT_LIMIT)), Ok(Int(i64::MIN)));
    for int in [(1 << 53) + 1, i64::MAX] {
        assert_eq!(through(Dtype::Float64, Int(int)), Err(Fault::Inexact));
    }
    for float in [1.5, INT_LIMIT, f64::INFINITY, f64::NEG_INFINITY] {
        assert_eq!(through(Dtype::Int64, Float(float)), Err(Fault::Inexact));
    }
    assert_eq!(through(Dtype::Int64, Float(f64::NAN)), Err(Fault::NotANumber));
    assert_eq!(Number::of_unsigned(1 << 63), Ok(Float(INT_LIMIT)));
    assert_eq!(Number::of_unsigned(u64::MAX), Err(Fault::Inexact));
}
