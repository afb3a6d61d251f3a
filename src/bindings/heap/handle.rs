//! The Python class `Handle`.
//!
//! A handle is a generational handle. It holds the address of its entry's slot, the entry's sequence number,
//! and the id of the arena that owns the slot. All handles of a heap share that id as one Python object, a
//! [`PyArenaId`]. It is always the id that the heap had when it gave out the slot.
//!
//! - **Use.** A heap first checks by the arena id that the slot is its own. Only then does it read the slot,
//!   whose sequence number tells the handle's entry from a later one in the same place.
//! - **Meld.** The donor's arena id is linked to the receiver's, so no handle changes. `clear` starts a new
//!   arena, to which no old id leads.
//! - **Without a heap.** `handle.item` is given no heap. The arena id leads to the heap's [`HeapCell`] by a
//!   weak reference, so a handle keeps nothing alive.
//! - **Garbage collection.** The collector cannot see that weak reference. So the cell has a
//!   `GarbageWatch`, which says when the heap's objects must no longer be handed out.
//! - **Pickling.** A heap and its handles all refer to the arena id, which is loaded as one `Directory`.
//!   There each handle finds its new slot: see [`super::pickling`].

#![allow(unsafe_code)]

use std::sync::atomic::AtomicU32;

use super::cell::{HeapCell, Item, ItemId, PyArenaId};
use crate::bindings::common::errors::InvalidHandleError;
use crate::bindings::common::pickle;
use crate::bindings::queue::prelude::*;
use crate::bindings::queue::{HoldsArenaId, LastingId};
use crate::bindings::runtime::untracked::{self, Uninit, Untracked};
use crate::store::{ArenaId, HandleError};

// SAFETY: the class is frozen.
unsafe impl HoldsArenaId for Py<PyArenaId> {
    fn arena_id(&self) -> &ArenaId {
        &self.get().0
    }
}

// SAFETY: the class is plain, and `register` untracks it.
unsafe impl Untracked for PyArenaId {
    fn release(self, _: Python<'_>) {}
}

/// Names one entry of a `PadovanHeap` or `DoubleEndedHeap`, and follows it through melds.
///
/// Handles to the same entry are equal and hash alike, also after it has gone. A handle keeps
/// neither its heap nor its item alive. Pickled or deep-copied together with its heap, it names
/// the entry of the new heap; without it, it comes back dead.
#[pyclass(module = "padovan", name = "Handle", frozen, generic)]
pub struct PyHandle {
    id: LastingId<Item, Py<PyArenaId>>,
    serial: u64,
    /// It is atomic because a handle that is unpickled before its heap gets its edition later.
    edition: AtomicU32,
    /// The handle was alive when it was pickled, and its heap has not been loaded.
    is_unresolved: AtomicBool,
}

// SAFETY: the class is plain, and `register` untracks it.
unsafe impl Untracked for PyHandle {
    fn release(self, py: Python<'_>) {
        self.id.into_holder().drop_ref(py);
    }
}

/// The memory and the arena id for a handle. They are obtained before the heap changes, so that nothing can
/// fail afterwards.
pub struct NextHandle<'py>(Uninit<'py, PyHandle>, Py<PyArenaId>);

impl<'py> NextHandle<'py> {
    #[inline]
    pub fn of(py: Python<'py>, queue: &mut Queue<Item>) -> PyResult<Self> {
        Ok(Self(Uninit::new(py)?, PyArenaId::of(py, queue)?))
    }

    pub fn under(arena_id: &Bound<'py, PyArenaId>) -> PyResult<Self> {
        Ok(Self(Uninit::new(arena_id.py())?, arena_id.clone().unbind()))
    }

    /// Completes the handle. It panics unless the queue gave out the id while it had this arena id.
    #[inline(always)]
    pub fn to(self, id: ItemId, SequenceNumber { serial, edition }: SequenceNumber) -> Bound<'py, PyHandle> {
        self.0.fill(PyHandle {
            id: LastingId::new(id, self.1),
            serial,
            edition: edition.into(),
            is_unresolved: false.into(),
        })
    }
}

/// An argument that must be a handle.
#[derive(derive_more::Deref)]
#[deref(forward)]
pub struct HandleArgument<'a>(&'a PyHandle);

impl<'a> FromPyObject<'a, '_> for HandleArgument<'a> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, '_, PyAny>) -> PyResult<Self> {
        object.cast_exact().map(|handle| Self(handle.get())).map_err(|_| not_a_handle(&object))
    }
}

#[cold]
fn not_a_handle(object: &Object<'_>) -> PyErr {
    error::<PyTypeError>(format!(
        "expected a Handle, not '{}'. push() returns an entry's handle, and handles() lists them all; \
         to find or remove entries by value, use a PriorityDict",
        type_name(&object.get_type())
    ))
}

impl PyHandle {
    pub fn to<'py>(py: Python<'py>, queue: &mut Queue<Item>, id: ItemId) -> PyResult<Bound<'py, Self>> {
        Ok(NextHandle::of(py, queue)?.to(id, queue.identity(id)))
    }

    /// Notes that this handle has been unpickled, and its heap not yet.
    pub fn mark_unresolved(&self) {
        self.is_unresolved.store(true, Relaxed);
    }

    /// Notes that the handle's heap has been unpickled, and has given the entry this edition.
    pub fn mark_resolved(&self, edition: u32) {
        self.edition.store(edition, Relaxed);
        self.is_unresolved.store(false, Relaxed);
    }

    /// Finds the handle's entry in this queue, or raises `InvalidHandleError`.
    pub fn resolve(&self, queue: &Queue<Item>) -> PyResult<ItemId> {
        self.try_resolve(queue).map_err(|reason| self.refused(reason))
    }

    pub fn try_resolve(&self, queue: &Queue<Item>) -> Result<ItemId, HandleError> {
        queue.resolve(&self.id, self.identity())
    }

    /// Whether its entry is in some heap, or was when the handle was pickled without it.
    pub fn names_an_entry(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.is_unresolved.load(Relaxed) || self.is_alive(py)?)
    }

    #[cold]
    pub fn refused(&self, reason: HandleError) -> PyErr {
        error::<InvalidHandleError>(match reason {
            _ if self.is_unresolved.load(Relaxed) => {
                "the handle was pickled without its heap, as happens through a multiprocessing manager; \
                 pickle the two together, or find entries by key in a PriorityDict"
            }
            _ if self.cell().is_none() => "the handle's entry is gone: its heap was cleared or dropped",
            HandleError::Gone => "the handle's entry is gone: it was popped or removed",
            HandleError::Foreign => "the handle belongs to another heap",
        })
    }

    fn identity(&self) -> SequenceNumber {
        SequenceNumber { serial: self.serial, edition: self.edition.load(Relaxed) }
    }

    fn cell(&self) -> Option<Arc<HeapCell>> {
        self.id.holder().arena_id().owner()?.upgrade()?.downcast().ok()
    }

    /// Looks at the heap that the handle now belongs to, and at the entry if it is still there.
    fn visit<R>(
        &self,
        py: Python<'_>,
        look: impl FnOnce(&mut Queue<Item>, Option<ItemId>) -> R,
    ) -> PyResult<Option<R>> {
        while let Some(cell) = self.cell() {
            let mut queue = cell.queue.acquire(py)?;
            if cell.watch.is_being_collected(py)? {
                break;
            }
            match self.try_resolve(&queue) {
                // Another thread has melded or cleared the heap since it was looked up.
                Err(HandleError::Foreign) => {}
                entry => return Ok(Some(look(&mut queue, entry.ok()))),
            }
        }
        Ok(None)
    }

    fn is_alive(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.visit(py, |_, id| id.is_some())? == Some(true))
    }

    fn read<R>(
        &self,
        py: Python<'_>,
        field: impl FnOnce(&Queue<Item>, ItemId) -> PyResult<R>,
    ) -> PyResult<R> {
        let found = self.visit(py, |queue, id| id.map(|id| field(queue, id)))?;
        found.flatten().unwrap_or_else(|| Err(self.refused(HandleError::Gone)))
    }
}

#[pymethods]
impl PyHandle {
    /// Whether the entry is still in a heap.
    #[getter]
    fn alive(this: Call<'_, '_, Self>) -> PyResult<bool> {
        this.is_alive(this.py())
    }

    /// The entry's item. Raises InvalidHandleError once the entry is gone.
    #[getter]
    fn item(this: Call<'_, '_, Self>) -> PyResult<Item> {
        this.read(this.py(), |queue, id| Ok(queue.payload(id).clone_ref(this.py())))
    }

    /// The entry's priority. Raises InvalidHandleError once the entry is gone.
    #[getter]
    fn priority<'py>(this: Call<'_, 'py, Self>) -> PyResult<Object<'py>> {
        this.read(this.py(), |queue, id| queue.priority(this.py(), id))
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    fn __hash__(&self) -> u64 {
        self.serial
    }

    /// The item is left out, since it may hold this handle and make the `repr` recursive.
    fn __repr__(this: Call<'_, '_, Self>) -> PyResult<Text<String>> {
        let py = this.py();
        Ok(Text(match Self::priority(this) {
            Ok(priority) => format!("<Handle: priority {}>", short_repr(&priority)?),
            Err(error) if error.is_instance_of::<InvalidHandleError>(py) => "<Handle: gone>".into(),
            Err(error) if error.is_instance_of::<PyRuntimeError>(py) => "<Handle>".into(),
            Err(error) => return Err(error),
        }))
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __reduce__<'py>(this: Call<'_, 'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let (arena_id, names_an_entry) =
            match this.visit(py, |queue, id| (PyArenaId::of(py, queue), id.is_some()))? {
                Some((arena_id, is_alive)) => (arena_id?, is_alive),
                None => (arena_id_of_orphans(py)?.clone_ref(py), this.is_unresolved.load(Relaxed)),
            };
        let SequenceNumber { serial, edition } = this.identity();
        let state = tuple!(py, pickle::VERSION, arena_id, Int(serial), Int(edition), names_an_entry)?;
        pickle::by_function("restore_handle", state.into_any())
    }
}

/// Handles whose heap is gone are all pickled with this one arena id, so that equal ones are loaded as equal.
fn arena_id_of_orphans(py: Python<'_>) -> PyResult<&Py<PyArenaId>> {
    static ARENA_ID: PyOnceLock<Py<PyArenaId>> = PyOnceLock::new();
    ARENA_ID.get_or_try_init(py, || PyArenaId::of(py, &mut Queue::new(Options::default(), None)?))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // SAFETY: this runs at import, before any heap exists.
    unsafe {
        untracked::untrack::<PyHandle>(module.py());
        untracked::untrack::<PyArenaId>(module.py());
    }
    module.add_class::<PyHandle>()
}
