//! The nodes that a search has discovered: a row for each, and a hash table from the user's node to its row.
//!
//! The rows are also the heap's store, so nothing else is allocated for a node.

use hashbrown::HashTable;

use super::cost::Cost;
use crate::bindings::common::prelude::*;
use crate::store::{Flags, Links, Place, ShortTie, State, hints, memory};

/// The number of a row. The rows are in the order of discovery.
pub type Id = u32;
/// The head of the heap's forest. It is no node, so it also stands for the parent of a source.
pub const HEAD: Id = 0;

pub struct Row {
    pub node: Py<PyAny>,
    pub cost: Cost,
    bits: u64,
    pub parent: Id,
    flags: Flags,
    leaf: u16,
    is_its_own_hash: bool,
}

/// A node with its hash.
pub struct Key<'py> {
    pub node: Object<'py>,
    /// The low half is the hash. The high half is 0 if the node is an integer that equals that, and two of those
    /// are compared without reading either.
    code: u64,
}

impl<'py> Key<'py> {
    #[inline(always)]
    pub fn of(node: Object<'py>) -> PyResult<Self> {
        // A hash is the integer modulo 2³¹ - 1 on the narrowest systems.
        if let Some(int @ 0..0x7fff_ffff) = small_int(&node) {
            return Ok(Self { node, code: int.cast_unsigned() });
        }
        let wide = node.hash()? as u64;
        let hash = wide as u32 ^ ((wide >> 32) as u32).wrapping_mul(0x9e37_79b9);
        Ok(Self { node, code: 1 << 32 | u64::from(hash) })
    }

    fn hash(&self) -> u32 {
        self.code as u32
    }

    fn is_its_own_hash(&self) -> bool {
        self.code >> 32 == 0
    }
}

/// Spreads a hash over the table. Eight consecutive integers stay together, since nodes with close numbers
/// are often close in the graph too.
fn spread(hash: u32) -> u64 {
    let mixed = u64::from(hash >> 3).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let low = u64::from(hash & 7);
    (mixed ^ mixed >> 32).wrapping_add(low << 57 | low)
}

pub struct Rows {
    rows: Vec<Row>,
    /// Each id is stored with its hash, so that neither a failed look-up nor a resize reads a row.
    table: HashTable<(u32, Id)>,
    /// There is capacity for each row, but only the rows that reach the forest need to touch it.
    links: Vec<Links<Id>>,
    /// XOR with this turns an id into its tie-break.
    tie_mask: Id,
}

impl Rows {
    /// Of equal costs the node discovered first leaves first, or with `is_newest_first` the one discovered last.
    pub fn new(py: Python<'_>, is_newest_first: bool) -> Result<Self, OutOfMemory> {
        let tie_mask = if is_newest_first { Id::MAX } else { 0 };
        let mut rows = Self { rows: Vec::new(), table: HashTable::new(), links: Vec::new(), tie_mask };
        rows.reserve()?;
        rows.push_row(py.None(), Cost::Start, HEAD, false);
        rows.links.push(Links::alone(HEAD, State::Absent));
        Ok(rows)
    }

    #[inline(always)]
    pub fn find(&self, key: &Key<'_>) -> PyResult<Option<Id>> {
        for &(_, id) in self.table.iter_hash(spread(key.hash())).filter(|entry| entry.0 == key.hash()) {
            let row = &self[id];
            if row.node.is(&key.node)
                || row.is_its_own_hash && key.is_its_own_hash()
                || row.node.bind(key.node.py()).eq(&key.node)?
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Allocates what [`Self::add`] needs, so that it cannot fail.
    pub fn reserve(&mut self) -> Result<(), OutOfMemory> {
        if self.rows.len() == self.rows.capacity() {
            self.grow()?;
        }
        self.table.try_reserve(1, |entry| spread(entry.0)).map_err(|_| OutOfMemory::Entries)
    }

    #[inline(never)]
    fn grow(&mut self) -> Result<(), OutOfMemory> {
        memory::check(OutOfMemory::Entries)?;
        let len = self.rows.len();
        // A small search grows fast, to save allocations, and a large one slowly, to save memory.
        let more = if len < 4096 { len.max(32) } else { len / 8 };
        let has_space = len + more < Id::MAX as usize
            && self.links.try_reserve_exact(len + more - self.links.len()).is_ok()
            && self.table.try_reserve(more.min(32), |entry| spread(entry.0)).is_ok()
            && self.rows.try_reserve_exact(more).is_ok();
        if has_space { Ok(()) } else { Err(OutOfMemory::Entries) }
    }

    /// Adds a node that is absent. It is not in the heap yet.
    pub fn add(&mut self, key: &Key<'_>, cost: Cost, parent: Id) -> Id {
        let id = self.rows.len() as Id;
        self.table.insert_unique(spread(key.hash()), (key.hash(), id), |entry| spread(entry.0));
        self.push_row(key.node.clone().unbind(), cost, parent, key.is_its_own_hash());
        id
    }

    fn push_row(&mut self, node: Py<PyAny>, cost: Cost, parent: Id, is_its_own_hash: bool) {
        let flags = Flags::default();
        memory::push_reserved(
            &mut self.rows,
            Row { node, cost, bits: 0, parent, flags, leaf: 0, is_its_own_hash },
        );
    }

    pub fn set_abbreviation(&mut self, id: Id, abbreviation: Abbreviation) -> u64 {
        let row = &mut self[id];
        (row.flags, row.bits) = row.flags.with_abbreviation(abbreviation);
        row.bits
    }

    pub fn all(&self) -> &[Row] {
        &self.rows
    }

    /// Drops the rows. pyo3's own drop would ask for each whether the thread is attached.
    pub fn release(&mut self, py: Python<'_>) {
        self.rows.drain(..).for_each(|row| row.node.drop_ref(py));
    }

    pub fn allocated_bytes(&self) -> usize {
        self.rows.capacity() * size_of::<Row>() + size_of_val(&*self.links) + self.table.allocation_size()
    }
}

impl std::ops::Index<Id> for Rows {
    type Output = Row;

    fn index(&self, id: Id) -> &Row {
        &self.rows[id as usize]
    }
}

impl std::ops::IndexMut<Id> for Rows {
    fn index_mut(&mut self, id: Id) -> &mut Row {
        &mut self.rows[id as usize]
    }
}

impl Nodes for Rows {
    type Id = Id;

    fn links(&self, id: Id) -> &Links<Id> {
        &self.links[id as usize]
    }

    fn links_mut(&mut self, id: Id) -> &mut Links<Id> {
        &mut self.links[id as usize]
    }

    fn abbreviation(&self, id: Id) -> Abbreviation {
        self[id].flags.abbreviation(self[id].bits)
    }

    fn tie_break(&self, id: Id) -> u128 {
        (id ^ self.tie_mask).into()
    }
}

impl Store for Rows {
    fn place(&self, id: Id) -> Place {
        self[id].flags.place(self[id].leaf.into())
    }

    fn move_to(&mut self, Record { id, .. }: Record<Id>, place: Place) {
        if place == Place::Forest && self.links.len() <= id as usize {
            self.links.resize(id as usize + 1, Links::alone(HEAD, State::Absent));
        }
        self.move_if(true, id, place);
    }

    fn move_if(&mut self, condition: bool, id: Id, place: Place) {
        let Row { flags, leaf, .. } = &mut self[id];
        *leaf = flags.move_if(condition, place, *leaf, |leaf| leaf as u16);
    }

    fn prefetch(&self, id: Id) {
        hints::prefetch(self.rows.as_ptr().wrapping_add(id as usize));
    }

    fn short_tie(&self, id: Id) -> ShortTie {
        ShortTie::of((id ^ self.tie_mask).into())
    }
}
