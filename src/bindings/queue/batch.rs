//! Adding and changing many entries in a way that can be undone.
//!
//! Undoing needs no memory and runs no Python code.

use super::key_rules::KeyRules;
use super::prelude::*;

/// The log of some additions and changes. The caller must hold the objects that it adds, so that undoing runs
/// no finalizer.
#[derive_where::derive_where(Default)]
pub struct Batch<'py, X> {
    pub added: Vec<EntryId<X>>,
    changes: Vec<Change<'py, X>>,
    /// The rules before the first step.
    rules: Option<KeyRules>,
}

/// What an entry was before a change.
struct Change<'py, X> {
    id: EntryId<X>,
    priority: Option<Object<'py>>,
    value: Object<'py>,
    abbreviation: Abbreviation,
    sequence_number: SequenceNumber,
}

impl<'py, X: Payload> Batch<'py, X> {
    #[inline(always)]
    pub fn insert(
        &mut self,
        queue: &mut Queue<X>,
        payload: X,
        priority: &ValidPriority<'py>,
    ) -> PyResult<()> {
        let py = priority.object.py();
        self.rules.get_or_insert_with(|| queue.key_rules.clone_ref(py));
        self.added.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        self.added.push(queue.insert(payload, priority)?);
        signals::poll(py, self.added.len())
    }

    /// Gives an entry of a mapping a new value and priority.
    pub fn assign(
        &mut self,
        queue: &mut Queue<X>,
        id: EntryId<X>,
        value: &Object<'py>,
        priority: &ValidPriority<'py>,
    ) -> PyResult<()> {
        self.rules.get_or_insert_with(|| queue.key_rules.clone_ref(value.py()));
        self.changes.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        let abbreviation = queue.store().abbreviation(queue.slot_of(id));
        let sequence_number = queue.sequence_number(id);
        let old = queue.update(id, priority)?;
        let value = queue.swap_value(id, value.clone());
        self.changes.push(Change { id, priority: old, value, abbreviation, sequence_number });
        signals::poll(priority.object.py(), self.changes.len())
    }

    pub fn undo(&mut self, queue: &mut Queue<X>) {
        let Some(before) = self.rules.take() else { return };
        // The batch may have changed the scheme of abbreviated keys. A number's key is the same in every
        // scheme. Any other entry then goes without one, which is always safe.
        let abbreviations_hold = before.scheme == queue.key_rules.scheme || before.common_kind.is_numbers();
        while let Some(Change { id, priority, value, abbreviation, sequence_number }) = self.changes.pop() {
            let abbreviation =
                if abbreviations_hold || priority.is_none() { abbreviation } else { Abbreviation::Missing };
            let slot = queue.slot_of(id);
            queue.heap.store_mut().move_among_ties(slot, sequence_number.serial);
            queue.set_priority(slot, priority.map(Bound::unbind), abbreviation, false);
            queue.swap_value(id, value);
        }
        self.added.drain(..).for_each(|id| drop(queue.discard(id)));
        queue.key_rules.common_kind = before.common_kind;
    }
}
