//! Where a heap and its handles meet while they are being unpickled.
//!
//! They all refer to one `Owner`, which is unpickled as one [`Directory`], and may be restored in
//! any order. Handles are equal when their stamps are, and a set compares them as soon as they load.
//! So until the heap gives a handle its final edition, and for good if its entry is gone, it has a
//! provisional one that keeps it apart from exactly the handles that it differed from before.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::sync::MutexExt;

use super::handle::Handle;
use super::state::{Batch, Id, Owner, State};
use crate::bindings::common::state_format::{self, checked_serial};
use crate::bindings::prelude::*;
use crate::bindings::queue::Options;
use crate::store::{Reissue, Stamp};

/// Where a heap and its handles meet while they are being unpickled.
#[pyclass(module = "padovan._core", frozen)]
pub struct Directory {
    owner: Py<Owner>,
    /// For handles whose entry was gone already: the head's slot never holds one.
    nowhere: Id,
    stage: Mutex<Stage>,
    /// By stored edition. Releases up to 0.2.0 stored none for a handle whose entry was gone.
    provisional_editions: Mutex<HashMap<Option<u32>, u32>>,
}

enum Stage {
    /// The future heap, and the handles that came before it, each with a slot reserved.
    Early(Box<State>, HashMap<Stamp, (Id, Py<Handle>)>),
    /// Each restored entry's stored stamp, in ascending order, with its slot and new edition.
    Late(Vec<(Stamp, Id, u32)>),
}

/// The entries of a pickle, in order of arrival.
pub struct Stored<'py> {
    pub batch: Batch<'py>,
    pub stamps: Vec<Stamp>,
    /// The serial numbers that order them among ties, if any has moved.
    pub tie_serials: Option<Vec<u64>>,
}

#[pymethods]
impl Directory {
    #[new]
    #[classmethod]
    fn unpickled(class: ClassCall<'_>) -> PyResult<Self> {
        Self::new(class.0)
    }
}

impl Directory {
    pub fn new(py: Python<'_>) -> PyResult<Self> {
        let state = State::empty(py, Options::default(), None)?;
        let owner = state.owner.clone_ref(py);
        let nowhere = state.queue.heap.forest().head;
        let stage = Mutex::new(Stage::Early(Box::new(state), HashMap::new()));
        Ok(Self { owner, nowhere, stage, provisional_editions: Mutex::default() })
    }

    pub fn build(&self, py: Python<'_>, options: Options, stored: &Stored<'_>) -> PyResult<State> {
        let stage = std::mem::replace(&mut *self.stage(py), Stage::Late(Vec::new()));
        let Stage::Early(mut state, mut early) = stage else {
            return Self::new(py)?.build(py, options, stored);
        };
        let queue = &mut state.queue;
        let mut restored = try_vec(stored.stamps.len())?;
        queue.options = options;
        let reissue = Reissue::of(stored.stamps.iter().copied())?;
        for (position, (&old, (item, priority))) in stored.stamps.iter().zip(&stored.batch).enumerate() {
            signals::poll(py, position)?;
            let bits = queue.admit_stored(priority)?;
            let stamp = reissue.stamp(old);
            let id = match if early.is_empty() { None } else { early.remove(&old) } {
                Some((id, handle)) => {
                    handle.get().edition.store(stamp.edition, Relaxed);
                    id
                }
                None => queue.heap.store_mut().reserve()?,
            };
            queue.fill(id, item.clone().unbind(), priority, bits, stamp);
            if let Some(serial) = stored
                .tie_serials
                .as_ref()
                .map(|serials| serials[position])
                .filter(|&serial| serial != old.serial)
            {
                Stamp::skip_past(serial);
                queue.restore_among_ties(id, serial)?;
            }
            restored.push((old, id, stamp.edition));
        }
        for (unused, _) in early.into_values() {
            queue.heap.store_mut().release(unused);
        }
        *self.stage(py) = Stage::Late(restored);
        Ok(*state)
    }

    fn stage(&self, py: Python<'_>) -> MutexGuard<'_, Stage> {
        self.stage.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn provisional_edition(&self, stored: Option<u32>) -> Result<u32, OutOfMemory> {
        let mut editions = self.provisional_editions.lock().unwrap_or_else(PoisonError::into_inner);
        editions.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        Ok(*editions.entry(stored).or_insert_with(Stamp::new_edition))
    }

    fn handle(&self, py: Python<'_>, serial: u64, edition: Option<u32>) -> PyResult<Py<Handle>> {
        let handle =
            |id, edition| Py::new(py, Handle::new(id, Stamp { serial, edition }, self.owner.clone_ref(py)));
        let provisional = self.provisional_edition(edition)?;
        let Some(stamp) = edition.map(|edition| Stamp { serial, edition }) else {
            return handle(self.nowhere, provisional);
        };
        match &mut *self.stage(py) {
            Stage::Early(state, early) => {
                early.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
                if let Entry::Vacant(place) = early.entry(stamp) {
                    let id = state.queue.heap.store_mut().reserve()?;
                    place.insert((id, handle(id, provisional)?));
                }
                Ok(early[&stamp].1.clone_ref(py))
            }
            Stage::Late(restored) => match restored.binary_search_by_key(&stamp, |found| found.0) {
                Ok(at) => handle(restored[at].1, restored[at].2),
                Err(_) => handle(self.nowhere, provisional),
            },
        }
    }
}

/// Rebuilds a pickled `Handle`.
#[pyfunction]
pub fn restore_handle(state: &Bound<'_, PyAny>) -> PyResult<Py<Handle>> {
    state_format::read(state, |_, fields| {
        let (_, directory, serial, edition): (u8, Bound<Directory>, u64, Option<u32>) = fields.extract()?;
        Stamp::skip_past(checked_serial(serial)?);
        directory.get().handle(state.py(), serial, edition)
    })
}
