//! The single calls of an index heap.

use std::cmp::Ordering;

use super::fault::Fault;
use super::format::{Key, Tiebreak};
use crate::forest::Order;
use crate::heap::Heap;
use crate::store::{Array, OutOfMemory};

/// Links are 32 bits, and the head takes the last node.
pub const MAX_CAPACITY: u32 = u32::MAX;
/// With one entry to so many indices, most small pages are in use anyway.
const DENSE_SHARE: u32 = 512;

/// Which way a change of priority may move an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowed {
    Forward,
    Backward,
    Either,
}

pub type Entry = (u32, Key);

pub struct IndexQueue {
    pub heap: Heap<Array>,
    /// The array may be longer, so that growing by steps is cheap.
    capacity: u32,
    tiebreak: Tiebreak,
    /// The next time, where ties go by time.
    clock: u64,
    /// At this many entries the arrays are switched to huge pages.
    dense_at: usize,
}

impl IndexQueue {
    pub fn new(capacity: i64, tiebreak: Tiebreak) -> Result<Self, Fault> {
        Ok(Self::of_length(u32::try_from(capacity).map_err(|_| Fault::BadCapacity)?, tiebreak)?)
    }

    fn of_length(capacity: u32, tiebreak: Tiebreak) -> Result<Self, OutOfMemory> {
        let nodes = usize::try_from(u64::from(capacity) + 1).map_err(|_| OutOfMemory)?;
        let heap = Heap::new(Array::new(nodes, tiebreak != Tiebreak::Index)?, capacity);
        Ok(Self { heap, capacity, tiebreak, clock: 0, dense_at: (capacity / DENSE_SHARE) as usize })
    }

    #[inline]
    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    /// Makes the capacity at least this. The arrays at least double, if memory allows.
    pub fn reserve(&mut self, capacity: i64) -> Result<(), Fault> {
        let capacity = u32::try_from(capacity).map_err(|_| Fault::BadCapacity)?;
        let length = self.heap.forest().head;
        if capacity > length {
            let mut grown = |length| self.copy_of_length(length, |_| Ok::<_, OutOfMemory>(()));
            *self = grown(capacity.max(length.saturating_mul(2))).or_else(|_| grown(capacity))?;
        }
        self.capacity = self.capacity.max(capacity);
        Ok(())
    }

    #[inline(always)]
    pub fn entry(&self, id: u32) -> Entry {
        let store = self.heap.store();
        (id, Key { bits: store.bits(id), second: if self.has_pairs() { store.second(id) } else { 0 } })
    }

    #[inline]
    pub fn get(&self, index: i64) -> Result<Entry, Fault> {
        let id = self.in_range(index)?;
        if self.heap.contains(id) { Ok(self.entry(id)) } else { Err(Fault::Absent) }
    }

    #[inline(always)]
    pub fn push(&mut self, index: i64, key: Key) -> Result<(), Fault> {
        let id = self.in_range(index)?;
        if self.heap.contains(id) {
            return Err(Fault::Present);
        }
        self.insert(id, key);
        Ok(())
    }

    /// Adds the index, or moves it strictly toward the front. Returns whether it did either.
    #[inline(always)]
    pub fn relax(&mut self, index: i64, key: Key) -> Result<bool, Fault> {
        let id = self.in_range(index)?;
        if !self.heap.contains(id) {
            self.insert(id, key);
        } else if key < self.entry(id).1 {
            self.write(id, key, Tiebreak::Changed);
            self.heap.advance(id);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    #[inline]
    pub fn update(&mut self, index: i64, key: Key, allowed: Allowed) -> Result<(), Fault> {
        let (id, old) = self.get(index)?;
        if key < old && allowed == Allowed::Backward || key > old && allowed == Allowed::Forward {
            return Err(Fault::WrongDirection);
        }
        self.write(id, key, Tiebreak::Changed);
        match key.cmp(&old) {
            Ordering::Less => self.heap.advance(id),
            Ordering::Equal if self.tiebreak != Tiebreak::Changed => {}
            _ => self.heap.reinsert(id),
        }
        Ok(())
    }

    /// Adds the index, or changes its priority in either direction.
    pub fn assign(&mut self, index: i64, key: Key) -> Result<(), Fault> {
        match self.update(index, key, Allowed::Either) {
            Err(Fault::Absent) => self.push(index, key),
            outcome => outcome,
        }
    }

    #[inline]
    pub fn remove(&mut self, index: i64) -> Result<Entry, Fault> {
        self.get(index).inspect(|&(id, _)| self.heap.remove(id))
    }

    #[inline(always)]
    pub fn peek<O: Order<Array>>(&mut self, order: &mut O) -> Result<Option<Entry>, O::Error> {
        Ok(self.heap.find_min(order)?.map(|id| self.entry(id)))
    }

    #[inline(always)]
    pub fn pop<O: Order<Array>>(&mut self, order: &mut O) -> Result<Option<Entry>, O::Error> {
        Ok(self.peek(order)?.inspect(|&(id, _)| self.heap.remove_min(id)))
    }

    pub fn copy<E: From<OutOfMemory>>(
        &mut self,
        poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        self.copy_of_length(self.capacity, poll)
    }

    pub fn allocated_bytes(&self) -> usize {
        self.heap.store().allocated_bytes(self.heap.planted()) + self.heap.allocated_bytes()
    }

    #[inline]
    pub(super) fn in_range(&self, index: i64) -> Result<u32, Fault> {
        if index.cast_unsigned() < self.capacity.into() { Ok(index as u32) } else { Err(Fault::OutOfRange) }
    }

    fn copy_of_length<E: From<OutOfMemory>>(
        &mut self,
        length: u32,
        mut poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut copy =
            Self { capacity: self.capacity, clock: self.clock, ..Self::of_length(length, self.tiebreak)? };
        if self.heap.len() >= copy.dense_at {
            copy.become_dense();
        }
        let mut copied = 0;
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            to.set_bits(id, from.bits(id));
            to.set_second(id, from.second(id));
            copied += 1;
            poll(copied).map(|()| id)
        })?;
        Ok(copy)
    }

    #[inline]
    fn has_pairs(&self) -> bool {
        matches!(self.tiebreak, Tiebreak::Second(_))
    }

    #[inline(always)]
    fn insert(&mut self, id: u32, key: Key) {
        if self.heap.len() == self.dense_at {
            self.become_dense();
        }
        self.write(id, key, self.tiebreak);
        self.heap.insert(id);
    }

    /// Stores a priority, and the time if ties go by the rule `timed`.
    #[inline(always)]
    fn write(&mut self, id: u32, key: Key, timed: Tiebreak) {
        self.heap.store_mut().set_bits(id, key.bits);
        match self.tiebreak {
            Tiebreak::Index => {}
            Tiebreak::Second(_) => self.heap.store_mut().set_second(id, key.second),
            rule if rule == timed => {
                self.heap.store_mut().set_second(id, self.clock);
                self.clock += 1;
            }
            _ => {}
        }
    }

    #[cold]
    fn become_dense(&mut self) {
        self.dense_at = usize::MAX;
        self.heap.store().prefer_huge_pages();
    }
}
