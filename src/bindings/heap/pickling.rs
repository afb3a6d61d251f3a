//! Pickling a heap with handles. `docs/formats.md` has the format.

use pyo3::types::{PyBytes, PyList, PyTuple};

use super::directory::{Directory, Stored};
use super::state::{Owner, State};
use crate::bindings::common::state_format::{self, checked_serial, column, require};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Options, Ties};
use crate::bindings::runtime::results::collect;
use crate::store::Stamp;

pub fn save<'py>(py: Python<'py>, lock: &Lock<State>) -> PyResult<Bound<'py, PyTuple>> {
    let mut state = lock.acquire(py)?;
    let entries = state.queue.by_arrival(py)?;
    let queue = &state.queue;
    let fields = tuple!(
        py,
        queue.options.reverse,
        state.key(py).map(|key| key.0),
        state.owner.clone_ref(py),
        results::list(py, entries.iter().map(|&(_, id)| queue.payload(id)))?,
        results::list(py, entries.iter().map(|&(_, id)| queue.priority(py, id)))?,
        state_format::pack(py, entries.iter().map(|(stamp, _)| (stamp.serial, stamp.edition)))?,
    )?;
    let needs_more = queue.options.ties != Ties::Added
        || entries.iter().any(|&(stamp, id)| queue.store().stamp(id) != stamp);
    let tie_serials =
        || state_format::pack_words(py, entries.iter().map(|&(_, id)| queue.store().stamp(id).serial));
    let more = needs_more.then(tie_serials).transpose()?.map(|serials| (queue.options.ties.name(), serials));
    drop(state);
    state_format::join(fields, more.map(|(ties, serials)| tuple!(py, Text(ties), serials)).transpose()?)
}

type List<'py> = Bound<'py, PyList>;
type Fields<'py> =
    (u8, bool, Option<KeyFunction>, Bound<'py, PyAny>, List<'py>, List<'py>, Bound<'py, PyBytes>);

pub fn load_into(lock: &Lock<State>, state: &Bound<'_, PyAny>, maxlen: Option<usize>) -> PyResult<()> {
    let loaded = load(state)?;
    require(
        maxlen.is_none_or(|maxlen| loaded.queue.len() <= maxlen),
        "damaged pickle state: it has more entries than maxlen",
    )?;
    let _old = lock.acquire(state.py())?.replace(loaded);
    Ok(())
}

fn load(state: &Bound<'_, PyAny>) -> PyResult<State> {
    let py = state.py();
    state_format::read(state, |version, fields| {
        let ((_, reverse, key, directory, items, priorities, stamps), more): (
            Fields,
            Option<(Ties, Bound<PyBytes>)>,
        ) = state_format::split(version, fields, 7)?;
        let stamp = |(serial, edition)| Ok(Stamp { serial: checked_serial(serial)?, edition });
        let stamps = collect(py, state_format::unpack(&stamps)?.map(stamp))?;
        require(stamps.is_sorted_by(|a, b| a < b), "its entries are not in order of arrival")?;
        let (ties, tie_serials) = more.unzip();
        let tie_serials = tie_serials.map(|serials| checked_tie_serials(&serials, &stamps)).transpose()?;
        let entries = column(&items, stamps.len())?.into_iter().zip(column(&priorities, stamps.len())?);
        let batch = collect(py, entries.map(|(item, priority)| Ok((item, Priority::new(priority)?))))?;
        // A state that was handed over without being pickled still names the old heap's owner.
        let directory = if directory.is_instance_of::<Owner>() {
            Bound::new(py, Directory::new(py)?)?
        } else {
            directory.cast_into()?
        };
        let options = Options { reverse, ties: ties.unwrap_or_default() };
        Ok(State { key, ..directory.get().build(py, options, &Stored { batch, stamps, tie_serials })? })
    })
}

fn checked_tie_serials(packed: &Bound<'_, PyBytes>, stamps: &[Stamp]) -> PyResult<Vec<u64>> {
    let serials = state_format::unpack_words(packed, stamps.len())?;
    let stamp = |(&serial, stamp): (&u64, &Stamp)| Ok(Stamp { serial: checked_serial(serial)?, ..*stamp });
    let mut places = collect(packed.py(), serials.iter().zip(stamps).map(stamp))?;
    places.sort_unstable();
    require(places.is_sorted_by(|a, b| a < b), "two entries have the same place among ties")?;
    Ok(serials)
}
