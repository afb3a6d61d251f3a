//! Reading the entries of a constructor or a batch call, with no lock held.

use super::cell::{Item, ItemId};
use super::queue_of_heap;
use crate::bindings::queue::prelude::*;

pub type NewEntries<'py> = Vec<(Object<'py>, ValidPriority<'py>)>;

/// The forms in which a call can be given many entries.
pub enum Source<'py> {
    Nothing,
    /// An iterable of items. Each is its own priority, or gives it through the key function.
    Items(Object<'py>),
    Columns(Object<'py>, Object<'py>),
    Pairs(Object<'py>),
}

impl<'py> Source<'py> {
    pub fn of_constructor(
        py: Python<'py>,
        items: Optional<'_, 'py>,
        priorities: Option<&Object<'py>>,
        has_key: bool,
    ) -> PyResult<Self> {
        match (items.0, priorities) {
            (None, None) => Ok(Self::Nothing),
            (Some(items), _) => Self::of_arguments(&items, priorities, has_key),
            (None, _) => Self::of_arguments(&PyTuple::empty(py), priorities, has_key),
        }
    }

    /// For `items` and `priorities`, as `extend` takes them.
    pub fn of_arguments(
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
        has_key: bool,
    ) -> PyResult<Self> {
        if priorities.is_none()
            && let Some(source) = Self::of_heap(items)?
        {
            return Ok(source);
        }
        Ok(match priorities {
            Some(priorities) => Self::Columns(items.clone(), plain(priorities)?),
            None if has_key => Self::Items(items.clone()),
            None => match as_pairs(items)? {
                Some(pairs) => Self::Pairs(pairs),
                None => Self::Items(plain(items)?),
            },
        })
    }

    pub fn of_entries(entries: &Object<'py>) -> PyResult<Self> {
        match Self::of_heap(entries)? {
            Some(source) => Ok(source),
            None => Ok(Self::Pairs(as_pairs(entries)?.unwrap_or_else(|| entries.clone()))),
        }
    }

    /// If the object is a heap of either class, its entries in their order among ties.
    fn of_heap(object: &Object<'py>) -> PyResult<Option<Self>> {
        let Some(queue) = queue_of_heap(object) else { return Ok(None) };
        Self::of_queue(object.py(), &mut *queue.acquire(object.py())?, Queue::sequence_number).map(Some)
    }

    /// A heap's entries with their stored priorities, sorted by the sequence number that the given function
    /// reads.
    pub fn of_queue(
        py: Python<'py>,
        queue: &mut Queue<Item>,
        sequence_number: fn(&Queue<Item>, ItemId) -> SequenceNumber,
    ) -> PyResult<Self> {
        let entries = queue.sorted_by(py, sequence_number)?;
        let pair = |id| Pair(queue.payload(id), queue.stored_priority(py, id)?).into_pyobject(py);
        Ok(Self::Pairs(objects::try_list(py, entries.into_iter().map(|(_, id)| pair(id)))?.into_any()))
    }

    pub fn read(self, key: Option<&KeyFunction>) -> PyResult<NewEntries<'py>> {
        let mut incoming = Vec::new();
        self.for_each(key, |item, priority| {
            Ok(try_push(&mut incoming, (item, ValidPriority::new(priority)?))?)
        })?;
        Ok(incoming)
    }

    /// Calls `receive` with each item and the object that is to be its priority.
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
        if let Some(mut rest) = priorities
            && let Some(spare) = rest.next()
        {
            spare?;
            return Err(unequal("priorities"));
        }
        Ok(())
    }
}

/// If the source is a mapping, its `items()`.
fn as_pairs<'py>(source: &Object<'py>) -> PyResult<Option<Object<'py>>> {
    let is_mapping =
        !is_built_in_sequence(source) && source.is_instance(&source.py().get_type::<PyMapping>())?;
    if is_mapping { source.call_method0(Text("items")).map(Some) } else { Ok(None) }
}

/// An Arrow column yields scalars that have no `<`, so it is read as Python's own values.
fn plain<'py>(column: &Object<'py>) -> PyResult<Object<'py>> {
    if !is_built_in_sequence(column)
        && let Some(convert) = column.getattr_opt(name!(column.py(), "to_pylist")?)?
    {
        return convert.call0();
    }
    Ok(column.clone())
}

fn is_built_in_sequence(source: &Object<'_>) -> bool {
    source.is_exact_instance_of::<PyList>() || source.is_exact_instance_of::<PyTuple>()
}
