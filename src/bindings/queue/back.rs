//! The back of a queue, and the `maxlen` beyond which entries are dropped there.

use super::prelude::*;
use crate::heap::Back;

impl<X: Payload> Queue<X> {
    pub fn with_maxlen(self, maxlen: Option<usize>) -> Self {
        Self { maxlen: maxlen.unwrap_or(usize::MAX), ..self }
    }

    pub fn maxlen(&self) -> Option<usize> {
        (self.maxlen < usize::MAX).then_some(self.maxlen)
    }

    pub fn is_full(&self) -> bool {
        self.len() >= self.maxlen
    }

    /// Puts a new entry in the place of the back, and returns the old one and the new id. It does nothing if
    /// the new entry would be the back itself. The caller must hold the payload's objects.
    #[inline(never)]
    pub fn displace_back<'py>(
        &mut self,
        payload: X,
        priority: &ValidPriority<'py>,
    ) -> PyResult<Option<(Removed<'py>, EntryId<X>)>> {
        match self.back(priority.object.py())? {
            Some(back) if self.would_leave_before(priority, back)? => {
                self.replace(back, payload, priority).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The entries beyond `maxlen`, which a batch has added and must drop before it ends.
    pub fn excess(&mut self, py: Python<'_>) -> PyResult<Vec<EntryId<X>>> {
        let count = self.len().saturating_sub(self.maxlen);
        if count == 0 {
            return Ok(Vec::new());
        }
        let (order, any) = (self.order(py), self.no_entry());
        let (back, store) = self.back_heap(py)?;
        objects::collect(py, back.find_many(store, order, count)?.map(|slot| Ok(any.beside(slot))))
    }

    pub fn back(&mut self, py: Python<'_>) -> PyResult<Option<EntryId<X>>> {
        let order = self.order(py);
        let (back, store) = self.back_heap(py)?;
        Ok(back.find(store, order)?.map(|slot| self.id_of(slot)))
    }

    /// The back, if it takes no comparison to tell.
    pub fn known_back(&self) -> Option<EntryId<X>> {
        let slot = self.back.as_ref().and_then(|back| back.known()).or_else(|| self.heap.last_by_bits());
        slot.map(|slot| self.id_of(slot))
    }

    /// The second heap, which is built when it is first needed, and the entries that it mirrors.
    fn back_heap(&mut self, py: Python<'_>) -> PyResult<(&mut Back<Entry<X>>, &Slots<X>)> {
        let back = match self.back.take() {
            Some(back) => back,
            None => self.build_back(py)?,
        };
        Ok((self.back.insert(back), self.heap.store()))
    }

    #[cold]
    fn build_back(&mut self, py: Python<'_>) -> PyResult<Box<Back<Entry<X>>>> {
        let mut back = Back::new()?;
        for (position, slot) in self.slots(py)?.into_iter().enumerate() {
            signals::poll(py, position)?;
            back.add(self.store(), slot)?;
        }
        Ok(back)
    }
}
