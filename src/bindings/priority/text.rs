//! The start of a string or of bytes, as bytes that order as the whole does.

use pyo3::types::string::PyStringData;

use crate::bindings::common::prelude::*;
use crate::bindings::runtime::interpreter::code_units;
use crate::encoding::start_as_utf8;

/// Makes a string ready for [`with_start`]. Before CPython 3.12 that can need memory, and so fail.
pub fn prepare(text: &Object<'_>) -> PyResult<()> {
    if let Ok(string) = text.cast::<PyString>() {
        code_units(string)?;
    }
    Ok(())
}

/// Calls `read` with all of the bytes, or with at least `wanted` of them. That is UTF-8 for a
/// string, which orders as code points do; unlike Python's encoder, this takes lone surrogates,
/// leaves no copy in the string, and is O(`wanted`). The text must have been [prepared](prepare).
pub fn with_start<R>(text: &Object<'_>, wanted: usize, read: impl FnOnce(&[u8]) -> R) -> R {
    let Ok(string) = text.cast::<PyString>() else {
        return read(text.cast::<PyBytes>().map_or(&[], |bytes| bytes.as_bytes()));
    };
    match code_units(string) {
        Ok(PyStringData::Ucs1(units)) if units[..wanted.min(units.len())].is_ascii() => {
            read(&units[..wanted.min(units.len())])
        }
        Ok(PyStringData::Ucs1(units)) => read(&start_as_utf8(units, wanted)),
        Ok(PyStringData::Ucs2(units)) => read(&start_as_utf8(units, wanted)),
        Ok(PyStringData::Ucs4(units)) => read(&start_as_utf8(units, wanted)),
        Err(_) => read(&[]),
    }
}

/// The order of two strings of one byte a character, which is nearly all of them.
pub fn compare_narrow(
    a: &Bound<'_, PyString>,
    b: &Bound<'_, PyString>,
) -> PyResult<Option<std::cmp::Ordering>> {
    Ok(match (code_units(a)?, code_units(b)?) {
        (PyStringData::Ucs1(a), PyStringData::Ucs1(b)) => Some(a.cmp(b)),
        _ => None,
    })
}
