//! Single indices and priorities: reading them from Python.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyTuple};

use crate::bindings::common::arguments::clamped;
use crate::bindings::common::errors::{brief, type_name};
use crate::bindings::priority::real;
use crate::bindings::runtime::objects::{Text, error};
use crate::indexed::{Fault, Number};

#[inline]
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
            Err(error::<PyTypeError>(format!("an index must be an integer, not '{found}'")))
        }
    }
}

/// The inner error is for a number that neither an `i64` nor an `f64` holds exactly.
#[inline]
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
    if let Some(number) = real(object)? {
        return Ok(Ok(number));
    }
    let exact = EXACT.import(object.py(), "padovan._arrays", "exact_number")?.call1((object,))?;
    Ok(if exact.is_none() {
        Err(Fault::Inexact)
    } else if exact.is_instance_of::<PyInt>() {
        Ok(Number::Int(exact.extract()?))
    } else {
        Ok(Number::Float(exact.extract()?))
    })
}

/// The two numbers of a priority that is a pair.
pub fn pair(object: &Bound<'_, PyAny>) -> PyResult<Result<(Number, Number), Fault>> {
    let is_sequence = object.is_instance_of::<PyTuple>()
        || object.is_instance_of::<PyList>()
        || object.hasattr(Text("ndim"))?;
    if !is_sequence || object.len().ok() != Some(2) {
        return Err(error::<PyTypeError>(format!(
            "this heap's priorities are pairs of numbers, not {}",
            brief(object)?
        )));
    }
    let first = number(&object.get_item(0)?)?;
    let second = number(&object.get_item(1)?)?;
    Ok(first.and_then(|first| Ok((first, second?))))
}
