//! The native base class of `PriorityDict` and of the replacements in `padovan.compat`.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pyo3::types::PyList;

use super::table::{Assignment, Id, Mapped, Removed, Table};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Options, Queue};
use crate::bindings::runtime::flat_drop::FlatDrop;

pub type ItemPair = Pair<Py<PyAny>, Py<PyAny>>;

/// The part of a priority dictionary that is written in Rust.
///
/// It bears the name that errors should show.
#[pyclass(module = "padovan", name = "PriorityDict", frozen, generic, mapping, subclass, weakref)]
pub struct DictCore {
    pub table: FlatDrop<Box<Lock<Table>>>,
    /// Mirrors the table, to spare an assignment from locking twice.
    pub has_key_function: AtomicBool,
    /// Assignment moves a key to the end of the insertion order, as in heapdict.
    pub assigns_afresh: AtomicBool,
}

impl Container for DictCore {
    type State = Table;

    fn state(&self) -> &Lock<Table> {
        &self.table
    }
}

impl DictCore {
    pub fn empty() -> PyResult<Self> {
        let table = FlatDrop::new(Box::new(Lock::new(Table::new(Queue::new(Options::default())?, None))));
        Ok(Self { table, has_key_function: false.into(), assigns_afresh: false.into() })
    }
}

impl<'py> Call<'_, 'py, DictCore> {
    pub fn pop_front(&self, extent: Extent<'_, 'py>) -> PyResult<Bound<'py, PyList>> {
        let py = self.py();
        let mut table = self.lock()?;
        let (list, taken) = table.queue.take_front(py, extent, |queue, id| pair(py, queue, id))?;
        let mut priorities =
            crate::store::try_vec(taken.len()).inspect_err(|_| table.queue.heap.put_back(&taken))?;
        priorities.extend(taken.into_iter().map(|record| table.release(record.id).1));
        drop(table);
        Ok(list)
    }

    #[inline(always)]
    pub fn assignment(&self, key: Object<'py>, value: Object<'py>) -> PyResult<Assignment<'py>> {
        let function = if self.has_key_function.load(Relaxed) { self.key_function()? } else { None };
        Ok(Assignment {
            priority: Priority::new(KeyFunction::apply(function.as_ref(), &value)?)?,
            key,
            value,
        })
    }

    pub fn key_function(&self) -> PyResult<Option<KeyFunction>> {
        Ok(self.lock()?.key_function.as_ref().map(|key| key.clone_ref(self.py())))
    }

    /// Puts another table in place, and drops the old one once unlocked.
    pub fn swap_in(&self, make: impl FnOnce(&mut Table) -> PyResult<Table>) -> PyResult<()> {
        let mut table = self.lock()?;
        let new = make(&mut table)?;
        self.has_key_function.store(new.key_function.is_some(), Relaxed);
        let old = std::mem::replace(&mut *table, new);
        drop((table, old));
        Ok(())
    }

    pub fn lookup(&self, key: &Object<'_>) -> PyResult<Option<Py<PyAny>>> {
        let table = self.lock()?;
        Ok(table.get(key)?.map(|id| table.value(key.py(), id)))
    }

    pub fn take(&self, key: &Object<'_>) -> PyResult<Option<Removed>> {
        let mut table = self.lock()?;
        Ok(table.get(key)?.map(|id| table.remove(id)))
    }

    pub fn try_peek(&self) -> PyResult<Option<ItemPair>> {
        let queue = &mut self.lock()?.queue;
        Ok(queue.front(self.py())?.map(|front| pair(self.py(), queue, front)))
    }

    #[inline(always)]
    pub fn try_pop(&self) -> PyResult<Option<ItemPair>> {
        let mut table = self.lock()?;
        let Some(front) = table.queue.front(self.py())? else { return Ok(None) };
        table.queue.heap.remove_min(front);
        let (Mapped { key, value, .. }, _priority) = table.release(front);
        drop(table);
        Ok(Some(Pair(key, value)))
    }
}

pub fn pair(py: Python<'_>, queue: &Queue<Mapped>, id: Id) -> ItemPair {
    let Mapped { key, value, .. } = queue.payload(id);
    Pair(key.clone_ref(py), value.clone_ref(py))
}
