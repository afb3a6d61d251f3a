//! Choosing the buckets of a new rung from a sample of the entries that it will hold.
//!
//! A sample can mislead. That only costs time, since every rung has a bucket for every key.

use super::rung::Spacing;
use super::sort_key::{SortKey, Word};

/// The most ids that are sampled.
pub const SAMPLE: usize = 32;
/// A rung has buckets for this many times the entries that it starts with. In a search or a simulation the
/// keys keep rising, and this lets most later ones go straight to the bucket from which they will enter the tree.
const REACH: usize = 6;

/// What decides the number of buckets in a new rung.
#[derive(Clone, Copy)]
pub struct Sizing {
    /// How many entries the bucket is estimated to hold.
    pub entries: usize,
    /// How many of them a bucket of the new rung should get, near the front.
    pub per_bucket: usize,
    pub max_buckets: usize,
}

/// What to do with a bucket that is too large for the tree.
pub enum Plan {
    Spread(Spacing),
    /// Most entries have this one key, so only a full comparison can order them.
    Compare(SortKey),
}

impl Plan {
    /// The bucket has the keys above `limit`, up to `last_key`.
    pub fn from_sample(sample: &mut [SortKey], sizing: Sizing, limit: SortKey, last_key: SortKey) -> Self {
        if sample.len() < 2 {
            // The bucket is mostly stale ids. Moving it to a new tail drops those.
            return Self::Spread(Spacing::NONE);
        }
        sample.sort_unstable();
        let (lowest, median) = (sample[0], sample[sample.len() / 2]);
        let Some(word) = lowest.first_difference(&median) else { return Self::for_equal_keys(lowest, limit) };

        // Keys that differ in an earlier word will go to the tail.
        let last_with_prefix = lowest.with_word(word, u64::MAX, u64::MAX);
        let mut offsets = [0; SAMPLE];
        let mut count = 0;
        for (offset, key) in offsets.iter_mut().zip(sample.iter().take_while(|&&key| key <= last_with_prefix))
        {
            *offset = key.word(word) - lowest.word(word);
            count += 1;
        }
        let entries = sizing.entries * count / sample.len();
        let Shape { margin, shift, count } = Shape::of(&offsets[..count], Sizing { entries, ..sizing });

        let mut start = lowest.word(word).saturating_sub(margin);
        if word == Word::Bits {
            // No bucket is wasted below the limit.
            start = start.max(limit.bits + 1).min(lowest.bits);
        }
        let base = lowest.with_word(word, start, 0);
        let fitting = (last_key.min(last_with_prefix).word(word) - base.word(word)) >> shift;
        Self::Spread(Spacing { base, word, shift, count: fitting.min(count as u64 - 1) as usize + 1 })
    }

    /// Comparisons are put off for as long as a lower key may exist. So the lower keys first get a bucket of
    /// their own.
    fn for_equal_keys(key: SortKey, limit: SortKey) -> Self {
        let below = key.bits - 1;
        if limit.bits >= below {
            return Self::Compare(key);
        }
        Self::Spread(Spacing {
            base: key.with_word(Word::Bits, below, 0),
            word: Word::Bits,
            shift: 0,
            count: 2,
        })
    }
}

/// The buckets that would suit a sample, if nothing bounded their range.
struct Shape {
    /// How far below the sample they start, to cover the lower entries that it has missed.
    margin: u64,
    shift: u32,
    count: usize,
}

impl Shape {
    /// `offsets` ascend from zero.
    fn of(offsets: &[u64], sizing: Sizing) -> Self {
        let eighth = |eighths: usize| offsets[offsets.len() * eighths / 8];
        let margin = eighth(1);
        let wanted = (sizing.entries * REACH / sizing.per_bucket).max(4);
        let count = wanted.min(sizing.max_buckets);

        // The width follows the density of the lower or the middle half of the entries, whichever is greater.
        let half_span = eighth(4).min(eighth(6) - eighth(2));
        let by_density = half_span / (sizing.entries / 2 / sizing.per_bucket).max(1) as u64;
        // Half of the entries must stay out of the tail, or it would be scanned again and again. A rung that
        // cannot have enough buckets needs finer rungs in any case, so it reaches further.
        let (covered, covering) =
            if count < wanted { (eighth(7), count / 2) } else { (eighth(4), count / 4) };
        let by_coverage = covered.saturating_add(margin) / covering.max(1) as u64;
        // Whole numbers as floats lie far apart in their bits, and narrower buckets between them would stay
        // empty.
        let step = offsets.iter().fold(0, |any, offset| any | offset).trailing_zeros().min(63);
        Self { margin, shift: (by_density.max(by_coverage) | 1).ilog2().max(step), count }
    }
}
