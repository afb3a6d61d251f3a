//! A heap of the indices below a capacity, by priorities that fit in 64 bits.
//!
//! Python calls and Numba-compiled ones both end here, with priorities as a [`Codec`] gives them.

mod batch;
mod number;

pub use batch::{BatchError, Operation};
pub use number::{Codec, Dtype, Number};

use crate::forest::Order;
use crate::heap::Heap;
use crate::store::{Array, OutOfMemory};

/// Links are 32 bits, and the head takes the node after the last index.
pub const MAX_CAPACITY: u32 = u32::MAX;

/// Why a call changed nothing. The values are the statuses that `_numba.py` expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OutOfRange = 1,
    Absent,
    Present,
    Empty,
    NotANumber,
    Inexact,
    WrongDirection,
}

/// Which way a change of priority may move an entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Allowed {
    Forward,
    Backward,
    Either,
}

/// An index and its bits.
pub type Entry = (u32, u64);

pub struct IndexQueue {
    pub heap: Heap<Array>,
}

impl IndexQueue {
    pub fn new(capacity: u32) -> Result<Self, OutOfMemory> {
        let nodes = usize::try_from(u64::from(capacity) + 1).map_err(|_| OutOfMemory)?;
        Ok(Self { heap: Heap::new(Array::new(nodes)?, capacity) })
    }

    #[inline]
    pub fn capacity(&self) -> u32 {
        self.heap.forest().head
    }

    #[inline]
    pub fn entry(&self, id: u32) -> Entry {
        (id, self.heap.store().bits(id))
    }

    #[inline]
    pub fn get(&self, index: i64) -> Result<Entry, Fault> {
        let id = self.in_range(index)?;
        if self.heap.contains(id) { Ok(self.entry(id)) } else { Err(Fault::Absent) }
    }

    #[inline(always)]
    pub fn push(&mut self, index: i64, bits: u64) -> Result<(), Fault> {
        let id = self.in_range(index)?;
        if self.heap.contains(id) {
            return Err(Fault::Present);
        }
        self.insert(id, bits);
        Ok(())
    }

    /// Adds the index, or moves it strictly toward the front. Returns whether it did either.
    #[inline(always)]
    pub fn relax(&mut self, index: i64, bits: u64) -> Result<bool, Fault> {
        let id = self.in_range(index)?;
        if !self.heap.contains(id) {
            self.insert(id, bits);
        } else if bits < self.heap.store().bits(id) {
            self.heap.store_mut().set_bits(id, bits);
            self.heap.advance(id);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    #[inline]
    pub fn update(&mut self, index: i64, bits: u64, allowed: Allowed) -> Result<(), Fault> {
        let (id, old) = self.get(index)?;
        if bits < old && allowed == Allowed::Backward || bits > old && allowed == Allowed::Forward {
            return Err(Fault::WrongDirection);
        }
        self.heap.store_mut().set_bits(id, bits);
        match bits.cmp(&old) {
            std::cmp::Ordering::Less => self.heap.advance(id),
            std::cmp::Ordering::Equal => {}
            std::cmp::Ordering::Greater => self.heap.reinsert(id),
        }
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, index: i64) -> Result<Entry, Fault> {
        self.get(index).inspect(|&(id, _)| self.heap.remove(id))
    }

    #[inline]
    pub fn peek<O: Order<Array>>(&mut self, order: &mut O) -> Result<Option<Entry>, O::Error> {
        Ok(self.heap.find_min(order)?.map(|id| self.entry(id)))
    }

    #[inline]
    pub fn pop<O: Order<Array>>(&mut self, order: &mut O) -> Result<Option<Entry>, O::Error> {
        Ok(self.peek(order)?.inspect(|&(id, _)| self.heap.remove_min(id)))
    }

    pub fn copy<E: From<OutOfMemory>>(
        &mut self,
        mut poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        let (mut copy, mut copied) = (Self::new(self.capacity())?, 0);
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            to.set_bits(id, from.bits(id));
            copied += 1;
            poll(copied).map(|()| id)
        })?;
        Ok(copy)
    }

    pub fn allocated_bytes(&self) -> usize {
        self.heap.store().allocated_bytes() + self.heap.allocated_bytes()
    }

    #[inline]
    fn in_range(&self, index: i64) -> Result<u32, Fault> {
        u32::try_from(index).ok().filter(|&id| id < self.capacity()).ok_or(Fault::OutOfRange)
    }

    #[inline]
    fn insert(&mut self, id: u32, bits: u64) {
        self.heap.store_mut().set_bits(id, bits);
        self.heap.insert(id);
    }
}
