//! A heap of Python objects by Python priorities: what `PadovanHeap` and `PriorityDict` share.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{PyTraverseError, PyVisit};

use super::entry::{Entry, Id, Payload};
use super::order::{ByLessThan, Direction, Returned};
use crate::bindings::common::inspect;
use crate::bindings::priority::{Company, Priority};
use crate::bindings::runtime::results;
use crate::forest::ahead_by_abbreviation;
use crate::heap::Heap;
use crate::room::sort_by_bits;
use crate::store::{Abbreviation, Arena, OutOfMemory, Reissue, Stamp, Store};

/// Methods that take objects out return them, for the caller to drop once it has unlocked.
pub struct Queue<X: Payload> {
    pub heap: Heap<Arena<Entry<X>, X::Home>>,
    pub direction: Direction,
    /// It counts only while there are entries.
    pub company: Company,
}

impl<X: Payload> Queue<X> {
    pub fn new(reverse: bool) -> Result<Self, OutOfMemory> {
        let heap = Heap::in_arena(Arena::new(X::Home::default()))?;
        Ok(Self { heap, direction: Direction { reverse }, company: Company::default() })
    }

    #[inline]
    pub fn store(&self) -> &Arena<Entry<X>, X::Home> {
        self.heap.store()
    }

    #[inline]
    pub fn payload(&self, id: Id<X>) -> &X {
        &self.store().value(id).payload
    }

    #[inline]
    pub fn payload_mut(&mut self, id: Id<X>) -> &mut X {
        &mut self.heap.store_mut().value_mut(id).payload
    }

    #[inline]
    pub fn priority(&self, py: Python<'_>, id: Id<X>) -> Returned {
        let object = self.store().value(id).priority.as_ref().map(|object| object.clone_ref(py));
        self.direction.restore(object, self.store().abbreviation(id))
    }

    #[inline]
    pub fn pair(&self, py: Python<'_>, id: Id<X>) -> (Py<PyAny>, Returned) {
        (self.payload(id).item().clone_ref(py), self.priority(py, id))
    }

    /// Refuses a priority that cannot be compared with those that stay when `leaving` have left.
    #[inline]
    pub fn vet(&self, priority: &Priority<'_>, leaving: usize) -> PyResult<()> {
        if self.heap.len() > leaving { self.company.vet(priority) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn insert(&mut self, payload: X, priority: &Priority<'_>) -> PyResult<Id<X>> {
        self.vet(priority, 0)?;
        let id = self.heap.store_mut().reserve()?;
        self.fill(id, payload, priority, Stamp::now());
        Ok(id)
    }

    /// Adds a vetted entry in a reserved slot.
    #[inline]
    pub fn fill(&mut self, id: Id<X>, payload: X, priority: &Priority<'_>, stamp: Stamp) {
        self.admit(priority, 0);
        let entry = Entry { payload, priority: kept_object(priority) };
        self.heap.store_mut().fill(id, entry, self.direction.orient(priority.abbreviation), stamp);
        self.heap.insert(id);
    }

    #[inline]
    pub fn front(&mut self, py: Python<'_>) -> PyResult<Option<Id<X>>> {
        self.heap.find_min(&mut ByLessThan(py, self.direction))
    }

    /// Frees the slot of an entry that has left the heap.
    #[inline(always)]
    pub fn release(&mut self, id: Id<X>) -> (X, Returned) {
        let abbreviation = self.store().abbreviation(id);
        let entry = self.heap.store_mut().release(id).expect("the slot of an entry is filled");
        (entry.payload, self.direction.restore(entry.priority, abbreviation))
    }

    /// Lists the first `count` entries and takes them out of the heap, but not of their slots.
    pub fn take_front<'py, R: IntoPyObject<'py>>(
        &mut self,
        py: Python<'py>,
        count: usize,
        show: impl Fn(&Self, Id<X>) -> R,
    ) -> PyResult<(Bound<'py, PyList>, Vec<Id<X>>)> {
        let taken = self.heap.take_front(&mut ByLessThan(py, self.direction), count, |_, _| true)?;
        let list = results::list(py, taken.iter().map(|&id| show(self, id)));
        Ok((list.inspect_err(|_| self.heap.put_back(&taken))?, taken))
    }

    /// The last one listed stays where it is, as the one root that the others are put back above.
    pub fn peek_many<'py, R: IntoPyObject<'py>>(
        &mut self,
        py: Python<'py>,
        count: usize,
        show: impl Fn(&Self, Id<X>) -> R,
    ) -> PyResult<Bound<'py, PyList>> {
        let Some(all_but_last) = count.checked_sub(1) else { return Ok(PyList::empty(py)) };
        let taken = self.heap.take_front(&mut ByLessThan(py, self.direction), all_but_last, |_, _| true)?;
        let last = self.front(py);
        self.heap.put_back(&taken);
        results::list(py, taken.into_iter().chain(last?).map(|id| show(self, id)))
    }

    /// Whether `new < old`, or with `flipped` whether `old < new`. One comparison at most.
    #[inline]
    pub fn is_less(&self, new: &Priority<'_>, id: Id<X>, flipped: bool) -> PyResult<bool> {
        self.company.vet(new)?;
        let old = self.direction.orient(self.store().abbreviation(id));
        let (low, high) = if flipped { (old, new.abbreviation) } else { (new.abbreviation, old) };
        ahead_by_abbreviation(low, high).map_or_else(|| self.is_less_in_full(new, id, flipped), Ok)
    }

    #[inline(never)]
    fn is_less_in_full(&self, new: &Priority<'_>, id: Id<X>, flipped: bool) -> PyResult<bool> {
        let (old, new) = (self.direction.operand(new.object.py(), self.store(), id)?, new.operand()?);
        if flipped { old.lt(new) } else { new.lt(old) }
    }

    /// Whether the priority is strictly ahead of the entry's.
    #[inline]
    pub fn is_ahead(&self, new: &Priority<'_>, id: Id<X>) -> PyResult<bool> {
        self.is_less(new, id, self.direction.reverse)
    }

    /// Whether the entry can take the priority and stay ahead of its children. "No" is always
    /// safe. It is the answer for a priority that `<` cannot hold against the old one, so that
    /// such an entry can be put right, and for an object that may have been changed in place.
    #[inline]
    pub fn keeps_its_lead(&self, new: &Priority<'_>, id: Id<X>, is_same_object: bool) -> PyResult<bool> {
        self.vet(new, 1)?;
        if is_same_object && !matches!(self.store().abbreviation(id), Abbreviation::Exact(_)) {
            return Ok(false);
        }
        let py = new.object.py();
        match self.is_less(new, id, !self.direction.reverse) {
            // Without a traceback, the error is the interpreter's refusal and not the user's code.
            Err(error) if error.is_instance_of::<PyTypeError>(py) && error.traceback(py).is_none() => {
                Ok(false)
            }
            is_behind => Ok(!is_behind?),
        }
    }

    /// Gives an entry a vetted priority.
    #[inline]
    #[must_use]
    pub fn reprioritize(
        &mut self,
        id: Id<X>,
        priority: &Priority<'_>,
        keeps_its_lead: bool,
    ) -> Option<Py<PyAny>> {
        self.admit(priority, 1);
        let store = self.heap.store_mut();
        store.set_abbreviation(id, self.direction.orient(priority.abbreviation));
        let old = std::mem::replace(&mut store.value_mut(id).priority, kept_object(priority));
        if keeps_its_lead {
            self.heap.advance(id)
        } else {
            self.heap.reinsert(id)
        }
        old
    }

    pub fn vet_meld(&self, py: Python<'_>, other: &Self) -> PyResult<()> {
        if self.heap.len() == 0 || other.heap.len() == 0 {
            Ok(())
        } else {
            self.company.vet_all(py, &other.company)
        }
    }

    pub fn meld(&mut self, other: Self) {
        if self.heap.len() == 0 {
            self.company = other.company;
        } else if other.heap.len() > 0 {
            self.company.admit_all(other.company);
        }
        self.heap.meld(other.heap);
    }

    pub fn ids(&mut self, py: Python<'_>) -> PyResult<Vec<Id<X>>> {
        results::collect(py, self.heap.ids().map(Ok))
    }

    /// Every entry in order of arrival, in O(n).
    pub fn by_arrival(&mut self, py: Python<'_>) -> PyResult<Vec<(Stamp, Id<X>)>> {
        let ids = self.ids(py)?;
        let mut stamped = results::collect(py, ids.into_iter().map(|id| Ok((self.store().stamp(id), id))))?;
        sort_by_bits(&mut stamped, |(stamp, _)| stamp.serial);
        for twins in stamped.chunk_by_mut(|a, b| a.0.serial == b.0.serial) {
            sort_by_bits(twins, |(stamp, _)| stamp.edition.into());
        }
        Ok(stamped)
    }

    pub fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let mut copy = Self { company: self.company.clone_ref(py), ..Self::new(self.direction.reverse)? };
        let reissue = Reissue::of(self.ids(py)?.into_iter().map(|id| self.store().stamp(id)));
        let mut copied = 0;
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            results::poll(py, copied)?;
            copied += 1;
            let (twin, Entry { payload, priority }) = (to.reserve()?, from.value(id));
            let priority = priority.as_ref().map(|object| object.clone_ref(py));
            let entry = Entry { payload: payload.clone_ref(py), priority };
            to.fill(twin, entry, from.abbreviation(id), reissue.stamp(from.stamp(id)));
            PyResult::Ok(twin)
        })?;
        Ok(copy)
    }

    pub fn check(&mut self, py: Python<'_>) -> PyResult<()> {
        Ok(self.heap.check(&mut ByLessThan(py, self.direction))?)
    }

    pub fn sketch(&self, py: Python<'_>, max_nodes: usize) -> PyResult<inspect::Sketch> {
        inspect::Sketch::of_heap(py, &self.heap, max_nodes, |id| self.pair(py, id))
    }

    pub fn allocated_bytes(&self) -> usize {
        self.store().allocated_bytes() + self.heap.allocated_bytes()
    }

    pub fn traverse(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.company.example())?;
        self.store().values().try_for_each(|entry| entry.objects().try_for_each(|object| visit.call(object)))
    }

    #[inline]
    fn admit(&mut self, priority: &Priority<'_>, leaving: usize) {
        if self.heap.len() <= leaving {
            self.company = Company::default();
        }
        self.company.admit(priority);
    }
}

#[inline]
fn kept_object(priority: &Priority<'_>) -> Option<Py<PyAny>> {
    (!priority.is_plain_float).then(|| priority.object.clone().unbind())
}
