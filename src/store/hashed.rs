//! Nodes for any indices, in memory that is proportional to the entries. A hash table leads from an index to
//! its node.
//!
//! The table always has the capacity for twice as many entries as there can be nodes. It then clears its
//! tombstones in place and never allocates. So an index that has left can always come back, which undoing a
//! call relies on.

use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;

use hashbrown::HashTable;

use super::flags::Flags;
use super::indices::{self, IndexStore, NodeId, TieFields};
use super::memory::{self, OutOfMemory};
use super::{Abbreviation, Links, Nodes, Place, Record, ShortTie, State, Store, hints};

/// The head holds no entry, so its id can also mark the end of the free list.
const HEAD: NodeId = NodeId(0);

struct HashedNode {
    bits: u64,
    index: i64,
    /// An entry in the tree needs no links, so `left` holds its leaf.
    links: Links<NodeId>,
    flags: Flags,
}

const _: () = assert!(size_of::<HashedNode>() == 32);

/// A random seed for each process, so that no set of indices can be made to collide.
#[derive(Clone, Copy, Default)]
struct Seed([u64; 2]);

impl Seed {
    /// It multiplies twice. With one multiplication, some seeds would map consecutive indices to consecutive
    /// cells.
    fn hash(self, index: i64) -> u64 {
        let fold = |word: u64, factor: u64| {
            let product = u128::from(word) * u128::from(factor);
            product as u64 ^ (product >> 64) as u64
        };
        fold(fold(index.cast_unsigned() ^ self.0[0], 0x9e37_79b9_7f4a_7c15), self.0[1])
    }
}

#[derive(Default)]
pub struct Hashed {
    nodes: Vec<HashedNode>,
    table: HashTable<NodeId>,
    /// The nodes that have been released, chained through `right`.
    free: NodeId,
    seed: Seed,
    fields: TieFields,
    /// How many nodes there is memory for.
    node_capacity: usize,
    seconds: Vec<u64>,
    times: Vec<i64>,
}

impl Hashed {
    /// An empty store, and its head.
    pub fn new(fields: TieFields) -> Result<(Self, NodeId), OutOfMemory> {
        static SEED: OnceLock<Seed> = OnceLock::new();
        let seed = *SEED.get_or_init(|| Seed([0, 1].map(|part| RandomState::new().hash_one(part) | 1)));
        let mut store = Self { free: HEAD, seed, fields, ..Self::default() };
        store.grow_to(1).map_err(|_| OutOfMemory::Container)?;
        let head = store.add_node();
        Ok((store, head))
    }

    /// Allocates for so many entries in all. Growing by steps is O(1) amortized.
    pub fn reserve(&mut self, entries: usize) -> Result<(), OutOfMemory> {
        if entries < self.node_capacity {
            return Ok(());
        }
        // A small store grows fast, to save allocations, and a large one by an eighth, to save memory.
        let step = match self.node_capacity {
            ..128 => (4 * self.node_capacity).max(32),
            128..4096 => 2 * self.node_capacity,
            _ => self.node_capacity + self.node_capacity / 8,
        };
        let needed = entries.saturating_add(1);
        self.grow_to(needed.max(step)).or_else(|_| self.grow_to(needed))
    }

    /// If this fails, the store keeps no more memory than it had.
    fn grow_to(&mut self, node_capacity: usize) -> Result<(), OutOfMemory> {
        memory::check(OutOfMemory::Entries)?;
        let most = u32::try_from(node_capacity - 1).map_err(|_| OutOfMemory::Entries)?;
        let more = node_capacity - self.nodes.len();
        let has_nodes = self.nodes.try_reserve_exact(more).is_ok()
            && (self.fields.second.is_none() || self.seconds.try_reserve_exact(more).is_ok())
            && (!self.fields.has_times || self.times.try_reserve_exact(more).is_ok());
        // The table comes last, since it could not shrink again without allocating.
        let unused = (most as usize).saturating_mul(2) - self.table.len();
        let rehash = |id: &NodeId| self.seed.hash(self.nodes[id.position()].index);
        if !has_nodes || self.table.try_reserve(unused, rehash).is_err() {
            self.nodes.shrink_to(self.node_capacity);
            self.seconds.shrink_to(self.node_capacity);
            self.times.shrink_to(self.node_capacity);
            return Err(OutOfMemory::Entries);
        }
        self.node_capacity = node_capacity;
        Ok(())
    }

    fn add_node(&mut self) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(HashedNode {
            bits: 0,
            index: 0,
            links: Links::alone(HEAD, State::Absent),
            flags: Flags::default(),
        });
        if self.fields.second.is_some() {
            self.seconds.push(0);
        }
        if self.fields.has_times {
            self.times.push(0);
        }
        id
    }

    fn node(&self, id: NodeId) -> &HashedNode {
        &self.nodes[id.position()]
    }

    fn node_mut(&mut self, id: NodeId) -> &mut HashedNode {
        &mut self.nodes[id.position()]
    }
}

impl IndexStore for Hashed {
    fn tie_fields(&self) -> TieFields {
        self.fields
    }

    fn capacity(&self) -> Option<u32> {
        None
    }

    fn find(&self, index: i64) -> Option<NodeId> {
        self.table.find(self.seed.hash(index), |&id| self.index(id) == index).copied()
    }

    #[inline(always)]
    fn claim(&mut self, index: i64) -> Result<NodeId, OutOfMemory> {
        let mut id = self.free;
        if id == HEAD {
            self.reserve(self.nodes.len())?;
            id = self.add_node();
        }
        self.free = self.node(id).links.right;
        self.node_mut(id).index = index;
        let rehash = |id: &NodeId| self.seed.hash(self.nodes[id.position()].index);
        self.table.insert_unique(self.seed.hash(index), id, rehash);
        Ok(id)
    }

    #[inline(always)]
    fn release(&mut self, id: NodeId) {
        if let Ok(entry) = self.table.find_entry(self.seed.hash(self.index(id)), |&other| other == id) {
            entry.remove();
        }
        self.node_mut(id).links.right = std::mem::replace(&mut self.free, id);
    }

    fn index(&self, id: NodeId) -> i64 {
        self.node(id).index
    }

    fn tie_arrays(&self) -> (&[u64], &[i64]) {
        (&self.seconds, &self.times)
    }

    fn tie_arrays_mut(&mut self) -> (&mut [u64], &mut [i64]) {
        (&mut self.seconds, &mut self.times)
    }

    fn sibling(&self, entries: usize) -> Result<(Self, NodeId), OutOfMemory> {
        let (mut store, head) = Self::new(self.fields)?;
        store.reserve(entries)?;
        Ok((store, head))
    }

    fn allocated_bytes(&self, _linked: usize) -> usize {
        let words = self.seconds.capacity() + self.times.capacity();
        self.nodes.capacity() * size_of::<HashedNode>()
            + self.table.allocation_size()
            + words * size_of::<u64>()
    }
}

impl Nodes for Hashed {
    type Id = NodeId;

    fn links(&self, id: NodeId) -> &Links<NodeId> {
        &self.node(id).links
    }

    fn links_mut(&mut self, id: NodeId) -> &mut Links<NodeId> {
        &mut self.node_mut(id).links
    }

    fn abbreviation(&self, id: NodeId) -> Abbreviation {
        Abbreviation::Exact(self.node(id).bits)
    }

    fn tie_break(&self, id: NodeId) -> u128 {
        indices::tie_break(self, id)
    }
}

impl Store for Hashed {
    const KEEPS_ALL_BITS: bool = false;

    fn place(&self, id: NodeId) -> Place {
        self.node(id).flags.place(self.links(id).left.0)
    }

    fn move_to(&mut self, Record { bits, id }: Record<NodeId>, place: Place) {
        self.node_mut(id).bits = bits;
        self.move_if(true, id, place);
    }

    fn move_if(&mut self, condition: bool, id: NodeId, place: Place) {
        let HashedNode { flags, links, .. } = self.node_mut(id);
        links.left = flags.move_if(condition, place, links.left, NodeId);
    }

    fn prefetch(&self, id: NodeId) {
        hints::prefetch(self.nodes.as_ptr().wrapping_add(id.position()));
    }

    fn short_tie(&self, id: NodeId) -> ShortTie {
        indices::short_tie(self, id)
    }
}

#[test]
fn no_pattern_of_indices_makes_many_collide() {
    const ENTRIES: i64 = 1 << 14;
    let (store, _) = Hashed::new(TieFields::default()).unwrap();
    for shift in 0..49 {
        let cells = (0..ENTRIES).map(|number| store.seed.hash(number << shift) % (2 * ENTRIES as u64));
        let distinct = std::collections::BTreeSet::from_iter(cells).len();
        // With a random hash, 79 in a hundred would be distinct.
        assert!(distinct > ENTRIES as usize / 2, "{distinct} cells with a shift of {shift}");
    }
}

#[test]
fn indices_come_and_go_with_no_more_memory() {
    for entries in [1, 3, 7, 14, 28, 31, 56, 448, 3584] {
        let (mut store, _) = Hashed::new(TieFields::default()).unwrap();
        let mut ids: Vec<NodeId> = (0..entries).map(|index| store.claim(index).unwrap()).collect();
        let bytes = store.allocated_bytes(0);
        for index in entries..200_000 {
            let id = &mut ids[(index % entries) as usize];
            store.release(*id);
            *id = store.claim(index).unwrap();
            assert!(store.find(index).is_some() && store.find(index - entries).is_none());
        }
        assert_eq!(store.allocated_bytes(0), bytes);
    }
}
