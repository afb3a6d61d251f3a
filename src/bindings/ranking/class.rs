//! The locked tournament and its calls.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::types::{PyList, PyTuple};

use super::pickling;
use crate::bindings::common::arguments::clamped;
use crate::bindings::prelude::*;
use crate::ranking::{self, MAX_ITEMS, Pair, RestoreError};

type This<'a, 'py> = Call<'a, 'py, Tournament>;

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

impl Container for Tournament {
    type State = ranking::Tournament;

    fn state(&self) -> &Lock<ranking::Tournament> {
        &self.0
    }
}

#[pymethods]
impl Tournament {
    #[new]
    #[classmethod]
    fn new(_class: ClassCall<'_>, items: Count) -> PyResult<Self> {
        if items.0 > MAX_ITEMS {
            return Err(PyValueError::new_err(format!("a ranking takes at most {MAX_ITEMS} items")));
        }
        Ok(Self(Lock::new(ranking::Tournament::restore(items.0, Vec::new(), Vec::new())?)))
    }

    fn questions<'py>(
        this: This<'_, 'py>,
        count: Count,
        limit: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let limit = limit.map_or(Ok(usize::MAX), checked_limit)?;
        let questions = this.lock()?.questions(count.0, limit)?;
        results::list(this.py(), questions.into_iter())
    }

    /// Returns whether the question was open.
    fn answer(this: This<'_, '_>, question: Pair, first_is_ahead: &Bound<'_, PyAny>) -> PyResult<bool> {
        let answer = first_is_ahead.extract().map_err(|_| {
            let found = brief(first_is_ahead);
            let class = type_name(&first_is_ahead.get_type());
            PyTypeError::new_err(format!("an answer must be True or False, not {found} of type '{class}'"))
        })?;
        Ok(this.lock()?.answer(question, answer)?)
    }

    /// The first `count` settled positions.
    fn leaders<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        results::list(this.py(), this.lock()?.settled().iter().take(count.0))
    }

    fn best_guess<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        let positions = this.lock()?.best_guess(count.0)?;
        results::list(this.py(), positions.into_iter())
    }

    fn __sizeof__(this: This<'_, '_>) -> PyResult<usize> {
        Ok(size_of::<Self>() + this.lock()?.allocated_bytes())
    }

    #[getter]
    fn settled(this: This<'_, '_>) -> usize {
        this.0.count()
    }

    #[getter]
    fn comparisons(this: This<'_, '_>) -> PyResult<usize> {
        Ok(this.lock()?.answers().len())
    }

    /// The packed answers and open questions.
    fn save<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        let packed = pickling::save(this.py(), &*this.lock()?)?;
        packed.into_pyobject(this.py())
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
