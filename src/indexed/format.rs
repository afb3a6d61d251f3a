//! What an index heap orders by.

use super::codec::{Codec, Dtype};
use super::fault::Fault;
use crate::heap::Ties;
use crate::store::TieFields;

/// One dtype, or the two of a pair.
pub type Dtypes = (Dtype, Option<Dtype>);

/// The bits of a priority's numbers. Lower ones are nearer the front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bits {
    pub first: u64,
    /// 0 unless the priority is a pair.
    pub second: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Format {
    pub dtypes: Dtypes,
    pub reverse: bool,
    pub ties: Ties,
}

impl Format {
    pub const DEFAULT: Self = Self { dtypes: (Dtype::Float64, None), reverse: false, ties: Ties::Index };

    pub fn first(self) -> Codec {
        Codec { dtype: self.dtypes.0, reverse: self.reverse }
    }

    pub fn second(self) -> Option<Codec> {
        self.dtypes.1.map(|dtype| Codec { dtype, reverse: self.reverse })
    }

    pub fn tie_fields(self) -> TieFields {
        TieFields {
            second: self.second().map(Codec::float_of_same_order),
            has_times: self.ties != Ties::Index,
        }
    }

    /// The same format, for a heap that is known to be plain. The compiler can then drop the code for pairs.
    pub fn as_plain(self) -> Self {
        Self { dtypes: (self.dtypes.0, None), ..self }
    }

    /// Encodes a priority that is given as the machine words of its numbers.
    #[inline(always)]
    pub fn encode_words(self, [first, second]: [u64; 2]) -> Result<Bits, Fault> {
        let first = self.first().encode_word(first)?;
        Ok(Bits { first, second: self.second().map_or(Ok(0), |codec| codec.encode_word(second))? })
    }

    pub fn to_words(self, bits: Bits) -> [u64; 2] {
        [self.first().to_word(bits.first), self.second().map_or(0, |codec| codec.to_word(bits.second))]
    }
}
