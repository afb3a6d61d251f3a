//! The single calls of an index heap, on either store.
//!
//! A call that removes an entry first hands it to `deliver`, and changes nothing if that fails.

use super::fault::Fault;
use super::format::{Bits, Format};
use crate::forest::{CheckError, Order, ensure};
use crate::heap::{Heap, Promise, Ties};
use crate::store::hints::rare;
use crate::store::{IndexStore, Leaf, NodeId, OutOfMemory, Record};

#[derive(Clone, Copy)]
pub struct IndexEntry {
    pub index: i64,
    pub bits: Bits,
}

/// An index heap on one kind of store.
#[repr(C)]
pub struct Indexed<S: IndexStore> {
    pub heap: Heap<S>,
    pub format: Format,
    /// The time that the next entry gets, if ties go by time.
    clock: i64,
    hint_cursor: Leaf,
}

impl<S: IndexStore> Indexed<S> {
    pub fn new((store, head): (S, NodeId), format: Format) -> Self {
        // A clock that counts down starts high, since times that straddle zero differ in all their bits.
        let clock = if format.ties == Ties::Newest { u32::MAX.into() } else { 0 };
        Self { heap: Heap::new(store, head), format, clock, hint_cursor: 0 }
    }

    /// Whether priorities are single numbers and ties go by index.
    pub fn is_plain(&self) -> bool {
        !self.heap.store().has_tie_fields()
    }

    pub fn entry(&self, record: Record<NodeId>) -> IndexEntry {
        IndexEntry { index: self.heap.store().index(record.id), bits: self.bits(record) }
    }

    /// The sort key for listing entries. It is the index or, with `by_time`, the entry's time if ties go by
    /// time. Pushing the entries in that second order keeps the order of ties.
    pub fn listing_key(&self, id: NodeId, by_time: bool) -> i64 {
        // Under `Ties::Newest` the clock counts down.
        let ascending = |time: i64| if self.format.ties == Ties::Newest { !time } else { time };
        by_time.then(|| self.heap.store().time(id)).flatten().map_or(self.heap.store().index(id), ascending)
    }

    #[inline(always)]
    pub fn get(&self, index: i64) -> Result<IndexEntry, Fault> {
        Ok(self.entry(self.present(index)?))
    }

    #[inline(always)]
    pub fn push(&mut self, index: i64, bits: Bits) -> Result<(), Fault> {
        self.ensure_absent(index)?;
        self.insert(index, bits)
    }

    /// Adds the index, or moves it strictly toward the front. Returns whether it did either.
    #[inline(always)]
    pub fn relax(&mut self, index: i64, bits: Bits) -> Result<bool, Fault> {
        match self.find(index)? {
            None => self.insert(index, bits)?,
            Some(old) if bits < self.bits(old) => self.change(old.id, bits, true),
            Some(_) => return Ok(false),
        }
        Ok(true)
    }

    /// Changes a priority, in either direction unless one is promised.
    #[inline(always)]
    pub fn update(&mut self, index: i64, bits: Bits, promise: Option<Promise>) -> Result<(), Fault> {
        let record = self.present(index)?;
        let old = self.bits(record);
        if bits != old && promise.is_some_and(|promise| promise.advances(self.format.reverse) != (bits < old))
        {
            return Err(Fault::WrongDirection);
        }
        self.set(record, bits);
        Ok(())
    }

    /// Adds the index, or changes its priority in either direction.
    #[inline(always)]
    pub fn assign(&mut self, index: i64, bits: Bits) -> Result<(), Fault> {
        match self.find(index)? {
            None => self.insert(index, bits)?,
            Some(record) => self.set(record, bits),
        }
        Ok(())
    }

    pub fn remove<R, E: From<Fault>>(
        &mut self,
        index: i64,
        deliver: impl FnOnce(IndexEntry) -> Result<R, E>,
    ) -> Result<R, E> {
        let record = self.present(index)?;
        let delivered = deliver(self.entry(record))?;
        self.heap.remove(record.id);
        self.heap.store_mut().release(record.id);
        Ok(delivered)
    }

    #[inline(always)]
    pub fn peek<O: Order<S, Error: From<Fault>>>(&mut self, order: &mut O) -> Result<IndexEntry, O::Error> {
        self.front(order).map(|front| self.entry(front))
    }

    #[inline(always)]
    pub fn pop<R, O: Order<S, Error: From<Fault>>>(
        &mut self,
        order: &mut O,
        deliver: impl FnOnce(IndexEntry) -> Result<R, O::Error>,
    ) -> Result<R, O::Error> {
        match self.heap.known_min() {
            Some(front) => self.hand_over(front, deliver),
            None => self.search_and_pop(order, deliver),
        }
    }

    /// It is apart from [`Self::pop`], so that the compiler knows there where the front is.
    #[inline(never)]
    fn search_and_pop<R, O: Order<S, Error: From<Fault>>>(
        &mut self,
        order: &mut O,
        deliver: impl FnOnce(IndexEntry) -> Result<R, O::Error>,
    ) -> Result<R, O::Error> {
        let front = self.front(order)?;
        self.hand_over(front, deliver)
    }

    /// Pushes and then pops, or fails and does neither.
    pub fn pushpop<R, O: Order<S, Error: From<Fault>>>(
        &mut self,
        new: IndexEntry,
        order: &mut O,
        deliver: impl FnOnce(IndexEntry) -> Result<R, O::Error>,
    ) -> Result<R, O::Error> {
        self.ensure_absent(new.index)?;
        let front = self.heap.find_min(order)?.map(|front| self.entry(front));
        let wins_a_tie = |front: IndexEntry| match self.format.ties {
            Ties::Index => new.index < front.index,
            ties => ties == Ties::Newest,
        };
        match front {
            Some(front) if front.bits < new.bits || front.bits == new.bits && !wins_a_tie(front) => {
                self.replace(new, order, deliver)
            }
            _ => deliver(new),
        }
    }

    /// Pops and then pushes, or fails and does neither.
    pub fn replace<R, O: Order<S, Error: From<Fault>>>(
        &mut self,
        new: IndexEntry,
        order: &mut O,
        deliver: impl FnOnce(IndexEntry) -> Result<R, O::Error>,
    ) -> Result<R, O::Error> {
        let front = self.front(order)?;
        if new.index != self.entry(front).index {
            self.ensure_absent(new.index)?;
        }
        let delivered = self.hand_over(front, deliver)?;
        self.insert(new.index, new.bits)?;
        Ok(delivered)
    }

    /// Removes every entry, in time that is proportional to their number and not to the capacity.
    pub fn clear(&mut self) {
        self.heap.clear_with(S::release);
    }

    /// An index that is likely to leave soon, or -1. It is for once after each pop.
    #[inline(always)]
    pub fn upcoming(&mut self) -> i64 {
        self.heap.upcoming(&mut self.hint_cursor).map_or(-1, |id| self.heap.store().index(id))
    }

    /// Checks the heap, and that each index leads to its own entry.
    pub fn check<O: Order<S>>(&self, order: &mut O) -> Result<(), CheckError<O::Error>> {
        self.heap.check(order)?;
        let store = self.heap.store();
        let is_found = |id| store.find(store.index(id)) == Some(id);
        ensure(self.heap.ids_with_repeats().all(is_found), "each index leads to its entry")
    }

    /// Copies the entries to an empty store.
    pub fn copy_to<E: From<OutOfMemory>>(
        &mut self,
        store: (S, NodeId),
        mut poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut copy = Self { clock: self.clock, ..Self::new(store, self.format) };
        let mut copied = 0;
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            let duplicate = to.claim(from.index(id))?;
            to.write_ties(duplicate, from.second(id), from.time(id));
            copied += 1;
            poll(copied).map(|()| duplicate)
        })?;
        Ok(copy)
    }

    #[inline(always)]
    pub(super) fn find(&self, index: i64) -> Result<Option<Record<NodeId>>, Fault> {
        if self.heap.store().takes(index) {
            Ok(self.heap.store().find(index).map(|id| self.heap.record(id)))
        } else {
            rare();
            Err(Fault::OutOfRange)
        }
    }

    fn bits(&self, Record { bits, id }: Record<NodeId>) -> Bits {
        Bits { first: bits, second: if self.is_plain() { 0 } else { self.heap.store().second(id) } }
    }

    #[inline(always)]
    fn present(&self, index: i64) -> Result<Record<NodeId>, Fault> {
        self.find(index)?.ok_or(Fault::Absent)
    }

    #[inline(always)]
    fn ensure_absent(&self, index: i64) -> Result<(), Fault> {
        if self.find(index)?.is_some() { Err(Fault::Present) } else { Ok(()) }
    }

    #[inline(always)]
    fn front<O: Order<S, Error: From<Fault>>>(&mut self, order: &mut O) -> Result<Record<NodeId>, O::Error> {
        Ok(self.heap.find_min(order)?.ok_or(Fault::Empty)?)
    }

    #[inline(always)]
    fn hand_over<R, E>(
        &mut self,
        front: Record<NodeId>,
        deliver: impl FnOnce(IndexEntry) -> Result<R, E>,
    ) -> Result<R, E> {
        let delivered = deliver(self.entry(front))?;
        self.heap.remove_min(front.id);
        self.heap.store_mut().release(front.id);
        Ok(delivered)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, index: i64, bits: Bits) -> Result<(), Fault> {
        let id = self.heap.store_mut().claim(index)?;
        self.set_ties(id, bits, self.format.ties != Ties::Index);
        self.heap.insert(Record { bits: bits.first, id });
        Ok(())
    }

    /// Changes a priority. Setting the same one again counts as a change if ties go by the last change.
    #[inline(always)]
    fn set(&mut self, record: Record<NodeId>, bits: Bits) {
        let old = self.bits(record);
        let ties = if self.is_plain() { Ties::Index } else { self.format.ties };
        if bits != old || ties.goes_by_change() {
            self.change(
                record.id,
                bits,
                if ties.same_priority_is_a_decrease() { bits <= old } else { bits < old },
            );
        }
    }

    #[inline(always)]
    fn change(&mut self, id: NodeId, bits: Bits, is_decrease: bool) {
        self.set_ties(id, bits, self.format.ties.goes_by_change());
        self.heap.change(id, is_decrease, |_| bits.first);
    }

    #[inline(always)]
    fn set_ties(&mut self, id: NodeId, bits: Bits, takes_the_time: bool) {
        if !self.is_plain() {
            self.heap.store_mut().write_ties(id, bits.second, takes_the_time.then_some(self.clock));
            self.clock += if self.format.ties == Ties::Newest { -1 } else { 1 };
        }
    }
}
