//! `PadovanHeap`, `DoubleEndedHeap` and their handles.

mod batch;
mod bounded;
mod classes;
mod directory;
mod double_ended;
mod handle;
mod methods;
mod padovan;
mod pickling;
mod shared;
mod state;

use pyo3::prelude::*;

use self::classes::{DoubleEndedHeap, PadovanHeap};
use crate::bindings::runtime::{fate, untracked};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    fate::listen::<PadovanHeap>(module.py());
    fate::listen::<DoubleEndedHeap>(module.py());
    fate::listen::<fate::Sentinel>(module.py());
    untracked::untrack::<handle::Handle>(module.py());
    untracked::untrack::<state::Owner>(module.py());
    module.add_class::<PadovanHeap>()?;
    module.add_class::<DoubleEndedHeap>()?;
    module.add_class::<handle::Handle>()?;
    module.add_class::<directory::Directory>()?;
    module.add_function(wrap_pyfunction!(directory::restore_handle, module)?)
}
