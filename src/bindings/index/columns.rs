//! The arguments of a batch call. `_arrays.py` has made each a clean array or a list.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyList;

use super::scalars;
use crate::bindings::runtime::objects::{Text, collect};
use crate::indexed::{Elements, Fault, Number};

/// The module `_arrays.py`. Importing it imports NumPy.
pub fn array_helpers(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(MODULE.get_or_try_init(py, || py.import(Text("padovan._arrays")).map(Bound::unbind))?.bind(py))
}

/// Keeps the elements alive and unmoved.
enum Storage<'py> {
    Floats(PyReadonlyArray1<'py, f64>),
    Ints(PyReadonlyArray1<'py, i64>),
    Unsigned(PyReadonlyArray1<'py, u64>),
    Mixed(Vec<Result<Number, Fault>>),
}

pub struct Column<'py> {
    source: Bound<'py, PyAny>,
    storage: Storage<'py>,
}

impl<'py> Column<'py> {
    pub fn of_indices(indices: &Bound<'py, PyAny>) -> PyResult<Self> {
        // rust-numpy panics if it finds NumPy missing or broken; here that is an ImportError.
        array_helpers(indices.py())?;
        let source = if is_clean::<i64>(indices) { indices.clone() } else { tidy("indices", indices)? };
        Self::new(source, |index| scalars::index(index).map(|index| Ok(Number::Int(index))))
    }

    /// Also returns whether it was one number, to be broadcast.
    pub fn of_priorities(priorities: &Bound<'py, PyAny>) -> PyResult<(Self, bool)> {
        let is_clean = is_clean::<f64>(priorities) || is_clean::<i64>(priorities);
        let (source, is_scalar) =
            if is_clean { (priorities.clone(), false) } else { tidy("priorities", priorities)?.extract()? };
        Ok((Self::new(source, scalars::number)?, is_scalar))
    }

    /// Also returns whether the priorities are integers.
    pub fn of_any_shape(priorities: &Bound<'py, PyAny>) -> PyResult<(Self, bool)> {
        let (source, are_integers) = tidy("flattened", priorities)?.extract()?;
        Ok((Self::new(source, scalars::number)?, are_integers))
    }

    fn new(
        source: Bound<'py, PyAny>,
        convert: impl Fn(&Bound<'py, PyAny>) -> PyResult<Result<Number, Fault>>,
    ) -> PyResult<Self> {
        let py = source.py();
        let storage = if let Ok(list) = source.cast::<PyList>() {
            let convert =
                |(position, element)| convert(&element).map_err(|error| located(py, error, position));
            Storage::Mixed(collect(py, list.iter().enumerate().map(convert))?)
        } else if let Ok(array) = source.cast::<PyArray1<f64>>() {
            Storage::Floats(array.try_readonly()?)
        } else if let Ok(array) = source.cast::<PyArray1<i64>>() {
            Storage::Ints(array.try_readonly()?)
        } else {
            Storage::Unsigned(source.cast::<PyArray1<u64>>()?.try_readonly()?)
        };
        Ok(Self { source, storage })
    }

    pub fn elements(&self) -> PyResult<Elements<'_>> {
        Ok(match &self.storage {
            Storage::Floats(array) => Elements::Floats(array.as_slice()?),
            Storage::Ints(array) => Elements::Ints(array.as_slice()?),
            Storage::Unsigned(array) => Elements::Unsigned(array.as_slice()?),
            Storage::Mixed(numbers) => Elements::Mixed(numbers),
        })
    }

    /// An element as the caller would write it, for a message.
    pub fn show(&self, position: usize) -> Option<Bound<'py, PyAny>> {
        match self.storage {
            Storage::Mixed(_) => self.source.get_item(position).ok(),
            _ => self.source.call_method1(Text("item"), (position,)).ok(),
        }
    }
}

/// A plain, aligned, contiguous array needs no look from Python. A subclass may have a mask.
fn is_clean<T: numpy::Element>(object: &Bound<'_, PyAny>) -> bool {
    let is_slice =
        |array: &Bound<'_, PyArray1<T>>| array.try_readonly().is_ok_and(|array| array.as_slice().is_ok());
    object.cast_exact::<PyArray1<T>>().is_ok_and(is_slice)
}

pub fn tidy<'py>(function: &str, values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    array_helpers(values.py())?.call_method1(function, (values,))
}

#[cold]
fn located(py: Python<'_>, error: PyErr, position: usize) -> PyErr {
    if error.get_type(py).is(py.get_type::<pyo3::exceptions::PyTypeError>()) {
        return PyErr::from_type(error.get_type(py), format!("at position {position}: {}", error.value(py)));
    }
    error
}
