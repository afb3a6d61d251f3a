//! The base class of `PadovanHeap` and `DoubleEndedHeap`, and the steps that its methods share.

use std::sync::{Arc, Weak};

use pyo3::types::PyList;

use super::double_ended_heap::DoubleEndedHeap;
use super::handle::HandleArgument;
use super::source::Source;
use super::state::{EntryPair, Id, State};
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Options};
use crate::bindings::runtime::flat_drop::FlatDrop;
use crate::bindings::runtime::garbage_watch::{Finalized, GarbageWatch};

/// What `PadovanHeap` and `DoubleEndedHeap` have in common.
#[pyclass(module = "padovan", name = "Heap", frozen, generic, subclass, weakref)]
pub struct HeapCore(pub FlatDrop<Arc<Contents>>);

/// What a heap object and its handles share.
pub struct Contents {
    pub state: Lock<State>,
    pub watch: GarbageWatch,
}

/// A handle's way to its heap, which does not keep that alive.
pub type Home = Weak<Contents>;

impl HeapCore {
    pub fn from_source(source: Source<'_, '_>, options: Options, maxlen: Option<usize>) -> PyResult<Self> {
        Ok(Self::holding(source.py(), State::from_source(source, options, maxlen)?))
    }

    fn holding(py: Python<'_>, state: State) -> Self {
        let owner = state.owner.clone_ref(py);
        let contents = Arc::new(Contents { state: Lock::new(state), watch: GarbageWatch::default() });
        owner.get().0.set_home(Arc::downgrade(&contents));
        Self(FlatDrop::new(contents))
    }
}

impl Container for HeapCore {
    type State = State;

    fn state(&self) -> &Lock<State> {
        &self.0.state
    }
}

impl Finalized for HeapCore {
    fn finalize(&self, py: Python<'_>) {
        note_finalized(py, Arc::downgrade(&self.0));
    }
}

fn note_finalized(py: Python<'_>, home: Home) {
    if let Some(contents) = home.upgrade() {
        contents.watch.note_finalized(py, move |py| note_finalized(py, home.clone()));
    }
}

impl<'py> Call<'_, 'py, HeapCore> {
    pub fn maxlen(&self) -> Option<usize> {
        self.object.cast_exact::<DoubleEndedHeap>().ok()?.get().maxlen
    }

    pub fn key(&self) -> PyResult<Option<KeyFunction>> {
        Ok(self.lock()?.key(self.py()))
    }

    /// The priority that was given, or else `key(item)`.
    #[inline(always)]
    pub fn priority_of(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<Object<'py>> {
        match given.0 {
            Some(priority) => Ok(priority.to_owned()),
            None => KeyFunction::apply(self.key()?.as_ref(), item),
        }
    }

    #[inline(never)]
    pub fn read_again(&self, handle: &HandleArgument<'_, 'py>) -> PyResult<Object<'py>> {
        let py = self.py();
        let (key, entry) =
            self.at_handle(handle, |state, id| Ok((state.key(py), state.queue.pair(py, id))))?;
        read_priority(key.as_ref(), py, entry)
    }

    pub fn at_front<R>(&self, act: impl FnOnce(&mut State, Id) -> PyResult<R>) -> PyResult<R> {
        let mut state = self.lock()?;
        let front = state.queue.front(self.py())?.ok_or_else(|| errors::empty("heap"))?;
        act(&mut state, front)
    }

    /// What `act` returns is dropped, if at all, after the lock is released.
    pub fn at_handle<R>(
        &self,
        handle: &HandleArgument<'_, '_>,
        act: impl FnOnce(&mut State, Id) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut state = self.lock()?;
        let id = handle.get().redeem(&state)?;
        act(&mut state, id)
    }

    pub fn pop_front(&self, extent: Extent<'_, 'py>) -> PyResult<Bound<'py, PyList>> {
        let py = self.py();
        let queue = &mut self.lock()?.queue;
        let (list, taken) = queue.take_front(py, extent, |queue, id| queue.pair(py, id))?;
        // The list holds these objects, so no finalizer runs here.
        taken.into_iter().for_each(|record| drop(queue.release(record.id)));
        Ok(list)
    }

    #[inline(always)]
    pub fn move_as_promised(
        &self,
        handle: HandleArgument<'_, 'py>,
        priority: Object<'py>,
        promise: Promise,
    ) -> PyResult<()> {
        let priority = Priority::new(priority)?;
        self.at_handle(&handle, |state, id| state.queue.move_as_promised(id, &priority, promise)).map(drop)
    }

    pub fn list<R: IntoPyObject<'py>>(&self, show: impl Fn(&State, Id) -> R) -> PyResult<Bound<'py, PyList>> {
        let mut state = self.lock()?;
        results::list(self.py(), state.queue.ids(self.py())?.into_iter().map(|id| show(&state, id)))
    }

    pub fn copy(&self) -> PyResult<HeapCore> {
        let py = self.py();
        let mut state = self.lock()?;
        let copy = State::new(py, state.queue.copy(py)?, state.key(py))?;
        Ok(HeapCore::holding(py, copy))
    }
}

/// `key(item)`, or with no key the entry's own priority.
pub fn read_priority<'py>(
    key: Option<&KeyFunction>,
    py: Python<'py>,
    Pair(item, priority): EntryPair,
) -> PyResult<Object<'py>> {
    if key.is_some() { KeyFunction::apply(key, item.bind(py)) } else { priority.into_pyobject(py) }
}
