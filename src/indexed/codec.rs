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

    /// A monotonic function from bits to floats. It keeps small integers small, so that their floats have few
    /// significant bits.
    pub fn float_of_same_order(self) -> fn(u64) -> f64 {
        match self.dtype {
            Dtype::Float64 => Abbreviation::decode_float,
            Dtype::Int64 => |bits| Abbreviation::decode_int(bits) as f64,
            Dtype::Uint64 if self.reverse => |bits| -(!bits as f64),
            Dtype::Uint64 => |bits| bits as f64,
        }
    }

    fn flip(self) -> u64 {
        if self.reverse { u64::MAX } else { 0 }
    }
}

#[test]
fn short_ties_of_pairs_never_contradict_the_whole_ones() {
    use crate::store::ShortTie;

    let floats = [0.0, 5e-324, 0.1, 0.5, 3.0, 129.0, 1e300, f64::INFINITY].map(|x| [x, -x].map(f64::to_bits));
    let ints = [0, 1, 3, 129, 1 << 53, (1 << 53) + 1, (1 << 60) - 1, 1 << 60, u64::MAX >> 1].map(|n| [n, !n]);
    let numbers = [(Dtype::Float64, &floats[..]), (Dtype::Int64, &ints), (Dtype::Uint64, &ints)];
    for ((dtype, words), reverse) in numbers.into_iter().flat_map(|pair| [(pair, false), (pair, true)]) {
        let codec = Codec { dtype, reverse };
        let bits = words.as_flattened().iter().map(|&word| codec.encode_word(word).unwrap());
        let whole = bits.flat_map(|bits| [-1, 0, 1, u32::MAX.into(), 1 << 32].map(|number| (bits, number)));
        let short = std::collections::BTreeSet::from_iter(whole)
            .into_iter()
            .map(|(bits, number)| ShortTie::of_pair(codec.float_of_same_order()(bits), number));
        assert!(
            short.is_sorted_by(|a, b| a.value < b.value || a.value == b.value && !(a.is_whole && b.is_whole))
        );
        assert!(ShortTie::of_pair(codec.float_of_same_order()(codec.encode_word(0).unwrap()), 7).is_whole);
    }
}
