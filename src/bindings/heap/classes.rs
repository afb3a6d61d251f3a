//! The two classes, with their documentation.

use std::sync::Arc;

use pyo3::prelude::*;

use super::shared::Shared;
use crate::bindings::runtime::fate::Finalized;

/// A priority queue of (item, priority) entries, with handles for changing or removing them.
///
/// The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
/// `<`; items are never compared. Where no priority is given it is `key(item)`, computed once, or
/// else the item itself. Equal priorities leave in the order they were added, or with
/// `ties="changed"` in the order they were last set.
///
/// `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
#[pyclass(module = "padovan", frozen, generic, weakref)]
pub struct PadovanHeap {
    pub shared: Shared,
}

/// A priority queue with a back as well as a front, and optionally a size limit.
///
/// The entries form one sequence, by priority and then by arrival, so the back is the newest of the
/// worst. Past `maxlen` entries the back is dropped. An end that is never asked for costs no
/// comparison. `items`, `priorities`, `key` and `reverse` are as in `PadovanHeap`.
#[pyclass(module = "padovan", frozen, generic, weakref)]
pub struct DoubleEndedHeap {
    pub shared: Shared,
    pub maxlen: Option<usize>,
}

impl Finalized for PadovanHeap {
    fn finalize(&self, py: Python<'_>) {
        Shared::condemn(py, Arc::downgrade(&self.shared.0));
    }
}

impl Finalized for DoubleEndedHeap {
    fn finalize(&self, py: Python<'_>) {
        Shared::condemn(py, Arc::downgrade(&self.shared.0));
    }
}

/// The state of an object of either class.
pub fn shared_of<'a>(object: &'a Bound<'_, PyAny>) -> Option<&'a Shared> {
    let single = object.cast::<PadovanHeap>().ok().map(|heap| &heap.get().shared);
    single.or_else(|| object.cast::<DoubleEndedHeap>().ok().map(|heap| &heap.get().shared))
}
