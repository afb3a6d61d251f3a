//! Pickling an `IndexHeap`. `docs/pickling.md` has the format.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use super::IndexHeap;
use crate::bindings::common::state_format::{self, VERSION, require};
use crate::bindings::runtime::results;
use crate::indexed::{Codec, Dtype};

pub fn reduce<'py>(py: Python<'py>, heap: &IndexHeap) -> PyResult<Bound<'py, PyTuple>> {
    let IndexHeap { capacity, codec, .. } = *heap;
    let records = heap.entries(py)?.into_iter().map(|(index, bits)| (codec.to_raw(bits), index));
    let state = (VERSION, capacity, codec.dtype.name(), codec.reverse, state_format::pack(py, records)?);
    (py.import("padovan._core")?.getattr("restore_index_heap")?, (state,)).into_pyobject(py)
}

/// Rebuilds a pickled `IndexHeap`.
#[pyfunction]
pub fn restore_index_heap(state: &Bound<'_, PyAny>) -> PyResult<IndexHeap> {
    let py = state.py();
    state_format::read(state, || {
        let (_, capacity, dtype, reverse, records): (u8, i64, String, bool, Bound<PyBytes>) =
            state.extract()?;
        require(dtype == "float64" || dtype == "int64", "its dtype is unknown")?;
        let codec = Codec { dtype: if dtype == "int64" { Dtype::Int64 } else { Dtype::Float64 }, reverse };
        let heap = IndexHeap::empty(py, capacity, codec)?;
        let mut queue = heap.queue.acquire(py)?;
        for (position, (raw, index)) in state_format::unpack(&records)?.enumerate() {
            results::poll(py, position)?;
            let pushed = codec.encode_raw(raw).and_then(|bits| queue.push(index.into(), bits));
            require(pushed.is_ok(), "it holds NaN, or an index that is repeated or out of range")?;
        }
        drop(queue);
        Ok(heap)
    })
}
