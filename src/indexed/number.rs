//! Numbers of any dtype, compared and converted with no rounding.

use std::cmp::Ordering;

use super::codec::{Codec, Dtype};
use super::fault::Fault;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Unsigned(u64),
    Float(f64),
}

impl Number {
    pub fn of_word(dtype: Dtype, word: u64) -> Self {
        match dtype {
            Dtype::Float64 => Self::Float(f64::from_bits(word)),
            Dtype::Int64 => Self::Int(word.cast_signed()),
            Dtype::Uint64 => Self::Unsigned(word),
        }
    }

    /// The word of the same value in this dtype. NaN stays NaN in a float.
    #[inline(always)]
    pub fn to_word(self, dtype: Dtype) -> Result<u64, Fault> {
        match (self, dtype) {
            (Self::Float(float), Dtype::Float64) => Ok(float.to_bits()),
            (Self::Int(int), Dtype::Int64) => Ok(int.cast_unsigned()),
            (Self::Int(int), Dtype::Float64) if int.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                Ok((int as f64).to_bits())
            }
            _ => self.convert(dtype),
        }
    }

    /// Compares without rounding either side. NaN has no order.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(&b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(&b),
            _ => self.compare_mixed(other),
        }
    }

    fn convert(self, dtype: Dtype) -> Result<u64, Fault> {
        let word =
            if dtype == Dtype::Float64 { self.nearest_float().to_bits() } else { self.whole_part() as u64 };
        match Self::of_word(dtype, word).compare(self) {
            Some(Ordering::Equal) => Ok(word),
            Some(_) => Err(Fault::Inexact),
            None => Err(Fault::NotANumber),
        }
    }

    /// Compares numbers of different types. Rounding to a float keeps their order. If it makes them equal,
    /// both are whole.
    fn compare_mixed(self, other: Self) -> Option<Ordering> {
        let rounded = self.nearest_float().partial_cmp(&other.nearest_float())?;
        Some(rounded.then_with(|| self.whole_part().cmp(&other.whole_part())))
    }

    pub fn nearest_float(self) -> f64 {
        match self {
            Self::Int(int) => int as f64,
            Self::Unsigned(int) => int as f64,
            Self::Float(float) => float,
        }
    }

    fn whole_part(self) -> i128 {
        match self {
            Self::Int(int) => int.into(),
            Self::Unsigned(int) => int.into(),
            Self::Float(float) => float as i128,
        }
    }
}

impl Codec {
    #[inline(always)]
    pub fn encode(self, number: Number) -> Result<u64, Fault> {
        self.encode_word(number.to_word(self.dtype)?)
    }

    #[inline(always)]
    pub fn decode(self, bits: u64) -> Number {
        Number::of_word(self.dtype, self.to_word(bits))
    }
}

impl Dtype {
    pub const ALL: [Self; 3] = [Self::Float64, Self::Int64, Self::Uint64];

    pub fn name(self) -> &'static str {
        match self {
            Self::Float64 => "float64",
            Self::Int64 => "int64",
            Self::Uint64 => "uint64",
        }
    }
}

#[test]
fn encodes_exactly_or_refuses() {
    use Dtype::{Float64, Int64, Uint64};
    use Number::{Float, Int, Unsigned};
    const INT_LIMIT: f64 = (1u64 << 63) as f64;
    let through = |dtype, number| {
        let codec = Codec { dtype, reverse: true };
        codec.encode(number).map(|bits| codec.decode(bits))
    };
    assert_eq!(through(Float64, Int(1 << 53)), Ok(Float(9_007_199_254_740_992.0)));
    assert_eq!(through(Float64, Int(i64::MIN)), Ok(Float(-INT_LIMIT)));
    assert_eq!(through(Float64, Unsigned(1 << 63)), Ok(Float(INT_LIMIT)));
    assert_eq!(through(Int64, Float(-INT_LIMIT)), Ok(Int(i64::MIN)));
    assert_eq!(through(Uint64, Float(INT_LIMIT)), Ok(Unsigned(1 << 63)));
    let inexact = [
        (Float64, vec![Int((1 << 53) + 1), Int(i64::MAX), Unsigned(u64::MAX)]),
        (
            Int64,
            vec![
                Float(1.5),
                Float(INT_LIMIT),
                Float(f64::INFINITY),
                Float(f64::NEG_INFINITY),
                Unsigned(1 << 63),
            ],
        ),
        (Uint64, vec![Int(-1), Float(-1.0), Float(0.5), Float(2.0 * INT_LIMIT), Float(f64::INFINITY)]),
    ];
    for (dtype, numbers) in inexact {
        assert!(numbers.into_iter().all(|number| through(dtype, number) == Err(Fault::Inexact)));
        assert_eq!(through(dtype, Float(f64::NAN)), Err(Fault::NotANumber));
    }
}
