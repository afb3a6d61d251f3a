//! What the ladder orders entries by.

use std::cmp::Ordering;

use crate::store::{Record, Store};

/// An entry's abbreviated key, followed by the two halves of its tie-break.
///
/// With the tie-break in the key, many equal priorities spread over the buckets as distinct ones do. If the
/// abbreviated key is only a prefix, the tie-break may not decide anything yet, and counts as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SortKey {
    pub bits: u64,
    tie_high: u64,
    tie_low: u64,
}

impl PartialOrd for SortKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    /// The derived comparisons take three times the instructions.
    #[inline]
    fn lt(&self, other: &Self) -> bool {
        self.bits < other.bits || self.bits == other.bits && self.tie() < other.tie()
    }

    #[inline]
    fn le(&self, other: &Self) -> bool {
        !other.lt(self)
    }

    fn gt(&self, other: &Self) -> bool {
        other.lt(self)
    }
}

impl Ord for SortKey {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.bits, self.tie()).cmp(&(other.bits, other.tie()))
    }
}

/// One of the three words of a sort key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Bits,
    TieHigh,
    TieLow,
}

impl SortKey {
    pub const MAX: Self = Self::last_with(u64::MAX);

    pub fn of<S: Store>(store: &S, record: Record<S::Id>) -> Self {
        let tie = Self::tie_of(store, record.id);
        Self { bits: record.bits, tie_high: (tie >> 64) as u64, tie_low: tie as u64 }
    }

    /// The part of an entry's key that follows its bits.
    pub fn tie_of<S: Store>(store: &S, id: S::Id) -> u128 {
        if store.is_exact(id) { store.tie_break(id) } else { 0 }
    }

    /// The greatest key with these bits.
    pub const fn last_with(bits: u64) -> Self {
        Self { bits, tie_high: u64::MAX, tie_low: u64::MAX }
    }

    pub fn tie(self) -> u128 {
        u128::from(self.tie_high) << 64 | u128::from(self.tie_low)
    }

    /// The same as `self < SortKey::of(store, record)`, but it reads the tie-break only if the bits are
    /// equal.
    pub fn is_below<S: Store>(&self, store: &S, record: Record<S::Id>) -> bool {
        self.bits < record.bits || self.bits == record.bits && self.tie() < Self::tie_of(store, record.id)
    }

    pub fn word(&self, word: Word) -> u64 {
        match word {
            Word::Bits => self.bits,
            Word::TieHigh => self.tie_high,
            Word::TieLow => self.tie_low,
        }
    }

    /// This key with `value` in one word, and `filler` in the words after it.
    pub fn with_word(self, word: Word, value: u64, filler: u64) -> Self {
        match word {
            Word::Bits => Self { bits: value, tie_high: filler, tie_low: filler },
            Word::TieHigh => Self { tie_high: value, tie_low: filler, ..self },
            Word::TieLow => Self { tie_low: value, ..self },
        }
    }

    /// The first word in which the two keys differ.
    pub fn first_difference(&self, other: &Self) -> Option<Word> {
        [Word::Bits, Word::TieHigh, Word::TieLow]
            .into_iter()
            .find(|&word| self.word(word) != other.word(word))
    }
}
