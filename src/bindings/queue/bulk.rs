//! Listing and copying all entries, with no comparison.

use rustc_hash::FxHashMap;

use super::entry::{Entry, Id, Payload};
use super::parts::Queue;
use crate::bindings::prelude::*;
use crate::room::sort_by_bits;
use crate::store::{Reissue, Stamp};

impl<X: Payload> Queue<X> {
    pub fn ids(&mut self, py: Python<'_>) -> PyResult<Vec<Id<X>>> {
        results::collect(py, self.heap.ids().map(Ok))
    }

    /// Every entry in the order in which they were added, in O(n).
    pub fn by_arrival(&mut self, py: Python<'_>) -> PyResult<Vec<(Stamp, Id<X>)>> {
        self.by_stamp(py, |queue, id| queue.store().identity(id))
    }

    pub fn by_stamp(
        &mut self,
        py: Python<'_>,
        stamp: impl Fn(&Self, Id<X>) -> Stamp,
    ) -> PyResult<Vec<(Stamp, Id<X>)>> {
        let ids = self.ids(py)?;
        let mut stamped = results::collect(py, ids.into_iter().map(|id| Ok((stamp(self, id), id))))?;
        sort_by_bits(&mut stamped, |(stamp, _)| stamp.serial);
        for twins in stamped.chunk_by_mut(|a, b| a.0.serial == b.0.serial) {
            sort_by_bits(twins, |(stamp, _)| stamp.edition.into());
        }
        Ok(stamped)
    }

    pub fn copy(&mut self, py: Python<'_>) -> PyResult<Self> {
        let mut copy = Self {
            common_kind: self.common_kind.clone_ref(py),
            scheme: self.scheme.clone(),
            rewrites_paid_for: self.rewrites_paid_for,
            ..Self::new(self.options)?
        };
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
}
