//! Calls on many entries, which happen whole or not at all.
//!
//! Each works entry by entry, checks for Ctrl-C on the way, and records enough to undo every step. Undoing
//! needs no memory and runs no Python code. The last check for Ctrl-C comes after the last step.

use std::convert::Infallible;

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::calls::Queue;
use super::entry::{Entry, EntryId, Payload, Slots};
use super::key_rules::KeyRules;
use crate::bindings::priority::ValidPriority;
use crate::bindings::priority::snapshot::Snapshot;
use crate::bindings::runtime::interrupt::{self, LastCheck};
use crate::bindings::runtime::lock::Lock;
use crate::bindings::runtime::objects::{self, Object};
use crate::bindings::runtime::signals;
use crate::store::{Abbreviation, Nodes, OutOfMemory, Record, SequenceNumber, try_vec};

/// Additions and changes that are undone if any fails.
pub struct Batch<'a, 'py, X: Payload> {
    pub queue: &'a mut Queue<X>,
    pub added: Vec<EntryId<X>>,
    changes: Vec<Change<'py, X>>,
}

/// What an entry was before a change. It must be dropped once the queue is unlocked.
pub struct Change<'py, X> {
    id: EntryId<X>,
    priority: Option<Object<'py>>,
    value: Object<'py>,
    abbreviation: Abbreviation,
    sequence_number: SequenceNumber,
}

impl<'py, X: Payload> Batch<'_, 'py, X> {
    /// Runs `work`, and undoes it if it fails. The caller must hold the objects that `work` adds, so that
    /// undoing runs no finalizer.
    pub fn run<R>(
        py: Python<'py>,
        queue: &mut Queue<X>,
        work: impl FnOnce(&mut Batch<'_, 'py, X>) -> PyResult<R>,
    ) -> PyResult<(R, Vec<Change<'py, X>>)> {
        let before = queue.key_rules.clone_ref(py);
        let mut batch = Batch { queue, added: Vec::new(), changes: Vec::new() };
        match work(&mut batch) {
            Ok(result) => Ok((result, batch.changes)),
            Err(error) => {
                batch.undo(before);
                Err(error)
            }
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, payload: X, priority: &ValidPriority<'py>) -> PyResult<()> {
        self.added.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        self.added.push(self.queue.insert(payload, priority)?);
        signals::poll(priority.object.py(), self.added.len())
    }

    /// Gives an entry of a mapping a new value and priority.
    pub fn assign(
        &mut self,
        id: EntryId<X>,
        value: &Object<'py>,
        priority: &ValidPriority<'py>,
    ) -> PyResult<()> {
        self.changes.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        let abbreviation = self.queue.store().abbreviation(id);
        let sequence_number = self.queue.store().sequence_number(id);
        let old = self.queue.update(id, priority)?;
        let value = self.swap_value(id, value.clone());
        self.changes.push(Change { id, priority: old, value, abbreviation, sequence_number });
        signals::poll(priority.object.py(), self.changes.len())
    }

    fn swap_value(&mut self, id: EntryId<X>, value: Object<'py>) -> Object<'py> {
        let py = value.py();
        let Some(place) = self.queue.heap.store_mut().value_mut(id).payload.value_mut() else { return value };
        std::mem::replace(place, value.unbind()).into_bound(py)
    }

    fn undo(mut self, before: KeyRules) {
        // The batch may have changed the scheme of abbreviated keys. A number's key is the same in every
        // scheme. Any other entry then goes without one, which is always safe.
        let abbreviations_hold =
            before.scheme == self.queue.key_rules.scheme || before.common_kind.is_numbers();
        while let Some(Change { id, priority, value, abbreviation, sequence_number }) = self.changes.pop() {
            let abbreviation =
                if abbreviations_hold || priority.is_none() { abbreviation } else { Abbreviation::Missing };
            self.queue.heap.store_mut().move_among_ties(id, sequence_number.serial);
            self.queue.set_priority(id, priority.map(Bound::unbind), abbreviation, false);
            self.swap_value(id, value);
        }
        self.added.iter().for_each(|&id| drop(self.queue.discard(id)));
        self.queue.key_rules.common_kind = before.common_kind;
    }
}

/// How far from the front to go.
#[derive(Clone, Copy)]
pub enum PopLimit<'a, 'py> {
    Count(usize),
    /// Every entry that is not behind this.
    Until(&'a ValidPriority<'py>),
}

/// Entries that have left, to be returned once the queue is unlocked.
pub struct Popped<'py> {
    pairs: Bound<'py, PyList>,
    /// The stored priorities that the pairs do not hold.
    hidden: Vec<Object<'py>>,
}

impl<'py> IntoPyObject<'py> for Popped<'py> {
    type Target = PyList;
    type Output = Bound<'py, PyList>;
    type Error = Infallible;

    fn into_pyobject(self, _: Python<'py>) -> Result<Self::Output, Infallible> {
        Ok(self.pairs)
    }
}

/// Removes the first entries, as far as `limit` goes.
pub fn pop_front<'py, X: Payload>(
    py: Python<'py>,
    queue: &Lock<Queue<X>>,
    limit: PopLimit<'_, 'py>,
) -> PyResult<Popped<'py>> {
    interrupt::undone_if_interrupted(py, |last_check| {
        try_pop_front(py, &mut *queue.acquire(py)?, limit, last_check)
    })
}

/// Each entry's objects move to its pair in the result. So no long work is left after the last check for
/// Ctrl-C.
fn try_pop_front<'py, X: Payload>(
    py: Python<'py>,
    queue: &mut Queue<X>,
    limit: PopLimit<'_, 'py>,
    last_check: &LastCheck<'py>,
) -> PyResult<Popped<'py>> {
    let (count, bound) = match limit {
        PopLimit::Count(count) => (count, None),
        PopLimit::Until(bound) => {
            queue.check_kind(bound)?;
            (usize::MAX, Some(queue.probe(bound)))
        }
    };
    let is_wanted = |store: &Slots<X>, Record { id, .. }| match bound {
        Some(bound) => Ok(!bound.is_ahead_of(store, id)?),
        None => Ok(true),
    };
    let hides_priorities = queue.key.is_some() && X::HAS_VALUE;
    let mut popped = Popped { pairs: objects::empty_list(py)?, hidden: Vec::new() };
    let taken = queue.heap.take_front(&mut queue.order(py), count, is_wanted)?;
    // For each entry: the rest of its payload, whether its priority was an object, and whether that is
    // hidden.
    let mut released = Vec::new();
    let mut release_all = || {
        released = try_vec(taken.len())?;
        for (position, &Record { id, .. }) in taken.iter().enumerate() {
            signals::poll(py, position)?;
            popped.hidden.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
            popped.pairs.append(queue.pair(py, id)?)?;
            let Entry { payload, priority } = queue.release(id);
            let priority = priority.map(|priority| priority.into_bound(py));
            let is_hidden =
                priority.as_ref().is_some_and(|stored| hides_priorities || Snapshot::of(stored).is_some());
            released.push((payload.into_rest(py), priority.is_some(), is_hidden));
            popped.hidden.extend(priority.filter(|_| is_hidden));
        }
        last_check.before_commit(taken.len())
    };
    let Err(error) = release_all() else { return Ok(popped) };
    for (position, (rest, had_object, is_hidden)) in released.into_iter().enumerate().rev() {
        let (item, shown): (Object<'py>, Object<'py>) = popped.pairs.get_item(position)?.extract()?;
        let priority = if is_hidden { popped.hidden.pop() } else { had_object.then(|| shown.clone()) }
            .map(Bound::unbind);
        let id = taken[position].id;
        queue
            .heap
            .store_mut()
            .reinstate(id, Entry { payload: X::rebuild(item.unbind(), shown.unbind(), rest), priority });
        queue.register(id);
    }
    queue.heap.put_back(&taken);
    Err(error)
}

/// Gives every entry the priority that `read` finds for it. O(n).
pub fn refresh<'py, X: Payload>(
    py: Python<'py>,
    queue: &Lock<Queue<X>>,
    read: impl Fn(&Queue<X>, EntryId<X>) -> PyResult<Object<'py>>,
) -> PyResult<()> {
    interrupt::undone_if_interrupted(py, |last_check| {
        let mut spent = Vec::new();
        let mut queue = queue.acquire(py)?;
        try_refresh(py, &mut queue, &mut spent, &read, last_check)
    })
}

/// `spent` receives whatever must be dropped once the queue is unlocked.
fn try_refresh<'py, X: Payload>(
    py: Python<'py>,
    queue: &mut Queue<X>,
    spent: &mut Vec<ValidPriority<'py>>,
    read: impl Fn(&Queue<X>, EntryId<X>) -> PyResult<Object<'py>>,
    last_check: &LastCheck<'py>,
) -> PyResult<()> {
    let ids = queue.ids(py)?;
    let mut key_rules = KeyRules::default();
    *spent = try_vec(ids.len())?;
    for (position, &id) in ids.iter().enumerate() {
        signals::poll(py, position)?;
        spent.push(ValidPriority::new(read(queue, id)?)?);
        key_rules.include(&spent[position])?;
    }
    let mut before = try_vec(ids.len())?;
    let old_rules = std::mem::replace(&mut queue.key_rules, key_rules);
    queue.heap.clear_with(|_, _| {});
    queue.back = None;
    let outcome = ids.iter().zip(&*spent).try_for_each(|(&id, new)| {
        let abbreviation = queue.probe(new).abbreviation;
        before.push(reenter(queue, id, (new.kept_object(), abbreviation)));
        signals::poll(py, before.len())
    });
    let outcome = outcome.and_then(|()| last_check.before_commit(ids.len()));
    if outcome.is_ok() {
        for (place, old) in spent.iter_mut().zip(before).filter_map(|(place, old)| Some((place, old.0?))) {
            place.object = old.into_bound(py);
        }
        return Ok(());
    }
    queue.heap.clear_with(|_, _| {});
    queue.key_rules = old_rules;
    let untouched = &ids[before.len()..];
    ids.iter().zip(before).for_each(|(&id, old)| drop(reenter(queue, id, old)));
    untouched.iter().for_each(|&id| queue.heap.insert_slot(id));
    outcome
}

type Stored = (Option<Py<PyAny>>, Abbreviation);

/// Puts an entry that is out of the heap back in with this priority, and returns the one that it had.
fn reenter<X: Payload>(queue: &mut Queue<X>, id: EntryId<X>, (priority, abbreviation): Stored) -> Stored {
    let store = queue.heap.store_mut();
    let old = (std::mem::replace(&mut store.value_mut(id).priority, priority), store.abbreviation(id));
    store.set_abbreviation(id, abbreviation);
    queue.heap.insert_slot(id);
    old
}
