//! What each call of `PadovanHeap` and `DoubleEndedHeap` does. Their own files list and document them.

use std::cmp::Ordering;

use pyo3::exceptions::PyValueError;
use pyo3::types::PyList;

use super::bounded::Offered;
use super::handle::{Handle, HandleArgument};
use super::shared::Shared;
use super::source::Source;
use super::state::{EntryPair, Id, State};
use crate::bindings::common::inspect;
use crate::bindings::prelude::*;
use crate::bindings::queue::{Extent, Returned};
use crate::bindings::runtime::{self, untracked};
use crate::store::Refusal;

pub trait HeapClass: Container<State = State> {
    fn maxlen(&self) -> Option<usize>;
}

impl<'py, Class: HeapClass> Call<'_, 'py, Class> {
    #[inline]
    pub fn push(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<Bound<'py, Handle>> {
        let py = self.py();
        Priority::with(
            self.priority_of(item, given)?,
            #[inline(always)]
            |priority| {
                let mut state = self.lock()?;
                if self.maxlen().is_some_and(|maxlen| state.queue.len() >= maxlen) {
                    let offered = state.offer_when_full(item, priority)?;
                    let handle = match offered {
                        Offered::Taken(id, _) => Handle::to(py, &state, id),
                        Offered::Refused => Handle::dead(py, &state, runtime::now(py)),
                    };
                    drop(state);
                    return untracked::new(py, handle);
                }
                let id = state.queue.insert(item.clone().unbind(), priority)?;
                // A handle is not tracked, so making one runs no collection. The caller still holds the item.
                untracked::new(py, Handle::to(py, &state, id)).inspect_err(|_| drop(state.remove(id)))
            },
        )
    }

    pub fn push_many(
        &self,
        items: &Object<'py>,
        priorities: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let py = self.py();
        let batch = Source::columns(items, priorities, self.key()?).read()?;
        let (handles, _dropped) = self.lock()?.extend(py, &batch, |state, ids| {
            let handles = results::list(py, ids.iter().map(|&id| Handle::to(py, state, id)))?;
            Ok((handles, state.trim(py, self.maxlen())?))
        })?;
        Ok(handles)
    }

    pub fn extend(&self, items: &Object<'py>, priorities: Option<&Object<'py>>) -> PyResult<()> {
        let py = self.py();
        let source = Source::columns(items, priorities, self.key()?);
        let batch = match self.maxlen() {
            None => source.read()?,
            // The source is sifted apart from the heap, so that a failure half-way changes nothing.
            maxlen => {
                let options = self.lock()?.queue.options;
                State::from_source(source, options, maxlen)?.into_batch(py)?
            }
        };
        let _dropped = self.lock()?.extend(py, &batch, |state, _| state.trim(py, self.maxlen()))?;
        Ok(())
    }

    pub fn peek(&self) -> PyResult<EntryPair> {
        self.at_front(|state, front| Ok(state.queue.pair(self.py(), front)))
    }

    pub fn peek_handle(&self) -> PyResult<Handle> {
        self.at_front(|state, front| Ok(Handle::to(self.py(), state, front)))
    }

    pub fn pop(&self) -> PyResult<EntryPair> {
        self.lock()?.pop(self.py())?.ok_or_else(|| errors::empty("heap"))
    }

    pub fn peek_back(&self) -> PyResult<EntryPair> {
        self.at_back(|state, back| state.queue.pair(self.py(), back))
    }

    pub fn pop_back(&self) -> PyResult<EntryPair> {
        self.at_back(State::remove)
    }

    pub fn pushpop(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<EntryPair> {
        Priority::with(self.priority_of(item, given)?, |priority| {
            let mut state = self.lock()?;
            match state.queue.front(self.py())? {
                Some(front) if !state.queue.is_ahead(priority, front)? => {
                    Ok(state.exchange(front, item, priority)?.0)
                }
                _ => Ok(Pair(item.clone().unbind(), Returned::Object(priority.object.clone().unbind()))),
            }
        })
    }

    pub fn replace(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<EntryPair> {
        let priority = Priority::new(self.priority_of(item, given)?)?;
        self.at_front(|state, front| Ok(state.exchange(front, item, &priority)?.0))
    }

    pub fn pop_front(&self, extent: Extent<'_, 'py>) -> PyResult<Bound<'py, PyList>> {
        let py = self.py();
        let queue = &mut self.lock()?.queue;
        let (list, taken) = queue.take_front(py, extent, |queue, id| queue.pair(py, id))?;
        // The list holds these objects, so no finalizer runs here.
        taken.into_iter().for_each(|record| drop(queue.release(record.id)));
        Ok(list)
    }

    pub fn peek_many(&self, count: usize) -> PyResult<Bound<'py, PyList>> {
        self.lock()?.queue.peek_many(self.py(), count, |queue, id| queue.pair(self.py(), id))
    }

    pub fn drain(&self) -> Drain {
        Drain::new(self.object.as_any(), |heap| {
            let entry = Call::from(heap.cast::<Class>()?).lock()?.pop(heap.py())?;
            entry.map(|entry| entry.into_bound_py_any(heap.py())).transpose()
        })
    }

    pub fn remove(&self, handle: HandleArgument<'_, 'py>) -> PyResult<EntryPair> {
        self.at_handle(&handle, |state, id| Ok(state.remove(id)))
    }

    pub fn discard(&self, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        let mut state = self.lock()?;
        let removed = handle.get().try_redeem(&state).map(|id| state.remove(id));
        drop(state);
        match removed {
            Err(Refusal::Foreign) if handle.get().is_alive(self.py())? => {
                Err(handle.get().refused(Refusal::Foreign))
            }
            _ => Ok(removed.is_ok()),
        }
    }

    pub fn contains(&self, handle: HandleArgument<'_, 'py>) -> PyResult<bool> {
        Ok(handle.get().try_redeem(&*self.lock()?).is_ok())
    }

    pub fn update(&self, handle: HandleArgument<'_, 'py>, given: Optional<'_, 'py>) -> PyResult<()> {
        let priority =
            Priority::new(given.0.map_or_else(|| self.read_again(&handle), |given| Ok(given.to_owned()))?)?;
        self.at_handle(&handle, |state, id| state.queue.update(id, &priority)).map(drop)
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

    pub fn refresh(&self) -> PyResult<()> {
        let py = self.py();
        let mut released = Vec::new();
        let State { queue, key, .. } = &mut *self.lock()?;
        queue.refresh(py, &mut released, |queue, id| read_priority(key.as_ref(), py, queue.pair(py, id)))
    }

    pub fn meld(&self, other: &Class) -> PyResult<()> {
        let py = self.py();
        // Locking by address keeps a.meld(b) and b.meld(a) from waiting for each other.
        let (mut ours, mut theirs) = match std::ptr::from_ref(self.state())
            .cmp(&std::ptr::from_ref(other.state()))
        {
            Ordering::Equal => return Err(PyValueError::new_err("cannot meld a heap with itself")),
            Ordering::Less => (self.lock()?, other.state().acquire(py)?),
            Ordering::Greater => other.state().acquire(py).and_then(|theirs| Ok((self.lock()?, theirs)))?,
        };
        ours.meld(py, &mut theirs)
    }

    pub fn handles(&self) -> PyResult<Bound<'py, PyList>> {
        self.list(|state, id| Handle::to(self.py(), state, id))
    }

    pub fn entries(&self) -> PyResult<Bound<'py, PyList>> {
        self.list(|state, id| state.queue.pair(self.py(), id))
    }

    pub fn clear(&self) -> PyResult<()> {
        let mut state = self.lock()?;
        let successor = State::empty(self.py(), state.queue.options, state.key(self.py()))?;
        let _old = state.replace(successor);
        drop(state);
        Ok(())
    }

    pub fn copy(&self) -> PyResult<Shared> {
        let py = self.py();
        let mut state = self.lock()?;
        let copy = State::new(py, state.queue.copy(py)?, state.key(py))?;
        Ok(Shared::new(py, copy))
    }

    pub fn view(&self, max_nodes: usize, rows: usize) -> PyResult<View> {
        let queue = &self.lock()?.queue;
        View::of_heap(self.py(), &queue.heap, max_nodes, rows, |id| queue.pair(self.py(), id))
    }

    pub fn repr(&self) -> PyResult<String> {
        let reverse =
            self.state().acquire_unless_stuck(self.py())?.is_some_and(|state| state.queue.options.reverse);
        let limit = self.maxlen().map_or_else(String::new, |maxlen| format!(", maxlen {maxlen}"));
        Ok(format!(
            "<{}: {}{limit}>",
            self.object.as_any().get_type().name()?,
            inspect::summary(self.state().count(), reverse)
        ))
    }

    pub fn size_in_bytes(&self) -> PyResult<usize> {
        Ok(size_of::<Class>() + size_of_val(self.state()) + self.lock()?.queue.allocated_bytes())
    }

    fn key(&self) -> PyResult<Option<KeyFunction>> {
        Ok(self.lock()?.key(self.py()))
    }

    /// The priority that was given, or else `key(item)`.
    #[inline(always)]
    fn priority_of(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<Object<'py>> {
        match given.0 {
            Some(priority) => Ok(priority.to_owned()),
            None => KeyFunction::apply(self.key()?.as_ref(), item),
        }
    }

    #[inline(never)]
    fn read_again(&self, handle: &HandleArgument<'_, 'py>) -> PyResult<Object<'py>> {
        let py = self.py();
        let (key, entry) =
            self.at_handle(handle, |state, id| Ok((state.key(py), state.queue.pair(py, id))))?;
        read_priority(key.as_ref(), py, entry)
    }

    fn at_front<R>(&self, act: impl FnOnce(&mut State, Id) -> PyResult<R>) -> PyResult<R> {
        let mut state = self.lock()?;
        let front = state.queue.front(self.py())?.ok_or_else(|| errors::empty("heap"))?;
        act(&mut state, front)
    }

    fn at_back<R>(&self, act: impl FnOnce(&mut State, Id) -> R) -> PyResult<R> {
        let mut state = self.lock()?;
        let back = state.queue.back(self.py())?.ok_or_else(|| errors::empty("heap"))?;
        Ok(act(&mut state, back))
    }

    /// What `act` returns is dropped, if at all, after the lock is released.
    fn at_handle<R>(
        &self,
        handle: &HandleArgument<'_, '_>,
        act: impl FnOnce(&mut State, Id) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut state = self.lock()?;
        let id = handle.get().redeem(&state)?;
        act(&mut state, id)
    }

    fn list<R: IntoPyObject<'py>>(&self, show: impl Fn(&State, Id) -> R) -> PyResult<Bound<'py, PyList>> {
        let mut state = self.lock()?;
        results::list(self.py(), state.queue.ids(self.py())?.into_iter().map(|id| show(&state, id)))
    }
}

/// `key(item)`, or with no key the entry's own priority.
fn read_priority<'py>(
    key: Option<&KeyFunction>,
    py: Python<'py>,
    Pair(item, priority): EntryPair,
) -> PyResult<Object<'py>> {
    if key.is_some() { KeyFunction::apply(key, item.bind(py)) } else { priority.into_pyobject(py) }
}
