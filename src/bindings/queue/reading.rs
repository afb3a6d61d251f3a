//! Reading many entries: all of them, the first few in order, or those that pass a test.

use super::prelude::*;
use crate::bindings::common::iterator::{Cursor, HeapIterator};
use crate::store::{sort_by_u64, sort_by_u128};

impl<X: Payload> Queue<X> {
    pub fn ids(&mut self, py: Python<'_>) -> PyResult<impl ExactSizeIterator<Item = EntryId<X>> + use<X>> {
        let any = self.no_entry();
        Ok(self.slots(py)?.into_iter().map(move |slot| any.beside(slot)))
    }

    pub(super) fn slots(&mut self, py: Python<'_>) -> PyResult<Vec<Slot<X>>> {
        objects::collect(py, self.heap.ids().map(Ok))
    }

    /// Every entry, sorted in O(n) by the sequence number that the given function reads.
    pub fn sorted_by(
        &mut self,
        py: Python<'_>,
        sequence_number: impl Fn(&Self, EntryId<X>) -> SequenceNumber,
    ) -> PyResult<Vec<(SequenceNumber, EntryId<X>)>> {
        let mut numbered = objects::collect(py, self.ids(py)?.map(|id| Ok((sequence_number(self, id), id))))?;
        sort_by_u128(&mut numbered, |&(sequence_number, _)| sequence_number.wide());
        Ok(numbered)
    }

    pub fn peek_many<'py>(&mut self, py: Python<'py>, count: usize) -> PyResult<Bound<'py, PyList>> {
        let records = self.heap.peek_many(&mut self.order(py), count)?;
        objects::try_list(py, records.into_iter().map(|record| self.pair(py, self.id_of(record.id))))
    }
}

/// An iterator over the container's entries in order, each as `show` gives it.
pub fn in_order<X: Payload + 'static, Class: Container<Contents = Queue<X>>>(
    this: Call<'_, '_, Class>,
    show: for<'py> fn(&mut Queue<X>, Python<'py>, EntryId<X>) -> PyResult<Object<'py>>,
) -> PyResult<HeapIterator> {
    let cursor = Cursor::new(&mut this.lock()?.heap);
    Ok(HeapIterator::new(this, move |this| {
        let (py, queue) = (this.py(), &mut *this.lock()?);
        let show = |queue: &mut Queue<X>, next: Record<_>| show(queue, py, queue.id_of(next.id));
        let order = queue.order(py);
        cursor.next(queue, |queue| &mut queue.heap, order, show)
    }))
}

/// Removes the entries whose two parts pass the predicate, once it has seen them all.
pub fn remove_if<X: Payload>(mut queue: Guard<'_, Queue<X>>, predicate: &Object<'_>) -> PyResult<Int> {
    let py = predicate.py();
    let mut slots = queue.slots(py)?;
    // In this order the slots, and most of their objects, are read as they lie in memory.
    sort_by_u64(&mut slots, |slot| slot.address() as u64);
    objects::retain(py, &mut slots, |slot| predicate.call1(queue.parts(py, queue.id_of(slot))?))?;
    let mut removed = try_vec(slots.len())?;
    removed.extend(slots.iter().map(|&slot| queue.discard_slot(slot)));
    drop(queue);
    removed.into_iter().for_each(|entry| entry.drop_ref(py));
    Ok(Int(slots.len()))
}
