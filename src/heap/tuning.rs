//! The thresholds of the room, and a hook that counts the ways that entries take.

use crate::forest::Observer;

/// Something that happened between the room and the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    Split,
    Sweep,
    Unpark,
    Reopen,
}

/// The defaults are the product's. Tests shrink them, and the lab keeps the room shut.
pub trait Tuning: Observer {
    /// A smaller heap uses the forest alone, and does not pay for 17 kB of buckets.
    const ROOM_FROM: usize = 128;
    /// A bucket of up to this many records is admitted without a split.
    const SMALL_BUCKET: usize = 64;
    /// Housekeeping in the room waits for at least this many operations, which pay for it.
    const PATIENCE: usize = 1024;

    #[inline]
    fn took(&mut self, _way: Way) {}
}

/// The default thresholds, and no counters.
#[derive(Default)]
pub struct Standard;

impl Observer for Standard {}

impl Tuning for Standard {}
