//! The thresholds of the ladder, and a hook that counts how entries move.

use crate::forest::Observer;
use crate::ladder::{MAX_BATCH, MAX_LEAVES};

/// One way in which entries move between the winner tree, the buckets and the forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transfer {
    /// A full tree got more leaves.
    Growth,
    /// A full tree could not grow, and its entries went to the buckets.
    Overflow,
    /// An empty tree took the lowest buckets.
    Refill,
    /// The tree took the last entries of the buckets, and is the whole ladder again.
    AllToTree,
    /// The entries at the front of the tree needed a full comparison.
    TreeToForest,
    /// A large bucket became a rung.
    NewRung,
    /// The coarsest rungs were merged, to make way for another fine one.
    Collapse,
    /// A large bucket had equal prefixes, or the insertions had not paid for spreading it, or there was no
    /// memory for that.
    BucketToForest,
    Sweep,
    /// The entries of a heap that was melded into this one found their places.
    Meld,
}

/// The defaults are the product's, and tests shrink them.
pub trait Tuning: Observer {
    /// The tree starts with so many leaves, and doubles when it is full.
    const FIRST_LEAVES: usize = 16;
    /// Up to this many entries, the tree is the whole heap.
    const MAX_LEAVES: usize = MAX_LEAVES;
    /// A bucket with more ids than this becomes a rung. A smaller one goes into the tree.
    const SMALL_BUCKET: usize = MAX_BATCH;
    /// Neighbouring buckets go into the tree together, up to this many ids.
    const BATCH: usize = 32;
    /// A new rung aims at this many entries in each bucket near the front.
    const PER_BUCKET: usize = 10;
    /// The most buckets of a rung. The newest blocks of so many still fit in the processor's second cache.
    const MAX_BUCKETS: usize = 1024;
    const MAX_RUNGS: usize = 16;
    /// Each insertion into a bucket pays for moving this many ids. Ordinary programs use one to three.
    const MOVES_PER_INSERTION: u64 = 12;

    /// Counts that so many entries or ids have moved in this way.
    fn count_transfer(&mut self, _transfer: Transfer, _count: usize) {}

    /// Adds what a heap that is melded into this one has counted.
    fn absorb(&mut self, _other: &Self) {}
}

/// The default thresholds, with no counters.
#[derive(Default)]
pub struct Standard;

impl Observer for Standard {}

impl Tuning for Standard {}
