//! Live iteration over a `PriorityDict`, in insertion order or against it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use crate::bindings::common::prelude::*;
use crate::bindings::queue::mapping::{Mapped, MappedId, Mapping};
use crate::store::SequenceNumber;

/// What an iterator gives for each entry.
#[derive(Clone, Copy)]
pub enum Yield {
    Keys,
    Values,
    Items,
}

/// Finds the lock of the mapping that is being iterated.
pub type LockOf = for<'a> fn(&'a Object<'_>) -> PyResult<&'a Lock<Mapping>>;

#[pyclass(module = "padovan", name = "dict_iterator", frozen)]
pub struct DictIterator {
    dict: Py<PyAny>,
    lock_of: LockOf,
    yields: Yield,
    backwards: bool,
    size: usize,
    finished: AtomicBool,
    /// The next entry, its identity, and how many are left. It is locked only under the dict's lock.
    cursor: Mutex<Option<(MappedId, SequenceNumber, usize)>>,
}

impl DictIterator {
    pub fn new(dict: &Object<'_>, lock_of: LockOf, yields: Yield, backwards: bool) -> PyResult<Self> {
        let mapping = lock_of(dict)?.acquire(dict.py())?;
        let size = mapping.len();
        let cursor =
            Mutex::new(mapping.listed_after(None, backwards).map(|id| (id, mapping.identity(id), size)));
        Ok(Self {
            dict: dict.clone().unbind(),
            lock_of,
            yields,
            backwards,
            size,
            finished: false.into(),
            cursor,
        })
    }
}

#[pymethods]
impl DictIterator {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        if self.finished.load(Relaxed) {
            return Ok(None);
        }
        let mapping = (self.lock_of)(self.dict.bind(py))?.acquire(py)?;
        if mapping.len() != self.size {
            return Err(error::<PyRuntimeError>("dictionary changed size during iteration"));
        }
        let mut cursor = self.cursor.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((id, identity, left)) = *cursor else {
            self.finished.store(true, Relaxed);
            return Ok(None);
        };
        if left == 0 || !mapping.still_has(id, identity) {
            return Err(error::<PyRuntimeError>("dictionary keys changed during iteration"));
        }
        let Mapped { key, value, .. } = mapping.payload(id);
        let yielded = match self.yields {
            Yield::Keys => key.bind(py).clone(),
            Yield::Values => value.bind(py).clone(),
            Yield::Items => mapping.pair(py, id)?,
        };
        *cursor =
            mapping.listed_after(Some(id), self.backwards).map(|id| (id, mapping.identity(id), left - 1));
        Ok(Some(yielded))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.dict)
    }
}
