//! The iterator of `drain()`, of `in_order()` and of a dictionary.

use super::prelude::*;
use crate::forest::Order;
use crate::heap::Walk;

/// Gives the next entry of a container, if there is one.
type Step = dyn for<'py> Fn(&Object<'py>) -> PyResult<Option<Object<'py>>> + Send + Sync;

/// Gives one entry at each step, until there is none.
#[pyclass(module = "padovan", name = "heap_iterator", frozen)]
pub struct HeapIterator {
    container: Py<PyAny>,
    step: Box<Step>,
    finished: AtomicBool,
}

impl HeapIterator {
    /// `step` must hold no Python object, since the collector cannot see into it.
    pub fn new<Class: Container>(
        this: Call<'_, '_, Class>,
        step: impl for<'py> Fn(Call<'_, 'py, Class>) -> PyResult<Option<Object<'py>>> + Send + Sync + 'static,
    ) -> Self {
        let step: Box<Step> = Box::new(move |container| step(container.cast()?.into()));
        Self { container: this.object.as_any().clone().unbind(), step, finished: false.into() }
    }
}

#[pymethods]
impl HeapIterator {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        if self.finished.load(Relaxed) {
            return Ok(None);
        }
        let entry = (self.step)(self.container.bind(py))?;
        if entry.is_none() {
            self.finished.store(true, Relaxed);
        }
        Ok(entry)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.container)
    }
}

/// How far an `in_order()` has come. It is locked only under its container's lock.
pub struct Cursor<Id>(Mutex<Walk<Id>>);

impl<Id: Copy> Cursor<Id> {
    pub fn new<S: Store<Id = Id>>(heap: &mut Heap<S>) -> Self {
        Self(Mutex::new(heap.start_walk()))
    }

    /// What `show` makes of the container's next entry. After an error the same entry is next.
    pub fn next<Container, S: Store<Id = Id>, R>(
        &self,
        container: &mut Container,
        heap_of: impl Fn(&mut Container) -> &mut Heap<S>,
        mut order: impl Order<S, Error = PyErr>,
        show: impl FnOnce(&mut Container, Record<Id>) -> PyResult<R>,
    ) -> PyResult<Option<R>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (heap, mut walk, mut next) = (heap_of(container), *kept, None);
        if !heap.can_continue(&walk) {
            return Err(error::<PyRuntimeError>(
                "the container changed during in_order(); leave the loop after a change, or call in_order() again",
            ));
        }
        heap.walk_on(&mut walk, &mut order, 1, |record| {
            next = Some(record);
            Ok(())
        })?;
        let shown = next.map(|record| show(container, record)).transpose()?;
        *kept = walk;
        Ok(shown)
    }
}
