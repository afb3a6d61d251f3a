//! What a queue is made of, and its calls on single entries.

use std::cmp::Ordering;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit};
use rustc_hash::FxHashMap;

use super::admission::{Admission, Residents};
use super::entry::{Entry, EntryId, Leaving, Payload, Slots};
use super::order::{ByLessThan, Direction, Probe};
use crate::bindings::common::arguments::{Count, KeyFunction};
use crate::bindings::common::view::{View, Viewer};
use crate::bindings::priority::{Vetted, snapshot};
use crate::bindings::runtime::lock::{Counted, Guard};
use crate::bindings::runtime::objects::{self, Object, Pair, error};
use crate::bindings::runtime::{self, signals};
use crate::heap::{Back, Heap, Promise, Ties};
use crate::store::sort_by_u128;
use crate::store::{Abbreviation, Nodes, OutOfMemory, Reissue, Stamp};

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

pub struct Queue<X: Payload> {
    pub heap: Heap<Slots<X>>,
    pub options: Options,
    pub key: Option<KeyFunction>,
    pub index: X::Index,
    pub(super) admission: Admission,
    pub(super) back: Option<Box<Back<Entry<X>>>>,
}

impl<X: Payload> Counted for Queue<X> {
    fn count(&self) -> usize {
        self.len()
    }
}

impl<X: Payload> Queue<X> {
    /// Whoever made the arena answers for the ids that are given to the queue.
    pub fn new(arena: Slots<X>, options: Options, key: Option<KeyFunction>) -> Result<Self, OutOfMemory> {
        let heap = Heap::in_arena(arena)?;
        Ok(Self {
            heap,
            options,
            key,
            index: X::Index::default(),
            admission: Admission::default(),
            back: None,
        })
    }

    /// An empty queue with the same options and key function.
    pub fn sibling(&self, py: Python<'_>) -> Result<Self, OutOfMemory> {
        Self::new(self.store().sibling(), self.options, self.key(py))
    }

    /// Puts `new` in this one's place, and cuts this one's tickets off from the container.
    #[must_use]
    pub fn replace(&mut self, new: Self) -> Self {
        new.store().issuer().set_home(self.store().issuer().set_home(None));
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
    #[inline(always)]
    pub fn stored_priority<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        self.direction().priority(py, self.store(), id)
    }

    /// The entry as users see it: (item, priority), or (key, value) in a mapping.
    #[inline(always)]
    pub fn pair<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        let payload = self.payload(id);
        let second =
            payload.value().map_or_else(|| self.priority(py, id), |value| Ok(value.bind(py).clone()))?;
        Pair(payload.item(), second).into_pyobject(py)
    }

    /// For a pickle: what each of the entries has in its snapshot, or None if none has one.
    pub fn saved_snapshots<'py>(
        &self,
        py: Python<'py>,
        ids: impl Iterator<Item = EntryId<X>>,
    ) -> PyResult<Option<Bound<'py, PyList>>> {
        let saved = objects::try_list(
            py,
            ids.map(|id| match &self.store().value(id).priority {
                Some(stored) => snapshot::save(stored.bind(py)),
                None => Ok(None),
            }),
        )?;
        Ok(saved.iter().any(|saved| !saved.is_none()).then_some(saved))
    }

    pub fn ids(&mut self, py: Python<'_>) -> PyResult<Vec<EntryId<X>>> {
        objects::collect(py, self.heap.ids().map(Ok))
    }

    /// Every entry in the order of a stamp of theirs, in O(n).
    pub fn sorted_by(
        &mut self,
        py: Python<'_>,
        stamp: impl Fn(&Slots<X>, EntryId<X>) -> Stamp,
    ) -> PyResult<Vec<(Stamp, EntryId<X>)>> {
        let ids = self.ids(py)?;
        let mut stamped = objects::collect(py, ids.into_iter().map(|id| Ok((stamp(self.store(), id), id))))?;
        sort_by_u128(&mut stamped, |&(stamp, _)| stamp.wide());
        Ok(stamped)
    }

    // Asking for either end, which is when comparisons are made

    #[inline(always)]
    pub fn front(&mut self, py: Python<'_>) -> PyResult<Option<EntryId<X>>> {
        Ok(self.heap.find_min(&mut self.order(py))?.map(|front| front.id))
    }

    pub fn peek<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.front(py)?.map(|front| self.pair(py, front)).transpose()
    }

    /// The last one listed stays where it is, as the one root that the others are put back above.
    pub fn peek_many<'py>(&mut self, py: Python<'py>, count: usize) -> PyResult<Bound<'py, PyList>> {
        let Some(all_but_last) = count.checked_sub(1) else { return objects::empty_list(py) };
        let taken = self.heap.take_front(&mut self.order(py), all_but_last, |_, _| Ok(true))?;
        let last = self.front(py);
        self.heap.put_back(&taken);
        objects::try_list(py, taken.iter().map(|record| record.id).chain(last?).map(|id| self.pair(py, id)))
    }

    pub fn back(&mut self, py: Python<'_>) -> PyResult<Option<EntryId<X>>> {
        let order = self.order(py);
        self.with_back(py, |back, store| back.find(store, order))
    }

    /// The last `count` entries, which all stay.
    pub fn back_many(&mut self, py: Python<'_>, count: usize) -> PyResult<Vec<EntryId<X>>> {
        let order = self.order(py);
        self.with_back(py, |back, store| back.find_many(store, order, count))
    }

    /// The back, if it takes no comparison to tell.
    pub fn known_back(&self) -> Option<EntryId<X>> {
        self.back.as_ref().and_then(|back| back.known()).or_else(|| self.heap.last_by_bits())
    }

    /// Whether the priority is strictly ahead of the entry's.
    #[inline(always)]
    pub fn is_ahead(&self, new: &Vetted<'_>, id: EntryId<X>) -> PyResult<bool> {
        self.vet(new)?;
        self.probe(new).is_ahead_of(self.store(), id)
    }

    /// Whether a new entry of this priority would leave before that one.
    #[inline(always)]
    pub fn would_lead(&self, new: &Vetted<'_>, id: EntryId<X>) -> PyResult<bool> {
        if self.options.ties != Ties::Newest {
            return self.is_ahead(new, id);
        }
        Ok(!self.is_behind(new, id)?)
    }

    /// Whether the priority is strictly behind the entry's.
    pub fn is_behind(&self, new: &Vetted<'_>, id: EntryId<X>) -> PyResult<bool> {
        self.vet(new)?;
        self.probe(new).is_behind(self.store(), id)
    }

    // Adding and removing

    /// Refuses a priority that cannot be compared with those here.
    pub fn vet(&self, priority: &Vetted<'_>) -> PyResult<()> {
        if self.len() > 0 { self.admission.common_kind.vet(priority) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn insert(&mut self, payload: X, priority: &Vetted<'_>) -> PyResult<EntryId<X>> {
        let abbreviation = self.admit(priority, 0)?;
        self.insert_admitted(payload, priority, abbreviation)
    }

    /// Adds a pickled entry, in a slot that may have been reserved for it.
    pub fn restore(
        &mut self,
        slot: Option<EntryId<X>>,
        payload: X,
        priority: &Vetted<'_>,
        stamp: Stamp,
    ) -> PyResult<EntryId<X>> {
        // Release 0.1.0 took naive and aware datetimes together.
        self.admission.common_kind.tolerate(priority);
        let abbreviation = self.admit(priority, 0)?;
        X::reserve(&mut self.index)?;
        let id = slot.map_or_else(|| self.heap.store_mut().reserve(), Ok)?;
        self.fill(id, payload, priority, abbreviation, stamp);
        Ok(id)
    }

    /// Gives a pickled entry its place among ties.
    pub fn restore_among_ties(&mut self, id: EntryId<X>, serial: u64, is_newest_first: bool) -> PyResult<()> {
        self.heap.store_mut().make_movable(id)?;
        self.heap.store_mut().move_among_ties(id, serial);
        self.heap.store_mut().set_newest_first(id, is_newest_first);
        self.heap.reabbreviate(id, self.store().abbreviation(id), false);
        Ok(())
    }

    #[inline(always)]
    pub fn pop<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Leaving<'py>>> {
        let Some(front) = self.front(py)? else { return Ok(None) };
        let pair = self.pair(py, front)?;
        self.heap.remove_min(front);
        Ok(Some(self.release(front).leave_as(pair)))
    }

    pub fn remove<'py>(&mut self, py: Python<'py>, id: EntryId<X>) -> PyResult<Leaving<'py>> {
        let pair = self.pair(py, id)?;
        self.heap.remove(id);
        Ok(self.release(id).leave_as(pair))
    }

    /// The same with no result to make, so that it cannot fail.
    #[must_use]
    pub fn discard(&mut self, id: EntryId<X>) -> Entry<X> {
        self.heap.remove(id);
        self.release(id)
    }

    /// As [`Self::swap`], but the old entry comes as users see it.
    #[inline(always)]
    pub fn exchange<'py>(
        &mut self,
        id: EntryId<X>,
        payload: X,
        priority: &Vetted<'py>,
    ) -> PyResult<(Leaving<'py>, EntryId<X>)> {
        let pair = self.pair(priority.object.py(), id)?;
        self.swap(id, payload, priority).map(|(old, new)| (old.leave_as(pair), new))
    }

    /// Swaps an entry for a new one, whose insertion cannot fail: it reuses the slot.
    #[inline(always)]
    pub fn swap(
        &mut self,
        id: EntryId<X>,
        payload: X,
        priority: &Vetted<'_>,
    ) -> PyResult<(Entry<X>, EntryId<X>)> {
        X::reserve(&mut self.index)?;
        let abbreviation = self.admit(priority, 1)?;
        self.heap.remove(id);
        let old = self.release(id);
        Ok((old, self.insert_admitted(payload, priority, abbreviation)?))
    }

    // Changing a priority. Each call returns the old one, unless that was a plain float.

    /// In either direction.
    #[inline(always)]
    pub fn update<'py>(&mut self, id: EntryId<X>, new: &Vetted<'py>) -> PyResult<Option<Object<'py>>> {
        let is_decrease = match self.probe(new).fixed_order(self.store(), id)? {
            Some(Ordering::Equal) => self.options.ties.keeps_lead_when_set_again(),
            order => order == Some(Ordering::Less),
        };
        self.change(id, new, is_decrease)
    }

    /// The inner error is the old priority, if the new one breaks the promise.
    #[inline(always)]
    pub fn move_as_promised<'py>(
        &mut self,
        id: EntryId<X>,
        new: &Vetted<'py>,
        promise: Promise,
    ) -> PyResult<Result<Option<Object<'py>>, Object<'py>>> {
        self.vet(new)?;
        let probe = self.probe(new);
        let store = self.store();
        let advances = promise.advances(self.options.reverse);
        let is_broken = if advances { probe.is_behind(store, id)? } else { probe.is_ahead_of(store, id)? };
        if is_broken {
            return self.priority(new.object.py(), id).map(Err);
        }
        let is_decrease =
            advances && (self.options.ties.keeps_lead_when_set_again() || probe.is_ahead_of(store, id)?);
        self.change(id, new, is_decrease).map(Ok)
    }

    /// `is_decrease` says that the entry stays ahead of its children. "No" is always safe.
    #[inline(always)]
    pub fn change<'py>(
        &mut self,
        id: EntryId<X>,
        new: &Vetted<'py>,
        is_decrease: bool,
    ) -> PyResult<Option<Object<'py>>> {
        let py = new.object.py();
        let moves_among_ties = self.options.ties.goes_by_change();
        if moves_among_ties {
            self.heap.store_mut().make_movable(id)?;
        }
        let abbreviation = self.admit(new, 1)?;
        if moves_among_ties {
            self.heap.store_mut().move_among_ties(id, runtime::now(py).serial);
            self.heap.store_mut().set_newest_first(id, self.options.ties == Ties::Newest);
        }
        let old = self.set_priority(id, new.kept_object(), abbreviation, is_decrease);
        Ok(old.map(|old| old.into_bound(py)))
    }

    // The whole queue

    /// Takes over the other's entries and tickets, in O(1) amortized, or fails with both as they were.
    pub fn meld(&mut self, py: Python<'_>, other: &mut Self) -> PyResult<()> {
        if self.options.reverse != other.options.reverse {
            return Err(error::<PyValueError>("cannot meld heaps that differ in reverse"));
        }
        let empty = other.sibling(py)?;
        let (admission, ours) = self.residents();
        let (their_admission, theirs) = other.residents();
        admission.admit_all(py, ours, their_admission, theirs)?;
        // Another thread may be following a ticket, so the old home stays until the meld replaces it.
        empty.store().issuer().set_home(other.store().issuer().home());
        self.heap.meld(std::mem::replace(other, empty).heap);
        self.index = X::Index::default();
        if self.heap.is_bloated() {
            // Without the memory to compact, the heap is as good as it was.
            let _ = self.heap.compact();
        }
        Ok(())
    }

    /// It keeps every comparison. The copy's index is left for the caller to fill.
    pub fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let mut copy = Self { admission: self.admission.clone_ref(py), ..self.sibling(py)? };
        let reissue = Reissue::of(self.ids(py)?.into_iter().map(|id| self.store().identity(id)))?;
        let mut copied = 0;
        let mut twins = FxHashMap::default();
        let has_back = self.back.is_some();
        twins.try_reserve(if has_back { self.len() } else { 0 }).map_err(|_| OutOfMemory::Workspace)?;
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            signals::poll(py, copied)?;
            copied += 1;
            let twin = to.reserve_twin(from, id, |stamp| reissue.stamp(stamp))?;
            let Entry { payload, priority } = from.value(id);
            let priority = priority.as_ref().map(|object| object.clone_ref(py));
            to.put(twin, Entry { payload: payload.clone_ref(py), priority });
            twins.extend(has_back.then_some((id, twin)));
            PyResult::Ok(twin)
        })?;
        let twin = |id| {
            copied += 1;
            signals::poll(py, copied).map(|()| twins[&id])
        };
        copy.back = self.back.as_mut().map(|back| back.copy(copy.heap.store(), twin)).transpose()?;
        Ok(copy)
    }

    pub fn check(&self, py: Python<'_>) -> PyResult<()> {
        self.heap.check(&mut self.order(py))?;
        Ok(self.back.as_ref().map_or(Ok(()), |back| back.check(self.store(), self.order(py), self.len()))?)
    }

    pub fn view<'py>(&self, py: Python<'py>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        let entry = |id| Pair(self.payload(id).item(), self.priority(py, id)?).into_pyobject(py);
        let value = |id| Ok(self.pair(py, id)?.cast_into::<PyTuple>()?.as_slice()[1].clone());
        let hides_priorities = self.key.is_some() && X::HAS_VALUE;
        Viewer { py, max_nodes, rows, entry: &entry, value: hides_priorities.then_some(&value) }
            .heap(&self.heap)
    }

    pub fn allocated_bytes(&self) -> usize {
        self.store().allocated_bytes()
            + self.heap.allocated_bytes()
            + self.back.as_ref().map_or(0, |back| back.allocated_bytes())
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.key.as_ref().map(|key| &key.0))?;
        visit.call(self.admission.common_kind.example())?;
        self.store().values().try_for_each(|entry| entry.objects().try_for_each(|object| visit.call(object)))
    }

    // The steps of those calls

    /// Returns the priority's abbreviation as it is stored. It changes no entry, but those that are
    /// `leaving` must do so without fail.
    #[inline(always)]
    fn admit(&mut self, priority: &Vetted<'_>, leaving: usize) -> PyResult<Abbreviation> {
        let is_alone = self.len() <= leaving;
        match self.admission.admit_familiar(priority) {
            Some(abbreviation) if !is_alone => Ok(self.direction().orient(abbreviation)),
            _ => self.admit_stranger(priority, is_alone),
        }
    }

    #[inline(never)]
    fn admit_stranger(&mut self, priority: &Vetted<'_>, is_alone: bool) -> PyResult<Abbreviation> {
        let (admission, residents) = self.residents();
        let abbreviation = admission.admit_stranger(priority, is_alone, residents)?;
        Ok(self.direction().orient(abbreviation))
    }

    #[inline(always)]
    fn insert_admitted(
        &mut self,
        payload: X,
        priority: &Vetted<'_>,
        abbreviation: Abbreviation,
    ) -> PyResult<EntryId<X>> {
        X::reserve(&mut self.index)?;
        let id = self.heap.store_mut().reserve()?;
        self.fill(id, payload, priority, abbreviation, runtime::now(priority.object.py()));
        Ok(id)
    }

    #[inline(always)]
    fn fill(
        &mut self,
        id: EntryId<X>,
        payload: X,
        priority: &Vetted<'_>,
        abbreviation: Abbreviation,
        stamp: Stamp,
    ) {
        self.heap.store_mut().fill(
            id,
            Entry { payload, priority: priority.kept_object() },
            abbreviation,
            stamp,
        );
        if self.options.ties == Ties::Newest {
            self.heap.store_mut().set_newest_first(id, true);
        }
        self.heap.insert_slot(id);
        self.enlist(id);
    }

    #[inline(always)]
    pub(super) fn enlist(&mut self, id: EntryId<X>) {
        X::enlist(&mut self.index, self.heap.store_mut(), id);
        self.mirror(id);
    }

    /// Frees the slot of an entry that has left the heap.
    #[inline(always)]
    pub(super) fn release(&mut self, id: EntryId<X>) -> Entry<X> {
        self.unmirror(id);
        X::delist(&mut self.index, self.heap.store_mut(), id);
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
        self.heap.reabbreviate(id, abbreviation, is_decrease);
        self.unmirror(id);
        self.mirror(id);
        old
    }

    #[inline(always)]
    pub(super) fn probe<'a, 'py>(&self, priority: &'a Vetted<'py>) -> Probe<'a, 'py> {
        let direction = self.direction();
        Probe {
            object: &priority.object,
            abbreviation: direction.orient(self.admission.abbreviation(priority)),
            direction,
        }
    }

    #[inline]
    pub(super) fn order<'py>(&self, py: Python<'py>) -> ByLessThan<'py> {
        ByLessThan::new(py, self.direction())
    }

    #[inline]
    fn direction(&self) -> Direction {
        Direction { reverse: self.options.reverse }
    }

    fn residents(&mut self) -> (&mut Admission, Residents<'_, X>) {
        let direction = self.direction();
        (&mut self.admission, Residents { heap: &mut self.heap, back: &mut self.back, direction })
    }

    #[inline]
    fn mirror(&mut self, id: EntryId<X>) {
        if self.back.as_mut().is_some_and(|back| back.add(self.heap.store(), id).is_err()) {
            self.back = None;
        }
    }

    #[inline]
    fn unmirror(&mut self, id: EntryId<X>) {
        if let Some(back) = &mut self.back {
            back.remove(id);
        }
    }

    #[inline]
    fn with_back<R>(
        &mut self,
        py: Python<'_>,
        ask: impl FnOnce(&mut Back<Entry<X>>, &Slots<X>) -> PyResult<R>,
    ) -> PyResult<R> {
        let back = match self.back.take() {
            Some(back) => back,
            None => self.build_back(py)?,
        };
        ask(self.back.insert(back), self.heap.store())
    }

    #[cold]
    fn build_back(&mut self, py: Python<'_>) -> PyResult<Box<Back<Entry<X>>>> {
        let mut back = Back::new()?;
        for (position, id) in self.ids(py)?.into_iter().enumerate() {
            signals::poll(py, position)?;
            back.add(self.store(), id)?;
        }
        Ok(back)
    }
}

/// Puts another queue in place, and drops the old one once unlocked.
pub fn swap<X: Payload>(
    mut queue: Guard<'_, Queue<X>>,
    make: impl FnOnce(&Queue<X>) -> PyResult<Queue<X>>,
) -> PyResult<()> {
    let new = make(&queue)?;
    let old = queue.replace(new);
    drop((queue, old));
    Ok(())
}
