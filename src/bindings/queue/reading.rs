//! Asking for either end, which is when comparisons are made.

use pyo3::types::PyList;

use super::entry::{Id, Payload, Slots};
use super::parts::Queue;
use crate::bindings::prelude::*;
use crate::heap::Back;
use crate::store::Record;

/// How far from the front to go.
#[derive(Clone, Copy)]
pub enum Extent<'a, 'py> {
    Count(usize),
    /// Every entry that is not behind this.
    Until(&'a Priority<'py>),
}

/// Entries that are out of the heap, to be released or put back.
type Taken<X> = Vec<Record<Id<X>>>;

impl<X: Payload> Queue<X> {
    #[inline(always)]
    pub fn front(&mut self, py: Python<'_>) -> PyResult<Option<Id<X>>> {
        Ok(self.heap.find_min(&mut self.order(py))?.map(|front| front.id))
    }

    pub fn back(&mut self, py: Python<'_>) -> PyResult<Option<Id<X>>> {
        let order = self.order(py);
        self.with_back(py, |back, store| back.find(store, order))
    }

    /// The back, if it takes no comparison to tell.
    pub fn known_back(&self) -> Option<Id<X>> {
        self.back.as_ref().and_then(|back| back.known()).or_else(|| self.heap.last_by_bits())
    }

    /// The last `count` entries, which all stay.
    pub fn back_many(&mut self, py: Python<'_>, count: usize) -> PyResult<Vec<Id<X>>> {
        let order = self.order(py);
        self.with_back(py, |back, store| back.find_many(store, order, count))
    }

    /// Lists the first entries and takes them out of the heap, but not of their slots.
    pub fn take_front<'py, R: IntoPyObject<'py>>(
        &mut self,
        py: Python<'py>,
        extent: Extent<'_, 'py>,
        show: impl Fn(&Self, Id<X>) -> R,
    ) -> PyResult<(Bound<'py, PyList>, Taken<X>)> {
        let (count, bound) = match extent {
            Extent::Count(count) => (count, None),
            Extent::Until(bound) => (usize::MAX, Some(self.probe(bound)?)),
        };
        let is_wanted = |store: &Slots<X>, Record { id, .. }| {
            bound.map_or(Ok(true), |bound| Ok(!bound.is_ahead_of(store, id)?))
        };
        let taken = self.heap.take_front(&mut self.order(py), count, is_wanted)?;
        let list = results::list(py, taken.iter().map(|record| show(self, record.id)));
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
        let taken = self.heap.take_front(&mut self.order(py), all_but_last, |_, _| Ok(true))?;
        let last = self.front(py);
        self.heap.put_back(&taken);
        results::list(py, taken.iter().map(|record| record.id).chain(last?).map(|id| show(self, id)))
    }

    pub fn check(&self, py: Python<'_>) -> PyResult<()> {
        self.heap.check(&mut self.order(py))?;
        let order = self.order(py);
        let entries = self.len();
        Ok(self.back.as_ref().map_or(Ok(()), |back| back.check(self.heap.store(), order, entries))?)
    }

    #[inline]
    fn with_back<R>(
        &mut self,
        py: Python<'_>,
        ask: impl FnOnce(&mut Back<Id<X>>, &Slots<X>) -> PyResult<R>,
    ) -> PyResult<R> {
        let back = match self.back.take() {
            Some(back) => back,
            None => self.build_back(py)?,
        };
        ask(self.back.insert(back), self.heap.store())
    }

    #[cold]
    fn build_back(&mut self, py: Python<'_>) -> PyResult<Box<Back<Id<X>>>> {
        let mut back = Back::new()?;
        for (position, id) in self.ids(py)?.into_iter().enumerate() {
            signals::poll(py, position)?;
            back.add(self.store(), id)?;
        }
        Ok(back)
    }
}
