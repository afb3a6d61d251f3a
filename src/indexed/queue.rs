//! An index heap with a capacity or without one, as one type.

use super::calls::Indexed;
use super::fault::Fault;
use super::format::Format;
use crate::store::{Array, Hashed, IndexStore, OutOfMemory};

/// `clear` keeps a hash table and nodes up to this size, so that many short searches allocate nothing.
const KEPT_NODE_BYTES: usize = 1 << 20;

#[repr(u8)]
pub enum IndexQueue {
    WithCapacity(Indexed<Array>),
    WithNone(Indexed<Hashed>),
}

/// Evaluates the body with the heap of a queue, whichever store that has. A closure could not be generic over
/// the two.
macro_rules! with_either {
    ($queue:expr, |$indexed:ident| $body:expr) => {
        match $queue {
            $crate::indexed::IndexQueue::WithCapacity($indexed) => $body,
            $crate::indexed::IndexQueue::WithNone($indexed) => $body,
        }
    };
}
pub(crate) use with_either;

impl Indexed<Array> {
    pub fn with_capacity(capacity: i64, format: Format) -> Result<Self, Fault> {
        let capacity = checked(capacity)?;
        Ok(Self::new(Array::new(capacity, capacity, format.tie_fields())?, format))
    }
}

impl IndexQueue {
    pub fn new(capacity: Option<i64>, format: Format) -> Result<Self, Fault> {
        Ok(match capacity {
            Some(capacity) => Self::WithCapacity(Indexed::with_capacity(capacity, format)?),
            None => Self::WithNone(Indexed::new(Hashed::new(format.tie_fields())?, format)),
        })
    }

    pub fn len(&self) -> usize {
        with_either!(self, |queue| queue.heap.len())
    }

    pub fn format(&self) -> Format {
        with_either!(self, |queue| queue.format)
    }

    pub fn capacity(&self) -> Option<u32> {
        with_either!(self, |queue| queue.heap.store().capacity())
    }

    /// Removes every entry, in time that is proportional to their number. A heap with no capacity gives back
    /// its memory.
    pub fn clear(&mut self) {
        if let Self::WithNone(queue) = self
            && queue.heap.store().allocated_bytes(0) > KEPT_NODE_BYTES
            && let Ok(empty) = Self::new(None, queue.format)
        {
            *self = empty;
        }
        with_either!(self, |queue| queue.clear());
    }

    /// Grows the capacity to at least this. A heap with no capacity reserves this many entries.
    pub fn reserve(&mut self, count: i64) -> Result<(), Fault> {
        let count = checked(count)?;
        let queue = match self {
            Self::WithCapacity(queue) => queue,
            Self::WithNone(queue) => return Ok(queue.heap.store_mut().reserve(count as usize)?),
        };
        let store = queue.heap.store();
        if count > store.length() {
            // The arrays at least double, if memory allows.
            let grown = |length| store.sibling_of_length(length, queue.heap.len());
            let grown = grown(count.max(store.length().saturating_mul(2))).or_else(|_| grown(count))?;
            *queue = queue.copy_to(grown, |_| Ok::<_, OutOfMemory>(()))?;
        }
        queue.heap.store_mut().raise_capacity(count);
        Ok(())
    }

    pub fn copy<E: From<OutOfMemory>>(
        &mut self,
        poll: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E> {
        Ok(match self {
            Self::WithCapacity(queue) => {
                Self::WithCapacity(queue.copy_to(queue.heap.store().sibling(queue.heap.len())?, poll)?)
            }
            Self::WithNone(queue) => {
                Self::WithNone(queue.copy_to(queue.heap.store().sibling(queue.heap.len())?, poll)?)
            }
        })
    }

    pub fn allocated_bytes(&self) -> usize {
        with_either!(self, |queue| queue.heap.store().allocated_bytes(queue.heap.forest_len())
            + queue.heap.allocated_bytes())
    }
}

/// Checks that a capacity fits. Links are 32 bits, and the head takes one node.
fn checked(capacity: i64) -> Result<u32, Fault> {
    u32::try_from(capacity).map_err(|_| Fault::BadCapacity)
}
