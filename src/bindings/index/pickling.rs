//! Pickling an `IndexHeap`. `docs/formats.md` has the format.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use super::class::IndexHeap;
use super::options::{self, IndexTies};
use crate::bindings::common::pickle::{self, require};
use crate::bindings::runtime::call::Container;
use crate::bindings::runtime::objects::{self, Int, Text, tuple};
use crate::bindings::runtime::signals;
use crate::indexed::{Dtype, Key, Tiebreak};
use crate::room::sort_by_bits;

pub fn reduce<'py>(py: Python<'py>, heap: &IndexHeap) -> PyResult<Bound<'py, PyTuple>> {
    let format = heap.0.format;
    let mut queue = heap.contents().acquire(py)?;
    let mut ids = objects::collect(py, queue.heap.ids().map(Ok))?;
    // Where ties go by time, the order of the records keeps it.
    let is_timed = matches!(format.tiebreak, Tiebreak::Added | Tiebreak::Changed);
    sort_by_bits(&mut ids, |&id| if is_timed { queue.heap.store().second(id) } else { id.into() });
    let raw = |id| format.to_raw(queue.entry_of(id).1);
    let records = pickle::pack(py, ids.iter().map(|&id| (raw(id)[0], id)))?;
    let seconds =
        pickle::pack_words(py, ids[..format.second().map_or(0, |_| ids.len())].iter().map(|&id| raw(id)[1]))?;
    let fields =
        tuple!(py, Int(queue.capacity()), Text(format.first.dtype.name()), format.first.reverse, records)?;
    drop(queue);
    let more = tuple!(
        py,
        Text(options::ties_name(format)),
        format.second().map(|codec| Text(codec.dtype.name())),
        seconds
    )?;
    pickle::by_function(
        "restore_index_heap",
        pickle::write(fields, (format.tiebreak != Tiebreak::Index).then_some(more))?,
    )
}

/// Rebuilds a pickled `IndexHeap`.
#[pyfunction]
pub fn restore_index_heap(state: &Bound<'_, PyAny>) -> PyResult<IndexHeap> {
    let py = state.py();
    pickle::read(state, &[4, 7], |fields| {
        let (capacity, first, reverse, records) =
            (fields.next()?, fields.next()?, fields.next()?, fields.next()?);
        let ties = fields.later()?.unwrap_or(IndexTies(Tiebreak::Index));
        let second: Option<String> = fields.later()?.flatten();
        let seconds = fields.later()?.unwrap_or_else(|| PyBytes::new(py, &[]));
        let format = options::format((dtype(first)?, second.map(dtype).transpose()?), reverse, ties)?;
        let records = pickle::unpack(&records)?;
        let seconds = pickle::unpack_words(&seconds, format.second().map_or(0, |_| records.len()))?;
        let heap = IndexHeap::empty(capacity, format)?;
        let mut queue = heap.contents().acquire(py)?;
        for (position, (raw, index)) in records.enumerate() {
            signals::poll(py, position)?;
            let second = format.second().map_or(Ok(0), |codec| codec.encode_raw(seconds[position]));
            let pushed = format
                .first
                .encode_raw(raw)
                .and_then(|bits| queue.push(index.into(), Key { bits, second: second? }));
            require(pushed.is_ok(), "it holds NaN, or an index that is repeated or out of range")?;
        }
        drop(queue);
        Ok(heap)
    })
}

fn dtype(name: String) -> PyResult<Dtype> {
    require(name == "float64" || name == "int64", "its dtype is unknown")?;
    Ok(Dtype::new(name == "int64"))
}
