//! What a heap object holds: a queue of items, which its handles can reach too.

use std::sync::Weak;

use crate::bindings::queue::prelude::*;
use crate::bindings::runtime::garbage_watch::GarbageWatch;
use crate::bindings::runtime::untracked::Uninit;
use crate::store::ArenaId;

pub type Item = Py<PyAny>;
pub type ItemId = EntryId<Item>;

/// Traverses the entries of a heap on its behalf. Only the heap holds it, so the two become garbage together.
#[pyclass(module = "padovan._core", frozen)]
pub struct StandIn(pub Mutex<Weak<HeapCell>>);

/// The Python objects that a heap makes for itself when it first needs them.
#[derive(Default)]
pub struct Helpers {
    arena_id: Option<Py<PyArenaId>>,
    pub stand_in: Option<Py<StandIn>>,
}

impl Payload for Item {
    type Index = Helpers;
    type Rest = ();
    const WAY_OUT: &'static str =
        "Find the entry among handles(), then remove() or update() it; neither needs this comparison.";

    fn item(&self) -> &Py<PyAny> {
        self
    }

    fn into_rest(self, py: Python<'_>) {
        self.drop_ref(py);
    }

    fn rebuild(item: Py<PyAny>, _priority: Py<PyAny>, (): ()) -> Self {
        item
    }

    fn clone_ref(&self, py: Python<'_>) -> Self {
        Py::clone_ref(self, py)
    }
}

/// The queue of a heap object. The object owns it, and its handles reach it by a weak reference.
pub struct HeapCell {
    pub queue: Lock<Queue<Item>>,
    pub watch: GarbageWatch,
}

impl HeapCell {
    pub fn new(queue: Queue<Item>) -> Arc<Self> {
        Arc::new_cyclic(|owner: &Weak<Self>| {
            queue.arena_id().set_owner(Some(owner.clone()));
            Self { queue: Lock::new(queue), watch: GarbageWatch::default() }
        })
    }

    /// Drops the entries, to break a cycle.
    pub fn clear_for_collector(&self) -> PyResult<()> {
        self.watch.mark_collected_for_good();
        self.queue.clear_for_collector()
    }

    pub fn note_finalized(self: &Arc<Self>, py: Python<'_>) {
        let owner = Arc::downgrade(self);
        self.watch.note_finalized(py, move |py| {
            if let Some(cell) = owner.upgrade() {
                cell.note_finalized(py);
            }
        });
    }
}

/// A heap's arena id as a Python object. Handles share it by Python's reference count, which is cheaper
/// than an `Arc`'s.
#[pyclass(module = "padovan._core", frozen)]
pub struct PyArenaId(pub ArenaId);

#[pymethods]
impl PyArenaId {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        tuple!(py, imported(py, "padovan._core", "Directory")?, ())
    }
}

impl PyArenaId {
    pub fn of(py: Python<'_>, queue: &mut Queue<Item>) -> PyResult<Py<Self>> {
        match &queue.index.arena_id {
            Some(arena_id) => Ok(arena_id.clone_ref(py)),
            None => Self::first_of(py, queue),
        }
    }

    #[cold]
    fn first_of(py: Python<'_>, queue: &mut Queue<Item>) -> PyResult<Py<Self>> {
        let arena_id = Uninit::new(py)?.fill(Self(queue.arena_id().clone()));
        Ok(queue.index.arena_id.insert(arena_id.unbind()).clone_ref(py))
    }
}
