//! `Handle`, and how it finds its entry.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use super::class::Home;
use super::state::{Id, Item, Owner, State};
use crate::bindings::common::errors::InvalidHandleError;
use crate::bindings::prelude::*;
use crate::bindings::queue::{Options, Returned};
use crate::bindings::runtime::untracked::Untracked;
use crate::store::{Refusal, Stamp, Ticket};

/// Names one entry of a `PadovanHeap` or `DoubleEndedHeap`, and follows it through melds.
///
/// Handles to the same entry are equal and hash alike, also after it has gone. A handle keeps
/// neither its heap nor its item alive. Pickled or deep-copied together with its heap, it names
/// the entry of the new heap; without it, it comes back dead.
#[pyclass(module = "padovan", frozen, generic)]
pub struct Handle {
    slot: Id,
    serial: u64,
    /// A handle that is unpickled before its heap learns this late.
    pub edition: AtomicU32,
    owner: Py<Owner>,
}

impl Untracked for Handle {
    fn release(self, py: Python<'_>) {
        self.owner.drop_ref(py);
    }
}

/// An argument that must be a handle.
pub struct HandleArgument<'a, 'py>(Borrowed<'a, 'py, Handle>);

impl HandleArgument<'_, '_> {
    pub fn get(&self) -> &Handle {
        self.0.get()
    }
}

impl<'a, 'py> FromPyObject<'a, 'py> for HandleArgument<'a, 'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        object.cast_exact().map(Self).map_err(|_| not_a_handle(&object))
    }
}

#[cold]
fn not_a_handle(object: &Bound<'_, PyAny>) -> PyErr {
    error::<PyTypeError>(format!(
        "expected a Handle, not '{}'. push() returns an entry's handle, and handles() lists them all; \
         to find or remove entries by value, use a PriorityDict",
        type_name(&object.get_type())
    ))
}

impl Handle {
    pub fn new(slot: Id, Stamp { serial, edition }: Stamp, owner: Py<Owner>) -> Self {
        Self { slot, serial, edition: edition.into(), owner }
    }

    pub fn to(py: Python<'_>, state: &State, id: Id) -> Self {
        Self::new(id, state.queue.store().identity(id), state.owner.clone_ref(py))
    }

    /// A handle whose entry is gone. The head's slot never holds one.
    pub fn dead(py: Python<'_>, state: &State, stamp: Stamp) -> Self {
        Self::new(state.queue.heap.forest().head, stamp, state.owner.clone_ref(py))
    }

    pub fn identity(&self) -> Stamp {
        Stamp { serial: self.serial, edition: self.edition.load(Relaxed) }
    }

    /// The handle's entry in this heap.
    pub fn redeem(&self, state: &State) -> PyResult<Id> {
        self.try_redeem(state).map_err(|refusal| self.refused(refusal))
    }

    pub fn try_redeem(&self, state: &State) -> Result<Id, Refusal> {
        state.queue.store().redeem(Ticket { slot: self.slot, identity: self.identity() }, &self.owner.get().0)
    }

    #[cold]
    pub fn refused(&self, refusal: Refusal) -> PyErr {
        error::<InvalidHandleError>(match refusal {
            _ if self.home().strong_count() == 0 => {
                "the handle's entry is gone: its heap was cleared or dropped"
            }
            Refusal::Gone => "the handle's entry is gone: it was popped or removed",
            Refusal::Foreign => "the handle belongs to another heap",
        })
    }

    fn home(&self) -> Home {
        self.owner.get().0.find().home
    }

    /// Looks at the heap that the handle now belongs to, and at the entry if it is still there.
    fn visit<R>(&self, py: Python<'_>, look: impl FnOnce(&State, Option<Id>) -> R) -> PyResult<Option<R>> {
        while let Some(home) = self.home().upgrade() {
            let state = home.state.acquire(py)?;
            if home.watch.is_doomed(py)? {
                break;
            }
            match self.try_redeem(&state) {
                // Another thread has melded or cleared the heap since it was looked up.
                Err(Refusal::Foreign) => {}
                entry => return Ok(Some(look(&state, entry.ok()))),
            }
        }
        Ok(None)
    }

    pub fn is_alive(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.visit(py, |_, id| id.is_some())? == Some(true))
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
    fn alive(this: Call<'_, '_, Self>) -> PyResult<bool> {
        this.is_alive(this.py())
    }

    /// The entry's item. Raises InvalidHandleError once the entry is gone.
    #[getter]
    fn item(this: Call<'_, '_, Self>) -> PyResult<Item> {
        this.read(this.py(), |state, id| state.queue.payload(id).clone_ref(this.py()))
    }

    /// The entry's priority. Raises InvalidHandleError once the entry is gone.
    #[getter]
    fn priority(this: Call<'_, '_, Self>) -> PyResult<Returned> {
        this.read(this.py(), |state, id| state.queue.priority(this.py(), id))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    fn __hash__(&self) -> u64 {
        self.serial
    }

    /// It leaves out the item, which may well hold this handle.
    fn __repr__(this: Call<'_, '_, Self>) -> PyResult<String> {
        let py = this.py();
        Ok(match Self::priority(this) {
            Ok(priority) => format!("<Handle: priority {}>", brief(&priority.into_pyobject(py)?)?),
            Err(error) if error.is_instance_of::<InvalidHandleError>(py) => "<Handle: gone>".into(),
            Err(error) if error.is_instance_of::<PyRuntimeError>(py) => "<Handle>".into(),
            Err(error) => return Err(error),
        })
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let owner = match this.visit(py, |state, _| state.owner.clone_ref(py))? {
            Some(owner) => owner,
            None => owner_of_orphans(py)?.clone_ref(py),
        };
        let Stamp { serial, edition } = this.identity();
        let restore = imported(py, "padovan._core", "restore_handle")?;
        (restore, ((1, owner, serial, edition),)).into_pyobject(py)
    }
}

/// Handles whose heap is gone are pickled with this one owner, so that equal ones come back equal.
fn owner_of_orphans(py: Python<'_>) -> PyResult<&Py<Owner>> {
    static OWNER: PyOnceLock<Py<Owner>> = PyOnceLock::new();
    OWNER.get_or_try_init(py, || Ok(State::empty(py, Options::default(), None)?.owner))
}
