//! The locked tournament and its calls.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use super::pickling;
use crate::bindings::common::arguments::{Count, clamped};
use crate::bindings::common::errors::{brief, type_name};
use crate::bindings::runtime::lock::{Counted, Lock};
use crate::bindings::runtime::results;
use crate::ranking::{self, MAX_ITEMS, Pair, RestoreError};
use crate::store::OutOfMemory;

/// What a `Ranking` knows of the positions of its items.
#[pyclass(module = "padovan._core", frozen)]
pub struct Tournament(Lock<ranking::Tournament>);

impl Counted for ranking::Tournament {
    fn count(&self) -> usize {
        self.settled().len()
    }
}

impl From<RestoreError> for PyErr {
    fn from(error: RestoreError) -> Self {
        match error {
            RestoreError::NoMemory => OutOfMemory.into(),
            RestoreError::Impossible => {
                PyValueError::new_err("its answers and questions do not fit its items")
            }
        }
    }
}

#[pymethods]
impl Tournament {
    #[new]
    fn new(items: Count) -> PyResult<Self> {
        if items.0 > MAX_ITEMS {
            return Err(PyValueError::new_err(format!("a ranking takes at most {MAX_ITEMS} items")));
        }
        Ok(Self(Lock::new(ranking::Tournament::restore(items.0, Vec::new(), Vec::new())?)))
    }

    fn questions<'py>(
        &self,
        py: Python<'py>,
        count: Count,
        limit: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let limit = limit.map_or(Ok(usize::MAX), checked_limit)?;
        let questions = self.0.acquire(py)?.questions(count.0, limit)?;
        results::list(py, questions.into_iter())
    }

    /// Returns whether the question was open.
    fn answer(&self, question: Pair, first_is_ahead: &Bound<'_, PyAny>) -> PyResult<bool> {
        let answer = first_is_ahead.extract().map_err(|_| {
            let (found, class) = (brief(first_is_ahead), type_name(&first_is_ahead.get_type()));
            PyTypeError::new_err(format!("an answer must be True or False, not {found} of type '{class}'"))
        })?;
        Ok(self.0.acquire(first_is_ahead.py())?.answer(question, answer)?)
    }

    /// The first `count` settled positions.
    fn leaders<'py>(&self, py: Python<'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        results::list(py, self.0.acquire(py)?.settled().iter().take(count.0))
    }

    #[getter]
    fn settled(&self) -> usize {
        self.0.count()
    }

    #[getter]
    fn comparisons(&self, py: Python<'_>) -> PyResult<usize> {
        Ok(self.0.acquire(py)?.answers().len())
    }

    /// The packed answers and open questions.
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let packed = pickling::save(py, &*self.0.acquire(py)?)?;
        packed.into_pyobject(py)
    }

    /// From a ranking's whole state.
    #[staticmethod]
    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(Lock::new(pickling::load(state)?)))
    }
}

fn checked_limit(limit: &Bound<'_, PyAny>) -> PyResult<usize> {
    let positive = usize::try_from(clamped(limit)?).ok().filter(|&limit| limit > 0);
    positive.ok_or_else(|| PyValueError::new_err(format!("limit must be at least 1, got {}", brief(limit))))
}
