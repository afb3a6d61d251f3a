//! What the containers' pickle states share: the version, the refusal, and packed numbers.

use pyo3::exceptions::{PyLookupError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyTuple};

use super::errors::{Expected, Unsuitable, brief, unless};
use crate::bindings::runtime::results::{error, int, tuple};
use crate::bindings::runtime::{results, threads};
use crate::store::Stamp;

/// A state is written in the oldest version that can hold it, so that older releases can read it.
pub const NEWEST: u8 = 2;

/// Reads a state with `parse`, which is told its version, and reports whatever is wrong with it as
/// a `ValueError`.
pub fn read<'py, T>(
    state: &Bound<'py, PyAny>,
    parse: impl FnOnce(u8, &Bound<'py, PyTuple>) -> PyResult<T>,
) -> PyResult<T> {
    read_up_to(NEWEST, state, parse)
}

/// The same for an object that has fewer versions.
pub fn read_up_to<'py, T>(
    newest: u8,
    state: &Bound<'py, PyAny>,
    parse: impl FnOnce(u8, &Bound<'py, PyTuple>) -> PyResult<T>,
) -> PyResult<T> {
    threads::enter();
    let py = state.py();
    let fields = state.cast::<PyTuple>().ok().filter(|fields| !fields.is_empty());
    let fields = fields.ok_or_else(|| damaged("it is not a tuple that starts with a version"))?;
    let version = unless::<Unsuitable, u8>(py, fields.as_slice()[0].extract())?;
    let Some(version) = version.filter(|version| (1..=newest).contains(version)) else {
        let version = brief(&fields.as_slice()[0])?;
        return Err(error::<PyValueError>(format!(
            "the pickle has format version {version}, and this padovan reads versions up to {newest}; upgrade padovan"
        )));
    };
    parse(version, fields).or_else(|cause| {
        let is_damage = Unsuitable::include(py, &cause) || cause.is_instance_of::<PyLookupError>(py);
        Err(if is_damage { damaged(cause.value(py).str()?.to_str()?) } else { cause })
    })
}

fn damaged(cause: &str) -> PyErr {
    error::<PyValueError>(format!("damaged pickle state: {cause:.1000}"))
}

pub fn require(holds: bool, otherwise: &'static str) -> PyResult<()> {
    if holds { Ok(()) } else { Err(error::<PyValueError>(otherwise)) }
}

/// Version 2 appends fields to those of version 1. Returns the first `count`, and the rest.
pub fn split<'py, Old, New>(
    version: u8,
    fields: &Bound<'py, PyTuple>,
    count: usize,
) -> PyResult<(Old, Option<New>)>
where
    Old: for<'a> FromPyObject<'a, 'py, Error = PyErr>,
    New: for<'a> FromPyObject<'a, 'py, Error = PyErr>,
{
    if version == 1 {
        return Ok((fields.extract()?, None));
    }
    let slice = |start, end| fields.as_sequence().get_slice(start, end);
    Ok((slice(0, count)?.extract()?, Some(slice(count, fields.len())?.extract()?)))
}

/// The inverse of [`split`]. `old` lacks the version.
pub fn join<'py>(
    old: Bound<'py, PyTuple>,
    new: Option<Bound<'py, PyTuple>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let fields = tuple!(old.py(), int(1 + u8::from(new.is_some())))?.add(old)?;
    Ok(if let Some(new) = new { fields.add(new)? } else { fields }.cast_into()?)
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

/// Numbers of 8 bytes each, little-endian.
pub fn pack_words(py: Python<'_>, words: impl ExactSizeIterator<Item = u64>) -> PyResult<Bound<'_, PyBytes>> {
    PyBytes::new_with(py, words.len() * size_of::<u64>(), |bytes| {
        bytes.as_chunks_mut().0.iter_mut().zip(words).for_each(|(place, word)| *place = word.to_le_bytes());
        Ok(())
    })
}

pub fn unpack_words(bytes: &Bound<'_, PyBytes>, length: usize) -> PyResult<Vec<u64>> {
    let (words, rest) = bytes.as_bytes().as_chunks();
    require(words.len() == length && rest.is_empty(), "its columns differ in length")?;
    results::collect(bytes.py(), words.iter().map(|&word| Ok(u64::from_le_bytes(word))))
}

pub fn checked_serial(serial: u64) -> PyResult<u64> {
    require(Stamp::is_plausible(serial), "a serial number is out of range")?;
    Ok(serial)
}
