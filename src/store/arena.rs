//! Nodes that never move, so that two heaps can be melded without copying either.
//!
//! An id is a node's address, and the heap follows ids with no check. That is sound because an arena frees no
//! memory before it is dropped, and a meld hands all of the donor's memory to the receiver. A slot that is
//! released is only kept for reuse, so even a stale id points at a valid slot. It remains to ensure that each
//! id goes to the right arena, which the caller of [`Arena::new`] promises.
//!
//! Users hold [`RawHandle`]s, which may outlive the arena. So [`Arena::resolve`] first checks by the handle's
//! [`ArenaId`] that its slot is ours. Only then does it read the slot's sequence number, to see whether the
//! slot still holds the same entry.

#![allow(unsafe_code)]

use std::collections::LinkedList;
use std::ptr::NonNull;
use std::sync::Arc;

use derive_where::derive_where;

use super::arena_id::Moves;
use super::chunks::Chunks;
use super::flags::Flags;
use super::{
    Abbreviation, ArenaId, Leaf, Links, Nodes, OutOfMemory, Place, Record, SequenceNumber, ShortTie, State,
    Store,
};

/// One node. It takes 48 bytes and the value, which with a Python item and priority is one cache line.
///
/// An entry's sequence number both identifies it and orders it among ties. If the entry must move among its
/// ties, those two roles need two numbers. It then gets a second slot, its *companion*, so that other entries
/// pay nothing. Its own `serial` becomes the companion's address. The companion's `serial` identifies the
/// entry, and its `bits` order it.
#[repr(C)]
struct Slot<T> {
    links: Links<SlotId<T>>,
    /// The abbreviated key and the sequence number are stored field by field, so that the struct has no
    /// padding.
    flags: Flags,
    edition: u32,
    serial: u64,
    bits: u64,
    value: Option<T>,
}

const _: () = assert!(size_of::<Slot<(Box<u8>, Option<Box<u8>>)>>() <= 64);

/// The address of a slot, under the contract of [`Arena::new`].
#[derive_where(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotId<T>(NonNull<Slot<T>>);

// SAFETY: an id alone gives no access. That takes the arena, which is `Send` only if `T` is.
unsafe impl<T> Send for SlotId<T> {}
// SAFETY: likewise; the arena is `Sync` only if `T` is.
unsafe impl<T> Sync for SlotId<T> {}

impl<T> SlotId<T> {
    pub fn address(self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    fn at(address: usize) -> Option<Self> {
        NonNull::new(std::ptr::with_exposed_provenance_mut(address)).map(Self)
    }
}

/// A generational handle to one entry. It is safe to keep for ever, and to give to any arena.
#[derive_where(Clone)]
pub struct RawHandle<T> {
    slot: SlotId<T>,
    identity: SequenceNumber,
    arena_id: ArenaId,
}

impl<T> RawHandle<T> {
    pub fn identity(&self) -> SequenceNumber {
        self.identity
    }
}

/// Why a handle leads to no entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HandleError {
    /// The entry was in this arena and has left it.
    Gone,
    /// The handle comes from another arena, or from this one before it was cleared.
    Foreign,
}

pub struct Arena<T> {
    slots: Chunks<Slot<T>>,
    /// The first and last released slot. They are chained through `right`.
    free: Option<(SlotId<T>, SlotId<T>)>,
    arena_id: ArenaId,
    /// The [`Moves`] of the latest compaction of this arena and of those that it has absorbed. Few arenas have
    /// any, so the list is boxed.
    #[allow(clippy::box_collection)]
    tables: Option<Box<LinkedList<Arc<Moves>>>>,
}

impl<T> Arena<T> {
    /// # Safety
    /// Each id that is given to this arena, or to a heap in it, must come from this arena or from one
    /// that it has absorbed, since the last compaction. The same goes for its siblings. A check would
    /// cost every step along a link.
    pub unsafe fn new() -> Self {
        Self { slots: Chunks::new(), free: None, arena_id: ArenaId::new(), tables: None }
    }

    /// An empty arena for a copy of this one's entries, under the same contract.
    pub fn sibling(&self) -> Self {
        // SAFETY: whoever made this arena has promised it for its siblings too.
        unsafe { Self::new() }
    }

    /// Allocates an empty slot. This is the only step of an insertion that can fail.
    pub fn reserve(&mut self) -> Result<SlotId<T>, OutOfMemory> {
        if let Some(id) = self.reuse() {
            self.slot_mut(id).flags = Flags::default();
            return Ok(id);
        }
        let empty = |place| Slot {
            links: Links::alone(SlotId(place), State::Absent),
            flags: Flags::default(),
            edition: 0,
            serial: 0,
            bits: 0,
            value: None,
        };
        self.slots.add(empty).map(SlotId)
    }

    /// Puts an entry in a reserved slot.
    pub fn fill(
        &mut self,
        id: SlotId<T>,
        value: T,
        abbreviation: Abbreviation,
        sequence_number: SequenceNumber,
    ) {
        let slot = self.slot_mut(id);
        let (flags, bits) = Flags::default().with_abbreviation(abbreviation);
        slot.flags = flags;
        slot.bits = bits;
        slot.serial = sequence_number.serial;
        slot.edition = sequence_number.edition;
        // A reserved slot has no value to drop.
        std::mem::forget(slot.value.replace(value));
    }

    /// Allocates a slot that is a copy of another arena's entry, except for the value, which [`Self::put`]
    /// adds.
    pub fn reserve_duplicate(
        &mut self,
        from: &Self,
        original: SlotId<T>,
        renumbering: impl Fn(SequenceNumber) -> SequenceNumber,
    ) -> Result<SlotId<T>, OutOfMemory> {
        let id = self.reserve()?;
        let SequenceNumber { serial, edition } = renumbering(from.identity(original));
        self.set_abbreviation(id, from.abbreviation(original));
        self.set_newest_first(id, from.is_newest_first(original));
        self.slot_mut(id).serial = serial;
        self.slot_mut(id).edition = edition;
        if from.companion(original).is_some() {
            self.make_movable(id)?;
            self.move_among_ties(id, from.sequence_number(original).serial);
        }
        Ok(id)
    }

    pub fn put(&mut self, id: SlotId<T>, value: T) {
        self.slot_mut(id).value = Some(value);
    }

    /// Empties a slot that is in no heap, and keeps it for reuse.
    pub fn release(&mut self, id: SlotId<T>) -> Option<T> {
        if let Some(companion) = self.companion(id) {
            self.recycle(companion);
        }
        self.recycle(id);
        self.slot_mut(id).value.take()
    }

    /// Undoes the latest release that is not undone yet, if no slot has been reserved since.
    pub fn reinstate(&mut self, id: SlotId<T>, value: T) {
        assert_eq!(self.reuse(), Some(id));
        if let Some(companion) = self.companion(id) {
            assert_eq!(self.reuse(), Some(companion));
        }
        self.put(id, value);
    }

    /// Allocates what [`Self::move_among_ties`] needs, so that it cannot fail.
    pub fn make_movable(&mut self, id: SlotId<T>) -> Result<(), OutOfMemory> {
        if self.companion(id).is_none() {
            let companion = self.reserve()?;
            let serial = self.slot(id).serial;
            self.slot_mut(companion).serial = serial;
            self.slot_mut(companion).bits = serial;
            let slot = self.slot_mut(id);
            slot.flags = slot.flags.with_companion();
            slot.serial = companion.address() as u64;
        }
        Ok(())
    }

    /// Orders a movable entry among its ties by this serial number. Its identity stays.
    pub fn move_among_ties(&mut self, id: SlotId<T>, serial: u64) {
        if let Some(companion) = self.companion(id) {
            self.slot_mut(companion).bits = serial;
        }
    }

    /// The number that orders the entry among its ties.
    pub fn sequence_number(&self, id: SlotId<T>) -> SequenceNumber {
        let slot = self.slot(id);
        let serial = self.companion(id).map_or(slot.serial, |companion| self.slot(companion).bits);
        SequenceNumber { serial, edition: slot.edition }
    }

    /// Whether it goes before the ties that were set earlier, and not after them.
    pub fn is_newest_first(&self, id: SlotId<T>) -> bool {
        self.slot(id).flags.is_newest_first()
    }

    pub fn set_newest_first(&mut self, id: SlotId<T>, is_newest_first: bool) {
        let flags = &mut self.slot_mut(id).flags;
        *flags = flags.with_newest_first(is_newest_first);
    }

    /// The sequence number that the entry got when it was added. It never changes.
    pub fn identity(&self, id: SlotId<T>) -> SequenceNumber {
        SequenceNumber {
            serial: self.slot(self.companion(id).unwrap_or(id)).serial,
            edition: self.slot(id).edition,
        }
    }

    pub fn value(&self, id: SlotId<T>) -> &T {
        self.slot(id).value.as_ref().expect("the slot of an entry is filled")
    }

    pub fn value_mut(&mut self, id: SlotId<T>) -> &mut T {
        self.slot_mut(id).value.as_mut().expect("the slot of an entry is filled")
    }

    pub fn set_abbreviation(&mut self, id: SlotId<T>, abbreviation: Abbreviation) {
        let slot = self.slot_mut(id);
        (slot.flags, slot.bits) = slot.flags.with_abbreviation(abbreviation);
    }

    /// Every value once, in time linear in the most that the arena has held.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.slots.iter().filter_map(|slot| slot.value.as_ref())
    }

    /// Takes over the other arena's slots, ids and handles, in O(1). The other must then be dropped.
    pub fn absorb(&mut self, other: &mut Self) {
        self.slots.absorb(std::mem::replace(&mut other.slots, Chunks::new()));
        match (&mut self.tables, other.tables.take()) {
            (Some(ours), Some(mut theirs)) => ours.append(&mut theirs),
            (ours, theirs) => *ours = ours.take().or(theirs),
        }
        self.arena_id = self.arena_id.unite(&other.arena_id);
        self.free = match (self.free, other.free.take()) {
            (Some((first, last)), Some((next, new_last))) => {
                self.links_mut(last).right = next;
                Some((first, new_last))
            }
            (free, None) | (None, free) => free,
        };
    }

    /// Ends a compaction. It takes over the values and handles of the old arena, each of whose entries has a
    /// duplicate here. The old one must then be dropped.
    pub fn succeed(&mut self, old: &mut Self, duplicates: &[(SlotId<T>, SlotId<T>)], moves: Moves) {
        for &(original, duplicate) in duplicates {
            self.slot_mut(duplicate).value = old.slot_mut(original).value.take();
        }
        let table = Arc::new(moves);
        self.arena_id = old.arena_id.after(Arc::downgrade(&table));
        self.tables = Some(Box::new([table].into()));
    }

    pub fn arena_id(&self) -> &ArenaId {
        &self.arena_id
    }

    pub fn raw_handle(&self, id: SlotId<T>) -> RawHandle<T> {
        RawHandle { slot: id, identity: self.identity(id), arena_id: self.arena_id.clone() }
    }

    /// The slot of the handle's entry. The slot is not read until it is known to be ours.
    pub fn resolve(&self, raw_handle: &RawHandle<T>) -> Result<SlotId<T>, HandleError> {
        // SAFETY: only `Self::raw_handle` makes a handle, from a slot and the id of its arena.
        unsafe { self.resolve_parts(raw_handle.slot, raw_handle.identity, &raw_handle.arena_id) }
    }

    /// The same as [`Self::resolve`], for a caller that shares one arena id among many handles.
    ///
    /// # Safety
    ///
    /// `arena_id` must be the one that the slot's arena had when it gave out the slot.
    pub unsafe fn resolve_parts(
        &self,
        slot: SlotId<T>,
        identity: SequenceNumber,
        arena_id: &ArenaId,
    ) -> Result<SlotId<T>, HandleError> {
        let id = if arena_id.epoch() == self.arena_id.epoch() {
            slot
        } else {
            self.trace(slot, identity, arena_id)?
        };
        if self.holds(id, identity) { Ok(id) } else { Err(HandleError::Gone) }
    }

    /// Whether the slot holds the entry of this identity.
    pub fn holds(&self, id: SlotId<T>, identity: SequenceNumber) -> bool {
        self.slot(id).value.is_some() && self.identity(id) == identity
    }

    pub fn allocated_bytes(&self) -> usize {
        self.slots.allocated_bytes()
    }

    /// The most that so many entries need, each with a companion.
    pub fn bytes_for(&self, entries: usize) -> usize {
        2 * entries * size_of::<Slot<T>>()
    }

    #[inline(never)]
    fn trace(
        &self,
        slot: SlotId<T>,
        identity: SequenceNumber,
        arena_id: &ArenaId,
    ) -> Result<SlotId<T>, HandleError> {
        let (root, moves) = arena_id.find();
        if !root.is_same_node(&self.arena_id) {
            return Err(HandleError::Foreign);
        }
        let Some(moves) = moves else { return Ok(slot) };
        let address = moves.upgrade().and_then(|moves| moves.get(&identity).copied());
        address.and_then(SlotId::at).ok_or(HandleError::Gone)
    }

    fn companion(&self, id: SlotId<T>) -> Option<SlotId<T>> {
        let slot = self.slot(id);
        if slot.flags.has_companion() { SlotId::at(slot.serial as usize) } else { None }
    }

    fn reuse(&mut self) -> Option<SlotId<T>> {
        let (first, last) = self.free?;
        self.free = (first != last).then(|| (self.links(first).right, last));
        Some(first)
    }

    fn recycle(&mut self, id: SlotId<T>) {
        let (next, last) = self.free.unwrap_or((id, id));
        self.free = Some((id, last));
        self.slot_mut(id).links.right = next;
    }

    fn slot(&self, id: SlotId<T>) -> &Slot<T> {
        // SAFETY: by the contract of `new`, `id` points into `self.slots`, which frees nothing
        // before it is dropped.
        unsafe { id.0.as_ref() }
    }

    fn slot_mut(&mut self, mut id: SlotId<T>) -> &mut Slot<T> {
        // SAFETY: as in `slot`, and `&mut self` excludes every other borrow of a slot.
        unsafe { id.0.as_mut() }
    }
}

impl<T> Nodes for Arena<T> {
    type Id = SlotId<T>;

    fn links(&self, id: Self::Id) -> &Links<Self::Id> {
        &self.slot(id).links
    }

    fn links_mut(&mut self, id: Self::Id) -> &mut Links<Self::Id> {
        &mut self.slot_mut(id).links
    }

    fn abbreviation(&self, id: Self::Id) -> Abbreviation {
        self.slot(id).flags.abbreviation(self.slot(id).bits)
    }

    fn tie_break(&self, id: Self::Id) -> u128 {
        let sequence_number = self.sequence_number(id);
        SequenceNumber {
            serial: sequence_number.serial ^ self.slot(id).flags.tie_break_mask(),
            ..sequence_number
        }
        .wide()
    }
}

impl<T> Store for Arena<T> {
    const CAN_MELD: bool = true;

    fn place(&self, id: Self::Id) -> Place {
        // An entry in the tree needs no links, so `left` holds its leaf. Nothing follows that as an address.
        self.slot(id).flags.place(({ self.links(id).left }.0.addr().get() - 1) as Leaf)
    }

    fn move_to(&mut self, record: Record<Self::Id>, place: Place) {
        self.move_if(true, record.id, place);
    }

    fn record(&self, id: Self::Id) -> Record<Self::Id> {
        Record { bits: self.slot(id).bits, id }
    }

    fn move_if(&mut self, condition: bool, id: Self::Id, place: Place) {
        let Slot { flags, links, .. } = self.slot_mut(id);
        let as_id = |leaf: Leaf| {
            SlotId(NonNull::new(std::ptr::without_provenance_mut(leaf as usize + 1)).expect("it is not 0"))
        };
        links.left = flags.move_if(condition, place, links.left, as_id);
    }

    fn prefetch(&self, id: Self::Id) {
        // A slot may lie across two cache lines.
        super::hints::prefetch(id.0.as_ptr());
        super::hints::prefetch(id.0.as_ptr().wrapping_add(1).wrapping_byte_sub(1));
    }

    /// The short tie-break keeps only the top bit of the edition. That is enough for the usual edition, 0, and for
    /// its inverse in the back of a double-ended heap.
    #[inline(always)]
    fn short_tie(&self, id: Self::Id) -> ShortTie {
        let serial = Abbreviation::decode_int((self.tie_break(id) >> 64) as u64);
        let edition = self.slot(id).edition;
        let tie = ShortTie::of(serial.saturating_mul(2) | i64::from(edition >> 31));
        ShortTie { is_whole: tie.is_whole && matches!(edition, 0 | u32::MAX), ..tie }
    }
}
