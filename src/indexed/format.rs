//! What an index heap orders by.

use super::fault::Fault;
use super::number::{Codec, Dtype, Number};

/// What orders entries whose first numbers are equal. The index decides whatever is left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tiebreak {
    Index,
    /// The time at which the entry was added.
    Added,
    /// The time at which its priority was last set.
    Changed,
    /// The second number of a pair.
    Second(Dtype),
}

/// A priority as bits. Lower keys are nearer the front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub bits: u64,
    /// 0 unless the priority is a pair.
    pub second: u64,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Format {
    pub first: Codec,
    pub tiebreak: Tiebreak,
}

impl Format {
    /// How the second number of a pair is encoded.
    #[inline]
    pub fn second(&self) -> Option<Codec> {
        if let Tiebreak::Second(dtype) = self.tiebreak { Some(Codec { dtype, ..self.first }) } else { None }
    }

    /// Whether a priority is one number of this dtype.
    #[inline]
    pub fn is_single(&self, dtype: Dtype) -> bool {
        self.first.dtype == dtype && self.second().is_none()
    }

    /// `second` is read only for pairs.
    #[inline]
    pub fn encode(
        &self,
        first: Number,
        second: impl FnOnce() -> Result<Number, Fault>,
    ) -> Result<Key, Fault> {
        let bits = self.first.encode(first)?;
        Ok(Key { bits, second: self.second().map_or(Ok(0), |codec| codec.encode(second()?))? })
    }

    /// The priority as the bits of machine numbers.
    #[inline]
    pub fn to_raw(self, key: Key) -> [u64; 2] {
        [self.first.to_raw(key.bits), self.second().map_or(0, |codec| codec.to_raw(key.second))]
    }
}
