//! The native base class of `PriorityDict` and of the replacements in `padovan.compat`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::table::{Assignment, Id, Mapped, Removed, Table};
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::priority::Priority;
use crate::bindings::queue::{Extent, Options, Queue};
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::trash::Shallow;

pub type Object<'py> = Bound<'py, PyAny>;
pub type Pair = (Py<PyAny>, Py<PyAny>);

/// The part of a priority dictionary that is written in Rust.
///
/// It bears the name that errors should show.
#[pyclass(module = "padovan", name = "PriorityDict", frozen, generic, mapping, subclass, weakref)]
pub struct DictCore {
    pub table: Shallow<Box<Lock<Table>>>,
    /// Mirrors the table, to spare an assignment from locking twice.
    pub has_key_function: AtomicBool,
    /// Assignment moves a key to the end of the insertion order, as in heapdict.
    pub assigns_afresh: AtomicBool,
}

impl DictCore {
    pub fn empty() -> PyResult<Self> {
        let table = Shallow::new(Box::new(Lock::new(Table::new(Queue::new(Options::default())?, None))));
        Ok(Self { table, has_key_function: false.into(), assigns_afresh: false.into() })
    }

    pub fn pop_front<'py>(&self, py: Python<'py>, extent: Extent<'_, 'py>) -> PyResult<Bound<'py, PyList>> {
        let mut table = self.table.acquire(py)?;
        let (list, taken) = table.queue.take_front(py, extent, |queue, id| pair(py, queue, id))?;
        let mut priorities =
            crate::store::try_vec(taken.len()).inspect_err(|_| table.queue.heap.put_back(&taken))?;
        priorities.extend(taken.into_iter().map(|record| table.release(record.id).1));
        drop(table);
        Ok(list)
    }

    #[inline(always)]
    pub fn assignment<'py>(&self, key: Object<'py>, value: Object<'py>) -> PyResult<Assignment<'py>> {
        let function = if self.has_key_function.load(Relaxed) { self.key_function(key.py())? } else { None };
        Ok(Assignment {
            priority: Priority::new(KeyFunction::apply(function.as_ref(), &value)?)?,
            key,
            value,
        })
    }

    pub fn key_function(&self, py: Python<'_>) -> PyResult<Option<KeyFunction>> {
        Ok(self.table.acquire(py)?.key_function.as_ref().map(|key| key.clone_ref(py)))
    }

    /// Puts another table in place, and drops the old one once unlocked.
    pub fn swap_in(&self, py: Python<'_>, make: impl FnOnce(&mut Table) -> PyResult<Table>) -> PyResult<()> {
        let mut table = self.table.acquire(py)?;
        let new = make(&mut table)?;
        self.has_key_function.store(new.key_function.is_some(), Relaxed);
        let old = std::mem::replace(&mut *table, new);
        drop((table, old));
        Ok(())
    }

    #[inline]
    pub fn lookup(&self, key: &Object<'_>) -> PyResult<Option<Py<PyAny>>> {
        let table = self.table.acquire(key.py())?;
        Ok(table.get(key)?.map(|id| table.value(key.py(), id)))
    }

    #[inline]
    pub fn take(&self, key: &Object<'_>) -> PyResult<Option<Removed>> {
        let mut table = self.table.acquire(key.py())?;
        Ok(table.get(key)?.map(|id| table.remove(id)))
    }

    #[inline]
    pub fn try_peek(&self, py: Python<'_>) -> PyResult<Option<Pair>> {
        let queue = &mut self.table.acquire(py)?.queue;
        Ok(queue.front(py)?.map(|front| pair(py, queue, front)))
    }

    #[inline(always)]
    pub fn try_pop(&self, py: Python<'_>) -> PyResult<Option<Pair>> {
        let mut table = self.table.acquire(py)?;
        let Some(front) = table.queue.front(py)? else { return Ok(None) };
        table.queue.heap.remove_min(front);
        let (Mapped { key, value, .. }, _priority) = table.release(front);
        drop(table);
        Ok(Some((key, value)))
    }
}

#[inline]
pub fn pair(py: Python<'_>, queue: &Queue<Mapped>, id: Id) -> Pair {
    let Mapped { key, value, .. } = queue.payload(id);
    (key.clone_ref(py), value.clone_ref(py))
}
