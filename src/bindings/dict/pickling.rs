//! Pickling a `PriorityDict`. `docs/formats.md` has the format.

use crate::bindings::common::pickle::{self, Fields, require};
use crate::bindings::queue::mapping::{Assignment, Lookup, Mapping};
use crate::bindings::queue::prelude::*;
use crate::store::sort_by_u64;

pub fn save<'py>(py: Python<'py>, mapping: &Mapping) -> PyResult<Object<'py>> {
    let priorities = || objects::try_list(py, mapping.listed().map(|id| mapping.priority(py, id)));
    let serials = objects::collect(py, mapping.listed().map(|id| Ok(mapping.sequence_number(id).serial)))?;
    let state = tuple!(
        py,
        pickle::VERSION,
        mapping.options().reverse,
        mapping.key(py).map(|key| key.0),
        objects::list(py, mapping.listed().map(|id| &mapping.payload(id).key))?,
        objects::list(py, mapping.listed().map(|id| &mapping.payload(id).value))?,
        mapping.key_function().is_some().then(priorities).transpose()?,
        Text(mapping.options().ties.name()),
        pickle::pack(py, serials.into_iter().map(u64::to_le_bytes))?,
        mapping.saved_snapshots(py, mapping.listed())?,
    )?;
    Ok(state.into_any())
}

pub fn load(state: &Object<'_>) -> PyResult<Mapping> {
    let py = state.py();
    pickle::read(state, &[5, 7, 7, 8], |fields| {
        let reverse = fields.next()?;
        let key_function: Option<KeyFunction> = fields.next()?;
        let keys: Bound<'_, PyList> = fields.next()?;
        let values = fields.next()?;
        let priorities: Option<Bound<'_, PyList>> = fields.next()?;
        let ties = fields.next_if_present()?.map_or(Ties::Added, |TieRule::<false>(ties)| ties);
        require(
            key_function.is_some() == priorities.is_some(),
            "its priorities and key function do not go together",
        )?;
        let serials = fields.next_if_present()?;
        let snapshots = fields.snapshots(keys.len())?;
        let column = |list| Fields::column(list, keys.len());
        let entries = column(&keys)?
            .into_iter()
            .zip(column(&values)?)
            .zip(column(priorities.as_ref().unwrap_or(&values))?);
        let mut mapping = Mapping::new(Options { reverse, ties }, key_function)?;
        for (position, ((key, value), priority)) in entries.enumerate() {
            signals::poll(py, position)?;
            let new = Assignment {
                key,
                value,
                priority: ValidPriority::restored(priority, snapshots.get(position))?,
            };
            let Lookup::Vacant { hash } = mapping.find(&new.key)? else {
                return Err(error::<PyValueError>("a key appears twice"));
            };
            mapping.restore(None, new.mapped(hash), &new.priority, now(py))?;
        }
        if let Some(serials) = serials {
            restore_tie_order(&mut mapping, &serials)?;
        }
        Ok(mapping)
    })
}

/// Restores the order among ties. The stored numbers are replaced by new ones in the same order, since a
/// dictionary is never melded with entries from elsewhere.
fn restore_tie_order(mapping: &mut Mapping, packed: &Bound<'_, PyBytes>) -> PyResult<()> {
    let py = packed.py();
    let serials = pickle::unpack_words(packed, mapping.len())?;
    let mut entries = objects::collect(py, serials.into_iter().zip(mapping.listed()).map(Ok))?;
    let is_newest_first = mapping.options().ties == Ties::Newest;
    if !entries.is_sorted_by(|a, b| a.0 < b.0) {
        require(mapping.options().ties.goes_by_change(), "its tie rule needs no order of its own")?;
        sort_by_u64(&mut entries, |entry| entry.0);
        entries
            .into_iter()
            .try_for_each(|(_, id)| mapping.restore_among_ties(id, now(py).serial, is_newest_first))?;
    }
    Ok(())
}
