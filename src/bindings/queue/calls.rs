//! What a queue is made of, and its calls on single entries.

use std::cmp::Ordering;

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::entry::{Entry, EntryId, Payload, Removed, Slots};
use super::key_rules::{ExistingEntries, KeyRules};
use super::order::{ByLessThan, Direction, Probe};
use crate::bindings::common::arguments::KeyFunction;
use crate::bindings::priority::{ValidPriority, snapshot};
use crate::bindings::runtime;
use crate::bindings::runtime::lock::{Counted, Guard};
use crate::bindings::runtime::objects::{self, Object, Pair};
use crate::forest::Stats;
use crate::heap::{Back, Heap, Promise, Ties};
use crate::store::sort_by_u128;
use crate::store::{Abbreviation, Arena, OutOfMemory, SequenceNumber};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Options {
    pub reverse: bool,
    pub ties: Ties,
}

impl Default for Options {
    fn default() -> Self {
        Self { reverse: false, ties: Ties::Added }
    }
}

/// A heap of Python objects. `X` is what each entry holds besides its priority.
pub struct Queue<X: Payload> {
    pub(super) heap: Heap<Slots<X>>,
    pub(super) options: Options,
    pub(super) key: Option<KeyFunction>,
    pub(super) maxlen: Option<usize>,
    /// The hash table of a mapping. Other queues have none.
    pub(super) index: X::Index,
    pub(super) key_rules: KeyRules,
    /// The same entries in the opposite order, once the back has been asked for.
    pub(super) back: Option<Box<Back<Entry<X>>>>,
}

impl<X: Payload> Counted for Queue<X> {
    fn count(&self) -> usize {
        self.len()
    }
}

impl<X: Payload> Queue<X> {
    pub fn new(options: Options, key: Option<KeyFunction>) -> Result<Self, OutOfMemory> {
        // SAFETY: `queue/mod.rs` lists every place where an id is kept, and why it stays with its arena.
        #[allow(unsafe_code)]
        let heap = Heap::in_arena(unsafe { Arena::new() })?;
        Ok(Self {
            heap,
            options,
            key,
            maxlen: None,
            index: X::Index::default(),
            key_rules: KeyRules::default(),
            back: None,
        })
    }

    /// An empty queue with the same options, key function and `maxlen`.
    pub fn sibling(&self, py: Python<'_>) -> Result<Self, OutOfMemory> {
        Ok(Self::new(self.options, self.key(py))?.with_maxlen(self.maxlen))
    }

    /// Sets the options and the key function, and returns the old function. The entries must already obey the
    /// new ones.
    pub fn configure(&mut self, options: Options, key: Option<KeyFunction>) -> Option<KeyFunction> {
        self.options = options;
        std::mem::replace(&mut self.key, key)
    }

    /// Puts `new` in this queue's place, and returns the old queue. The old handles no longer lead to the
    /// container.
    #[must_use]
    pub fn install(&mut self, new: Self) -> Self {
        new.store().arena_id().set_owner(self.store().arena_id().set_owner(None));
        std::mem::replace(self, new)
    }

    // Reading

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn store(&self) -> &Slots<X> {
        self.heap.store()
    }

    pub fn key(&self, py: Python<'_>) -> Option<KeyFunction> {
        self.key.as_ref().map(|key| key.clone_ref(py))
    }

    pub fn key_function(&self) -> Option<&KeyFunction> {
        self.key.as_ref()
    }

    pub fn options(&self) -> Options {
        self.options
    }

    pub fn stats(&self) -> Stats {
        self.heap.stats()
    }

    pub fn index(&self) -> &X::Index {
        &self.index
    }

    pub fn index_mut(&mut self) -> &mut X::Index {
        &mut self.index
    }

    /// A slot that never holds an entry, for a handle whose entry is gone.
    pub fn empty_slot(&self) -> EntryId<X> {
        self.heap.forest().head
    }

    pub fn payload_mut(&mut self, id: EntryId<X>) -> &mut X {
        &mut self.heap.store_mut().value_mut(id).payload
    }

    pub fn payload(&self, id: EntryId<X>) -> &X {
        &self.store().value(id).payload
    }

    /// The priority as the user gave it.
    #[inline(always)]
    pub fn priority<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        match &self.store().value(id).priority {
            Some(stored) => Ok(snapshot::original(stored.bind(py)).clone()),
            None => self.stored_priority(py, id),
        }
    }

    /// The priority that orders the entry, which may be a snapshot. It must not reach the user.
    #[inline]
    pub fn stored_priority<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        self.direction().priority(py, self.store(), id)
    }

    /// The entry as users see it: (item, priority), or (key, value) in a mapping.
    #[inline(always)]
    pub fn pair<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        let payload = self.payload(id);
        let second = match payload.value() {
            Some(value) => value.bind(py).clone(),
            None => self.priority(py, id)?,
        };
        Pair(payload.item(), second).into_pyobject(py)
    }

    pub fn ids(&mut self, py: Python<'_>) -> PyResult<Vec<EntryId<X>>> {
        objects::collect(py, self.heap.ids().map(Ok))
    }

    /// Every entry, sorted in O(n) by the sequence number that the given function reads.
    pub fn sorted_by(
        &mut self,
        py: Python<'_>,
        sequence_number: impl Fn(&Slots<X>, EntryId<X>) -> SequenceNumber,
    ) -> PyResult<Vec<(SequenceNumber, EntryId<X>)>> {
        let ids = self.ids(py)?;
        let mut numbered =
            objects::collect(py, ids.into_iter().map(|id| Ok((sequence_number(self.store(), id), id))))?;
        sort_by_u128(&mut numbered, |&(sequence_number, _)| sequence_number.wide());
        Ok(numbered)
    }

    // Asking for the front, which is when comparisons are made

    #[inline(always)]
    pub fn front(&mut self, py: Python<'_>) -> PyResult<Option<EntryId<X>>> {
        Ok(self.heap.find_min(&mut self.order(py))?.map(|front| front.id))
    }

    pub fn peek<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.front(py)?.map(|front| self.pair(py, front)).transpose()
    }

    /// The first `count` entries. All but the last are taken out, and put back each as the parent of the
    /// next. So the forest remembers their order.
    pub fn peek_many<'py>(&mut self, py: Python<'py>, count: usize) -> PyResult<Bound<'py, PyList>> {
        let Some(all_but_last) = count.checked_sub(1) else { return objects::empty_list(py) };
        let taken = self.heap.take_front(&mut self.order(py), all_but_last, |_, _| Ok(true))?;
        let last = self.front(py);
        self.heap.put_back(&taken);
        objects::try_list(py, taken.iter().map(|record| record.id).chain(last?).map(|id| self.pair(py, id)))
    }

    /// Whether the priority is strictly ahead of the entry's.
    #[inline]
    pub fn is_ahead(&self, new: &ValidPriority<'_>, id: EntryId<X>) -> PyResult<bool> {
        self.check_kind(new)?;
        self.probe(new).is_ahead_of(self.store(), id)
    }

    /// Whether a new entry of this priority would leave before that one.
    #[inline(always)]
    pub fn would_leave_before(&self, new: &ValidPriority<'_>, id: EntryId<X>) -> PyResult<bool> {
        if self.options.ties != Ties::Newest {
            return self.is_ahead(new, id);
        }
        Ok(!self.is_behind(new, id)?)
    }

    /// Whether the priority is strictly behind the entry's.
    pub fn is_behind(&self, new: &ValidPriority<'_>, id: EntryId<X>) -> PyResult<bool> {
        self.check_kind(new)?;
        self.probe(new).is_behind(self.store(), id)
    }

    // Adding and removing

    /// Refuses a priority that cannot be compared with those here.
    pub fn check_kind(&self, priority: &ValidPriority<'_>) -> PyResult<()> {
        if self.len() > 0 { self.key_rules.common_kind.check_kind(priority) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn insert(&mut self, payload: X, priority: &ValidPriority<'_>) -> PyResult<EntryId<X>> {
        let abbreviation = self.accept(priority, 0)?;
        self.insert_accepted(payload, priority, abbreviation)
    }

    #[inline(always)]
    pub fn pop<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Removed<'py>>> {
        let Some(front) = self.front(py)? else { return Ok(None) };
        let pair = self.pair(py, front)?;
        self.heap.remove_min(front);
        Ok(Some(self.release(front).into_removed(pair)))
    }

    pub fn remove<'py>(&mut self, py: Python<'py>, id: EntryId<X>) -> PyResult<Removed<'py>> {
        let pair = self.pair(py, id)?;
        self.heap.remove(id);
        Ok(self.release(id).into_removed(pair))
    }

    /// Removes an entry. Unlike [`Self::remove`] it makes no result, so it cannot fail.
    #[must_use]
    pub fn discard(&mut self, id: EntryId<X>) -> Entry<X> {
        self.heap.remove(id);
        self.release(id)
    }

    /// Replaces an entry by a new one, and returns the old one as users see it.
    #[inline(always)]
    pub fn replace<'py>(
        &mut self,
        id: EntryId<X>,
        payload: X,
        priority: &ValidPriority<'py>,
    ) -> PyResult<(Removed<'py>, EntryId<X>)> {
        let pair = self.pair(priority.object.py(), id)?;
        self.replace_entry(id, payload, priority).map(|(old, new)| (old.into_removed(pair), new))
    }

    /// Replaces an entry by a new one. Once the old one has left, nothing can fail, since the new one reuses
    /// its slot.
    #[inline(always)]
    pub fn replace_entry(
        &mut self,
        id: EntryId<X>,
        payload: X,
        priority: &ValidPriority<'_>,
    ) -> PyResult<(Entry<X>, EntryId<X>)> {
        X::reserve(&mut self.index)?;
        let abbreviation = self.accept(priority, 1)?;
        self.heap.remove(id);
        let old = self.release(id);
        Ok((old, self.insert_accepted(payload, priority, abbreviation)?))
    }

    // Changing a priority. Each call returns the old one, unless that was a plain float.

    /// Changes a priority in either direction.
    #[inline(always)]
    pub fn update<'py>(&mut self, id: EntryId<X>, new: &ValidPriority<'py>) -> PyResult<Option<Object<'py>>> {
        let is_decrease = match self.probe(new).fixed_order(self.store(), id)? {
            Some(Ordering::Equal) => self.options.ties.same_priority_is_a_decrease(),
            order => order == Some(Ordering::Less),
        };
        self.change(id, new, is_decrease)
    }

    /// Changes a priority in the promised direction. If the new one lies the other way, the inner error is
    /// the old one.
    #[inline]
    pub fn move_as_promised<'py>(
        &mut self,
        id: EntryId<X>,
        new: &ValidPriority<'py>,
        promise: Promise,
    ) -> PyResult<Result<Option<Object<'py>>, Object<'py>>> {
        self.check_kind(new)?;
        let probe = self.probe(new);
        let store = self.store();
        let advances = promise.advances(self.options.reverse);
        let is_broken = if advances { probe.is_behind(store, id)? } else { probe.is_ahead_of(store, id)? };
        if is_broken {
            return self.priority(new.object.py(), id).map(Err);
        }
        let is_decrease =
            advances && (self.options.ties.same_priority_is_a_decrease() || probe.is_ahead_of(store, id)?);
        self.change(id, new, is_decrease).map(Ok)
    }

    /// Sets a priority. `is_decrease` says that the entry stays ahead of its children, and `false` is always
    /// safe.
    #[inline(always)]
    pub fn change<'py>(
        &mut self,
        id: EntryId<X>,
        new: &ValidPriority<'py>,
        is_decrease: bool,
    ) -> PyResult<Option<Object<'py>>> {
        let py = new.object.py();
        let moves_among_ties = self.options.ties.goes_by_change();
        if moves_among_ties {
            self.heap.store_mut().make_movable(id)?;
        }
        let abbreviation = self.accept(new, 1)?;
        if moves_among_ties {
            self.heap.store_mut().move_among_ties(id, runtime::now(py).serial);
            self.heap.store_mut().set_newest_first(id, self.options.ties == Ties::Newest);
        }
        let old = self.set_priority(id, new.kept_object(), abbreviation, is_decrease);
        Ok(old.map(|old| old.into_bound(py)))
    }

    // The steps of those calls

    /// Checks that a priority may join the queue, and returns its abbreviated key as it is stored. `removed`
    /// is how many entries the caller will take out before it adds this one, which it must then do without
    /// fail.
    #[inline]
    pub(super) fn accept(&mut self, priority: &ValidPriority<'_>, removed: usize) -> PyResult<Abbreviation> {
        let is_alone = self.len() <= removed;
        match self.key_rules.try_accept(priority) {
            Some(abbreviation) if !is_alone => Ok(self.direction().orient(abbreviation)),
            _ => self.accept_slowly(priority, is_alone),
        }
    }

    #[inline(never)]
    fn accept_slowly(&mut self, priority: &ValidPriority<'_>, is_alone: bool) -> PyResult<Abbreviation> {
        let (key_rules, existing) = self.existing();
        let abbreviation = key_rules.accept_slowly(priority, is_alone, existing)?;
        Ok(self.direction().orient(abbreviation))
    }

    #[inline(always)]
    fn insert_accepted(
        &mut self,
        payload: X,
        priority: &ValidPriority<'_>,
        abbreviation: Abbreviation,
    ) -> PyResult<EntryId<X>> {
        X::reserve(&mut self.index)?;
        let id = self.heap.store_mut().reserve()?;
        self.fill(id, payload, priority, abbreviation, runtime::now(priority.object.py()));
        Ok(id)
    }

    /// Writes an entry into a reserved slot, and adds it to the heap.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        id: EntryId<X>,
        payload: X,
        priority: &ValidPriority<'_>,
        abbreviation: Abbreviation,
        sequence_number: SequenceNumber,
    ) {
        self.heap.store_mut().fill(
            id,
            Entry { payload, priority: priority.kept_object() },
            abbreviation,
            sequence_number,
        );
        if self.options.ties == Ties::Newest {
            self.heap.store_mut().set_newest_first(id, true);
        }
        self.heap.insert_slot(id);
        self.register(id);
    }

    /// Adds an entry of the heap to the hash table and to the back heap, if the queue has those.
    #[inline(always)]
    pub fn register(&mut self, id: EntryId<X>) {
        X::register(&mut self.index, self.heap.store_mut(), id);
        self.add_to_back(id);
    }

    /// Frees the slot of an entry that has left the heap.
    #[inline(always)]
    pub(super) fn release(&mut self, id: EntryId<X>) -> Entry<X> {
        self.remove_from_back(id);
        X::unregister(&mut self.index, self.heap.store_mut(), id);
        self.heap.store_mut().release(id).expect("the slot of an entry is filled")
    }

    #[inline(always)]
    pub(super) fn set_priority(
        &mut self,
        id: EntryId<X>,
        priority: Option<Py<PyAny>>,
        abbreviation: Abbreviation,
        is_decrease: bool,
    ) -> Option<Py<PyAny>> {
        let old = std::mem::replace(&mut self.heap.store_mut().value_mut(id).priority, priority);
        self.heap.change_key(id, abbreviation, is_decrease);
        self.remove_from_back(id);
        self.add_to_back(id);
        old
    }

    /// Prepares a priority for comparison with entries, without adding it.
    #[inline]
    pub(super) fn probe<'a, 'py>(&self, priority: &'a ValidPriority<'py>) -> Probe<'a, 'py> {
        let direction = self.direction();
        Probe {
            object: &priority.object,
            abbreviation: direction.orient(self.key_rules.abbreviation(priority)),
            direction,
        }
    }

    #[inline]
    pub(super) fn order<'py>(&self, py: Python<'py>) -> ByLessThan<'py> {
        ByLessThan::new(py, self.direction())
    }

    /// Adds an entry to the back heap. If memory runs out, that heap is dropped, to be built again on demand.
    #[inline]
    fn add_to_back(&mut self, id: EntryId<X>) {
        if self.back.as_mut().is_some_and(|back| back.add(self.heap.store(), id).is_err()) {
            self.back = None;
        }
    }

    #[inline]
    fn remove_from_back(&mut self, id: EntryId<X>) {
        if let Some(back) = &mut self.back {
            back.remove(id);
        }
    }

    #[inline]
    fn direction(&self) -> Direction {
        Direction { reverse: self.options.reverse }
    }

    pub(super) fn existing(&mut self) -> (&mut KeyRules, ExistingEntries<'_, X>) {
        let direction = self.direction();
        (&mut self.key_rules, ExistingEntries { heap: &mut self.heap, back: &mut self.back, direction })
    }
}

/// Puts another queue in place, and drops the old one once unlocked.
pub fn install_and_unlock<X: Payload>(
    mut queue: Guard<'_, Queue<X>>,
    make: impl FnOnce(&Queue<X>) -> PyResult<Queue<X>>,
) -> PyResult<()> {
    let new = make(&queue)?;
    let old = queue.install(new);
    drop((queue, old));
    Ok(())
}
