//! `IndexHeap`, from Python and through the C interface.

mod access;
mod batches;
mod c_calls;
mod capi;
mod class;
mod entries;
mod errors;
mod pickling;
mod prelude;
mod reading;
mod results;
mod shared;

use crate::bindings::common::prelude::*;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<class::PyIndexHeap>()?;
    module.add_function(wrap_pyfunction!(class::restore_index_heap, module)?)?;
    capi::register(module)
}
