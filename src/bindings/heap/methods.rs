//! What the methods of `PadovanHeap` and `DoubleEndedHeap` do. Their docstrings are with the two classes.
//!
//! The classes have no common base, since that would show in errors and in `help`, and the interpreter calls
//! an inherited method more slowly.

use std::cmp::Ordering;
use std::sync::Arc;

use pyo3::PyClass;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use super::handle::{HandleArgument, HeapCell, Item, ItemId, NextHandle, PyHandle};
use super::source::{NewEntries, Source};
use super::{filling, pickling, queue_of_heap, stand_in};
use crate::bindings::common::arguments::{Count, KeyFunction, Optional};
use crate::bindings::common::drain::Drain;
use crate::bindings::common::{errors, inspect};
use crate::bindings::priority::ValidPriority;
use crate::bindings::queue::batch::{self, Batch, PopLimit, Popped};
use crate::bindings::queue::{self, Queue, Removed, Slots};
use crate::bindings::runtime::call::{Call, Container};
use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::lock::Guard;
use crate::bindings::runtime::objects::{self, Int, Object, Pair, Text};
use crate::bindings::runtime::{self, interrupt};
use crate::heap::Promise;
use crate::store::{HandleError, try_vec};

/// One of the two classes.
pub trait HeapClass: Container<Contents = Queue<Item>> {
    fn holding(queue: Queue<Item>) -> Self;
}

/// A new heap, whose empty queue is filled from the source.
pub fn filled<'py, Class: HeapClass>(
    py: Python<'py>,
    mut queue: Queue<Item>,
    source: Source<'py>,
) -> PyResult<Class> {
    filling::fill(py, &mut queue, source)?;
    Ok(Class::holding(queue))
}

#[inline]
pub fn push<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    item: &Object<'py>,
    priority: Optional<'_, 'py>,
) -> PyResult<Bound<'py, PyHandle>> {
    let py = this.py();
    ValidPriority::with(
        this.priority_of(item, priority)?,
        #[inline(always)]
        |priority| {
            let mut queue = this.lock()?;
            let handle = NextHandle::of(py, &mut queue)?;
            if queue.is_full() {
                return push_when_full(queue, handle, item, priority);
            }
            let id = queue.insert(item.clone().unbind(), priority)?;
            Ok(handle.to(id, queue.store().identity(id)))
        },
    )
}

pub fn push_many<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    items: &Object<'py>,
    priorities: Option<&Object<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    let py = this.py();
    let key = this.key()?;
    let incoming = source(items, priorities, key.is_some())?.read(key.as_ref())?;
    this.add_all(&incoming, |queue, ids| {
        objects::try_list(py, ids.iter().map(|&id| PyHandle::to(py, queue, id)))
    })
}

pub fn extend<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    items: &Object<'py>,
    priorities: Option<&Object<'py>>,
) -> PyResult<()> {
    let py = this.py();
    let key = this.key()?;
    let mut source = source(items, priorities, key.is_some())?;
    // The best `maxlen` entries are first picked in a queue of their own, so that a failure half-way changes
    // nothing.
    if this.lock()?.maxlen().is_some() {
        let mut best = this.lock()?.sibling(py)?;
        filling::fill(py, &mut best, source)?;
        source = Source::of_queue(py, &mut best, Slots::identity)?;
    }
    this.add_all(&source.read(key.as_ref())?, |_, _| Ok(()))
}

pub fn peek_handle<'py, Class: HeapClass>(this: Call<'_, 'py, Class>) -> PyResult<Bound<'py, PyHandle>> {
    let mut queue = this.lock()?;
    let front = queue.front(this.py())?.ok_or_else(empty)?;
    PyHandle::to(this.py(), &mut queue, front)
}

pub fn pop_until<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    bound: Object<'py>,
) -> PyResult<Popped<'py>> {
    let bound = ValidPriority::new(bound)?;
    batch::pop_front(this.py(), this.contents(), PopLimit::Until(&bound))
}

#[inline]
pub fn pushpop<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    item: &Object<'py>,
    priority: Optional<'_, 'py>,
) -> PyResult<Object<'py>> {
    ValidPriority::with(this.priority_of(item, priority)?, |priority| {
        let mut queue = this.lock()?;
        match queue.front(this.py())? {
            Some(front) if !queue.would_leave_before(priority, front)? => {
                Ok(queue.replace(front, item.clone().unbind(), priority)?.0.pair)
            }
            _ => Pair(item, priority.original()).into_pyobject(this.py()),
        }
    })
}

#[inline]
pub fn replace<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    item: &Object<'py>,
    priority: Optional<'_, 'py>,
) -> PyResult<Removed<'py>> {
    let priority = ValidPriority::new(this.priority_of(item, priority)?)?;
    let mut queue = this.lock()?;
    let front = queue.front(this.py())?.ok_or_else(empty)?;
    Ok(queue.replace(front, item.clone().unbind(), &priority)?.0)
}

pub fn discard<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    handle: HandleArgument<'_, 'py>,
) -> PyResult<bool> {
    let mut queue = this.lock()?;
    let removed = handle.try_resolve(&queue).map(|id| queue.discard(id));
    drop(queue);
    match removed {
        Err(HandleError::Foreign) if handle.names_an_entry(this.py())? => {
            Err(handle.refused(HandleError::Foreign))
        }
        _ => Ok(removed.is_ok()),
    }
}

#[inline]
pub fn update<'py, Class: HeapClass>(
    this: Call<'_, 'py, Class>,
    handle: HandleArgument<'_, 'py>,
    priority: Optional<'_, 'py>,
) -> PyResult<()> {
    let Some(priority) = priority.0 else { return this.read_again(&handle) };
    let priority = ValidPriority::new(priority.to_owned())?;
    this.at_handle(&handle, |queue, id| queue.update(id, &priority)).map(drop)
}

pub fn refresh<Class: HeapClass>(this: Call<'_, '_, Class>) -> PyResult<()> {
    let py = this.py();
    batch::refresh(py, this.contents(), |queue, id| current_priority(py, queue, id))
}

pub fn handles<'py, Class: HeapClass>(this: Call<'_, 'py, Class>) -> PyResult<Bound<'py, PyList>> {
    let py = this.py();
    let mut queue = this.lock()?;
    objects::try_list(py, queue.ids(py)?.into_iter().map(|id| PyHandle::to(py, &mut queue, id)))
}

pub fn iter<'py, Class: HeapClass>(this: Call<'_, 'py, Class>) -> PyResult<Bound<'py, PyIterator>> {
    let py = this.py();
    let mut queue = this.lock()?;
    let pairs = objects::try_list(py, queue.ids(py)?.into_iter().map(|id| queue.pair(py, id)))?;
    drop(queue);
    pairs.try_iter()
}

pub fn repr<Class: HeapClass>(this: Call<'_, '_, Class>) -> PyResult<Text<String>> {
    let queue = this.contents().acquire_unless_deadlocked(this.py())?;
    let (reverse, maxlen) = queue.map_or((false, None), |queue| (queue.options().reverse, queue.maxlen()));
    let summary = inspect::summary(this.contents().count(), reverse);
    let limit = maxlen.map_or_else(String::new, |maxlen| format!(", maxlen {maxlen}"));
    Ok(Text(format!("<{}: {summary}{limit}>", <Class as PyClass>::NAME)))
}

pub fn pop_many<'py, Class: HeapClass>(this: Call<'_, 'py, Class>, count: Count) -> PyResult<Popped<'py>> {
    batch::pop_front(this.py(), this.contents(), PopLimit::Count(count.0))
}

pub fn drain<Class: HeapClass>(this: Call<'_, '_, Class>) -> Drain {
    Drain::new(this.object.as_any(), |heap| {
        let removed = Call::from(heap.cast::<Class>()?).lock()?.pop(heap.py())?;
        Ok(removed.map(|removed| removed.pair))
    })
}

pub fn clear<Class: HeapClass>(this: Call<'_, '_, Class>) -> PyResult<()> {
    queue::install_and_unlock(this.lock()?, |old| Ok(old.sibling(this.py())?))
}

pub fn size_of_heap<Class: HeapClass>(this: Call<'_, '_, Class>) -> PyResult<Int> {
    Ok(Int(size_of::<Class>() + size_of_val(this.contents()) + this.lock()?.allocated_bytes()))
}

pub fn set_state<Class: HeapClass>(this: Call<'_, '_, Class>, state: &Object<'_>) -> PyResult<()> {
    let maxlen = this.lock()?.maxlen();
    let loaded = pickling::load(state, maxlen)?;
    queue::install_and_unlock(this.lock()?, |_| Ok(loaded))
}

pub fn meld(py: Python<'_>, receiver: &Arc<HeapCell>, donor: &Arc<HeapCell>) -> PyResult<()> {
    // The locks are taken in the order of their addresses, so that a.meld(b) and b.meld(a) cannot wait for
    // each other.
    let (mut ours, mut theirs) = match Arc::as_ptr(receiver).cmp(&Arc::as_ptr(donor)) {
        Ordering::Equal => return Err(error::<PyValueError>("cannot meld a heap with itself")),
        Ordering::Less => (receiver.queue.acquire(py)?, donor.queue.acquire(py)?),
        Ordering::Greater => {
            let theirs = donor.queue.acquire(py)?;
            (receiver.queue.acquire(py)?, theirs)
        }
    };
    stand_in::meld(py, receiver, &mut ours, &mut theirs)
}

impl<'py, Class: HeapClass> Call<'_, 'py, Class> {
    fn key(&self) -> PyResult<Option<KeyFunction>> {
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

    /// Calls `act` on the handle's entry under the lock. What it returns is dropped only after the lock is
    /// released.
    #[inline]
    pub fn at_handle<R>(
        &self,
        handle: &PyHandle,
        act: impl FnOnce(&mut Queue<Item>, ItemId) -> PyResult<R>,
    ) -> PyResult<R> {
        let mut queue = self.lock()?;
        let id = handle.resolve(&queue)?;
        act(&mut queue, id)
    }

    #[inline(always)]
    pub fn move_as_promised(
        &self,
        handle: &PyHandle,
        priority: Object<'py>,
        promise: Promise,
    ) -> PyResult<()> {
        let new = ValidPriority::new(priority)?;
        match self.at_handle(handle, |queue, id| queue.move_as_promised(id, &new, promise))? {
            Ok(_) => Ok(()),
            Err(old) => errors::wrong_direction(promise, &old, new.original()),
        }
    }

    /// Reads an entry's priority again and sets it, all under the lock, so that no older reading can win.
    #[inline(never)]
    fn read_again(&self, handle: &PyHandle) -> PyResult<()> {
        // The new priority outlives the lock, since dropping it may run a finalizer.
        let mut new = None;
        self.at_handle(handle, |queue, id| {
            let priority = current_priority(self.py(), queue, id)?;
            queue.update(id, new.insert(ValidPriority::new(priority)?))
        })
        .map(drop)
    }

    /// Adds all the entries, shows `finish` their ids, and drops the entries beyond `maxlen`. If a step
    /// fails, it adds none.
    fn add_all<R>(
        &self,
        incoming: &NewEntries<'py>,
        finish: impl Fn(&mut Queue<Item>, &[ItemId]) -> PyResult<R>,
    ) -> PyResult<R> {
        let py = self.py();
        interrupt::undone_if_interrupted(py, |last_check| {
            let ((result, _dropped), _) = Batch::run(py, &mut *self.lock()?, |batch| {
                for (item, priority) in incoming {
                    batch.insert(item.clone().unbind(), priority)?;
                }
                let result = finish(batch.queue, &batch.added)?;
                let last = batch.queue.excess(py)?;
                let mut dropped = try_vec(last.len())?;
                last_check.before_commit(incoming.len())?;
                dropped.extend(last.into_iter().map(|id| batch.queue.discard(id)));
                Ok((result, dropped))
            })?;
            Ok(result)
        })
    }
}

/// `key(item)` or, with no key, the entry's own priority.
fn current_priority<'py>(py: Python<'py>, queue: &Queue<Item>, id: ItemId) -> PyResult<Object<'py>> {
    match queue.key_function() {
        Some(key) => KeyFunction::apply(Some(key), queue.payload(id).bind(py)),
        None => queue.priority(py, id),
    }
}

pub fn empty() -> PyErr {
    errors::empty("heap")
}

#[inline(never)]
fn push_when_full<'py>(
    mut queue: Guard<'_, Queue<Item>>,
    handle: NextHandle<'py>,
    item: &Object<'py>,
    priority: &ValidPriority<'py>,
) -> PyResult<Bound<'py, PyHandle>> {
    let displaced = queue.displace_back(item.clone().unbind(), priority)?;
    let handle = match displaced {
        Some((_, id)) => handle.to(id, queue.store().identity(id)),
        None => handle.to(queue.empty_slot(), runtime::now(item.py())),
    };
    drop((queue, displaced));
    Ok(handle)
}

/// The entries that a constructor's `items` and `priorities` give.
pub fn first_source<'py>(
    py: Python<'py>,
    items: Optional<'_, 'py>,
    priorities: Option<&Object<'py>>,
    has_key: bool,
) -> PyResult<Source<'py>> {
    match (items.0, priorities) {
        (None, None) => Ok(Source::Nothing),
        _ => source(&items.or_empty(py), priorities, has_key),
    }
}

/// The entries that the `items` and `priorities` of `extend` give.
fn source<'py>(
    items: &Object<'py>,
    priorities: Option<&Object<'py>>,
    has_key: bool,
) -> PyResult<Source<'py>> {
    if priorities.is_none()
        && let Some(source) = source_of_heap(items)?
    {
        return Ok(source);
    }
    Source::of_columns(items, priorities, has_key)
}

/// The entries that the argument of `from_entries` gives.
pub fn source_of_entries<'py>(entries: &Object<'py>) -> PyResult<Source<'py>> {
    match source_of_heap(entries)? {
        Some(source) => Ok(source),
        None => Source::of_entries(entries),
    }
}

/// If the object is a heap of either class, its entries in their order among ties.
fn source_of_heap<'py>(object: &Object<'py>) -> PyResult<Option<Source<'py>>> {
    let Some(queue) = queue_of_heap(object) else { return Ok(None) };
    Source::of_queue(object.py(), &mut *queue.acquire(object.py())?, Slots::sequence_number).map(Some)
}
