//! The steps of which the heaps' methods are made.

use super::cell::{HeapCell, Item, ItemId};
use super::handle::{NextHandle, PyHandle};
use super::source::NewEntries;
use super::stand_in;
use crate::bindings::queue::Batch;
use crate::bindings::queue::prelude::*;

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

impl<'py, Class: Container<Contents = Queue<Item>>> Call<'_, 'py, Class> {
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
    pub fn read_again(&self, handle: &PyHandle) -> PyResult<()> {
        // The new priority outlives the lock, since dropping it may run a finalizer.
        let mut new = None;
        self.at_handle(handle, |queue, id| {
            let priority = queue.current_priority(self.py(), id)?;
            queue.update(id, new.insert(ValidPriority::new(priority)?))
        })
        .map(drop)
    }

    /// Adds all the entries, shows `finish` their ids, and drops the entries beyond `maxlen`. If a step
    /// fails, it adds none.
    pub fn add_all<R>(
        &self,
        incoming: &NewEntries<'py>,
        finish: impl Fn(&mut Queue<Item>, &[ItemId]) -> PyResult<R>,
    ) -> PyResult<Option<R>> {
        let py = self.py();
        let add = |log: &mut Additions<'py, R>, queue: &mut Queue<Item>| {
            for (item, priority) in incoming {
                log.batch.insert(queue, item.clone().unbind(), priority)?;
            }
            log.result = Some(finish(queue, &log.batch.added)?);
            log.excess = queue.excess(py)?;
            log.dropped = try_vec(log.excess.len())?;
            PyResult::Ok(())
        };
        let drop_excess = |log: &mut Additions<'py, R>, queue: &mut Queue<Item>| {
            log.dropped.extend(log.excess.iter().map(|&id| queue.discard(id)));
        };
        let undo = |log: &mut Additions<'py, R>, queue: &mut _| log.batch.undo(queue);
        Ok(interrupt::undone_if_interrupted(py, self.contents(), add, undo, drop_excess)?.result)
    }
}

/// The log of a call that adds many entries.
#[derive_where::derive_where(Default)]
struct Additions<'py, R> {
    batch: Batch<'py, Item>,
    result: Option<R>,
    /// The entries beyond `maxlen`, before and after they are dropped.
    excess: Vec<ItemId>,
    dropped: Vec<Entry<Item>>,
}

pub fn empty() -> PyErr {
    errors::empty("heap")
}

#[inline(never)]
pub fn push_when_full<'py>(
    mut queue: Guard<'_, Queue<Item>>,
    handle: NextHandle<'py>,
    item: &Object<'py>,
    priority: &ValidPriority<'py>,
) -> PyResult<Bound<'py, PyHandle>> {
    let displaced = queue.displace_back(item.clone().unbind(), priority)?;
    let handle = match displaced {
        Some((_, id)) => handle.to(id, queue.identity(id)),
        None => handle.to(queue.no_entry(), now(item.py())),
    };
    drop((queue, displaced));
    Ok(handle)
}
