//! The extension module `padovan._core`.
//!
//! Python code can run in any comparison, hash, iteration, finalizer or allocation. So a method
//! converts its arguments before it locks, does what can fail before it changes anything, and
//! drops old objects after it unlocks.
//!
//! Each class has a folder. [`queue`] is what the containers of objects share, [`priority`] reads and
//! compares priorities, and [`runtime`] deals with threads, signals and the collector.

// To clippy, the output of a docstring's `>>>` example looks like a Markdown quotation gone wrong.
#![allow(clippy::doc_lazy_continuation)]

mod common;
mod dict;
mod heap;
mod index;
mod lab;
mod priority;
mod queue;
mod ranking;
mod runtime;
mod search;

use pyo3::prelude::*;
use pyo3::types::PyTzInfo;

use self::common::errors;
use self::common::inspect::PyStats;
use self::common::iterator::HeapIterator;
use crate::store::reserve::WithReserve;

#[global_allocator]
static ALLOCATOR: WithReserve = WithReserve;

/// The compiled part of `padovan`. Import its classes from `padovan` itself.
#[pymodule]
pub fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    errors::load_classes(module.py());
    runtime::prepare(module.py())?;
    // pyo3 panics if it cannot make a class or import `datetime`. So both are done now, and not when memory
    // may be short.
    PyTzInfo::utc(module.py())?;
    module.py().get_type::<HeapIterator>();
    // pyo3 also makes the string "add_note" on the first bad argument, and panics if it cannot. So we pass
    // one now.
    let _refused = module.py().get_type::<ranking::PyTournament>().call1((module.py().None(),));
    // The signatures of methods refer to a constant in this module, which `inspect` must be able to find.
    module.py().import("padovan._omitted")?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<PyStats>()?;
    module.add_class::<search::PySearch>()?;
    module.add_class::<lab::PyLabHeap>()?;
    module.add_class::<ranking::PyTournament>()?;
    module.add("KINDS", pyo3::types::PyTuple::new(module.py(), crate::lab::KINDS.map(|kind| kind.name))?)?;
    priority::register(module)?;
    dict::register(module)?;
    heap::register(module)?;
    index::register(module)
}
