//! The calls that both heaps with handles make on their locked state.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};

use super::handle::{Handle, HandleArgument};
use super::state::{Home, Id, State};
use crate::bindings::common::arguments::{KeyFunction, Optional};
use crate::bindings::common::errors;
use crate::bindings::priority::Priority;
use crate::bindings::queue::{Extent, Options};
use crate::bindings::runtime::fate::Fate;
use crate::bindings::runtime::lock::{Guard, Lock};
use crate::bindings::runtime::trash::Shallow;
use crate::bindings::runtime::{results, untracked};

pub type Object<'py> = Bound<'py, PyAny>;

pub struct Shared(pub Shallow<Arc<Lock<State>>>);

impl Shared {
    pub fn holding(py: Python<'_>, state: State) -> Self {
        let owner = state.owner.clone_ref(py);
        let lock = Arc::new(Lock::new(state));
        owner.get().0.set_home(Arc::downgrade(&lock));
        Self(Shallow::new(lock))
    }

    #[inline(always)]
    pub fn lock(&self, py: Python<'_>) -> PyResult<Guard<'_, State>> {
        self.0.acquire(py)
    }

    pub fn key(&self, py: Python<'_>) -> PyResult<Option<KeyFunction>> {
        Ok(self.lock(py)?.key(py))
    }

    #[inline(always)]
    pub fn priority_of<'py>(&self, item: &Object<'py>, given: Optional<'_, 'py>) -> PyResult<Priority<'py>> {
        Priority::new(self.priority_object(item, given)?)
    }

    #[inline(always)]
    pub fn priority_object<'py>(
        &self,
        item: &Object<'py>,
        given: Optional<'_, 'py>,
    ) -> PyResult<Object<'py>> {
        Ok(match given.0 {
            Some(priority) => priority.to_owned(),
            None => KeyFunction::apply(self.key(item.py())?.as_ref(), item)?,
        })
    }

    /// Lets `add` make an entry, and returns its handle. If that finds no memory, the entry goes again.
    #[inline(always)]
    pub fn push<'py>(
        &self,
        py: Python<'py>,
        add: impl FnOnce(&mut State) -> PyResult<Id>,
    ) -> PyResult<Bound<'py, Handle>> {
        let mut state = self.lock(py)?;
        let id = add(&mut state)?;
        // A handle is not tracked, so making one runs no collection. The caller still holds the item.
        untracked::new(py, Handle::to(py, &state, id)).inspect_err(|_| drop(state.remove(id)))
    }

    #[inline]
    pub fn at_front<R>(
        &self,
        py: Python<'_>,
        act: impl FnOnce(&mut State, Id) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut state = self.lock(py)?;
        let front = state.queue.front(py)?.ok_or_else(|| errors::empty("heap"))?;
        act(&mut state, front)
    }

    /// What `act` returns is dropped, if at all, after the lock is released.
    #[inline(always)]
    pub fn at_handle<R>(
        &self,
        handle: &HandleArgument<'_, '_>,
        act: impl FnOnce(&mut State, Id) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut state = self.lock(handle.0.py())?;
        let id = handle.0.get().redeem(&state)?;
        act(&mut state, id)
    }

    #[inline]
    pub fn update<'py>(&self, handle: &HandleArgument<'_, 'py>, given: Optional<'_, 'py>) -> PyResult<()> {
        let priority =
            Priority::new(given.0.map_or_else(|| self.read_again(handle), |given| Ok(given.to_owned()))?)?;
        self.at_handle(handle, |state, id| state.queue.update(id, &priority)).map(drop)
    }

    pub fn pop_front<'py>(&self, py: Python<'py>, extent: Extent<'_, 'py>) -> PyResult<Bound<'py, PyList>> {
        let queue = &mut self.lock(py)?.queue;
        let (list, taken) = queue.take_front(py, extent, |queue, id| queue.pair(py, id))?;
        // The list holds these objects, so no finalizer runs here.
        taken.into_iter().for_each(|record| drop(queue.release(record.id)));
        Ok(list)
    }

    /// Lists something of each entry.
    pub fn list<'py, R: IntoPyObject<'py>>(
        &self,
        py: Python<'py>,
        show: impl Fn(&State, Id) -> R,
    ) -> PyResult<Bound<'py, PyList>> {
        let mut state = self.lock(py)?;
        results::list(py, state.queue.ids(py)?.into_iter().map(|id| show(&state, id)))
    }

    pub fn clear(&self, py: Python<'_>) -> PyResult<()> {
        let mut state = self.lock(py)?;
        let successor = State::empty(py, state.queue.options, state.key(py))?;
        let old = state.replace(successor);
        drop((state, old));
        Ok(())
    }

    pub fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let mut state = self.lock(py)?;
        let (queue, key) = (state.queue.copy(py)?, state.key(py));
        drop(state);
        Ok(Self::holding(py, State::new(py, queue, key)?))
    }

    /// A locked heap is in use, and so reachable: its objects may count as held from outside.
    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(mut state) = self.0.try_acquire() else { return Ok(()) };
        visit.call(state.key.as_ref().map(|key| &key.0))?;
        state.fate.as_mut().map_or(Ok(()), |fate| fate.traverse(visit))?;
        state.queue.traverse(visit)
    }

    /// The collector has found the heap unreachable.
    pub fn condemn(py: Python<'_>, home: Home) {
        let Some(lock) = home.upgrade() else { return };
        let fate = Fate::new(py, move |py| Self::condemn(py, home.clone()));
        let _old = lock.try_acquire().map(|mut state| state.fate.replace(fate));
    }

    pub fn break_cycles(&self, py: Python<'_>) -> PyResult<()> {
        let empty = State::empty(py, Options::default(), None)?;
        let _old = self.0.try_acquire().map(|mut state| state.replace(empty));
        Ok(())
    }

    /// `key(item)`, or with no key the entry's own priority.
    #[inline(never)]
    fn read_again<'py>(&self, handle: &HandleArgument<'_, 'py>) -> PyResult<Object<'py>> {
        let py = handle.0.py();
        match self.at_handle(handle, |state, id| Ok((state.key(py), state.queue.pair(py, id))))? {
            (Some(key), (item, _)) => KeyFunction::apply(Some(&key), item.bind(py)),
            (None, (_, priority)) => priority.into_pyobject(py),
        }
    }
}
