//! The calls on a whole queue: melding, copying and inspecting it.

use rustc_hash::FxHashMap;

use super::prelude::*;
use crate::bindings::common::view::{View, Viewer};
use crate::bindings::priority::check_first_elements;
use crate::store::Renumbering;

impl<X: Payload> Queue<X> {
    /// Takes over the other queue's entries and handles, in O(1) amortized. If it fails, both are as they
    /// were.
    pub fn meld(&mut self, py: Python<'_>, other: &mut Self) -> PyResult<()> {
        if self.options.reverse != other.options.reverse {
            return Err(error::<PyValueError>("cannot meld heaps that differ in reverse"));
        }
        if (self.key_rules.common_kind.starts_unordered || other.key_rules.common_kind.starts_unordered)
            && let (Some(ours), Some(theirs)) = (self.any_priority(py)?, other.any_priority(py)?)
        {
            check_first_elements(&theirs, &ours)?;
        }
        let empty = other.sibling(py)?;
        self.merge_rules(py, other)?;
        // Another thread may be following a handle to its heap, so the donor's arena keeps its owner until
        // the meld changes that.
        empty.arena_id().set_owner(other.arena_id().owner());
        self.heap.meld(std::mem::replace(other, empty).heap);
        self.index = X::Index::default();
        Ok(())
    }

    /// A copy that keeps every comparison made so far. The caller must fill its index.
    pub fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let mut copy = Self { key_rules: self.key_rules.clone_ref(py), ..self.sibling(py)? };
        let renumbering = Renumbering::of(self.ids(py)?.map(|id| self.identity(id)))?;
        let mut copied = 0;
        let mut duplicates = FxHashMap::default();
        let has_back = self.back.is_some();
        duplicates.try_reserve(if has_back { self.len() } else { 0 }).map_err(|_| OutOfMemory::Workspace)?;
        self.heap.copy_into(&mut copy.heap, |from, id, to| {
            signals::poll(py, copied)?;
            copied += 1;
            let duplicate =
                to.reserve_duplicate(from, id, |sequence_number| renumbering.renumber(sequence_number))?;
            let Entry { payload, priority } = from.value(id);
            let priority = priority.as_ref().map(|object| object.clone_ref(py));
            to.put(duplicate, Entry { payload: payload.clone_ref(py), priority });
            if has_back {
                duplicates.insert(id, duplicate);
            }
            PyResult::Ok(duplicate)
        })?;
        let duplicate = |id| {
            copied += 1;
            signals::poll(py, copied).map(|()| duplicates[&id])
        };
        copy.back = self.back.as_mut().map(|back| back.copy(copy.heap.store(), duplicate)).transpose()?;
        Ok(copy)
    }

    pub fn check(&self, py: Python<'_>) -> PyResult<()> {
        self.heap.check(&mut self.order(py))?;
        if let Some(back) = &self.back {
            back.check(self.store(), self.order(py), self.len())?;
        }
        Ok(X::check(&self.index, self.store(), self.len())?)
    }

    pub fn view<'py>(&self, py: Python<'py>, max_nodes: Count, rows: Count) -> PyResult<View<'py>> {
        let shown = |id| Pair(self.payload(id).item(), self.priority(py, id)?).into_pyobject(py);
        let entry = |slot| shown(self.id_of(slot));
        let value = |slot| Ok(self.parts(py, self.id_of(slot))?.1);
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
        visit.call(self.key_rules.common_kind.example())?;
        self.store().values().try_for_each(|entry| entry.objects().try_for_each(|object| visit.call(object)))
    }
}
