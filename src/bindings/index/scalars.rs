//! Single indices and priorities: reading them from Python, and saying what is wrong with them.

use pyo3::exceptions::{PyIndexError, PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt};

use super::IndexHeap;
use crate::bindings::common::arguments::clamped;
use crate::bindings::common::errors::{self, brief, type_name};
use crate::indexed::{Fault, Number};

impl<'py> IntoPyObject<'py> for Number {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = std::convert::Infallible;

    #[inline]
    fn into_pyobject(self, py: Python<'py>) -> Result<Self::Output, Self::Error> {
        Ok(match self {
            Self::Int(int) => int.into_pyobject(py)?.into_any(),
            Self::Float(float) => PyFloat::new(py, float).into_any(),
        })
    }
}

#[inline(always)]
pub fn index(object: &Bound<'_, PyAny>) -> PyResult<i64> {
    if object.is_exact_instance_of::<PyInt>() { clamped(object) } else { unusual_index(object) }
}

#[inline(never)]
fn unusual_index(object: &Bound<'_, PyAny>) -> PyResult<i64> {
    match clamped(object) {
        Ok(index) if !object.is_instance_of::<PyBool>() => Ok(index),
        Err(error) if !error.is_instance_of::<PyTypeError>(object.py()) => Err(error),
        _ => {
            let found = type_name(&object.get_type());
            Err(PyTypeError::new_err(format!("an index must be an integer, not '{found}'")))
        }
    }
}

/// The inner error is for a number that neither an `i64` nor an `f64` holds exactly.
#[inline(always)]
pub fn number(object: &Bound<'_, PyAny>) -> PyResult<Result<Number, Fault>> {
    if object.is_instance_of::<PyInt>() {
        if let Ok(int) = object.extract() {
            return Ok(Ok(Number::Int(int)));
        }
    } else if let Ok(float) = object.cast::<PyFloat>() {
        return Ok(Ok(Number::Float(float.value())));
    }
    unusual_number(object)
}

#[inline(never)]
fn unusual_number(object: &Bound<'_, PyAny>) -> PyResult<Result<Number, Fault>> {
    static EXACT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let exact = EXACT.import(object.py(), "padovan._arrays", "exact_number")?.call1((object,))?;
    Ok(if exact.is_none() {
        Err(Fault::Inexact)
    } else if exact.is_instance_of::<PyInt>() {
        Ok(Number::Int(exact.extract()?))
    } else {
        Ok(Number::Float(exact.extract()?))
    })
}

impl IndexHeap {
    /// `place` is empty, or says where in a batch the index and the priority were.
    #[cold]
    pub(super) fn refusal(
        &self,
        fault: Fault,
        index: Option<&Bound<'_, PyAny>>,
        priority: Option<&Bound<'_, PyAny>>,
        place: &str,
    ) -> PyErr {
        let [index, priority] = [index, priority].map(|object| object.map(brief).unwrap_or_default());
        let (capacity, dtype) = (self.capacity, self.codec.dtype.name());
        match fault {
            Fault::OutOfRange => {
                PyIndexError::new_err(format!("index {index}{place} is out of range for capacity {capacity}"))
            }
            Fault::Absent => PyKeyError::new_err(format!("index {index}{place} is not in the heap")),
            Fault::Present => PyValueError::new_err(format!(
                "index {index}{place} is in the heap already; relax() and update() change a priority"
            )),
            Fault::Empty => errors::empty("heap"),
            Fault::NotANumber => {
                PyValueError::new_err(format!("the priority{place} is NaN, which has no place in any order"))
            }
            Fault::Inexact => {
                PyValueError::new_err(format!("{dtype} cannot hold the priority {priority}{place} exactly"))
            }
            Fault::WrongDirection => {
                PyValueError::new_err(format!("the priority {priority}{place} moves the wrong way"))
            }
        }
    }
}
