//! Nodes in arrays, for exact keys. The id is the position.
//!
//! An entry of the ladder needs only one word, which holds its bits. Two values that no such entry has stand
//! for "absent" and "in the forest". So an entry that never reaches the forest never touches the pages that
//! hold the links.

use bytemuck::Zeroable;

use super::density::Density;
use super::hints::rare;
use super::indices::{self, IndexStore, TieFields};
use super::zeroed::Zeroed;
use super::{Abbreviation, Links, MIN_LADDER_BITS, Nodes, OutOfMemory, Place, Record, Store};

const ABSENT: u64 = 0;
const IN_FOREST: u64 = 1;
const _: () = assert!(IN_FOREST < MIN_LADDER_BITS);

pub struct Array {
    words: Zeroed<u64>,
    /// The arrays may be longer, so that growing by steps is cheap. Their last node is the head.
    capacity: u32,
    /// Entries have neither a second priority nor a time, so the id alone breaks ties.
    ties_by_id: bool,
    density: Density,
    forest_nodes: Zeroed<ForestNode>,
    seconds: Zeroed<u64>,
    times: Zeroed<i64>,
}

/// What an entry needs only while it is in the forest.
#[derive(Clone, Copy, Zeroable)]
struct ForestNode {
    links: Links<u32>,
    bits: u64,
}

impl Array {
    /// A store of absent nodes whose capacity may grow to `length`, and the id of its head.
    pub fn new(capacity: u32, length: u32, fields: TieFields) -> Result<(Self, u32), OutOfMemory> {
        let nodes = usize::try_from(u64::from(length) + 1).map_err(|_| OutOfMemory::Capacity)?;
        let array = Self {
            words: Zeroed::new(nodes)?,
            capacity,
            ties_by_id: !fields.has_seconds && !fields.has_times,
            density: Density::new(nodes),
            forest_nodes: Zeroed::new(nodes)?,
            seconds: Zeroed::new(if fields.has_seconds { nodes } else { 0 })?,
            times: Zeroed::new(if fields.has_times { nodes } else { 0 })?,
        };
        Ok((array, length))
    }

    /// An empty store like this one but of another length, and its head. `entries` is how many will be copied
    /// to it.
    pub fn sibling_of_length(&self, length: u32, entries: usize) -> Result<(Self, u32), OutOfMemory> {
        let fields = TieFields { has_seconds: !self.seconds.is_empty(), has_times: !self.times.is_empty() };
        let (mut array, head) = Self::new(self.capacity, length, fields)?;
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

    /// The bits of an entry, or none if the id is absent.
    #[inline(always)]
    fn bits(&self, id: u32) -> Option<u64> {
        match self.words[id as usize] {
            ABSENT => None,
            IN_FOREST => {
                rare();
                Some(self.forest_nodes[id as usize].bits)
            }
            bits => Some(bits),
        }
    }

    #[inline]
    fn rule_number(&self, id: u32) -> i64 {
        self.time(id).unwrap_or(id.into())
    }
}

impl IndexStore for Array {
    #[inline]
    fn capacity(&self) -> Option<u32> {
        Some(self.capacity)
    }

    #[inline(always)]
    fn find(&self, index: i64) -> Option<Record<u32>> {
        Some(Record { bits: self.bits(index as u32)?, id: index as u32 })
    }

    #[inline(always)]
    fn claim(&mut self, index: i64) -> Result<u32, OutOfMemory> {
        Ok(index as u32)
    }

    #[inline]
    fn release(&mut self, _: u32) {}

    #[inline]
    fn index(&self, id: u32) -> i64 {
        id.into()
    }

    #[inline]
    fn second(&self, id: u32) -> u64 {
        self.seconds.get(id as usize).copied().unwrap_or(0)
    }

    #[inline]
    fn set_second(&mut self, id: u32, second: u64) {
        self.seconds[id as usize] = second;
    }

    #[inline]
    fn time(&self, id: u32) -> Option<i64> {
        self.times.get(id as usize).copied()
    }

    #[inline]
    fn set_time(&mut self, id: u32, time: i64) {
        self.times[id as usize] = time;
    }

    #[cfg(any(test, feature = "python"))]
    fn sibling(&self, entries: usize) -> Result<(Self, u32), OutOfMemory> {
        self.sibling_of_length(self.capacity, entries)
    }

    /// The links are counted only for the nodes that use them.
    #[cfg(any(test, feature = "python"))]
    fn allocated_bytes(&self, linked: usize) -> usize {
        size_of_val(&*self.words)
            + size_of_val(&*self.seconds)
            + size_of_val(&*self.times)
            + linked * size_of::<ForestNode>()
    }
}

impl Nodes for Array {
    type Id = u32;

    #[inline]
    fn links(&self, id: u32) -> &Links<u32> {
        &self.forest_nodes[id as usize].links
    }

    #[inline]
    fn links_mut(&mut self, id: u32) -> &mut Links<u32> {
        &mut self.forest_nodes[id as usize].links
    }

    #[inline]
    fn abbreviation(&self, id: u32) -> Abbreviation {
        Abbreviation::Exact(self.bits(id).unwrap_or_default())
    }

    #[inline]
    fn tie_break(&self, id: u32) -> u128 {
        if self.ties_by_id {
            return id.into();
        }
        indices::tie_break(self.second(id), self.rule_number(id))
    }
}

impl Store for Array {
    #[inline]
    fn place(&self, id: u32) -> Place {
        match self.words[id as usize] {
            ABSENT => Place::Absent,
            IN_FOREST => Place::Forest,
            _ => Place::Ladder,
        }
    }

    #[inline]
    fn move_to(&mut self, Record { bits, id }: Record<u32>, place: Place) {
        self.words[id as usize] = match place {
            Place::Absent => ABSENT,
            Place::Ladder => bits,
            Place::Forest => {
                self.forest_nodes[id as usize].bits = bits;
                IN_FOREST
            }
        };
    }

    #[inline]
    fn is_exact(&self, _: u32) -> bool {
        true
    }

    /// If ties go by id this is one 128-bit comparison, which has no branch to mispredict.
    #[inline]
    fn leaves_before(&self, a: Record<u32>, b: Record<u32>) -> bool {
        if self.ties_by_id {
            let wide = |record: Record<u32>| u128::from(record.bits) << 64 | u128::from(record.id);
            return wide(a) < wide(b);
        }
        a.bits < b.bits || a.bits == b.bits && self.tie_break(a.id) < self.tie_break(b.id)
    }

    #[inline]
    fn ladder_bits(&self, id: u32) -> u64 {
        self.words[id as usize]
    }

    #[inline]
    fn make_absent_if(&mut self, id: u32, condition: bool) {
        let word = &mut self.words[id as usize];
        *word = std::hint::select_unpredictable(condition, ABSENT, *word);
    }

    #[inline]
    fn note_in_use(&mut self, id: u32) {
        if self.density.note_in_use(id) {
            self.become_dense();
        }
    }

    #[inline]
    fn has_wide_tie_breaks(&self) -> bool {
        !self.seconds.is_empty()
    }
}
