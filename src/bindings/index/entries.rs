//! Going through the entries of an `IndexHeap` one by one.

use super::prelude::*;
use crate::bindings::common::iterator::{Cursor, HeapIterator};
use crate::store::sort_by_u64;

/// Every entry, by ascending index. With `BY_TIME`, a heap whose ties go by time lists the oldest first.
pub fn sorted<const BY_TIME: bool>(py: Python<'_>, queue: &mut IndexQueue) -> PyResult<Vec<IndexEntry>> {
    with_either!(queue, |queue| {
        let mut ids = objects::collect(py, queue.heap.ids().map(Ok))?;
        sort_by_u64(&mut ids, |&id| Abbreviation::encode_int(queue.listing_key(id, BY_TIME)));
        objects::collect(py, ids.into_iter().map(|id| Ok(queue.entry(queue.heap.record(id)))))
    })
}

pub fn in_order<Class: Container<Contents = IndexQueue>>(
    this: Call<'_, '_, Class>,
    shared: fn(&Class) -> &Shared,
) -> PyResult<HeapIterator> {
    let cursor = with_either!(&mut *this.lock()?, |queue| Cursor::new(&mut queue.heap));
    Ok(HeapIterator::new(this, move |this| {
        let py = this.py();
        with_either!(&mut *this.lock()?, |queue| {
            let show = |queue: &mut Indexed<_>, next| shared(&this).pair(py, queue.entry(next));
            cursor.next(queue, |queue| &mut queue.heap, ByBits(|| signals::check(py)), show)
        })
    }))
}

pub fn remove_at(queue: &mut IndexQueue, index: i64) -> Result<IndexEntry, Fault> {
    with_either!(queue, |queue| queue.remove(index, Ok))
}

/// Removes the entries that pass the predicate, once it has seen them all.
pub fn remove_if(heap: &Shared, predicate: &Object<'_>) -> PyResult<Int> {
    let py = predicate.py();
    let mut queue = heap.queue.acquire(py)?;
    let mut entries = sorted::<false>(py, &mut queue)?;
    let test = |IndexEntry { index, bits }| predicate.call1((Int(index), heap.priority(py, bits)?));
    objects::retain(py, &mut entries, test)?;
    entries.iter().for_each(|entry| _ = remove_at(&mut queue, entry.index));
    Ok(Int(entries.len()))
}
