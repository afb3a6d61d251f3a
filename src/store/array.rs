//! Nodes in arrays, for exact keys. The id is the position.
//!
//! An entry of the ladder needs only one word, which holds its bits. The lowest words stand for the other
//! places. So an entry that never reaches the forest never touches the pages that
//! hold the links.

use bytemuck::Zeroable;

use super::density::Density;
use super::indices::{self, IndexStore, NodeId, TieFields};
use super::zeroed::Zeroed;
use super::{Abbreviation, Leaf, Links, Nodes, OutOfMemory, Place, Record, ShortTie, Store, hints};

const ABSENT: u64 = 0;
const IN_FOREST: u64 = 1;
const FIRST_LEAF: u64 = 2;
const FIRST_IN_BUCKET: u64 = 1 << 16;
/// An entry in a bucket has its bits XOR this as its word. The few bits that would give a lower word go to the
/// forest. With this mask those belong to no float, and to no integer that people favour.
const MASK: u64 = 0x0009_e377_9b97_0000;

pub struct Array {
    words: Zeroed<u64>,
    /// The arrays may be longer, so that growing by steps is cheap. Their last node is the head.
    capacity: u32,
    /// The id alone breaks ties. This follows from `fields`, but asking those would cost a small heap 3%.
    ties_by_id: bool,
    fields: TieFields,
    density: Density,
    forest_nodes: Zeroed<ForestNode>,
    seconds: Zeroed<u64>,
    times: Zeroed<i64>,
}

/// What an entry needs only while it is in the forest.
#[derive(Clone, Copy, Zeroable)]
struct ForestNode {
    links: Links<NodeId>,
    bits: u64,
}

impl Array {
    /// A store of absent nodes whose capacity may grow to `length`, and the id of its head.
    pub fn new(capacity: u32, length: u32, fields: TieFields) -> Result<(Self, NodeId), OutOfMemory> {
        let nodes = usize::try_from(u64::from(length) + 1).map_err(|_| OutOfMemory::Capacity)?;
        let array = Self {
            words: Zeroed::new(nodes)?,
            capacity,
            ties_by_id: !fields.any(),
            fields,
            density: Density::new(nodes),
            forest_nodes: Zeroed::new(nodes)?,
            seconds: Zeroed::new(if fields.second.is_some() { nodes } else { 0 })?,
            times: Zeroed::new(if fields.has_times { nodes } else { 0 })?,
        };
        Ok((array, NodeId(length)))
    }

    /// An empty store like this one but of another length, and its head. `entries` is how many will be copied
    /// to it.
    pub fn sibling_of_length(&self, length: u32, entries: usize) -> Result<(Self, NodeId), OutOfMemory> {
        let (mut array, head) = Self::new(self.capacity, length, self.fields)?;
        if entries >= length as usize / 8 {
            array.become_dense();
        }
        Ok((array, head))
    }

    /// The most that the capacity can be raised to.
    pub fn length(&self) -> u32 {
        (self.words.len() - 1) as u32
    }

    pub fn raise_capacity(&mut self, capacity: u32) {
        self.capacity = capacity.clamp(self.capacity, self.length());
    }

    /// Asks for huge pages, which pay for an array that is used all over and at random.
    #[cold]
    pub fn become_dense(&mut self) {
        self.density = Density::new(0);
        self.words.become_dense();
        self.seconds.become_dense();
        self.times.become_dense();
    }
}

impl IndexStore for Array {
    fn capacity(&self) -> Option<u32> {
        Some(self.capacity)
    }

    fn tie_fields(&self) -> TieFields {
        self.fields
    }

    fn has_tie_fields(&self) -> bool {
        !self.ties_by_id
    }

    fn find(&self, index: i64) -> Option<NodeId> {
        (self.words[index as usize] != ABSENT).then_some(NodeId(index as u32))
    }

    fn claim(&mut self, index: i64) -> Result<NodeId, OutOfMemory> {
        Ok(NodeId(index as u32))
    }

    fn release(&mut self, id: NodeId) {
        if self.density.is_undecided() {
            self.note_in_use(id);
        }
    }

    fn index(&self, id: NodeId) -> i64 {
        id.0.into()
    }

    fn tie_arrays(&self) -> (&[u64], &[i64]) {
        (&self.seconds, &self.times)
    }

    fn tie_arrays_mut(&mut self) -> (&mut [u64], &mut [i64]) {
        (&mut self.seconds, &mut self.times)
    }

    fn sibling(&self, entries: usize) -> Result<(Self, NodeId), OutOfMemory> {
        self.sibling_of_length(self.capacity, entries)
    }

    /// The links are counted only for the nodes that use them.
    fn allocated_bytes(&self, linked: usize) -> usize {
        size_of_val(&*self.words)
            + size_of_val(&*self.seconds)
            + size_of_val(&*self.times)
            + linked * size_of::<ForestNode>()
    }
}

impl Nodes for Array {
    type Id = NodeId;

    fn links(&self, id: NodeId) -> &Links<NodeId> {
        &self.forest_nodes[id.position()].links
    }

    fn links_mut(&mut self, id: NodeId) -> &mut Links<NodeId> {
        &mut self.forest_nodes[id.position()].links
    }

    fn abbreviation(&self, id: NodeId) -> Abbreviation {
        Abbreviation::Exact(match self.words[id.position()] {
            IN_FOREST => self.forest_nodes[id.position()].bits,
            word => word ^ MASK,
        })
    }

    fn is_exact(&self, _: NodeId) -> bool {
        true
    }

    fn tie_break(&self, id: NodeId) -> u128 {
        if self.ties_by_id {
            return id.0.into();
        }
        indices::tie_break(self, id)
    }
}

impl Store for Array {
    const KEEPS_ALL_BITS: bool = false;

    fn place(&self, id: NodeId) -> Place {
        match self.words[id.position()] {
            FIRST_IN_BUCKET.. => Place::Bucket,
            word @ FIRST_LEAF.. => Place::Tree((word - FIRST_LEAF) as Leaf),
            IN_FOREST => Place::Forest,
            ABSENT => Place::Absent,
        }
    }

    fn move_to(&mut self, Record { bits, id }: Record<NodeId>, place: Place) {
        if place == Place::Forest {
            self.forest_nodes[id.position()].bits = bits;
        }
        self.words[id.position()] = word_for(place, bits);
    }

    fn fits_ladder(&self, record: Record<NodeId>) -> bool {
        record.bits ^ MASK >= FIRST_IN_BUCKET
    }

    fn bits_in_bucket(&self, id: NodeId) -> (u64, bool) {
        let word = self.words[id.position()];
        (word ^ MASK, word >= FIRST_IN_BUCKET)
    }

    fn move_if(&mut self, condition: bool, id: NodeId, place: Place) {
        let word = &mut self.words[id.position()];
        *word = std::hint::select_unpredictable(condition, word_for(place, 0), *word);
    }

    fn prefetch(&self, id: NodeId) {
        hints::prefetch(self.words.as_ptr().wrapping_add(id.position()));
        if !self.ties_by_id {
            self.seconds.get(id.position()).inspect(|&second| hints::prefetch(second));
            self.times.get(id.position()).inspect(|&time| hints::prefetch(time));
        }
    }

    #[inline(always)]
    fn short_tie(&self, id: NodeId) -> ShortTie {
        if self.ties_by_id {
            return ShortTie::of(id.0.into());
        }
        indices::short_tie(self, id)
    }

    fn may_have_partial_ties(&self) -> bool {
        !self.ties_by_id
    }

    #[inline(never)]
    fn note_in_use(&mut self, id: NodeId) {
        if self.density.note_in_use(id.0) {
            self.become_dense();
        }
    }
}

fn word_for(place: Place, bits: u64) -> u64 {
    match place {
        Place::Absent => ABSENT,
        Place::Forest => IN_FOREST,
        Place::Tree(leaf) => FIRST_LEAF + u64::from(leaf),
        Place::Bucket => bits ^ MASK,
    }
}
