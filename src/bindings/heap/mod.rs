//! `PadovanHeap`, `DoubleEndedHeap` and `Handle`.

mod cell;
mod double_ended_heap;
mod filling;
mod handle;
mod padovan_heap;
mod pickling;
mod shared_methods;
mod source;
mod stand_in;
mod steps;

use self::cell::Item;
use self::double_ended_heap::PyDoubleEndedHeap;
use self::padovan_heap::PyPadovanHeap;
use crate::bindings::queue::prelude::*;
use crate::bindings::runtime::garbage_watch;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // pyo3 panics if it cannot make a class, so that must not be left until memory is short.
    module.py().get_type::<cell::StandIn>();
    handle::register(module)?;
    module.add_class::<pickling::Directory>()?;
    module.add_function(wrap_pyfunction!(pickling::restore_handle, module)?)?;
    garbage_watch::listen::<PyPadovanHeap>(module.py());
    garbage_watch::listen::<PyDoubleEndedHeap>(module.py());
    module.add_class::<PyPadovanHeap>()?;
    module.add_class::<PyDoubleEndedHeap>()
}

/// The queue of an object, if that is a heap of either class.
fn queue_of_heap<'a>(object: &'a Object<'_>) -> Option<&'a Lock<Queue<Item>>> {
    if let Ok(heap) = object.cast_exact::<PyPadovanHeap>() {
        return Some(heap.get().contents());
    }
    object.cast_exact::<PyDoubleEndedHeap>().ok().map(|heap| heap.get().contents())
}
