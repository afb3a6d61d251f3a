//! The frame of every pickled state, and the packed numbers in it. `docs/formats.md` has the formats.
//!
//! A state is a flat tuple that starts with its version. Each version appends fields to the one before.

use super::prelude::*;

/// The version that is written.
pub const VERSION: Int = Int(4);

/// What `__reduce__` returns for an object that a function of `padovan._core` rebuilds from its state.
pub fn by_function<'py>(function: &str, state: Object<'py>) -> PyResult<Bound<'py, PyTuple>> {
    let py = state.py();
    tuple!(py, imported(py, "padovan._core", function)?, tuple!(py, state)?)
}

/// The fields of a state, after its version.
pub struct Fields<'a, 'py>(std::slice::Iter<'a, Object<'py>>);

impl<'a, 'py> Fields<'a, 'py> {
    pub fn next<T: FromPyObject<'a, 'py>>(&mut self) -> PyResult<T> {
        self.next_if_present()?.ok_or_else(|| error::<PyValueError>("a field is missing"))
    }

    /// The next field, or `None` if the state is of an older version that lacks it.
    pub fn next_if_present<T: FromPyObject<'a, 'py>>(&mut self) -> PyResult<Option<T>> {
        self.0.next().map(|field| field.extract().map_err(Into::into)).transpose()
    }

    /// The column of saved snapshots, which older versions lack and which may be None. It has `length`
    /// elements or none.
    pub fn snapshots(&mut self, length: usize) -> PyResult<Vec<Object<'py>>> {
        match self.next_if_present::<Option<Bound<'py, PyList>>>()?.flatten() {
            Some(list) => Self::column(&list, length),
            None => Ok(Vec::new()),
        }
    }

    /// Copies the elements of a list, which must have this length. Python code that runs later cannot change
    /// the copy.
    pub fn column(list: &Bound<'py, PyList>, length: usize) -> PyResult<Vec<Object<'py>>> {
        let elements = objects::collect(list.py(), list.iter().map(Ok))?;
        require(elements.len() == length, "its columns differ in length")?;
        Ok(elements)
    }
}

/// Reads a state with `parse`, and reports whatever is wrong with it as a `ValueError`. `lengths` has the
/// number of fields in each version.
pub fn read<'a, 'py, T>(
    state: &'a Object<'py>,
    lengths: &[usize],
    parse: impl FnOnce(&mut Fields<'a, 'py>) -> PyResult<T>,
) -> PyResult<T> {
    threads::enter();
    let py = state.py();
    let Ok([version, fields @ ..]) = state.cast::<PyTuple>().map(|state| state.as_slice()) else {
        return Err(damaged("it is not a tuple that starts with a version"));
    };
    let number = none_if::<Unsuitable, usize>(py, version.extract())?;
    let Some(&length) = number.and_then(|number| lengths.get(number.checked_sub(1)?)) else {
        return Err(error::<PyValueError>(format!(
            "the pickle has format version {}, and this padovan reads versions up to {}; upgrade padovan",
            short_repr(version)?,
            lengths.len()
        )));
    };
    let outcome = require(fields.len() == length, "it has the wrong number of fields for its version");
    outcome.and_then(|()| parse(&mut Fields(fields.iter()))).or_else(|cause| {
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

/// Concatenates values of `N` bytes each. The formats need them to be little-endian.
pub fn pack<const N: usize>(
    py: Python<'_>,
    values: impl ExactSizeIterator<Item = [u8; N]>,
) -> PyResult<Bound<'_, PyBytes>> {
    PyBytes::new_with(py, values.len() * N, |bytes| {
        bytes.as_chunks_mut().0.iter_mut().zip(values).for_each(|(place, value)| *place = value);
        Ok(())
    })
}

/// A 64-bit number and a 32-bit one, in 12 bytes.
pub fn record(wide: u64, narrow: u32) -> [u8; 12] {
    bytemuck::cast([wide as u32, (wide >> 32) as u32, narrow].map(u32::to_le))
}

/// The numbers of each [`record`].
pub fn unpack<'a>(
    bytes: &'a Bound<'_, PyBytes>,
) -> PyResult<impl ExactSizeIterator<Item = (u64, u32)> + use<'a>> {
    let (records, rest) = bytes.as_bytes().as_chunks::<12>();
    require(rest.is_empty(), "its packed records are cut short")?;
    Ok(records
        .iter()
        .map(|&[wide @ .., a, b, c, d]| (u64::from_le_bytes(wide), u32::from_le_bytes([a, b, c, d]))))
}

pub fn unpack_words(bytes: &Bound<'_, PyBytes>, length: usize) -> PyResult<Vec<u64>> {
    let (words, rest) = bytes.as_bytes().as_chunks();
    require(words.len() == length && rest.is_empty(), "its columns differ in length")?;
    objects::collect(bytes.py(), words.iter().map(|&word| Ok(u64::from_le_bytes(word))))
}

pub fn checked_serial(serial: u64) -> PyResult<u64> {
    require(SequenceNumber::is_plausible(serial), "a serial number is out of range")?;
    Ok(serial)
}
