//! Machine numbers as the bits that an index heap orders by.
//!
//! A number's *word* is the 64 bits of its machine float or integer.

use super::fault::Fault;
use crate::store::Abbreviation;
use crate::store::hints::rare;

/// The type of a number. The discriminants are the codes of the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dtype {
    Float64 = 1,
    Int64,
    Uint64,
}

/// Converts between numbers and bits. Lower bits are nearer the front, whatever the dtype and the direction.
#[derive(Clone, Copy)]
pub struct Codec {
    pub dtype: Dtype,
    pub reverse: bool,
}

impl Codec {
    #[inline(always)]
    pub fn encode_word(self, word: u64) -> Result<u64, Fault> {
        let bits = match self.dtype {
            // A positive float is by far the most common, and needs only integer instructions.
            Dtype::Float64 if word <= f64::INFINITY.to_bits() => word | 1 << 63,
            Dtype::Float64 => {
                rare();
                if f64::from_bits(word).is_nan() {
                    return Err(Fault::NotANumber);
                }
                Abbreviation::encode_float(f64::from_bits(word))
            }
            Dtype::Int64 => Abbreviation::encode_int(word.cast_signed()),
            Dtype::Uint64 => word,
        };
        Ok(bits ^ self.flip())
    }

    #[inline(always)]
    pub fn to_word(self, bits: u64) -> u64 {
        let ascending = bits ^ self.flip();
        match self.dtype {
            Dtype::Float64 => Abbreviation::decode_float(ascending).to_bits(),
            Dtype::Int64 => Abbreviation::decode_int(ascending).cast_unsigned(),
            Dtype::Uint64 => ascending,
        }
    }

    #[inline]
    fn flip(self) -> u64 {
        if self.reverse { u64::MAX } else { 0 }
    }
}
