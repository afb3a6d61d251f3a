//! Keys, and which bucket each belongs in.
//!
//! A key is a priority's bits and then a tie word, so a flood of equal priorities is spread over
//! the buckets like any other. Keys are read as 22 digits of up to 6 bits. A key's *level* is that
//! of the highest digit in which it differs from a *base*, and its bucket is its own digit at that
//! level. So the buckets cover ascending ranges from the base up, the finest first.

use std::hint::select_unpredictable;

use crate::store::{LOWEST_WAITING_BITS, Record, Store};

const DIGIT_BITS: usize = 6;
pub const DIGITS: usize = 1 << DIGIT_BITS;
/// The levels of the tie word come first, and then as many for the bits.
const LEVELS_A_WORD: usize = 64usize.div_ceil(DIGIT_BITS);
pub const LEVELS: usize = 2 * LEVELS_A_WORD;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub bits: u64,
    pub tie: u64,
}

impl Key {
    pub const MIN: Self = Self { bits: LOWEST_WAITING_BITS, tie: 0 };
    pub const MAX: Self = Self::last_with(u64::MAX);

    #[inline]
    pub fn of<S: Store>(store: &S, record: Record<S::Id>) -> Self {
        Self { bits: record.bits, tie: store.tie_word(record.id) }
    }

    pub const fn last_with(bits: u64) -> Self {
        Self { bits, tie: u64::MAX }
    }

    /// `self < Key::of(store, record)`, which seldom needs the tie word.
    #[inline]
    pub fn is_below<S: Store>(self, store: &S, record: Record<S::Id>) -> bool {
        self.bits < record.bits || self.bits == record.bits && self.tie < store.tie_word(record.id)
    }

    pub fn previous(self) -> Self {
        Self::from_whole(self.whole() - 1)
    }

    /// The start that this key shares with all that differ from it only in the bits of `varying`.
    pub fn prefix(self, varying: Self) -> Self {
        let cleared = |word: u64, varying: u64| word & !u64::MAX.unbounded_shr(varying.leading_zeros());
        if varying.bits == 0 {
            Self { tie: cleared(self.tie, varying.tie), ..self }
        } else {
            Self { bits: cleared(self.bits, varying.bits), tie: 0 }
        }
    }

    /// Where the key belongs, if this is the base.
    #[inline(always)]
    pub fn bucket_for(self, bits: u64, tie: impl FnOnce() -> u64) -> Bucket {
        let within_word = |word: u64, base: u64| {
            let level = level_in_word(word ^ base);
            level * DIGITS + (word >> (level * DIGIT_BITS)) as usize % DIGITS
        };
        if bits != self.bits {
            Bucket(LEVELS_A_WORD * DIGITS + within_word(bits, self.bits))
        } else {
            Bucket(within_word(tie(), self.tie))
        }
    }

    /// Whether all keys with either bits belong in one bucket, if this is the base.
    #[inline]
    pub fn files_together(self, bits: u64, other_bits: u64) -> bool {
        bits != self.bits && (bits ^ other_bits) >> (level_in_word(bits ^ self.bits) * DIGIT_BITS) == 0
    }

    /// The keys that belong in the bucket, if this is the base.
    #[inline]
    pub fn range_of(self, bucket: Bucket) -> Range {
        let shift = bucket.level() % LEVELS_A_WORD * DIGIT_BITS;
        let free = (1 << shift) - 1;
        let lowest =
            |base: u64| base & !free & !((DIGITS as u64 - 1) << shift) | (bucket.digit() as u64) << shift;
        if bucket.level() >= LEVELS_A_WORD {
            let bits = lowest(self.bits);
            Range { low: Self { bits, tie: 0 }, high: Self::last_with(bits | free) }
        } else {
            let tie = lowest(self.tie);
            Range { low: Self { tie, ..self }, high: Self { tie: tie | free, ..self } }
        }
    }

    fn whole(self) -> u128 {
        u128::from(self.bits) << 64 | u128::from(self.tie)
    }

    fn from_whole(whole: u128) -> Self {
        Self { bits: (whole >> 64) as u64, tie: whole as u64 }
    }
}

#[inline]
fn level_in_word(differing: u64) -> usize {
    (differing | 1).ilog2() as usize / DIGIT_BITS
}

/// A level and a digit, as one number that ascends with the keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bucket(pub usize);

impl Bucket {
    #[inline]
    pub fn level(self) -> usize {
        self.0 / DIGITS
    }

    #[inline]
    pub fn digit(self) -> usize {
        self.0 % DIGITS
    }
}

/// The keys of one bucket, both ends included.
#[derive(Clone, Copy)]
pub struct Range {
    pub low: Key,
    pub high: Key,
}

impl Range {
    /// Whether the entry waits with a key in the range, and is not in a row that ends at `limit`.
    pub fn holds<S: Store>(self, store: &S, limit: Key, id: S::Id) -> bool {
        let key = Key::of(store, Record { bits: store.waiting_bits(id), id });
        limit < key && (self.low..=self.high).contains(&key)
    }

    /// Copies the ids to `records` with their present bits, keeping only those that wait with a key
    /// in the range. Returns how many it kept.
    ///
    /// In the first loop, neither a branch nor the address of a store depends on what is loaded. So
    /// the cache misses overlap.
    #[inline(always)]
    pub fn gather<S: Store>(self, store: &S, ids: &[S::Id], records: &mut [Record<S::Id>]) -> usize {
        let is_between = |word: u64, low: u64, high: u64| word.wrapping_sub(low) <= high - low;
        let spans_all_ties = self.high.tie - self.low.tie == u64::MAX;
        let records = &mut records[..ids.len()];
        for (record, &id) in records.iter_mut().zip(ids) {
            let tie_fits = spans_all_ties || is_between(store.tie_word(id), self.low.tie, self.high.tie);
            *record = Record { bits: select_unpredictable(tie_fits, store.waiting_bits(id), 0), id };
        }
        let mut kept = 0;
        for position in 0..records.len() {
            let record = records[position];
            records[kept] = record;
            kept += usize::from(is_between(record.bits, self.low.bits, self.high.bits));
        }
        kept
    }
}

#[test]
fn each_key_lies_in_the_range_of_its_bucket_and_in_no_other() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let base = random.u128(..) >> 1;
        let [key, other] = [(); 2].map(|()| Key::from_whole(base + (random.u128(..) >> random.u32(1..128))));
        let base = Key::from_whole(base);
        let bucket_for = |key: Key| base.bucket_for(key.bits, || key.tie);
        let Range { low, high } = base.range_of(bucket_for(key));
        assert!(base <= low && low <= key && key <= high);
        assert_eq!((low..=high).contains(&other), bucket_for(other) == bucket_for(key));
        assert!(key > other || bucket_for(key).0 <= bucket_for(other).0);
        assert!(!base.files_together(key.bits, other.bits) || bucket_for(other) == bucket_for(key));
    }
}
