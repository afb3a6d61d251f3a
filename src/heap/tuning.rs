//! The thresholds of the ladder, and a hook that counts how entries move.

use crate::forest::Observer;
use crate::ladder::{LARGE_BATCH, SMALL_BATCH};

/// One way in which entries move between the front row, the buckets and the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transfer {
    /// The ladder came into use, and took the entries that the forest had not compared yet.
    ForestToLadder,
    BucketsToRow,
    /// The front row took the last entries of the buckets, and the rungs were dropped.
    AllToRow,
    /// A large bucket became a rung that goes by the abbreviated key.
    NewRung,
    /// A large bucket of equal priorities became a rung that goes by the tie-break.
    NewRungOfTies,
    /// A large bucket of mostly stale ids became a rung that is only a tail.
    NewTail,
    /// The only bucket of a heap that was being filled became a rung.
    EarlyRung,
    /// The coarsest rungs were merged, to make way for another fine one.
    Collapse,
    /// A large bucket had equal prefixes, which only a full comparison can order.
    EqualKeysToForest,
    /// The insertions had not paid for spreading a large bucket, or there was no memory for it.
    BucketToForest,
    RowToBuckets,
    /// The limit moved between entries of equal priority, so that later ones go to a bucket.
    LimitAmongTies,
    /// The buckets could not take the back of a full row.
    RowToForest,
    /// The entries at the front of the row needed a full comparison.
    TiesToForest,
    Sweep,
    /// A ladder that a meld had set aside was emptied.
    Pending,
}

/// The defaults are the product's. Tests shrink them, and the lab never uses the ladder.
pub trait Tuning: Observer {
    /// A heap that is only being filled starts to use the ladder at this size. Below it, one sort at the
    /// first find-min is cheaper, and a meld has no front row to move to the forest.
    const LADDER_FROM: usize = 128;
    /// A heap also starts to use the ladder if a find-min sees more entries than this.
    const BUSY_FROM: usize = 8;
    /// It also does after this many find-mins. So a tiny heap that is hardly used allocates no front row.
    const BUSY_AFTER: usize = 24;
    /// Up to this many entries all stay in the front row. Beyond that, shifting costs more than buckets do.
    const SHORT_ROW: usize = 32;
    /// The most that the front row holds while there are buckets behind it.
    const LONG_ROW: usize = LARGE_BATCH;
    /// A row goes back to the buckets after so many changes that each shifted more than a short row.
    const LONG_SHIFTS: usize = 32;
    /// After that, so many buckets that would make a long row are spread instead. Then a long row is tried
    /// again.
    const EAGER_SPREADS: u8 = 64;
    /// If a new entry lands behind more ties than this in the row, later ties go to a bucket.
    const MANY_TIES: usize = 8;
    /// A bucket with more ids than this becomes a rung. A smaller one is sorted.
    const SMALL_BUCKET: usize = 120;
    /// A heap's only bucket becomes a rung when it has so many blocks of ids, with no wait for a find-min.
    const EARLY_BLOCKS: usize = 256;
    /// Neighbouring buckets are sorted together, up to this many ids.
    const BATCH: usize = SMALL_BATCH;
    /// A new rung aims at this many entries in each bucket near the front.
    const PER_BUCKET: usize = 10;
    /// The most buckets of a rung. The newest blocks of so many still fit in the processor's second cache.
    const MAX_BUCKETS: usize = 1024;
    const MAX_RUNGS: usize = 16;
    /// Each insertion into a bucket pays for moving this many ids. Ordinary programs use one to three.
    const MOVES_PER_INSERTION: u64 = 12;
    /// Stale ids are left alone until there are at least this many, which pay for a sweep.
    const MIN_STALE_IDS: usize = 4096;

    /// Counts that so many entries or ids have moved in this way.
    #[inline]
    fn count_transfer(&mut self, _transfer: Transfer, _count: usize) {}

    /// Adds what a heap that is melded into this one has counted.
    fn absorb(&mut self, _other: &Self) {}
}

/// The default thresholds, with no counters.
#[derive(Default)]
pub struct Standard;

impl Observer for Standard {}

impl Tuning for Standard {}
