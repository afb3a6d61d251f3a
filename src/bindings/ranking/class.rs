//! The locked tournament and its calls.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::types::{PyList, PyTuple};

use super::pickling;
use crate::bindings::common::arguments::clamped;
use crate::bindings::prelude::*;
use crate::ranking::{self, MAX_ITEMS, RestoreError};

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
    fn from(failure: RestoreError) -> Self {
        match failure {
            RestoreError::NoMemory => OutOfMemory::Entries.into(),
            RestoreError::Impossible => {
                error::<PyValueError>("its answers and questions do not fit its items")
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
    fn new(class: ClassCall<'_>, items: Count) -> PyResult<Self> {
        if items.0 > MAX_ITEMS {
            return Err(error::<PyValueError>(format!("a ranking takes at most {MAX_ITEMS} items")));
        }
        let poll = |step| signals::poll(class.0, step);
        Ok(Self(Lock::new(ranking::Tournament::restore(items.0, Vec::new(), Vec::new(), poll)?)))
    }

    fn questions<'py>(
        this: This<'_, 'py>,
        count: Count,
        limit: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let limit = limit.map_or(Ok(usize::MAX), checked_limit)?;
        let questions = this.lock()?.questions(count.0, limit, |step| signals::poll(this.py(), step))?;
        results::list(this.py(), questions.into_iter().map(|(first, second)| Pair(int(first), int(second))))
    }

    /// Returns whether the question was open.
    fn answer(this: This<'_, '_>, question: (u32, u32), first_is_ahead: &Bound<'_, PyAny>) -> PyResult<bool> {
        let Some(answer) = unless::<(PyTypeError,), _>(this.py(), first_is_ahead.extract())? else {
            let found = brief(first_is_ahead)?;
            let class = type_name(&first_is_ahead.get_type());
            return Err(error::<PyTypeError>(format!(
                "an answer must be True or False, not {found} of type '{class}'"
            )));
        };
        Ok(this.lock()?.answer(question, answer)?)
    }

    /// The first `count` settled positions.
    fn leaders<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        results::list(this.py(), this.lock()?.settled().iter().take(count.0).copied().map(int))
    }

    fn best_guess<'py>(this: This<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        let positions = this.lock()?.best_guess(count.0)?;
        results::list(this.py(), positions.into_iter().map(int))
    }

    fn __sizeof__(this: This<'_, '_>) -> PyResult<Number> {
        Ok(int(size_of::<Self>() + this.lock()?.allocated_bytes()))
    }

    #[getter]
    fn settled(this: This<'_, '_>) -> Number {
        int(this.0.count())
    }

    #[getter]
    fn comparisons(this: This<'_, '_>) -> PyResult<Number> {
        Ok(int(this.lock()?.answers().len()))
    }

    /// The packed answers and open questions.
    fn save<'py>(this: This<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (answers, open) = pickling::save(this.py(), &*this.lock()?)?;
        tuple!(this.py(), answers, open)
    }

    /// From a ranking's whole state.
    #[staticmethod]
    fn load(state: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(Lock::new(pickling::load(state)?)))
    }
}

fn checked_limit(limit: &Bound<'_, PyAny>) -> PyResult<usize> {
    match usize::try_from(clamped(limit)?) {
        Ok(limit @ 1..) => Ok(limit),
        _ => Err(error::<PyValueError>(format!("limit must be at least 1, got {}", brief(limit)?))),
    }
}
