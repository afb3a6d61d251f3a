//! `PadovanHeap`, `DoubleEndedHeap` and their handles.

mod classes;
mod handle;
mod pickling;
mod source;

use pyo3::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    handle::register(module)?;
    pickling::register(module)?;
    classes::register(module)
}
