//! Going through the entries of an `IndexHeap` one by one.

use super::shared::Shared;
use crate::bindings::common::iterator::{Cursor, HeapIterator};
use crate::bindings::common::prelude::*;
use crate::forest::ByBits;
use crate::indexed::{Fault, IndexEntry, IndexQueue, Indexed, with_either};
use crate::store::{IndexStore, sort_by_u64};

/// Every entry, by ascending index.
pub fn all(py: Python<'_>, heap: &Shared) -> PyResult<Vec<IndexEntry>> {
    with_either!(&mut *heap.queue.acquire(py)?, |queue| sorted(py, queue, |store, id| store.index(id)))
}

pub fn sorted<S: IndexStore>(
    py: Python<'_>,
    queue: &mut Indexed<S>,
    key: impl Fn(&S, S::Id) -> i64,
) -> PyResult<Vec<IndexEntry>> {
    let mut ids = objects::collect(py, queue.heap.ids().map(Ok))?;
    let store = queue.heap.store();
    sort_by_u64(&mut ids, |&id| Abbreviation::encode_int(key(store, id)));
    objects::collect(py, ids.into_iter().map(|id| Ok(queue.entry(queue.heap.record(id)))))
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

/// Removes the entries that pass the predicate, once it has seen them all.
pub fn remove_if(heap: &Shared, predicate: &Object<'_>) -> PyResult<Int> {
    let py = predicate.py();
    with_either!(&mut *heap.queue.acquire(py)?, |queue| {
        let mut entries = sorted(py, queue, |store, id| store.index(id))?;
        let test = |IndexEntry { index, bits }| predicate.call1((Int(index), heap.priority(py, bits)?));
        objects::retain(py, &mut entries, test)?;
        entries.iter().for_each(|entry| _ = queue.remove(entry.index, Ok::<_, Fault>));
        Ok(Int(entries.len()))
    })
}
