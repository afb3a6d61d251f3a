//! Making the NumPy arrays that batch calls return.

use numpy::{PyArray1, PyArrayMethods, PyReadwriteArray1};

use super::prelude::*;

/// The pair (indices, priorities).
pub fn entry_arrays<'py>(
    py: Python<'py>,
    format: Format,
    entries: impl ExactSizeIterator<Item = IndexEntry> + Clone,
) -> PyResult<Object<'py>> {
    let indices = array_of::<i64>(py, entries.clone().map(|entry| entry.index.cast_unsigned()))?;
    let priorities = priority_arrays(py, format.dtypes, entries.map(|entry| format.to_words(entry.bits)))?;
    Pair(indices, priorities).into_pyobject(py)
}

/// One array from the machine words of each priority, or a pair of arrays if the priorities are pairs.
pub fn priority_arrays<'py>(
    py: Python<'py>,
    dtypes: Dtypes,
    priorities: impl ExactSizeIterator<Item = [u64; 2]> + Clone,
) -> PyResult<Object<'py>> {
    let array = |dtype, position: usize| {
        let words = priorities.clone().map(|words| words[position]);
        match dtype {
            Dtype::Float64 => array_of::<f64>(py, words),
            Dtype::Int64 => array_of::<i64>(py, words),
            Dtype::Uint64 => array_of::<u64>(py, words),
        }
    };
    one_or_pair(array(dtypes.0, 0)?, dtypes.1.map(|second| array(second, 1)).transpose()?)
}

/// The first object alone, or the tuple of both if there is a second.
pub fn one_or_pair<'py>(first: Object<'py>, second: Option<Object<'py>>) -> PyResult<Object<'py>> {
    let Some(second) = second else { return Ok(first) };
    Pair(&first, second).into_pyobject(first.py())
}

fn array_of<T: numpy::Element + bytemuck::Pod>(
    py: Python<'_>,
    mut words: impl ExactSizeIterator<Item = u64>,
) -> PyResult<Object<'_>> {
    let mut array = new_array::<T>(py, words.len())?;
    let chunks = bytemuck::cast_slice_mut::<T, u64>(array.as_slice_mut()?).chunks_mut(1 << 16);
    for (position, places) in chunks.enumerate() {
        if position > 0 {
            signals::check(py)?;
        }
        places.iter_mut().zip(&mut words).for_each(|(place, word)| *place = word);
    }
    Ok(array.as_any().clone())
}

/// An array of zeros. rust-numpy's own constructors would panic if memory is short.
pub fn new_array<T: numpy::Element>(py: Python<'_>, length: usize) -> PyResult<PyReadwriteArray1<'_, T>> {
    static ZEROS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let zeros = ZEROS.get_or_try_init(py, || imported(py, "numpy", "zeros").map(Bound::unbind))?;
    Ok(zeros
        .bind(py)
        .call1((Int(length), numpy::dtype::<T>(py)))?
        .cast_into::<PyArray1<T>>()?
        .try_readwrite()?)
}
