//! The start of a string or of bytes, as bytes that order as the whole does.

#![allow(unsafe_code)]

use pyo3::prelude::*;
use pyo3::types::string::PyStringData;
use pyo3::types::{PyBytes, PyString};

/// Calls `read` with all of the bytes, or with at least `wanted` of them. That is UTF-8 for a
/// string, which orders as code points do; unlike Python's encoder, this takes lone surrogates,
/// leaves no copy in the string, and is O(`wanted`).
#[inline]
pub fn with_start<R>(text: &Bound<'_, PyAny>, wanted: usize, read: impl FnOnce(&[u8]) -> R) -> R {
    let Ok(string) = text.cast::<PyString>() else {
        return read(text.cast::<PyBytes>().map_or(&[], |bytes| bytes.as_bytes()));
    };
    // SAFETY: this decodes a C bitfield, which pyo3 supports on all that we build for, and the
    // tests compare each width of string with Python's own order.
    match unsafe { string.data() } {
        Ok(PyStringData::Ucs1(units)) if units[..wanted.min(units.len())].is_ascii() => {
            read(&units[..wanted.min(units.len())])
        }
        Ok(PyStringData::Ucs1(units)) => read(&encode(units, wanted)),
        Ok(PyStringData::Ucs2(units)) => read(&encode(units, wanted)),
        Ok(PyStringData::Ucs4(units)) => read(&encode(units, wanted)),
        Err(_) => read(&[]),
    }
}

#[inline(never)]
fn encode<Unit: Copy + Into<u32>>(units: &[Unit], wanted: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(wanted + 3);
    for point in units.iter().map(|&unit| unit.into()) {
        let (lead, more) = match point {
            _ if bytes.len() >= wanted => break,
            ..0x80 => (0, 0),
            0x80..0x800 => (0xc0, 1),
            0x800..0x1_0000 => (0xe0, 2),
            _ => (0xf0, 3),
        };
        bytes.push(lead | (point >> (6 * more)) as u8);
        bytes.extend((0..more).rev().map(|group| 0x80 | (point >> (6 * group)) as u8 & 0x3f));
    }
    bytes
}

/// The order of two strings of one byte a character, which is nearly all of them.
#[inline]
pub fn compare_narrow(a: &Bound<'_, PyString>, b: &Bound<'_, PyString>) -> Option<std::cmp::Ordering> {
    // SAFETY: as in `with_start`.
    match unsafe { (a.data().ok()?, b.data().ok()?) } {
        (PyStringData::Ucs1(a), PyStringData::Ucs1(b)) => Some(a.cmp(b)),
        _ => None,
    }
}
