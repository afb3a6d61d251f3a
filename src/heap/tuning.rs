//! The thresholds of the room, and a hook that counts the ways that entries take.

use crate::forest::Observer;
use crate::room::MOST_SORTED;

/// Something that happened between the row, the buckets and the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// The room opened, and took over what the forest had learnt nothing about.
    ForestToRoom,
    BucketToRow,
    /// A large bucket of equal bits.
    BucketToForest,
    RowToBuckets,
    /// The back of a full row, which the buckets could not take.
    RowToForest,
    /// Entries at the front of the row that only a full comparison can order.
    TiesToForest,
    Split,
    Sweep,
    Unpark,
}

/// The defaults are the product's. Tests shrink them, and the lab keeps the room shut.
pub trait Tuning: Observer {
    /// The room opens when the heap has this many entries.
    const ROOM_FROM: usize = 128;
    /// It also opens when a find-min sees more entries than this, from where the row is faster,
    const BUSY_FROM: usize = 8;
    /// or after this many find-mins. So a heap that stays tiny and is hardly used pays for no room.
    const BUSY_AFTER: usize = 24;
    /// Up to this many entries all stay in the row. Beyond it, shifting costs more than filing.
    const SHORT_ROW: usize = 64;
    /// A larger bucket is split before it enters the row, which holds twice as many.
    const SMALL_BUCKET: usize = MOST_SORTED;
    /// Smaller buckets enter the row together, up to this many records.
    const BATCH: usize = Self::SMALL_BUCKET / 4;
    /// In a heap too large for the cache, nodes are fetched once their bucket is this small.
    const PREFETCHED: usize = 1024;
    const CACHED: usize = 1 << 14;
    /// Stale records are left alone until there are at least this many, which pay for a sweep.
    const PATIENCE: usize = 4096;

    #[inline]
    fn took(&mut self, _way: Way) {}
}

/// The default thresholds, and no counters.
#[derive(Default)]
pub struct Standard;

impl Observer for Standard {}

impl Tuning for Standard {}
