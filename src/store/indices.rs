//! What the two stores of indices share: how an index finds its node, and what orders ties.
//!
//! An entry's tie-break has two halves. The upper is the second number of its priority, if that is a pair.
//! The lower is its *rule number*: its time if ties go by time, and otherwise its index.

use super::{Abbreviation, OutOfMemory, ShortTie, Store};

/// A node's position. It is packed so that a store can use the byte after a node's links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, bytemuck::Zeroable)]
#[repr(C, packed)]
pub struct NodeId(pub u32);

impl NodeId {
    #[inline]
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

/// Which numbers an entry has beside its bits.
#[derive(Clone, Copy)]
pub struct TieFields {
    pub has_seconds: bool,
    pub has_times: bool,
}

/// Nodes whose entries are named by indices, and whose bits are exact.
pub trait IndexStore: Store<Id = NodeId> + Sized + Send + Sync {
    /// One more than the highest index that the store takes, or `None` if it takes any.
    fn capacity(&self) -> Option<u32>;

    /// Whether entries store a second priority or a time. One check of this skips both for a plain heap.
    fn has_tie_fields(&self) -> bool;

    /// The node of an index that is in range, if it is present.
    fn find(&self, index: i64) -> Option<NodeId>;

    /// Allocates a node for an index that is in range and absent. After a release this cannot fail.
    fn claim(&mut self, index: i64) -> Result<NodeId, OutOfMemory>;

    /// Frees the node of an entry that has left. Claims in the opposite order get the same nodes back.
    fn release(&mut self, id: NodeId);

    fn index(&self, id: NodeId) -> i64;

    /// The second number of the entry's priority, or 0 if priorities are not pairs.
    fn second(&self, id: NodeId) -> u64;

    fn set_second(&mut self, id: NodeId, second: u64);

    fn time(&self, id: NodeId) -> Option<i64>;

    fn set_time(&mut self, id: NodeId, time: i64);

    /// An empty store like this one, and its head, for a copy of so many entries.
    #[cfg(any(test, feature = "python"))]
    fn sibling(&self, entries: usize) -> Result<(Self, NodeId), OutOfMemory>;

    /// The memory that the store holds, given that `linked` nodes are in the forest.
    #[cfg(any(test, feature = "python"))]
    fn allocated_bytes(&self, linked: usize) -> usize;

    #[inline]
    fn takes(&self, index: i64) -> bool {
        self.capacity().is_none_or(|capacity| index.cast_unsigned() < capacity.into())
    }
}

/// `second` is there if priorities are pairs.
#[inline]
pub fn short_tie(second: Option<u64>, rule_number: i64) -> ShortTie {
    second.map_or_else(|| ShortTie::of(rule_number), ShortTie::rounded)
}

#[inline]
pub fn tie_break(second: u64, rule_number: i64) -> u128 {
    u128::from(second) << 64 | u128::from(Abbreviation::encode_int(rule_number))
}
