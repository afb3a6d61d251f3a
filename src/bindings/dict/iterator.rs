//! Live iteration over a `PriorityDict`, in insertion order or against it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyRuntimeError;

use super::class::DictCore;
use super::table::{Mapped, Table};
use crate::bindings::prelude::*;
use crate::bindings::queue::Entry;
use crate::store::{Issuer, Ticket};

#[derive(Clone, Copy)]
pub enum Yield {
    Keys,
    Values,
    Items,
}

#[pyclass(module = "padovan._core", name = "dict_iterator", frozen)]
pub struct DictIterator {
    dict: Py<DictCore>,
    issuer: Issuer<()>,
    yields: Yield,
    backwards: bool,
    size: usize,
    finished: AtomicBool,
    /// The next entry and how many are left. It is locked only under the dict's lock.
    cursor: Mutex<Option<(Ticket<Entry<Mapped>>, usize)>>,
}

impl DictIterator {
    pub fn new(dict: &Bound<'_, DictCore>, yields: Yield, backwards: bool) -> PyResult<Self> {
        let table = dict.get().table.acquire(dict.py())?;
        let first = if backwards { table.newest } else { table.oldest };
        let cursor = Mutex::new(first.map(|id| (table.queue.store().ticket(id), table.count())));
        Ok(Self {
            dict: dict.clone().unbind(),
            issuer: table.queue.store().issuer().clone(),
            yields,
            backwards,
            size: table.count(),
            finished: false.into(),
            cursor,
        })
    }

    fn step(&self, py: Python<'_>, table: &Table) -> PyResult<Option<(Py<PyAny>, Py<PyAny>)>> {
        let mut cursor = self.cursor.lock().unwrap_or_else(PoisonError::into_inner);
        if table.count() != self.size {
            return Err(error::<PyRuntimeError>("dictionary changed size during iteration"));
        }
        let Some((ticket, left)) = *cursor else { return Ok(None) };
        let store = table.queue.store();
        let id = store.redeem(ticket, &self.issuer).ok().filter(|_| left > 0);
        let entry = table.queue.payload(id.ok_or_else(keys_changed)?);
        *cursor =
            if self.backwards { entry.older } else { entry.newer }.map(|id| (store.ticket(id), left - 1));
        Ok(Some((entry.key.clone_ref(py), entry.value.clone_ref(py))))
    }
}

fn keys_changed() -> PyErr {
    error::<PyRuntimeError>("dictionary keys changed during iteration")
}

#[pymethods]
impl DictIterator {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        if self.finished.load(Relaxed) {
            return Ok(None);
        }
        let Some((key, value)) = self.step(py, &*self.dict.get().table.acquire(py)?)? else {
            self.finished.store(true, Relaxed);
            return Ok(None);
        };
        Ok(Some(match self.yields {
            Yield::Keys => key,
            Yield::Values => value,
            Yield::Items => (key, value).into_py_any(py)?,
        }))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.dict)
    }
}
