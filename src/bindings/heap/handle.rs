//! `Handle`, and how it finds its entry.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::pickling;
use super::state::{Home, Id, Item, State};
use crate::bindings::common::errors::{InvalidHandleError, brief};
use crate::bindings::queue::Entry;
use crate::bindings::queue::order::Returned;
use crate::store::{Lineage, Refusal, Ticket};

/// A heap's lineage as a Python object: a handle shares it without an atomic operation, and
/// pickle's memo ties the copies of a heap and its handles together through it.
#[pyclass(module = "padovan._core", frozen)]
pub struct Owner(pub Arc<Lineage<Home>>);

#[pymethods]
impl Owner {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<pickling::Directory>(), ()).into_pyobject(py)
    }
}

/// Names one entry of a `PadovanHeap`, and follows it through melds.
///
/// Handles to the same entry are equal and hash alike, also after it has gone. A handle keeps
/// neither its heap nor its item alive. Pickled or deep-copied together with its heap, it names
/// the entry of the new heap; without it, it comes back dead.
#[pyclass(module = "padovan", frozen, generic)]
pub struct Handle {
    pub ticket: Ticket<Entry<Item>>,
    pub owner: Py<Owner>,
}

impl Handle {
    /// The handle's entry in this heap.
    #[inline]
    pub fn redeem(&self, state: &State) -> PyResult<Id> {
        self.try_redeem(state).map_err(|refusal| self.refused(refusal))
    }

    #[inline]
    pub fn try_redeem(&self, state: &State) -> Result<Id, Refusal> {
        state.queue.store().redeem(self.ticket, &self.owner.get().0)
    }

    #[cold]
    fn refused(&self, refusal: Refusal) -> PyErr {
        InvalidHandleError::new_err(match refusal {
            _ if self.home().strong_count() == 0 => {
                "the handle's entry is gone: its heap was cleared or dropped"
            }
            Refusal::Gone => "the handle's entry is gone: it was popped or removed",
            Refusal::Foreign => "the handle belongs to another heap",
        })
    }

    fn home(&self) -> Home {
        self.owner.get().0.find().1
    }

    /// Looks at the heap that the handle now belongs to, and at the entry if it is still there.
    pub fn visit<R>(
        &self,
        py: Python<'_>,
        look: impl FnOnce(&State, Option<Id>) -> R,
    ) -> PyResult<Option<R>> {
        while let Some(home) = self.home().upgrade() {
            let state = home.acquire(py)?;
            match self.try_redeem(&state) {
                // Another thread has melded or cleared the heap since it was looked up.
                Err(Refusal::Foreign) => {}
                entry => return Ok(Some(look(&state, entry.ok()))),
            }
        }
        Ok(None)
    }

    fn read<R>(&self, py: Python<'_>, field: impl FnOnce(&State, Id) -> R) -> PyResult<R> {
        let found = self.visit(py, |state, id| id.map(|id| field(state, id)))?;
        found.flatten().ok_or_else(|| self.refused(Refusal::Gone))
    }
}

#[pymethods]
impl Handle {
    /// Whether the entry is still in a heap.
    #[getter]
    fn alive(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.visit(py, |_, id| id.is_some())? == Some(true))
    }

    /// The entry's item. Raises InvalidHandleError once the entry is gone.
    #[getter]
    fn item(&self, py: Python<'_>) -> PyResult<Item> {
        self.read(py, |state, id| state.queue.payload(id).clone_ref(py))
    }

    /// The entry's priority. Raises InvalidHandleError once the entry is gone.
    #[getter]
    fn priority(&self, py: Python<'_>) -> PyResult<Returned> {
        self.read(py, |state, id| state.queue.priority(py, id))
    }

    fn __eq__(&self, other: &Self) -> bool {
        let root = |handle: &Self| handle.owner.get().0.find().0;
        // A meld in another thread may move the root between the two lookups.
        let share_a_root = || loop {
            let ours = root(self);
            let shared = Arc::ptr_eq(&ours, &root(other));
            if shared || Arc::ptr_eq(&ours, &root(self)) {
                return shared;
            }
        };
        self.ticket.matches(&other.ticket) && share_a_root()
    }

    fn __hash__(&self) -> u64 {
        self.ticket.serial()
    }

    /// It leaves out the item, which may well hold this handle.
    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(match self.priority(py) {
            Ok(priority) => format!("<Handle: priority {}>", brief(&priority.into_pyobject(py)?)),
            Err(error) if error.is_instance_of::<InvalidHandleError>(py) => "<Handle: gone>".into(),
            Err(_) => "<Handle>".into(),
        })
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        pickling::reduce_handle(py, self)
    }
}
