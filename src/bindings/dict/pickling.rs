//! Pickling a `PriorityDict`. `docs/formats.md` has the format.

use pyo3::exceptions::PyValueError;
use pyo3::types::{PyBytes, PyList, PyTuple};

use super::table::{Assignment, Lookup, Table};
use crate::bindings::common::state_format::{self, column, require};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Options, Queue, Ties};
use crate::bindings::runtime::{self};

pub fn save<'py>(py: Python<'py>, lock: &Lock<Table>) -> PyResult<Bound<'py, PyTuple>> {
    let table = lock.acquire(py)?;
    let queue = &table.queue;
    let priorities = || results::list(py, table.in_order().map(|id| queue.priority(py, id)));
    let fields = tuple!(
        py,
        queue.options.reverse,
        table.key_function.as_ref().map(|key| key.0.clone_ref(py)),
        results::list(py, table.in_order().map(|id| &queue.payload(id).key))?,
        results::list(py, table.in_order().map(|id| &queue.payload(id).value))?,
        table.key_function.is_some().then(priorities).transpose()?,
    )?;
    let tie_serials = || {
        let serials = results::collect(py, table.in_order().map(|id| Ok(queue.store().stamp(id).serial)))?;
        state_format::pack_words(py, serials.into_iter()).map(|serials| (queue.options.ties.name(), serials))
    };
    let more = (queue.options.ties != Ties::Added).then(tie_serials).transpose()?;
    drop(table);
    state_format::join(fields, more.map(|(ties, serials)| tuple!(py, Text(ties), serials)).transpose()?)
}

type Fields<'py> =
    (u8, bool, Option<KeyFunction>, Bound<'py, PyList>, Bound<'py, PyList>, Option<Bound<'py, PyList>>);

pub fn load(state: &Bound<'_, PyAny>) -> PyResult<Table> {
    state_format::read(state, |version, fields| {
        let ((_, reverse, key_function, keys, values, priorities), more): (
            Fields,
            Option<(Ties, Bound<PyBytes>)>,
        ) = state_format::split(version, fields, 6)?;
        let (ties, tie_serials) = more.unzip();
        require(
            key_function.is_some() == priorities.is_some(),
            "its priorities and key function do not go together",
        )?;
        let length = keys.len();
        let priorities = column(priorities.as_ref().unwrap_or(&values), length)?;
        let entries = column(&keys, length)?.into_iter().zip(column(&values, length)?).zip(priorities);
        let mut table =
            Table::new(Queue::new(Options { reverse, ties: ties.unwrap_or_default() })?, key_function);
        for (position, ((key, value), priority)) in entries.enumerate() {
            signals::poll(state.py(), position)?;
            let new = Assignment { key, value, priority: Priority::new(priority)? };
            table.queue.admit_stored(&new.priority)?;
            match table.find(&new.key)? {
                Lookup::Vacant { hash } => table.add(hash, &new)?,
                Lookup::Found(_) => return Err(error::<PyValueError>("a key appears twice")),
            };
        }
        if let Some(serials) = tie_serials {
            restore_tie_order(&mut table, &serials)?;
        }
        Ok(table)
    })
}

/// Only the order of the stored numbers counts, since a dictionary's entries meet no others.
fn restore_tie_order(table: &mut Table, packed: &Bound<'_, PyBytes>) -> PyResult<()> {
    let py = packed.py();
    let serials = state_format::unpack_words(packed, table.queue.len())?;
    let mut entries = results::collect(py, serials.into_iter().zip(table.in_order()).map(Ok))?;
    require(table.queue.options.ties == Ties::Changed, "its tie rule needs no order of its own")?;
    if !entries.is_sorted_by_key(|entry| entry.0) {
        crate::room::sort_by_bits(&mut entries, |entry| entry.0);
        entries
            .into_iter()
            .try_for_each(|(_, id)| table.queue.restore_among_ties(id, runtime::now(py).serial))?;
    }
    Ok(())
}
