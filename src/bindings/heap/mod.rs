//! `PadovanHeap`, `DoubleEndedHeap` and their handles.

mod classes;
mod handle;
mod pickling;
mod source;
mod stand_in;

use pyo3::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // pyo3 panics if it cannot make a class, so that must not be left until memory is short.
    module.py().get_type::<handle::StandIn>();
    super::priority::prepare(module.py())?;
    handle::register(module)?;
    pickling::register(module)?;
    classes::register(module)
}
