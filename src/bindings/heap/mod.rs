//! `PadovanHeap`, `DoubleEndedHeap` and their handles.
//!
//! Each class is a list of documented methods over the functions of `calls.rs`. They have no common
//! base class, since CPython's fast path for calling a method needs the object's exact type.

mod bounded;
mod calls;
mod directory;
mod double_ended_heap;
mod handle;
mod padovan_heap;
mod pickling;
mod shared;
mod source;
mod state;

use self::double_ended_heap::DoubleEndedHeap;
use self::padovan_heap::PadovanHeap;
use self::state::State;
use crate::bindings::prelude::*;
use crate::bindings::runtime::{garbage_watch, untracked};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    garbage_watch::listen::<PadovanHeap>(module.py());
    garbage_watch::listen::<DoubleEndedHeap>(module.py());
    garbage_watch::listen::<garbage_watch::Sentinel>(module.py());
    untracked::untrack::<handle::Handle>(module.py());
    untracked::untrack::<state::Owner>(module.py());
    module.add_class::<PadovanHeap>()?;
    module.add_class::<DoubleEndedHeap>()?;
    module.add_class::<handle::Handle>()?;
    module.add_class::<directory::Directory>()?;
    module.add_function(wrap_pyfunction!(directory::restore_handle, module)?)
}

/// The state of an object of either class.
fn state_of<'a>(object: &'a Bound<'_, PyAny>) -> Option<&'a Lock<State>> {
    let single = object.cast::<PadovanHeap>().ok().map(|heap| heap.get().state());
    single.or_else(|| object.cast::<DoubleEndedHeap>().ok().map(|heap| heap.get().state()))
}
