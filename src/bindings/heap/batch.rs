//! Reading the `items` and `priorities` of a batch call, before any lock is taken.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyMapping;

use super::PadovanHeap;
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::priority::Priority;
use crate::bindings::runtime::results::collect;

pub type Batch<'py> = Vec<(Bound<'py, PyAny>, Priority<'py>)>;

pub fn read<'py>(
    items: &Bound<'py, PyAny>,
    priorities: Option<&Bound<'py, PyAny>>,
    key: Option<&KeyFunction>,
) -> PyResult<Batch<'py>> {
    let py = items.py();
    if let Some(priorities) = priorities {
        return zipped(items, priorities);
    }
    let pairs = if let Ok(heap) = items.cast::<PadovanHeap>() {
        heap.get().pairs_by_arrival(py)?.into_any()
    } else if key.is_none() && items.cast::<PyMapping>().is_ok() {
        items.call_method0("items")?
    } else {
        let keyed =
            |item: Bound<'py, PyAny>| Ok((item.clone(), Priority::new(KeyFunction::apply(key, &item)?)?));
        return collect(py, items.try_iter()?.map(|item| keyed(item?)));
    };
    let vetted = |(item, priority)| Ok((item, Priority::new(priority)?));
    collect(py, pairs.try_iter()?.map(|pair| vetted(pair?.extract::<(Bound<PyAny>, Bound<PyAny>)>()?)))
}

fn zipped<'py>(items: &Bound<'py, PyAny>, priorities: &Bound<'py, PyAny>) -> PyResult<Batch<'py>> {
    let unequal =
        |longer| PyValueError::new_err(format!("items and priorities differ in length: more {longer}"));
    let mut priorities = priorities.try_iter()?;
    let entries = items
        .try_iter()?
        .map(|item| Ok((item?, Priority::new(priorities.next().ok_or_else(|| unequal("items"))??)?)));
    let batch = collect(items.py(), entries)?;
    priorities.next().transpose()?.map_or(Ok(batch), |_| Err(unequal("priorities")))
}
