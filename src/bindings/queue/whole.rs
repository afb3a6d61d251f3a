//! The calls on a whole queue: melding, copying and inspecting it.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};
use rustc_hash::FxHashMap;

use super::calls::Queue;
use super::entry::{Entry, Payload};
use crate::bindings::common::arguments::Count;
use crate::bindings::common::view::{View, Viewer};
use crate::bindings::runtime::exceptions::error;
use crate::bindings::runtime::objects::Pair;
use crate::bindings::runtime::signals;
use crate::store::{OutOfMemory, Reissue};

impl<X: Payload> Queue<X> {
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
}
