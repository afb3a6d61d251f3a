//! Live iteration over a `PriorityDict`, in insertion order or against it.

use crate::bindings::common::iterator::HeapIterator;
use crate::bindings::queue::mapping::Mapping;
use crate::bindings::queue::prelude::*;

/// An iterator over the keys, the values, or pairs of both.
pub fn iterate<Class: Container<Contents = Mapping>>(
    this: Call<'_, '_, Class>,
    keys: bool,
    values: bool,
    backwards: bool,
) -> PyResult<HeapIterator> {
    let after = move |mapping: &Mapping, id, left: usize| {
        mapping.listed_after(id, backwards).map(|next| (next, mapping.identity(next), left))
    };
    let mapping = this.lock()?;
    let size = mapping.len();
    // The cursor is the next entry, its identity, and how many are left. The dict's lock is taken before its own.
    let cursor = Mutex::new(after(&mapping, None, size));
    Ok(HeapIterator::new(this, move |this| {
        let (py, mapping) = (this.py(), this.lock()?);
        if mapping.len() != size {
            return Err(error::<PyRuntimeError>("dictionary changed size during iteration"));
        }
        let mut cursor = cursor.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((id, identity, left)) = *cursor else { return Ok(None) };
        if left == 0 || !mapping.still_has(id, identity) {
            return Err(error::<PyRuntimeError>("dictionary keys changed during iteration"));
        }
        let yielded = match (keys, values) {
            (true, true) => mapping.pair(py, id)?,
            (false, true) => mapping.payload(id).value.bind(py).clone(),
            (_, false) => mapping.payload(id).key.bind(py).clone(),
        };
        *cursor = after(&mapping, Some(id), left - 1);
        Ok(Some(yielded))
    }))
}
