//! Reading the entries of a constructor or a batch call, with no lock held.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyMapping, PyTuple};

use super::handle::{Item, ItemId};
use crate::bindings::common::arguments::{KeyFunction, unpack_pair};
use crate::bindings::priority::Vetted;
use crate::bindings::queue::{Queue, Slots};
use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::objects::{self, Object, Pair, Text, name};
use crate::bindings::runtime::signals;
use crate::store::{Stamp, try_push};

pub type Newcomers<'py> = Vec<(Object<'py>, Vetted<'py>)>;

pub enum Source<'py> {
    Nothing,
    /// Each is its own priority, or gives it to the key function.
    Items(Object<'py>),
    Columns(Object<'py>, Object<'py>),
    Pairs(Object<'py>),
}

impl<'py> Source<'py> {
    /// For `items` and `priorities`, as `extend` takes them.
    pub fn of_columns(
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
        has_key: bool,
    ) -> PyResult<Self> {
        Ok(match priorities {
            Some(priorities) => Self::Columns(items.clone(), plain(priorities)?),
            None if has_key => Self::Items(items.clone()),
            None => as_pairs(items)?
                .map_or_else(|| plain(items).map(Self::Items), |pairs| Ok(Self::Pairs(pairs)))?,
        })
    }

    pub fn of_entries(entries: &Object<'py>) -> PyResult<Self> {
        Ok(Self::Pairs(as_pairs(entries)?.unwrap_or_else(|| entries.clone())))
    }

    /// A heap's entries with their stored priorities, in the order of a stamp of theirs.
    pub fn of_queue(
        py: Python<'py>,
        queue: &mut Queue<Item>,
        stamp: fn(&Slots<Item>, ItemId) -> Stamp,
    ) -> PyResult<Self> {
        let entries = queue.sorted_by(py, stamp)?;
        let pair = |id| Pair(queue.payload(id), queue.stored_priority(py, id)?).into_pyobject(py);
        Ok(Self::Pairs(objects::try_list(py, entries.into_iter().map(|(_, id)| pair(id)))?.into_any()))
    }

    pub fn read(self, key: Option<&KeyFunction>) -> PyResult<Newcomers<'py>> {
        let mut newcomers = Vec::new();
        self.for_each(key, |item, priority| Ok(try_push(&mut newcomers, (item, Vetted::new(priority)?))?))?;
        Ok(newcomers)
    }

    /// Hands over each item with the object that is to be its priority.
    pub fn for_each(
        self,
        key: Option<&KeyFunction>,
        mut receive: impl FnMut(Object<'py>, Object<'py>) -> PyResult<()>,
    ) -> PyResult<()> {
        let unequal =
            |longer| error::<PyValueError>(format!("items and priorities differ in length: more {longer}"));
        let (elements, mut priorities) = match &self {
            Self::Nothing => return Ok(()),
            Self::Items(elements) | Self::Pairs(elements) => (elements, None),
            Self::Columns(items, priorities) => (items, Some(priorities.try_iter()?)),
        };
        for (position, element) in elements.try_iter()?.enumerate() {
            signals::poll(elements.py(), position)?;
            let element = element?;
            let (item, priority) = match &mut priorities {
                Some(priorities) => (element, priorities.next().ok_or_else(|| unequal("items"))??),
                None if matches!(self, Self::Pairs(_)) => unpack_pair(element)?,
                None => KeyFunction::apply(key, &element).map(|priority| (element, priority))?,
            };
            receive(item, priority)?;
        }
        let spare = priorities.and_then(|mut rest| rest.next()).transpose()?;
        spare.map_or(Ok(()), |_| Err(unequal("priorities")))
    }
}

/// The items of a mapping.
fn as_pairs<'py>(source: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let is_mapping =
        !is_built_in_sequence(source) && source.is_instance(&source.py().get_type::<PyMapping>())?;
    is_mapping.then(|| source.call_method0(Text("items"))).transpose()
}

/// An Arrow column yields scalars that have no `<`, so it is read as Python's own values.
fn plain<'py>(column: &Object<'py>) -> PyResult<Object<'py>> {
    let convert = if is_built_in_sequence(column) {
        None
    } else {
        column.getattr_opt(name!(column.py(), "to_pylist")?)?
    };
    convert.map_or_else(|| Ok(column.clone()), |convert| convert.call0())
}

fn is_built_in_sequence(source: &Object<'_>) -> bool {
    source.is_exact_instance_of::<PyList>() || source.is_exact_instance_of::<PyTuple>()
}
