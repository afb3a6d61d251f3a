//! Nodes for any indices, in memory that follows the entries: a hash table leads from an index to its node.
//!
//! The table is probed linearly, and a removal closes its gap. So it has no tombstones, and an index
//! that has left can always come back with no memory, which undoing a call relies on. The invariant is
//! that the table has at least twice as many cells as there is room for nodes.

use std::hash::{BuildHasher, RandomState};
use std::hint::select_unpredictable;
use std::sync::OnceLock;

use super::indices::{self, IndexStore, TieFields};
use super::memory::{self, OutOfMemory};
use super::{Abbreviation, Links, Nodes, Place, Record, State, Store};

/// A node's position. It is packed so that the node's place fits beside its links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, packed)]
pub struct NodeId(u32);

/// It holds no entry, and so also ends the free list and marks a vacant cell.
const HEAD: NodeId = NodeId(0);

struct HashedNode {
    bits: u64,
    index: i64,
    links: Links<NodeId>,
    place: Place,
}

const _: () = assert!(size_of::<HashedNode>() == 32);

/// With the hash at hand, neither a miss nor a move touches a node.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct TableCell {
    hash: u32,
    node: u32,
}

pub struct Hashed {
    nodes: Vec<HashedNode>,
    table: Vec<TableCell>,
    /// The nodes that have been released, chained through `right`.
    free: NodeId,
    seed: [u64; 2],
    fields: TieFields,
    /// How many nodes there is memory for.
    room: usize,
    seconds: Vec<u64>,
    times: Vec<i64>,
}

impl Hashed {
    /// An empty store, and its head.
    pub fn new(fields: TieFields) -> Result<(Self, NodeId), OutOfMemory> {
        static SEED: OnceLock<[u64; 2]> = OnceLock::new();
        let seed = *SEED.get_or_init(|| [0, 1].map(|part| RandomState::new().hash_one(part) | 1));
        let mut store = Self {
            nodes: Vec::new(),
            table: Vec::new(),
            free: HEAD,
            seed,
            fields,
            room: 0,
            seconds: Vec::new(),
            times: Vec::new(),
        };
        store.make_room(1).map_err(|_| OutOfMemory::Container)?;
        let head = store.add_node();
        Ok((store, head))
    }

    /// Makes room for so many entries in all. Growing by steps is O(1) amortized.
    pub fn reserve(&mut self, entries: usize) -> Result<(), OutOfMemory> {
        if entries < self.room {
            return Ok(());
        }
        // A small store grows fast, to spare allocations, and a large one by a quarter, to spare memory.
        let step = match self.room {
            ..128 => (4 * self.room).max(32),
            128..4096 => 2 * self.room,
            _ => self.room + self.room / 4,
        };
        let needed = entries.saturating_add(1);
        self.make_room(needed.max(step)).or_else(|_| self.make_room(needed))
    }

    fn make_room(&mut self, room: usize) -> Result<(), OutOfMemory> {
        memory::check(OutOfMemory::Entries)?;
        let cells = u32::try_from(room)
            .ok()
            .and_then(|room| (room as usize).checked_mul(2))
            .ok_or(OutOfMemory::Entries)?;
        let table = bytemuck::try_zeroed_vec(cells).map_err(|()| OutOfMemory::Entries)?;
        let more = room - self.nodes.len();
        let more_if = |is_kept| if is_kept { more } else { 0 };
        (self.nodes.try_reserve_exact(more))
            .and(self.seconds.try_reserve_exact(more_if(self.fields.has_seconds)))
            .and(self.times.try_reserve_exact(more_if(self.fields.has_times)))
            .map_err(|_| OutOfMemory::Entries)?;
        self.room = room;
        for cell in std::mem::replace(&mut self.table, table).into_iter().filter(|cell| cell.node != HEAD.0) {
            self.enter(cell);
        }
        Ok(())
    }

    #[inline]
    fn add_node(&mut self) -> NodeId {
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(HashedNode {
            bits: 0,
            index: 0,
            links: Links::alone(HEAD, State::Absent),
            place: Place::Absent,
        });
        self.seconds.extend(self.fields.has_seconds.then_some(0));
        self.times.extend(self.fields.has_times.then_some(0));
        id
    }

    /// The seed is the process's secret, so no set of indices collides more than chance has it. One
    /// multiplication would leave runs of indices in runs of cells for some seeds.
    #[inline]
    fn hash(&self, index: i64) -> u32 {
        let product = u128::from(index.cast_unsigned() ^ self.seed[0]) * 0x9e37_79b9_7f4a_7c15;
        let folded = product as u64 ^ (product >> 64) as u64;
        (folded.wrapping_mul(self.seed[1]) >> 32) as u32
    }

    #[inline]
    fn first_cell(&self, hash: u32) -> usize {
        ((u128::from(u64::from(hash) << 32) * self.table.len() as u128) >> 64) as usize
    }

    #[inline]
    fn next_cell(&self, position: usize) -> usize {
        if position + 1 == self.table.len() { 0 } else { position + 1 }
    }

    /// The first cell on the hash's way that is vacant or that `is_wanted` takes.
    #[inline(always)]
    fn probe(&self, hash: u32, is_wanted: impl Fn(TableCell) -> bool) -> usize {
        let mut position = self.first_cell(hash);
        while self.table[position].node != HEAD.0 && !is_wanted(self.table[position]) {
            position = self.next_cell(position);
        }
        position
    }

    #[inline]
    fn enter(&mut self, cell: TableCell) {
        let vacant = self.probe(cell.hash, |_| false);
        self.table[vacant] = cell;
    }

    /// Each later cell of the run moves into the gap, unless its way begins after that.
    #[inline]
    fn vacate(&mut self, mut gap: usize) {
        let mut position = self.next_cell(gap);
        while let cell = self.table[position]
            && cell.node != HEAD.0
        {
            let steps_from = |start: usize| position.wrapping_sub(start);
            if steps_from(self.first_cell(cell.hash)) >= steps_from(gap) {
                self.table[gap] = cell;
                gap = position;
            }
            position = self.next_cell(position);
        }
        self.table[gap].node = HEAD.0;
    }

    #[inline]
    fn node(&self, id: NodeId) -> &HashedNode {
        &self.nodes[id.0 as usize]
    }

    #[inline]
    fn node_mut(&mut self, id: NodeId) -> &mut HashedNode {
        &mut self.nodes[id.0 as usize]
    }

    #[inline]
    fn tiebreak(&self, id: NodeId) -> i64 {
        self.time(id).unwrap_or_else(|| self.index(id))
    }
}

impl IndexStore for Hashed {
    #[inline]
    fn capacity(&self) -> Option<u32> {
        None
    }

    #[inline(always)]
    fn find(&self, index: i64) -> Option<Record<NodeId>> {
        let hash = self.hash(index);
        let position = self.probe(hash, |cell| cell.hash == hash && self.index(NodeId(cell.node)) == index);
        Some(NodeId(self.table[position].node)).filter(|&id| id != HEAD).map(|id| self.record(id))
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
        self.enter(TableCell { hash: self.hash(index), node: id.0 });
        Ok(id)
    }

    #[inline(always)]
    fn release(&mut self, id: NodeId) {
        self.vacate(self.probe(self.hash(self.index(id)), |cell| cell.node == id.0));
        self.node_mut(id).links.right = std::mem::replace(&mut self.free, id);
    }

    #[inline]
    fn index(&self, id: NodeId) -> i64 {
        self.node(id).index
    }

    #[inline]
    fn second(&self, id: NodeId) -> u64 {
        self.seconds.get(id.0 as usize).copied().unwrap_or(0)
    }

    #[inline]
    fn set_second(&mut self, id: NodeId, second: u64) {
        self.seconds[id.0 as usize] = second;
    }

    #[inline]
    fn time(&self, id: NodeId) -> Option<i64> {
        self.times.get(id.0 as usize).copied()
    }

    #[inline]
    fn set_time(&mut self, id: NodeId, time: i64) {
        self.times[id.0 as usize] = time;
    }

    fn sibling(&self, entries: usize) -> Result<(Self, NodeId), OutOfMemory> {
        let (mut store, head) = Self::new(self.fields)?;
        store.reserve(entries)?;
        Ok((store, head))
    }

    fn allocated_bytes(&self, _linked: usize) -> usize {
        let words = self.seconds.capacity() + self.times.capacity();
        self.nodes.capacity() * size_of::<HashedNode>() + size_of_val(&*self.table) + words * size_of::<u64>()
    }
}

impl Nodes for Hashed {
    type Id = NodeId;

    #[inline]
    fn links(&self, id: NodeId) -> &Links<NodeId> {
        &self.node(id).links
    }

    #[inline]
    fn links_mut(&mut self, id: NodeId) -> &mut Links<NodeId> {
        &mut self.node_mut(id).links
    }

    #[inline]
    fn abbreviation(&self, id: NodeId) -> Abbreviation {
        Abbreviation::Exact(self.node(id).bits)
    }

    #[inline]
    fn turn(&self, id: NodeId) -> u128 {
        indices::turn(self.second(id), self.tiebreak(id))
    }
}

impl Store for Hashed {
    #[inline]
    fn place(&self, id: NodeId) -> Place {
        self.node(id).place
    }

    #[inline]
    fn move_to(&mut self, Record { bits, id }: Record<NodeId>, place: Place) {
        let node = self.node_mut(id);
        node.bits = bits;
        node.place = place;
    }

    #[inline]
    fn waiting_bits(&self, id: NodeId) -> u64 {
        select_unpredictable(self.place(id) == Place::Room, self.node(id).bits, 0)
    }

    fn toggle_top_bit(&mut self, id: NodeId) {
        self.node_mut(id).bits ^= 1 << 63;
    }

    #[inline]
    fn tie_word(&self, id: NodeId) -> u64 {
        indices::tie_word(self.seconds.get(id.0 as usize).copied(), self.tiebreak(id))
    }
}

#[test]
fn no_pattern_of_indices_makes_long_runs() {
    const ENTRIES: i64 = 20_000;
    for shift in 0..49 {
        let (mut store, _) = Hashed::new(TieFields { has_seconds: false, has_times: false }).unwrap();
        let ids: Vec<NodeId> = (0..ENTRIES).map(|number| store.claim(number << shift).unwrap()).collect();
        let cells = store.table.iter().enumerate().filter(|(_, cell)| cell.node != HEAD.0);
        let steps: usize = cells
            .map(|(at, cell)| (at + store.table.len() - store.first_cell(cell.hash)) % store.table.len())
            .sum();
        assert!(steps < 2 * ENTRIES as usize, "{steps} steps with a shift of {shift}");
        ids.iter().step_by(2).for_each(|&id| store.release(id));
        assert!((0..ENTRIES).all(|number| store.find(number << shift).is_some() == (number % 2 == 1)));
    }
}
