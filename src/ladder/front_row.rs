//! The front row: a short sorted array, with the front at its end.
//!
//! A sorted run is already a valid tree of the paper, a path of placed children, so it needs no links. Every
//! step costs at most the row's length, which the heap keeps under a constant.

use std::cell::Cell;
use std::ops::Deref;

use super::batch::Batch;
use crate::store::{OutOfMemory, Record, Store, try_vec};

pub struct FrontRow<Id> {
    /// The row is the first `len` of these.
    slots: Box<[Record<Id>]>,
    len: usize,
}

impl<Id> Deref for FrontRow<Id> {
    type Target = [Record<Id>];

    #[inline]
    fn deref(&self) -> &[Record<Id>] {
        &self.slots[..self.len]
    }
}

impl<Id: Copy + Eq> FrontRow<Id> {
    /// A row with no capacity.
    pub fn new() -> Self {
        Self { slots: Box::default(), len: 0 }
    }

    /// Makes the capacity at least this. No other method allocates. Any id will do as `filler`.
    #[inline]
    pub fn reserve(&mut self, capacity: usize, filler: Id) -> Result<(), OutOfMemory> {
        if capacity > self.capacity() { self.grow(capacity, filler) } else { Ok(()) }
    }

    #[inline]
    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn front(&self) -> Option<Record<Id>> {
        self.slots.get(self.len.wrapping_sub(1)).copied()
    }

    /// The record so many places behind the front. If the row is too short, this is whatever its first slot
    /// holds.
    #[inline]
    pub fn behind_front(&self, places: usize) -> Option<Record<Id>> {
        self.slots.get(self.len.saturating_sub(places + 1)).copied()
    }

    /// Inserts into a row that has a free slot, and returns how many records that has shifted.
    #[inline]
    pub fn insert<S: Store<Id = Id>>(&mut self, store: &S, record: Record<Id>) -> usize {
        let old_len = self.len;
        self.len += 1;
        old_len - insert_sorted(store, &mut self.slots[..=old_len], record)
    }

    #[inline]
    pub fn pop(&mut self) {
        self.len -= 1;
    }

    /// Whether the entry is here with these bits.
    pub fn contains(&self, record: Record<Id>) -> bool {
        let ties = self[self.partition_point(|other| other.bits > record.bits)..].iter();
        ties.take_while(|other| other.bits == record.bits).any(|other| other.id == record.id)
    }

    /// Takes the entry out if it is here, and returns how many records that has shifted.
    ///
    /// One loop both searches and shifts, so that the processor mispredicts one end and not two.
    #[inline]
    pub fn remove(&mut self, id: Id) -> usize {
        let row = &mut self.slots[..self.len];
        let Some((&mut mut carried, rest)) = row.split_last_mut() else { return 0 };
        let mut slots = rest.iter_mut();
        while carried.id != id {
            let Some(slot) = slots.next_back() else {
                self.undo_shift(carried);
                return 0;
            };
            std::mem::swap(slot, &mut carried);
        }
        self.len -= 1;
        self.len - slots.len()
    }

    /// Keeps all but the last `count` to leave.
    pub fn drop_back(&mut self, count: usize) {
        self.slots.copy_within(count..self.len, 0);
        self.len -= count;
    }

    /// Keeps only the last `count` to leave.
    pub fn truncate(&mut self, count: usize) {
        self.len = count;
    }

    /// Makes an empty row the entries of the batch, for which it must have the capacity.
    #[inline]
    pub fn fill<S: Store<Id = Id>, const N: usize>(&mut self, store: &mut S, batch: &Batch<Id, N>) {
        self.len = batch.len();
        batch.sort_into(store, &mut self.slots[..self.len]);
    }

    #[cfg(any(test, feature = "python"))]
    pub fn allocated_bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    #[cold]
    fn grow(&mut self, capacity: usize, filler: Id) -> Result<(), OutOfMemory> {
        let mut slots = try_vec(capacity)?;
        slots.extend_from_slice(self);
        slots.resize(capacity, Record { bits: 0, id: filler });
        self.slots = slots.into();
        Ok(())
    }

    /// Restores the row after [`Self::remove`] has shifted all of it, and pushed `back` out.
    #[cold]
    fn undo_shift(&mut self, back: Record<Id>) {
        self.slots.copy_within(..self.len - 1, 1);
        self.slots[0] = back;
    }
}

/// One step of an insertion sort: `run` is sorted, but for a free slot at its end. Returns the record's
/// position.
#[inline(always)]
pub fn insert_sorted<S: Store>(store: &S, run: &mut [Record<S::Id>], record: Record<S::Id>) -> usize {
    // Iterating over windows needs no bounds checks, and cells let us write through them.
    let run = Cell::from_mut(run).as_slice_of_cells();
    for (position, pair) in run.windows(2).enumerate().rev() {
        if !store.leaves_before(pair[0].get(), record) {
            pair[1].set(record);
            return position + 1;
        }
        pair[1].set(pair[0].get());
    }
    run[0].set(record);
    0
}
