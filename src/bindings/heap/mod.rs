//! `PadovanHeap`, `DoubleEndedHeap` and their handles. Most calls are in `methods.rs`, on a base class.

mod bounded;
mod class;
mod directory;
mod double_ended_heap;
mod handle;
mod methods;
mod padovan_heap;
mod pickling;
mod source;
mod state;

use self::class::HeapCore;
use self::double_ended_heap::DoubleEndedHeap;
use self::padovan_heap::PadovanHeap;
use crate::bindings::prelude::*;
use crate::bindings::runtime::{garbage_watch, inheritance, untracked};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    garbage_watch::listen::<HeapCore>(py);
    garbage_watch::listen::<garbage_watch::Sentinel>(py);
    untracked::untrack::<handle::Handle>(py);
    untracked::untrack::<state::Owner>(py);
    inheritance::adopt_methods::<HeapCore>(&py.get_type::<PadovanHeap>())?;
    inheritance::adopt_methods::<HeapCore>(&py.get_type::<DoubleEndedHeap>())?;
    module.add("HeapCore", py.get_type::<HeapCore>())?;
    module.add_class::<PadovanHeap>()?;
    module.add_class::<DoubleEndedHeap>()?;
    module.add_class::<handle::Handle>()?;
    module.add_class::<directory::Directory>()?;
    module.add_function(wrap_pyfunction!(directory::restore_handle, module)?)
}
