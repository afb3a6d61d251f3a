//! Reading the entries of a constructor or a batch call, with no lock held.

use pyo3::exceptions::PyValueError;
use pyo3::types::PyMapping;

use super::class::HeapCore;
use super::state::Batch;
use crate::bindings::common::arguments::unpack_pair;
use crate::bindings::prelude::*;

pub struct Source<'a, 'py> {
    items: &'a Object<'py>,
    priorities: Option<&'a Object<'py>>,
    /// The "items" are (item, priority) pairs.
    are_entries: bool,
    pub key: Option<KeyFunction>,
}

impl<'a, 'py> Source<'a, 'py> {
    pub fn columns(
        items: &'a Object<'py>,
        priorities: Option<&'a Object<'py>>,
        key: Option<KeyFunction>,
    ) -> Self {
        Self { items, priorities, are_entries: false, key }
    }

    pub fn entries(entries: &'a Object<'py>, key: Option<KeyFunction>) -> Self {
        Self { items: entries, priorities: None, are_entries: true, key }
    }

    pub fn py(&self) -> Python<'py> {
        self.items.py()
    }

    pub fn read(self) -> PyResult<Batch<'py>> {
        let mut batch = Vec::new();
        self.for_each(|item, priority| {
            batch.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
            batch.push((item, Priority::new(priority)?));
            Ok(())
        })?;
        Ok(batch)
    }

    /// Hands over each item with the object that is to be its priority.
    pub fn for_each(self, mut receive: impl FnMut(Object<'py>, Object<'py>) -> PyResult<()>) -> PyResult<()> {
        // A constructor with no arguments is common, and spares the tests below.
        if self.priorities.is_none() && self.items.is(pyo3::types::PyTuple::empty(self.py())) {
            return Ok(());
        }
        let unequal =
            |longer| error::<PyValueError>(format!("items and priorities differ in length: more {longer}"));
        let mut priorities = self.priorities.map(|column| plain(column)?.try_iter()).transpose()?;
        let pairs = if priorities.is_none() { self.pairs()? } else { None };
        for (position, element) in pairs.as_ref().unwrap_or(self.items).try_iter()?.enumerate() {
            signals::poll(self.py(), position)?;
            let element = element?;
            let (item, priority) = match &mut priorities {
                Some(priorities) => (element, priorities.next().ok_or_else(|| unequal("items"))??),
                None if pairs.is_some() => unpack_pair(element)?,
                None => {
                    KeyFunction::apply(self.key.as_ref(), &element).map(|priority| (element, priority))?
                }
            };
            receive(item, priority)?;
        }
        let spare = priorities.and_then(|mut rest| rest.next()).transpose()?;
        spare.map_or(Ok(()), |_| Err(unequal("priorities")))
    }

    /// The entries as pairs, if they come so. Those of a heap are in their order among ties.
    fn pairs(&self) -> PyResult<Option<Object<'py>>> {
        let py = self.py();
        if let Ok(heap) = self.items.cast::<HeapCore>() {
            let queue = &mut heap.get().state().acquire(py)?.queue;
            let entries = queue.by_stamp(py, |queue, id| queue.store().stamp(id))?;
            return Ok(Some(
                results::list(py, entries.into_iter().map(|(_, id)| queue.pair(py, id)))?.into_any(),
            ));
        }
        if (self.are_entries || self.key.is_none()) && self.items.is_instance(&py.get_type::<PyMapping>())? {
            return self.items.call_method0(Text("items")).map(Some);
        }
        Ok(self.are_entries.then(|| self.items.clone()))
    }
}

/// An Arrow column yields scalars that have no `<`, so it is read as Python's own values.
fn plain<'py>(column: &Object<'py>) -> PyResult<Object<'py>> {
    if column.is_exact_instance_of::<pyo3::types::PyList>() {
        return Ok(column.clone());
    }
    column
        .getattr_opt(name!(column.py(), "to_pylist")?)?
        .map_or_else(|| Ok(column.clone()), |convert| convert.call0())
}
