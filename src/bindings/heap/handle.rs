//! The story of a handle.
//!
//! **Push.** A handle is a [ticket](crate::store::Ticket) taken apart: the entry's slot, the stamp that
//! names it for good, and the issuer of the slot's arena. All handles of a heap share that issuer as
//! one Python object, the [`Token`]. The invariant is that a handle's token is the one that its heap
//! had when it gave out the slot.
//!
//! **Use.** A heap first asks the token whether the slot is its own, and only then compares the slot's
//! stamp, which tells the entry from a later one in the same slot.
//!
//! **Meld.** The donor's issuer is forwarded to the receiver's, so no handle changes. `clear` starts a
//! new arena, to which no old issuer leads.
//!
//! **Alone.** `handle.item` has no heap to ask. The issuer leads to the heap's [`HeapCell`], but by a weak
//! reference, so a handle keeps nothing alive.
//!
//! **Collection.** The collector cannot see that weak path. So the cell has a [`GarbageWatch`], which
//! says when the heap's objects must not be handed out any more.
//!
//! **Pickle.** A heap and its handles all name the token, which pickle's memo turns into one
//! `Directory`. There they meet again: see [`super::pickling`].

#![allow(unsafe_code)]

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Weak};

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::bindings::common::errors::{InvalidHandleError, brief, type_name};
use crate::bindings::common::pickle;
use crate::bindings::queue::{EntryId, Options, Payload, Queue};
use crate::bindings::runtime::call::Call;
use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::garbage_watch::GarbageWatch;
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::objects::{Int, Object, Text, imported, tuple};
use crate::bindings::runtime::untracked::{self, Blank, Untracked};
use crate::store::{Issuer, Refusal, Stamp};

pub type Item = Py<PyAny>;
pub type ItemId = EntryId<Item>;

/// Traverses the entries of a heap on its behalf. Only the heap holds it, so the two become garbage together.
#[pyclass(module = "padovan._core", frozen)]
pub struct StandIn(pub std::sync::Mutex<std::sync::Weak<HeapCell>>);

/// The Python objects that a heap makes for itself when it first needs them.
#[derive(Default)]
pub struct Helpers {
    token: Option<Py<Token>>,
    pub stand_in: Option<Py<StandIn>>,
}

impl Payload for Item {
    type Index = Helpers;
    type Rest = ();
    const HAS_VALUE: bool = false;
    const WAY_OUT: &'static str =
        "Find the entry among handles(), then remove() or update() it; neither needs this comparison.";

    fn item(&self) -> &Py<PyAny> {
        self
    }

    fn value(&self) -> Option<&Py<PyAny>> {
        None
    }

    fn value_mut(&mut self) -> Option<&mut Py<PyAny>> {
        None
    }

    #[inline(always)]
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

/// What a heap object holds, and its handles find.
pub struct HeapCell {
    pub queue: Lock<Queue<Item>>,
    pub watch: GarbageWatch,
}

impl HeapCell {
    pub fn new(queue: Queue<Item>) -> Arc<Self> {
        Arc::new_cyclic(|home: &Weak<Self>| {
            queue.store().issuer().set_home(Some(home.clone()));
            Self { queue: Lock::new(queue), watch: GarbageWatch::default() }
        })
    }

    /// Drops the entries, to break a cycle.
    pub fn clear_for_collector(&self) -> PyResult<()> {
        self.watch.doom_for_good();
        let empty = Queue::new(Options::default(), None)?;
        let _old = self.queue.try_acquire().map(|mut queue| queue.replace(empty));
        Ok(())
    }

    pub fn note_finalized(self: &Arc<Self>, py: Python<'_>) {
        let home = Arc::downgrade(self);
        self.watch
            .note_finalized(py, move |py| home.upgrade().iter().for_each(|cell| cell.note_finalized(py)));
    }
}

/// The issuer of a heap's tickets as a Python object, which a handle shares with no atomic operation.
#[pyclass(module = "padovan._core", frozen)]
pub struct Token(Issuer);

// SAFETY: the class is plain, and `register` untracks it.
unsafe impl Untracked for Token {
    #[inline(always)]
    fn release(self, _: Python<'_>) {}
}

#[pymethods]
impl Token {
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        tuple!(py, imported(py, "padovan._core", "Directory")?, ())
    }
}

impl Token {
    #[inline(always)]
    pub fn of(py: Python<'_>, queue: &mut Queue<Item>) -> PyResult<Py<Self>> {
        match &queue.index().token {
            Some(token) => Ok(token.clone_ref(py)),
            None => Self::first_of(py, queue),
        }
    }

    #[cold]
    fn first_of(py: Python<'_>, queue: &mut Queue<Item>) -> PyResult<Py<Self>> {
        let token = Blank::new(py)?.fill(Self(queue.store().issuer().clone()));
        Ok(queue.index_mut().token.insert(token.unbind()).clone_ref(py))
    }
}

/// Names one entry of a `PadovanHeap` or `DoubleEndedHeap`, and follows it through melds.
///
/// Handles to the same entry are equal and hash alike, also after it has gone. A handle keeps
/// neither its heap nor its item alive. Pickled or deep-copied together with its heap, it names
/// the entry of the new heap; without it, it comes back dead.
#[pyclass(module = "padovan", name = "Handle", frozen, generic)]
pub struct PyHandle {
    slot: ItemId,
    serial: u64,
    /// A handle that is unpickled before its heap learns this late.
    edition: AtomicU32,
    /// It was alive when it was pickled, and its heap has not come with it.
    is_adrift: AtomicBool,
    token: Py<Token>,
}

// SAFETY: the class is plain, and `register` untracks it.
unsafe impl Untracked for PyHandle {
    fn release(self, py: Python<'_>) {
        self.token.drop_ref(py);
    }
}

/// All that a handle needs but its entry, gathered before a change so that nothing can fail after it.
pub struct NextHandle<'py>(Blank<'py, PyHandle>, Py<Token>);

impl<'py> NextHandle<'py> {
    #[inline(always)]
    pub fn of(py: Python<'py>, queue: &mut Queue<Item>) -> PyResult<Self> {
        Ok(Self(Blank::new(py)?, Token::of(py, queue)?))
    }

    pub fn under(token: &Bound<'py, Token>) -> PyResult<Self> {
        Ok(Self(Blank::new(token.py())?, token.clone().unbind()))
    }

    /// The slot is one that the queue gave out while it had this token.
    #[inline(always)]
    pub fn to(self, slot: ItemId, Stamp { serial, edition }: Stamp) -> Bound<'py, PyHandle> {
        self.0.fill(PyHandle {
            slot,
            serial,
            edition: edition.into(),
            is_adrift: false.into(),
            token: self.1,
        })
    }
}

/// An argument that must be a handle.
pub struct HandleArgument<'a, 'py>(Borrowed<'a, 'py, PyHandle>);

impl std::ops::Deref for HandleArgument<'_, '_> {
    type Target = PyHandle;

    fn deref(&self) -> &PyHandle {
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

impl PyHandle {
    pub fn to<'py>(py: Python<'py>, queue: &mut Queue<Item>, id: ItemId) -> PyResult<Bound<'py, Self>> {
        Ok(NextHandle::of(py, queue)?.to(id, queue.store().identity(id)))
    }

    /// A handle whose entry is gone. The head's slot never holds one.
    pub fn dead<'py>(py: Python<'py>, queue: &mut Queue<Item>, stamp: Stamp) -> PyResult<Bound<'py, Self>> {
        Ok(NextHandle::of(py, queue)?.to(queue.empty_slot(), stamp))
    }

    /// An unpickled handle waits for its heap.
    pub fn set_adrift(&self) {
        self.is_adrift.store(true, Relaxed);
    }

    /// Its heap has come, and has given its entry this edition.
    pub fn moor(&self, edition: u32) {
        self.edition.store(edition, Relaxed);
        self.is_adrift.store(false, Relaxed);
    }

    /// The handle's entry in this heap.
    #[inline]
    pub fn redeem(&self, queue: &Queue<Item>) -> PyResult<ItemId> {
        self.try_redeem(queue).map_err(|refusal| self.refused(refusal))
    }

    #[inline]
    pub fn try_redeem(&self, queue: &Queue<Item>) -> Result<ItemId, Refusal> {
        // SAFETY: the invariant above. `NextHandle` takes the token from the slot's own queue.
        unsafe { queue.store().redeem_parts(self.slot, self.identity(), &self.token.get().0) }
    }

    /// Whether its entry is in some heap, or was when the handle was pickled without it.
    pub fn names_an_entry(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.is_adrift.load(Relaxed) || self.is_alive(py)?)
    }

    #[cold]
    pub fn refused(&self, refusal: Refusal) -> PyErr {
        error::<InvalidHandleError>(match refusal {
            _ if self.is_adrift.load(Relaxed) => {
                "the handle was pickled without its heap, as happens through a multiprocessing manager; \
                 pickle the two together, or find entries by key in a PriorityDict"
            }
            _ if self.cell().is_none() => "the handle's entry is gone: its heap was cleared or dropped",
            Refusal::Gone => "the handle's entry is gone: it was popped or removed",
            Refusal::Foreign => "the handle belongs to another heap",
        })
    }

    fn identity(&self) -> Stamp {
        Stamp { serial: self.serial, edition: self.edition.load(Relaxed) }
    }

    fn cell(&self) -> Option<Arc<HeapCell>> {
        self.token.get().0.home()?.upgrade()?.downcast().ok()
    }

    /// Looks at the heap that the handle now belongs to, and at the entry if it is still there.
    fn visit<R>(
        &self,
        py: Python<'_>,
        look: impl FnOnce(&mut Queue<Item>, Option<ItemId>) -> R,
    ) -> PyResult<Option<R>> {
        while let Some(cell) = self.cell() {
            let mut queue = cell.queue.acquire(py)?;
            if cell.watch.is_doomed(py)? {
                break;
            }
            match self.try_redeem(&queue) {
                // Another thread has melded or cleared the heap since it was looked up.
                Err(Refusal::Foreign) => {}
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
        found.flatten().unwrap_or_else(|| Err(self.refused(Refusal::Gone)))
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

    /// It leaves out the item, which may well hold this handle.
    fn __repr__(this: Call<'_, '_, Self>) -> PyResult<Text<String>> {
        let py = this.py();
        Ok(Text(match Self::priority(this) {
            Ok(priority) => format!("<Handle: priority {}>", brief(&priority)?),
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
        let (token, names_an_entry) =
            match this.visit(py, |queue, id| (Token::of(py, queue), id.is_some()))? {
                Some((token, is_alive)) => (token?, is_alive),
                None => (token_of_orphans(py)?.clone_ref(py), this.is_adrift.load(Relaxed)),
            };
        let Stamp { serial, edition } = this.identity();
        let state = tuple!(py, pickle::VERSION, token, Int(serial), Int(edition), names_an_entry)?;
        pickle::by_function("restore_handle", state.into_any())
    }
}

/// Handles whose heap is gone are pickled with this one token, so that equal ones come back equal.
fn token_of_orphans(py: Python<'_>) -> PyResult<&Py<Token>> {
    static TOKEN: PyOnceLock<Py<Token>> = PyOnceLock::new();
    TOKEN.get_or_try_init(py, || Token::of(py, &mut Queue::new(Options::default(), None)?))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // SAFETY: this runs at import, before any heap exists.
    unsafe {
        untracked::untrack::<PyHandle>(module.py());
        untracked::untrack::<Token>(module.py());
    }
    module.add_class::<PyHandle>()
}
