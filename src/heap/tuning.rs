//! The thresholds of the room, and a hook that counts the ways that entries take.

use crate::forest::Observer;
use crate::room::MOST_SORTED;

/// Something that happened between the row, the buckets and the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transfer {
    /// The room opened, and took over what the forest had learnt nothing about.
    ForestToRoom,
    BucketToRow,
    /// A large bucket of equal keys.
    BucketToForest,
    RowToBuckets,
    /// The back of a full row, which the buckets could not take.
    RowToForest,
    /// Entries at the front of the row that only a full comparison can order.
    TiesToForest,
    /// The finest buckets were joined, to make way for lower keys.
    BaseLowered,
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
    const SHORT_ROW: usize = 32;
    /// The most that the row holds in front of the buckets.
    const LONG_ROW: usize = MOST_SORTED;
    /// A row is spilt once so many changes have each gone through more than a short one.
    const LONG_SHIFTS: usize = Self::LONG_ROW;
    /// A larger bucket is split before it enters the row.
    const SMALL_BUCKET: usize = 96;
    /// Smaller buckets enter the row together, up to this many ids.
    const BATCH: usize = 32;
    /// Stale ids are left alone until there are at least this many, which pay for a sweep.
    const PATIENCE: usize = 4096;

    /// So many entries or ids have gone this way.
    #[inline]
    fn took(&mut self, _way: Transfer, _count: usize) {}

    /// Adds what a heap that is melded into this one has counted.
    fn absorb(&mut self, _other: &Self) {}
}

/// The default thresholds, and no counters.
#[derive(Default)]
pub struct Standard;

impl Observer for Standard {}

impl Tuning for Standard {}
