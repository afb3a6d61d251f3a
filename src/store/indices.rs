//! What the two stores of indices share: how an index finds its node, and what orders ties.
//!
//! An entry's tie-break has two halves. The upper is the second number of its priority, if that is a pair.
//! The lower is its *rule number*: its time if ties go by time, and otherwise its index.

use super::{Abbreviation, OutOfMemory, ShortTie, Store};

/// A node's position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, bytemuck::Zeroable)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

/// Which numbers an entry has beside its bits.
#[derive(Clone, Copy, Default)]
pub struct TieFields {
    /// If priorities are pairs, this turns the bits of a second number into a float of the same order.
    pub second: Option<fn(u64) -> f64>,
    pub has_times: bool,
}

impl TieFields {
    pub fn any(self) -> bool {
        self.second.is_some() | self.has_times
    }
}

/// Nodes whose entries are named by indices, and whose bits are exact.
pub trait IndexStore: Store<Id = NodeId> + Sized + Send + Sync {
    /// One more than the highest index that the store takes, or `None` if it takes any.
    fn capacity(&self) -> Option<u32>;

    fn tie_fields(&self) -> TieFields;

    /// One check of this skips both fields for a plain heap.
    fn has_tie_fields(&self) -> bool {
        self.tie_fields().any()
    }

    /// The second numbers and the times of all nodes. A field that entries do not have is empty.
    fn tie_arrays(&self) -> (&[u64], &[i64]);

    fn tie_arrays_mut(&mut self) -> (&mut [u64], &mut [i64]);

    /// The node of an index that is in range, if it is present.
    fn find(&self, index: i64) -> Option<NodeId>;

    /// Allocates a node for an index that is in range and absent. After a release this cannot fail.
    fn claim(&mut self, index: i64) -> Result<NodeId, OutOfMemory>;

    /// Frees the node of an entry that has left. Claims in the opposite order get the same nodes back.
    fn release(&mut self, id: NodeId);

    fn index(&self, id: NodeId) -> i64;

    /// The second number of the entry's priority, or 0 if priorities are not pairs.
    fn second(&self, id: NodeId) -> u64 {
        self.tie_arrays().0.get(id.position()).copied().unwrap_or(0)
    }

    fn time(&self, id: NodeId) -> Option<i64> {
        self.tie_arrays().1.get(id.position()).copied()
    }

    /// Writes the second number if entries have one, and the time if one is given.
    #[inline(always)]
    fn write_ties(&mut self, id: NodeId, second: u64, time: Option<i64>) {
        let (seconds, times) = self.tie_arrays_mut();
        if let Some(field) = seconds.get_mut(id.position()) {
            *field = second;
        }
        if let Some(time) = time {
            times[id.position()] = time;
        }
    }

    /// An empty store like this one, and its head, for a copy of so many entries.
    fn sibling(&self, entries: usize) -> Result<(Self, NodeId), OutOfMemory>;

    /// The memory that the store holds, given that `linked` nodes are in the forest.
    fn allocated_bytes(&self, linked: usize) -> usize;

    fn takes(&self, index: i64) -> bool {
        self.capacity().is_none_or(|capacity| index.cast_unsigned() < capacity.into())
    }
}

fn rule_number(store: &impl IndexStore, id: NodeId) -> i64 {
    store.time(id).unwrap_or_else(|| store.index(id))
}

pub fn short_tie(store: &impl IndexStore, id: NodeId) -> ShortTie {
    match store.tie_fields().second {
        Some(to_float) => ShortTie::of_pair(to_float(store.second(id)), rule_number(store, id)),
        None => ShortTie::of(rule_number(store, id)),
    }
}

pub fn tie_break(store: &impl IndexStore, id: NodeId) -> u128 {
    u128::from(store.second(id)) << 64 | u128::from(Abbreviation::encode_int(rule_number(store, id)))
}
