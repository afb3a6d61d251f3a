//! Long loops that heed Ctrl-C, and that raise `MemoryError` where Rust or pyo3 would give up.

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::collector::Pause;
use super::signals::{self, STRIDE};
use crate::store::{OutOfMemory, try_vec};

/// More than a stride of tuples and floats takes, with the arena that CPython puts them in.
const HEADROOM_BYTES: usize = 2 << 20;
/// A list this short is a small result like any other, and is not worth a test for headroom.
const SHORT: usize = 64;

pub fn collect<T>(py: Python<'_>, values: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    for value in values {
        signals::poll(py, vector.len())?;
        vector.try_reserve(1).map_err(OutOfMemory::from)?;
        vector.push(value?);
    }
    Ok(vector)
}

/// A list, built without running the collector, so that it may be built under a lock.
pub fn list<'py>(
    py: Python<'py>,
    values: impl Iterator<Item: IntoPyObject<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    let _pause = Pause::new(py);
    let (list, mut values) = (PyList::empty(py), values.peekable());
    values.by_ref().take(SHORT).try_for_each(|value| list.append(value))?;
    while values.peek().is_some() {
        if list.len() > STRIDE {
            signals::check(py)?;
        }
        // pyo3 panics if it cannot make a tuple or a float, so find out first.
        drop(std::hint::black_box(try_vec::<u8>(HEADROOM_BYTES)?));
        let stride = PyList::empty(py);
        values.by_ref().take(STRIDE).try_for_each(|value| stride.append(value))?;
        list.as_sequence().in_place_concat(stride.as_sequence())?;
    }
    Ok(list)
}
