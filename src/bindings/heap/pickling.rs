//! Pickling a `PadovanHeap` and its handles. `docs/pickling.md` has the format.
//!
//! A heap and its handles all refer to one `Owner`, which is unpickled as one [`Directory`]. They
//! meet there in whichever order they are restored.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{PyBytes, PyList, PyTuple};

use super::batch::Batch;
use super::handle::{Handle, Owner};
use super::state::{Id, Item, State};
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::common::state_format::{self, VERSION, checked_serial, column, require};
use crate::bindings::priority::Priority;
use crate::bindings::queue::Entry;
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::results::{self, collect};
use crate::store::{OutOfMemory, Reissue, Stamp, Store, Ticket, try_vec};

/// Where a heap and its handles meet while they are being unpickled.
#[pyclass(module = "padovan._core", frozen)]
pub struct Directory {
    owner: Py<Owner>,
    /// For handles whose entry was gone already: the head's slot never holds one.
    nowhere: Ticket<Entry<Item>>,
    stage: Mutex<Stage>,
}

enum Stage {
    /// The future heap, with a slot reserved for each handle that came before it.
    Early(Box<State>, HashMap<Stamp, Id>),
    /// The restored entries, by their stored stamps in ascending order.
    Late(Vec<(Stamp, Ticket<Entry<Item>>)>),
}

#[pymethods]
impl Directory {
    #[new]
    fn new(py: Python<'_>) -> PyResult<Self> {
        let state = State::empty(py)?;
        let nowhere = state.queue.store().ticket(state.queue.heap.forest().head);
        let owner = state.owner.clone_ref(py);
        Ok(Self { owner, nowhere, stage: Mutex::new(Stage::Early(Box::new(state), HashMap::new())) })
    }
}

impl Directory {
    fn stage(&self, py: Python<'_>) -> MutexGuard<'_, Stage> {
        self.stage.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn ticket(&self, py: Python<'_>, stamp: Stamp) -> Result<Option<Ticket<Entry<Item>>>, OutOfMemory> {
        Ok(match &mut *self.stage(py) {
            Stage::Early(state, reserved) => {
                reserved.try_reserve(1)?;
                let store = state.queue.heap.store_mut();
                let id = reserved.get(&stamp).map_or_else(|| store.reserve(), |&id| Ok(id))?;
                reserved.insert(stamp, id);
                Some(store.ticket(id).with_serial(stamp.serial))
            }
            Stage::Late(tickets) => {
                tickets.binary_search_by_key(&stamp, |found| found.0).ok().map(|at| tickets[at].1)
            }
        })
    }

    fn build(&self, py: Python<'_>, reverse: bool, stamps: &[Stamp], batch: &Batch<'_>) -> PyResult<State> {
        let stage = std::mem::replace(&mut *self.stage(py), Stage::Late(Vec::new()));
        let Stage::Early(mut state, mut reserved) = stage else {
            return Self::new(py)?.build(py, reverse, stamps, batch);
        };
        let (queue, mut tickets) = (&mut state.queue, try_vec(stamps.len())?);
        queue.direction.reverse = reverse;
        let reissue = Reissue::of(stamps.iter().copied());
        for (&stamp, (item, priority)) in stamps.iter().zip(batch) {
            results::poll(py, tickets.len())?;
            queue.vet(priority, 0)?;
            let early = if reserved.is_empty() { None } else { reserved.remove(&stamp) };
            let id = early.map_or_else(|| queue.heap.store_mut().reserve(), Ok)?;
            queue.fill(id, item.clone().unbind(), priority, reissue.stamp(stamp));
            tickets.push((stamp, queue.store().ticket(id)));
        }
        *self.stage(py) = Stage::Late(tickets);
        Ok(*state)
    }
}

pub fn reduce_handle<'py>(py: Python<'py>, handle: &Handle) -> PyResult<Bound<'py, PyTuple>> {
    let found = handle.visit(py, |state, id| {
        (state.owner.clone_ref(py), id.map(|id| state.queue.store().stamp(id).edition))
    })?;
    let (owner, edition) = found.unwrap_or_else(|| (handle.owner.clone_ref(py), None));
    let restore = py.import("padovan._core")?.getattr("restore_handle")?;
    (restore, ((VERSION, owner, handle.ticket.serial(), edition),)).into_pyobject(py)
}

/// Rebuilds a pickled `Handle`.
#[pyfunction]
pub fn restore_handle(state: &Bound<'_, PyAny>) -> PyResult<Handle> {
    let py = state.py();
    state_format::read(state, || {
        let (_, directory, serial, edition): (u8, Bound<Directory>, u64, Option<u32>) = state.extract()?;
        let directory = directory.get();
        Stamp::skip_past(checked_serial(serial)?);
        let ticket =
            edition.map(|edition| directory.ticket(py, Stamp { serial, edition })).transpose()?.flatten();
        let ticket = ticket.unwrap_or(directory.nowhere.with_serial(serial));
        Ok(Handle { ticket, owner: directory.owner.clone_ref(py) })
    })
}

pub fn save<'py>(py: Python<'py>, lock: &Lock<State>) -> PyResult<Bound<'py, PyTuple>> {
    let mut state = lock.acquire(py)?;
    let entries = state.queue.by_arrival(py)?;
    let queue = &state.queue;
    let fields = (
        VERSION,
        queue.direction.reverse,
        state.key(py).map(|key| key.0),
        state.owner.clone_ref(py),
        results::list(py, entries.iter().map(|&(_, id)| queue.payload(id)))?,
        results::list(py, entries.iter().map(|&(_, id)| queue.priority(py, id)))?,
        state_format::pack(py, entries.iter().map(|(stamp, _)| (stamp.serial, stamp.edition)))?,
    );
    drop(state);
    fields.into_pyobject(py)
}

type Fields<'py> = (
    u8,
    bool,
    Option<KeyFunction>,
    Bound<'py, PyAny>,
    Bound<'py, PyList>,
    Bound<'py, PyList>,
    Bound<'py, PyBytes>,
);

pub fn load(state: &Bound<'_, PyAny>) -> PyResult<State> {
    let py = state.py();
    state_format::read(state, || {
        let (_, reverse, key, directory, items, priorities, stamps): Fields = state.extract()?;
        let stamp = |(serial, edition)| Ok(Stamp { serial: checked_serial(serial)?, edition });
        let stamps = collect(py, state_format::unpack(&stamps)?.map(stamp))?;
        require(stamps.is_sorted_by(|a, b| a < b), "its entries are not in order of arrival")?;
        let entries = column(&items, stamps.len())?.into_iter().zip(column(&priorities, stamps.len())?);
        let batch = collect(py, entries.map(|(item, priority)| Ok((item, Priority::new(priority)?))))?;
        // A state that was handed over without being pickled still names the old heap's owner.
        let directory = if directory.is_instance_of::<Owner>() {
            Bound::new(py, Directory::new(py)?)?
        } else {
            directory.cast_into()?
        };
        Ok(State { key, ..directory.get().build(py, reverse, &stamps, &batch)? })
    })
}
