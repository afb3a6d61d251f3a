//! What pickles need of a queue.

use super::prelude::*;
use crate::bindings::priority::snapshot;

impl<X: Payload> Queue<X> {
    /// For a pickle: what each of the entries has in its snapshot, or None if none has one.
    pub fn saved_snapshots<'py>(
        &self,
        py: Python<'py>,
        ids: impl Iterator<Item = EntryId<X>>,
    ) -> PyResult<Option<Bound<'py, PyList>>> {
        let saved = objects::try_list(
            py,
            ids.map(|id| match &self.store().value(self.slot_of(id)).priority {
                Some(stored) => snapshot::save(stored.bind(py)),
                None => Ok(None),
            }),
        )?;
        Ok(saved.iter().any(|saved| !saved.is_none()).then_some(saved))
    }

    /// Reserves a slot for an entry whose handle has been loaded before it.
    pub fn reserve_slot(&mut self) -> Result<EntryId<X>, OutOfMemory> {
        self.heap.store_mut().reserve().map(|slot| self.id_of(slot))
    }

    /// Frees a reserved slot for which no entry has come.
    pub fn release_slot(&mut self, id: EntryId<X>) {
        let slot = self.slot_of(id);
        self.heap.store_mut().release(slot);
    }

    /// Adds a pickled entry, in a slot that may have been reserved for it.
    pub fn restore(
        &mut self,
        slot: Option<EntryId<X>>,
        payload: X,
        priority: &ValidPriority<'_>,
        sequence_number: SequenceNumber,
    ) -> PyResult<EntryId<X>> {
        // Old pickles may hold what a push now refuses: naive datetimes among aware ones, or first elements
        // that have no order.
        self.key_rules.common_kind.tolerate(priority);
        let abbreviation = if priority.starts_unordered || self.key_rules.common_kind.starts_unordered {
            self.adapt_rules(priority, self.len() == 0)?
        } else {
            self.accept(priority, 0)?
        };
        X::reserve(&mut self.index)?;
        let id = slot.map_or_else(|| self.reserve_slot(), Ok)?;
        self.fill(self.slot_of(id), payload, priority, abbreviation, sequence_number);
        Ok(id)
    }

    /// Gives a pickled entry its place among ties.
    pub fn restore_among_ties(&mut self, id: EntryId<X>, serial: u64, is_newest_first: bool) -> PyResult<()> {
        let slot = self.slot_of(id);
        self.heap.store_mut().make_movable(slot)?;
        self.heap.store_mut().move_among_ties(slot, serial);
        self.heap.store_mut().set_newest_first(slot, is_newest_first);
        self.heap.change_key(slot, self.store().abbreviation(slot), false);
        Ok(())
    }
}
