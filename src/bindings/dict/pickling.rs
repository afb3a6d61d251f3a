//! Pickling a `PriorityDict`. `docs/pickling.md` has the format.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use super::table::{Assignment, Lookup, Table};
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::common::state_format::{self, VERSION, column, require};
use crate::bindings::priority::Priority;
use crate::bindings::queue::Queue;
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::results;

pub fn save<'py>(py: Python<'py>, lock: &Lock<Table>) -> PyResult<Bound<'py, PyTuple>> {
    let table = lock.acquire(py)?;
    let queue = &table.queue;
    let priorities = || results::list(py, table.in_order().map(|id| queue.priority(py, id)));
    let fields = (
        VERSION,
        queue.direction.reverse,
        table.key_function.as_ref().map(|key| key.0.clone_ref(py)),
        results::list(py, table.in_order().map(|id| &queue.payload(id).key))?,
        results::list(py, table.in_order().map(|id| &queue.payload(id).value))?,
        table.key_function.is_some().then(priorities).transpose()?,
    );
    drop(table);
    fields.into_pyobject(py)
}

type Fields<'py> =
    (u8, bool, Option<KeyFunction>, Bound<'py, PyList>, Bound<'py, PyList>, Option<Bound<'py, PyList>>);

pub fn load(state: &Bound<'_, PyAny>) -> PyResult<Table> {
    state_format::read(state, || {
        let (_, reverse, key_function, keys, values, priorities): Fields = state.extract()?;
        require(
            key_function.is_some() == priorities.is_some(),
            "its priorities and key function do not go together",
        )?;
        let length = keys.len();
        let priorities = column(priorities.as_ref().unwrap_or(&values), length)?;
        let entries = column(&keys, length)?.into_iter().zip(column(&values, length)?).zip(priorities);
        let mut table = Table::new(Queue::new(reverse)?, key_function);
        for (position, ((key, value), priority)) in entries.enumerate() {
            results::poll(state.py(), position)?;
            let new = Assignment { key, value, priority: Priority::new(priority)? };
            match table.find(&new.key)? {
                Lookup::Vacant { hash } => table.add(hash, &new)?,
                Lookup::Found(_) => return Err(PyValueError::new_err("a key appears twice")),
            };
        }
        Ok(table)
    })
}
