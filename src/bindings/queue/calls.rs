//! What a queue is made of, and the calls that read, add and remove one entry.

use super::entry::{Entry, Payload, Removed, Slot, Slots};
use super::ids::{self, EntryId};
use super::key_rules::KeyRules;
use super::order::{ByLessThan, Options, Probe, Side};
use crate::bindings::common::prelude::*;
use crate::bindings::priority::{CommonKind, ValidPriority, check_first_elements, snapshot};
use crate::forest::Stats;
use crate::heap::Back;

/// A heap of Python objects. `X` is what each entry holds besides its priority.
pub struct Queue<X: Payload> {
    pub(super) heap: Heap<Slots<X>>,
    pub(super) options: Options,
    pub(super) key: Option<KeyFunction>,
    /// It is `usize::MAX` if there is no limit.
    pub(super) maxlen: usize,
    /// The hash table of a mapping. Other queues have none.
    pub index: X::Index,
    pub(super) key_rules: KeyRules,
    /// The same entries in the opposite order, once the back has been asked for.
    pub(super) back: Option<Box<Back<Entry<X>>>>,
}

impl<X: Payload> Counted for Queue<X> {
    type Shortcuts = ();

    fn count(&self) -> usize {
        self.len()
    }
}

impl<X: Payload> Queue<X> {
    pub fn new(options: Options, key: Option<KeyFunction>) -> Result<Self, OutOfMemory> {
        Ok(Self {
            heap: ids::empty_heap()?,
            options,
            key,
            maxlen: usize::MAX,
            index: X::Index::default(),
            key_rules: KeyRules::default(),
            back: None,
        })
    }

    /// An empty queue with the same options, key function and `maxlen`.
    pub fn sibling(&self, py: Python<'_>) -> Result<Self, OutOfMemory> {
        Ok(Self::new(self.options, self.key(py))?.with_maxlen(self.maxlen()))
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
        new.arena_id().set_owner(self.arena_id().set_owner(None));
        std::mem::replace(self, new)
    }

    // Reading

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub(super) fn store(&self) -> &Slots<X> {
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

    /// Gives the entry of a mapping this value, and returns the old one.
    pub fn swap_value<'py>(&mut self, id: EntryId<X>, value: Object<'py>) -> Object<'py> {
        let (py, slot) = (value.py(), self.slot_of(id));
        let Some(place) = self.heap.store_mut().value_mut(slot).payload.value_mut() else { return value };
        std::mem::replace(place, value.unbind()).into_bound(py)
    }

    pub fn payload(&self, id: EntryId<X>) -> &X {
        &self.store().value(self.slot_of(id)).payload
    }

    /// The priority as the user gave it.
    #[inline(always)]
    pub fn priority<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        match &self.store().value(self.slot_of(id)).priority {
            Some(stored) => Ok(snapshot::original(stored.bind(py)).clone()),
            None => self.stored_priority(py, id),
        }
    }

    /// The priority that orders the entry, which may be a snapshot. It must not reach the user.
    pub fn stored_priority<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        self.options.priority(py, self.store(), self.slot_of(id))
    }

    /// The entry as users see it: (item, priority), or (key, value) in a mapping.
    #[inline(always)]
    pub fn parts<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<(&Py<PyAny>, Object<'py>)> {
        let payload = self.payload(id);
        let second = match payload.value() {
            Some(value) => value.bind(py).clone(),
            None => self.priority(py, id)?,
        };
        Ok((payload.item(), second))
    }

    #[inline(always)]
    pub fn pair<'py>(&self, py: Python<'py>, id: EntryId<X>) -> PyResult<Object<'py>> {
        self.parts(py, id).and_then(|(first, second)| Pair(first, second).into_pyobject(py))
    }

    // Asking for the front, which is when comparisons are made

    #[inline(always)]
    pub fn front(&mut self, py: Python<'_>) -> PyResult<Option<EntryId<X>>> {
        Ok(self.heap.find_min(&mut self.order(py))?.map(|front| self.id_of(front.id)))
    }

    pub fn peek<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.front(py)?.map(|front| self.pair(py, front)).transpose()
    }

    /// Whether the priority lies strictly ahead of the entry's, or strictly behind it, as `side` says.
    #[inline(always)]
    pub fn lies(&self, side: Side, new: &ValidPriority<'_>, id: EntryId<X>) -> PyResult<bool> {
        self.check_kind(new)?;
        self.probe(new).lies(side, self.store(), self.slot_of(id))
    }

    /// Whether a new entry of this priority would leave before that one.
    #[inline(always)]
    pub fn would_leave_before(&self, new: &ValidPriority<'_>, id: EntryId<X>) -> PyResult<bool> {
        if self.options.ties != Ties::Newest {
            return self.lies(Side::Ahead, new, id);
        }
        Ok(!self.lies(Side::Behind, new, id)?)
    }

    // Adding and removing

    /// Refuses a priority that cannot be compared with those here.
    pub fn check_kind(&self, priority: &ValidPriority<'_>) -> PyResult<()> {
        if self.key_rules.common_kind.knows(priority) { Ok(()) } else { self.check_new_kind(priority) }
    }

    #[inline(never)]
    fn check_new_kind(&self, priority: &ValidPriority<'_>) -> PyResult<()> {
        if self.len() == 0 {
            return Ok(());
        }
        let common_kind = &self.key_rules.common_kind;
        common_kind.check_kinds(priority.object.py(), &CommonKind::of(priority))?;
        if (priority.starts_unordered || common_kind.starts_unordered)
            && let Some(stored) = self.any_priority(priority.object.py())?
        {
            check_first_elements(&priority.object, &stored)?;
        }
        Ok(())
    }

    /// The stored priority of some entry. That takes O(1) if any has no abbreviated key.
    pub(super) fn any_priority<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.heap.ids_with_repeats().next().map(|slot| self.stored_priority(py, self.id_of(slot))).transpose()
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
        let slot = self.slot_of(front);
        self.heap.remove_min(slot);
        Ok(Some(self.release(slot).into_removed(pair)))
    }

    pub fn remove<'py>(&mut self, py: Python<'py>, id: EntryId<X>) -> PyResult<Removed<'py>> {
        let pair = self.pair(py, id)?;
        Ok(self.discard(id).into_removed(pair))
    }

    /// Removes an entry. Unlike [`Self::remove`] it makes no result, so it cannot fail.
    #[must_use]
    pub fn discard(&mut self, id: EntryId<X>) -> Entry<X> {
        self.discard_slot(self.slot_of(id))
    }

    pub(super) fn discard_slot(&mut self, slot: Slot<X>) -> Entry<X> {
        self.heap.remove(slot);
        self.release(slot)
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
        let old = self.discard(id);
        Ok((old, self.insert_accepted(payload, priority, abbreviation)?))
    }

    // The steps of those calls

    /// Checks that a priority may join the queue, and returns its abbreviated key as it is stored. `removed`
    /// is how many entries the caller will take out before it adds this one, which it must then do without
    /// fail.
    #[inline]
    pub(super) fn accept(&mut self, priority: &ValidPriority<'_>, removed: usize) -> PyResult<Abbreviation> {
        let is_alone = self.len() <= removed;
        match self.key_rules.try_accept(priority) {
            Some(abbreviation) if !is_alone => Ok(self.options.orient(abbreviation)),
            _ => self.accept_slowly(priority, is_alone),
        }
    }

    #[inline(never)]
    fn accept_slowly(&mut self, priority: &ValidPriority<'_>, is_alone: bool) -> PyResult<Abbreviation> {
        if !is_alone {
            self.check_kind(priority)?;
        }
        self.adapt_rules(priority, is_alone)
    }

    #[inline(always)]
    fn insert_accepted(
        &mut self,
        payload: X,
        priority: &ValidPriority<'_>,
        abbreviation: Abbreviation,
    ) -> PyResult<EntryId<X>> {
        X::reserve(&mut self.index)?;
        let slot = self.heap.store_mut().reserve()?;
        self.fill(slot, payload, priority, abbreviation, now(priority.object.py()));
        Ok(self.id_of(slot))
    }

    /// Writes an entry into a reserved slot, and adds it to the heap.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        slot: Slot<X>,
        payload: X,
        priority: &ValidPriority<'_>,
        abbreviation: Abbreviation,
        sequence_number: SequenceNumber,
    ) {
        self.heap.store_mut().fill(
            slot,
            Entry { payload, priority: priority.kept_object() },
            abbreviation,
            sequence_number,
        );
        if self.options.ties == Ties::Newest {
            self.heap.store_mut().set_newest_first(slot, true);
        }
        self.heap.insert_slot(slot);
        self.register(slot);
    }

    /// Adds an entry of the heap to the hash table and to the back heap, if the queue has those.
    pub(super) fn register(&mut self, slot: Slot<X>) {
        X::register(&mut self.index, self.heap.store_mut(), slot);
        self.add_to_back(slot);
    }

    /// Frees the slot of an entry that has left the heap.
    #[inline(always)]
    pub(super) fn release(&mut self, slot: Slot<X>) -> Entry<X> {
        self.remove_from_back(slot);
        X::unregister(&mut self.index, self.heap.store_mut(), slot);
        self.heap.store_mut().release(slot).expect("the slot of an entry is filled")
    }

    #[inline(always)]
    pub(super) fn set_priority(
        &mut self,
        slot: Slot<X>,
        priority: Option<Py<PyAny>>,
        abbreviation: Abbreviation,
        is_decrease: bool,
    ) -> Option<Py<PyAny>> {
        let old = std::mem::replace(&mut self.heap.store_mut().value_mut(slot).priority, priority);
        self.heap.change_key(slot, abbreviation, is_decrease);
        self.remove_from_back(slot);
        self.add_to_back(slot);
        old
    }

    /// Prepares a priority for comparison with entries, without adding it.
    pub(super) fn probe<'a, 'py>(&self, priority: &'a ValidPriority<'py>) -> Probe<'a, 'py> {
        let abbreviation = self.options.orient(self.key_rules.abbreviation(priority));
        Probe { object: &priority.object, abbreviation, options: self.options }
    }

    pub(super) fn order<'py>(&self, py: Python<'py>) -> ByLessThan<'py> {
        ByLessThan::new(py, self.options)
    }

    /// Adds an entry to the back heap. If memory runs out, that heap is dropped, to be built again on demand.
    fn add_to_back(&mut self, slot: Slot<X>) {
        if self.back.as_mut().is_some_and(|back| back.add(self.heap.store(), slot).is_err()) {
            self.back = None;
        }
    }

    fn remove_from_back(&mut self, slot: Slot<X>) {
        if let Some(back) = &mut self.back {
            back.remove(slot);
        }
    }
}

impl<X: Payload, Class: Container<Contents = Queue<X>>> Call<'_, '_, Class> {
    pub fn key(&self) -> PyResult<Option<KeyFunction>> {
        Ok(self.lock()?.key(self.py()))
    }
}

impl<X: Payload> Lock<Queue<X>> {
    /// Drops the entries, to break a cycle.
    pub fn clear_for_collector(&self) -> PyResult<()> {
        let empty = Queue::new(Options::default(), None)?;
        let _old = self.try_acquire().map(|mut queue| queue.install(empty));
        Ok(())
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
