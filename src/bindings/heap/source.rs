//! Reading the `items` and `priorities` of a batch call, with no lock held.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use super::classes::shared_of;
use super::shared::Object;
use super::state::Batch;
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::priority::Priority;
use crate::bindings::runtime::{results, signals, threads};
use crate::store::{OutOfMemory, Store};

pub struct Source<'a, 'py> {
    pub items: &'a Object<'py>,
    pub priorities: Option<&'a Object<'py>>,
    pub key: Option<&'a KeyFunction>,
}

impl<'py> Source<'_, 'py> {
    pub fn read(self) -> PyResult<Batch<'py>> {
        let mut batch = Vec::new();
        self.for_each(|item, priority| {
            batch.try_reserve(1).map_err(OutOfMemory::from)?;
            batch.push((item, Priority::new(priority)?));
            Ok(())
        })?;
        Ok(batch)
    }

    /// Hands over each item with the object that is to be its priority.
    #[inline(always)]
    pub fn for_each(self, mut receive: impl FnMut(Object<'py>, Object<'py>) -> PyResult<()>) -> PyResult<()> {
        threads::enter();
        let py = self.items.py();
        let unequal =
            |longer| PyValueError::new_err(format!("items and priorities differ in length: more {longer}"));
        let mut priorities = self.priorities.map(PyAnyMethods::try_iter).transpose()?;
        let pairs = if priorities.is_none() { self.pairs()? } else { None };
        for (position, element) in pairs.as_ref().unwrap_or(self.items).try_iter()?.enumerate() {
            signals::poll(py, position)?;
            let element = element?;
            let (item, priority) = match &mut priorities {
                Some(priorities) => (element, priorities.next().ok_or_else(|| unequal("items"))??),
                None if pairs.is_some() => element.extract()?,
                None => KeyFunction::apply(self.key, &element).map(|priority| (element, priority))?,
            };
            receive(item, priority)?;
        }
        priorities
            .and_then(|mut rest| rest.next())
            .transpose()?
            .map_or(Ok(()), |_| Err(unequal("priorities")))
    }

    /// The entries of a heap, in their order among ties, or of a mapping.
    fn pairs(&self) -> PyResult<Option<Object<'py>>> {
        let py = self.items.py();
        if let Some(heap) = shared_of(self.items) {
            let queue = &mut heap.lock(py)?.queue;
            let entries = queue.by_stamp(py, |queue, id| queue.store().stamp(id))?;
            return Ok(Some(
                results::list(py, entries.into_iter().map(|(_, id)| queue.pair(py, id)))?.into_any(),
            ));
        }
        let is_mapping = self.key.is_none() && self.items.cast::<PyMapping>().is_ok();
        is_mapping.then(|| self.items.call_method0("items")).transpose()
    }
}
