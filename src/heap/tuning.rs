//! The thresholds of the waiting room, and a hook that counts what the algorithm does.

/// Something the algorithm did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    Push,
    Cut,
    Removal,
    RootVisit,
    Link,
    Placing,
    Rule1,
    Rule2,
    Rule3,
    Comparison,
    MakeSafe,
    /// A cascade has recomputed this many ranks so far.
    Cascade(u32),
    Split,
    Sweep,
    Unpark,
    Reopen,
}

/// The defaults are the product's. Tests shrink them, and the lab counts events.
pub trait Tuning: Default {
    /// A smaller heap uses the forest alone, and does not pay for 17 kB of buckets.
    const ROOM_FROM: usize = 128;
    /// A bucket of up to this many records is admitted without a split.
    const SMALL_BUCKET: usize = 64;
    /// Housekeeping in the room waits for at least this many operations, which pay for it.
    const PATIENCE: usize = 1024;
    /// How many records are filed, or roots visited, between two polls.
    const POLL_EVERY: usize = 1024;

    #[inline]
    fn record(&mut self, _event: Event) {}
}

/// The default thresholds, and no counters.
#[derive(Default)]
pub struct Standard;

impl Tuning for Standard {}
