//! The single calls of an index heap.

use super::fault::Fault;
use super::format::{Key, Tiebreak};
use crate::forest::Order;
use crate::heap::Heap;
use crate::store::{Array, Density, MIDDLE_SECOND, OutOfMemory, Record, Store};

/// Links are 32 bits, and the head takes the last node.
pub const MAX_CAPACITY: u32 = u32::MAX;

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
    density: Density,
}

impl IndexQueue {
    pub fn new(capacity: i64, tiebreak: Tiebreak) -> Result<Self, Fault> {
        Ok(Self::of_length(u32::try_from(capacity).map_err(|_| Fault::BadCapacity)?, tiebreak)?)
    }

    fn of_length(capacity: u32, tiebreak: Tiebreak) -> Result<Self, OutOfMemory> {
        let nodes = usize::try_from(u64::from(capacity) + 1).map_err(|_| OutOfMemory::Capacity)?;
        let heap = Heap::new(Array::new(nodes, tiebreak != Tiebreak::Index)?, capacity);
        Ok(Self { heap, capacity, tiebreak, clock: MIDDLE_SECOND, density: Density::new(nodes) })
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

    #[inline]
    pub fn entry(&self, Record { bits, id }: Record<u32>) -> Entry {
        let has_pairs = matches!(self.tiebreak, Tiebreak::Second(_));
        (id, Key { bits, second: if has_pairs { self.heap.store().second(id) } else { 0 } })
    }

    /// The entry of an id that is present.
    pub fn entry_of(&self, id: u32) -> Entry {
        self.entry(self.heap.store().record(id))
    }

    #[inline]
    pub fn key_of(&self, id: u32) -> Option<Key> {
        Some(self.entry(Record { bits: self.heap.store().bits(id)?, id }).1)
    }

    #[inline]
    pub fn get(&self, index: i64) -> Result<Entry, Fault> {
        let id = self.in_range(index)?;
        Ok((id, self.key_of(id).ok_or(Fault::Absent)?))
    }

    #[inline(always)]
    pub fn push(&mut self, index: i64, key: Key) -> Result<(), Fault> {
        self.insert(self.vacant(index)?, key);
        Ok(())
    }

    /// Adds the index, or moves it strictly toward the front. Returns whether it did either.
    #[inline(always)]
    pub fn relax(&mut self, index: i64, key: Key) -> Result<bool, Fault> {
        let id = self.in_range(index)?;
        match self.key_of(id) {
            None => self.insert(id, key),
            Some(old) if key < old => self.change(id, key, true),
            Some(_) => return Ok(false),
        }
        Ok(true)
    }

    #[inline]
    pub fn update(&mut self, index: i64, key: Key, allowed: Allowed) -> Result<(), Fault> {
        let (id, old) = self.get(index)?;
        if key < old && allowed == Allowed::Backward || key > old && allowed == Allowed::Forward {
            return Err(Fault::WrongDirection);
        }
        if key != old || self.tiebreak == Tiebreak::Changed {
            self.change(id, key, key < old);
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
        Ok(self.heap.find_min(order)?.map(|min| self.entry(min)))
    }

    #[inline(always)]
    pub fn pop<O: Order<Array>>(&mut self, order: &mut O) -> Result<Option<Entry>, O::Error> {
        let front = self.peek(order)?;
        if let Some((id, _)) = front {
            self.heap.remove_min(id);
        }
        Ok(front)
    }

    /// Pushes and then pops, or fails and does neither.
    pub fn pushpop<O: Order<Array>>(
        &mut self,
        index: i64,
        key: Key,
        order: &mut O,
    ) -> Result<Result<Entry, Fault>, O::Error> {
        let id = match self.vacant(index) {
            Ok(id) => id,
            Err(fault) => return Ok(Err(fault)),
        };
        // Where ties go by time, the newcomer is the last of them.
        let ties_by_index = matches!(self.tiebreak, Tiebreak::Index | Tiebreak::Second(_));
        let leads = |front: &Entry| front.1 < key || front.1 == key && (!ties_by_index || front.0 < id);
        let Some(front) = self.peek(order)?.filter(leads) else { return Ok(Ok((id, key))) };
        self.heap.remove_min(front.0);
        self.insert(id, key);
        Ok(Ok(front))
    }

    /// Pops and then pushes, or fails and does neither.
    pub fn replace<O: Order<Array>>(
        &mut self,
        index: i64,
        key: Key,
        order: &mut O,
    ) -> Result<Result<Entry, Fault>, O::Error> {
        let Some(front) = self.peek(order)? else { return Ok(Err(Fault::Empty)) };
        let id = if index == i64::from(front.0) { Ok(front.0) } else { self.vacant(index) };
        Ok(id.map(|id| {
            self.heap.remove_min(front.0);
            self.insert(id, key);
            front
        }))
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

    #[inline]
    fn vacant(&self, index: i64) -> Result<u32, Fault> {
        let id = self.in_range(index)?;
        if self.key_of(id).is_some() { Err(Fault::Present) } else { Ok(id) }
    }

    fn copy_of_length<E: From<OutOfMemory>>(
        &mut self,
        length: u32,
        mut poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut copy =
            Self { capacity: self.capacity, clock: self.clock, ..Self::of_length(length, self.tiebreak)? };
        if self.heap.len() >= length as usize / 8 {
            copy.become_dense();
        }
        let mut copied = 0;
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            to.set_second(id, from.second(id));
            copied += 1;
            poll(copied).map(|()| id)
        })?;
        Ok(copy)
    }

    #[inline(always)]
    fn insert(&mut self, id: u32, key: Key) {
        if self.density.note_write(id) {
            self.become_dense();
        }
        self.write_second(id, key, self.tiebreak);
        self.heap.insert(Record { bits: key.bits, id });
    }

    #[inline(always)]
    fn change(&mut self, id: u32, key: Key, keeps_its_lead: bool) {
        self.write_second(id, key, Tiebreak::Changed);
        self.heap.change(id, keeps_its_lead, |_| key.bits);
    }

    /// Stores the second number of a pair, or the time if ties go by the rule `timed`.
    #[inline(always)]
    fn write_second(&mut self, id: u32, key: Key, timed: Tiebreak) {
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
    pub(super) fn become_dense(&mut self) {
        self.density = Density::new(0);
        self.heap.store().become_dense();
    }
}
