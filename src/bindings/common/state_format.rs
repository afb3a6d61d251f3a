//! What the containers' pickle states share: the version, the refusal, and packed numbers.

use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyTuple};

use crate::bindings::common::errors::brief;
use crate::bindings::runtime::results;
use crate::store::Stamp;

pub const VERSION: u8 = 1;

/// Reads a state of the current version with `parse`, and reports whatever is wrong with it as a
/// `ValueError`.
pub fn read<'py, T>(state: &Bound<'py, PyAny>, parse: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let py = state.py();
    let version = state.cast::<PyTuple>().ok().and_then(|fields| fields.as_slice().first());
    let version = version.ok_or_else(|| damaged("it is not a tuple that starts with a version"))?;
    if version.extract::<u8>().ok() != Some(VERSION) {
        let version = brief(version);
        return Err(PyValueError::new_err(format!(
            "the pickle has format version {version}, and this padovan reads version {VERSION}; upgrade padovan"
        )));
    }
    parse().map_err(|error| {
        let is_damage = error.is_instance_of::<PyTypeError>(py)
            || error.is_instance_of::<PyValueError>(py)
            || error.is_instance_of::<PyOverflowError>(py)
            || error.is_instance_of::<pyo3::exceptions::PyLookupError>(py);
        if is_damage { damaged(&error.value(py).to_string()) } else { error }
    })
}

fn damaged(cause: &str) -> PyErr {
    PyValueError::new_err(format!("damaged pickle state: {cause}"))
}

pub fn require(holds: bool, otherwise: &'static str) -> PyResult<()> {
    if holds { Ok(()) } else { Err(PyValueError::new_err(otherwise)) }
}

/// The elements of a list of known length, safe from whatever code runs while they are vetted.
pub fn column<'py>(list: &Bound<'py, PyList>, length: usize) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let elements = results::collect(list.py(), list.iter().map(Ok))?;
    require(elements.len() == length, "its columns differ in length")?;
    Ok(elements)
}

/// Each record is 12 bytes, little-endian: a 64-bit number and a 32-bit one.
pub type Record = (u64, u32);
const RECORD_BYTES: usize = 12;

pub fn pack(py: Python<'_>, records: impl ExactSizeIterator<Item = Record>) -> PyResult<Bound<'_, PyBytes>> {
    PyBytes::new_with(py, records.len() * RECORD_BYTES, |bytes| {
        for (place, (wide, narrow)) in bytes.chunks_exact_mut(RECORD_BYTES).zip(records) {
            place[..8].copy_from_slice(&wide.to_le_bytes());
            place[8..].copy_from_slice(&narrow.to_le_bytes());
        }
        Ok(())
    })
}

pub fn unpack<'a>(
    bytes: &'a Bound<'_, PyBytes>,
) -> PyResult<impl ExactSizeIterator<Item = Record> + use<'a>> {
    let (records, rest) = bytes.as_bytes().as_chunks::<RECORD_BYTES>();
    require(rest.is_empty(), "its packed records are cut short")?;
    Ok(records
        .iter()
        .map(|&[wide @ .., a, b, c, d]| (u64::from_le_bytes(wide), u32::from_le_bytes([a, b, c, d]))))
}

pub fn checked_serial(serial: u64) -> PyResult<u64> {
    require(Stamp::is_plausible(serial), "a serial number is out of range")?;
    Ok(serial)
}
