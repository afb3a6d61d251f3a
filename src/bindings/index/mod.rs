//! `IndexHeap`.

use pyo3::prelude::*;

mod batches;
mod class;
mod columns;
mod methods;
mod numba;
mod options;
mod pickling;
mod scalars;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<class::IndexHeap>()?;
    module.add_function(wrap_pyfunction!(pickling::restore_index_heap, module)?)?;
    module.add_function(wrap_pyfunction!(numba::numba_interface, module)?)
}
