//! What a queue is made of, and how entries get in and out of it.

use super::entry::{Entry, Id, Payload, Slots};
use super::order::{ByLessThan, Direction, Returned};
use crate::bindings::common::arguments::tie_rule;
use crate::bindings::prelude::*;
use crate::bindings::priority::CommonKind;
use crate::code::Scheme;
use crate::heap::{Back, Heap};
use crate::store::{Abbreviation, Arena, Stamp};

/// Which of equal priorities leaves first.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Ties {
    #[default]
    Added,
    Changed,
}

impl Ties {
    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Changed => "changed",
        }
    }
}

impl FromPyObject<'_, '_> for Ties {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        tie_rule(&object, &[Self::Added, Self::Changed].map(|rule| (rule.name(), rule)))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Options {
    pub reverse: bool,
    pub ties: Ties,
}

/// Methods that take objects out return them, for the caller to drop once it has unlocked.
pub struct Queue<X: Payload> {
    pub heap: Heap<Slots<X>>,
    pub options: Options,
    /// These two count only while there are entries.
    pub common_kind: CommonKind,
    pub(super) scheme: Scheme,
    /// How many entries may yet get new bits for a shorter prefix.
    pub(super) rewrites_paid_for: u32,
    pub(super) back: Option<Box<Back<Id<X>>>>,
}

impl<X: Payload> Queue<X> {
    pub fn new(options: Options) -> Result<Self, OutOfMemory> {
        let heap = Heap::in_arena(Arena::new(X::Home::default()))?;
        Ok(Self {
            heap,
            options,
            common_kind: CommonKind::default(),
            scheme: Scheme::default(),
            rewrites_paid_for: 0,
            back: None,
        })
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    pub fn store(&self) -> &Slots<X> {
        self.heap.store()
    }

    pub fn payload(&self, id: Id<X>) -> &X {
        &self.store().value(id).payload
    }

    pub fn payload_mut(&mut self, id: Id<X>) -> &mut X {
        &mut self.heap.store_mut().value_mut(id).payload
    }

    pub fn priority(&self, py: Python<'_>, id: Id<X>) -> Returned {
        let object = self.store().value(id).priority.as_ref().map(|object| object.clone_ref(py));
        self.direction().restore(object, self.store().abbreviation(id))
    }

    #[inline]
    pub fn pair(&self, py: Python<'_>, id: Id<X>) -> Pair<Py<PyAny>, Returned> {
        Pair(self.payload(id).item().clone_ref(py), self.priority(py, id))
    }

    /// Adds an admitted entry in a reserved slot.
    #[inline(always)]
    pub fn fill(&mut self, id: Id<X>, payload: X, priority: &Priority<'_>, bits: Abbreviation, stamp: Stamp) {
        self.heap.store_mut().fill(id, Entry { payload, priority: priority.kept_object() }, bits, stamp);
        self.heap.insert_slot(id);
        self.mirror(id);
    }

    /// Frees the slot of an entry that has left the heap.
    #[inline(always)]
    pub fn release(&mut self, id: Id<X>) -> (X, Returned) {
        self.unmirror(id);
        let abbreviation = self.store().abbreviation(id);
        let entry = self.heap.store_mut().release(id).expect("the slot of an entry is filled");
        (entry.payload, self.direction().restore(entry.priority, abbreviation))
    }

    pub fn allocated_bytes(&self) -> usize {
        self.store().allocated_bytes()
            + self.heap.allocated_bytes()
            + self.back.as_ref().map_or(0, |back| back.allocated_bytes())
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.common_kind.example())?;
        self.store().values().try_for_each(|entry| entry.objects().try_for_each(|object| visit.call(object)))
    }

    #[inline]
    pub(super) fn direction(&self) -> Direction {
        Direction { reverse: self.options.reverse }
    }

    #[inline]
    pub(super) fn order<'py>(&self, py: Python<'py>) -> ByLessThan<'py> {
        ByLessThan::new(py, self.direction())
    }

    #[inline]
    pub(super) fn mirror(&mut self, id: Id<X>) {
        if self.back.as_mut().is_some_and(|back| back.add(self.heap.store(), id).is_err()) {
            self.back = None;
        }
    }

    #[inline]
    pub(super) fn unmirror(&mut self, id: Id<X>) {
        if let Some(back) = &mut self.back {
            back.remove(id);
        }
    }
}
