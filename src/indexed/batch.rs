//! Many calls as one, which happens whole or not at all.

use super::{Allowed, Fault, IndexQueue};
use crate::forest::Observer;
use crate::heap::Standard;
use crate::store::{OutOfMemory, try_vec};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Push,
    Relax,
    Update,
    Remove,
}

pub enum BatchError<E> {
    /// The element at this position was refused.
    At(usize, Fault),
    Interrupted(E),
}

/// What an index held before a step of the batch: `bits`, if it was present.
struct Undo {
    id: u32,
    was_present: bool,
    bits: u64,
}

impl IndexQueue {
    /// Applies the operation to `element(0)` to `element(count - 1)`, each an index and its bits,
    /// and tells `changed` of each position that made a difference.
    ///
    /// Each element is read once, so another thread that writes to the source breaks nothing here.
    pub fn apply_all<E: From<OutOfMemory>>(
        &mut self,
        operation: Operation,
        count: usize,
        element: impl Fn(usize) -> Result<(i64, u64), Fault>,
        mut changed: impl FnMut(usize),
        mut poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), BatchError<E>> {
        let mut log = try_vec(count).map_err(|error| BatchError::Interrupted(error.into()))?;
        let outcome = (0..count).try_for_each(|position| {
            let undo = element(position).and_then(|(index, bits)| self.apply(operation, index, bits));
            if let Some(undo) = undo.map_err(|fault| BatchError::At(position, fault))? {
                log.push(undo);
                changed(position);
            }
            poll_at(position, &mut poll)
        });
        outcome.inspect_err(|_| log.iter().rev().for_each(|undo| self.undo(undo)))
    }

    /// Pushes with no way back, for a new queue that is dropped if this fails.
    pub fn fill<E>(
        &mut self,
        count: usize,
        element: impl Fn(usize) -> Result<(i64, u64), Fault>,
        mut poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), BatchError<E>> {
        (0..count).try_for_each(|position| {
            let pushed = element(position).and_then(|(index, bits)| self.push(index, bits));
            pushed.map_err(|fault| BatchError::At(position, fault))?;
            poll_at(position, &mut poll)
        })
    }

    #[inline]
    fn apply(&mut self, operation: Operation, index: i64, bits: u64) -> Result<Option<Undo>, Fault> {
        let id = self.in_range(index)?;
        let undo = Undo { id, was_present: self.heap.contains(id), bits: self.heap.store().bits(id) };
        match operation {
            Operation::Push => self.push(index, bits)?,
            Operation::Relax => return Ok(self.relax(index, bits)?.then_some(undo)),
            Operation::Update => self.update(index, bits, Allowed::Either)?,
            Operation::Remove => _ = self.remove(index)?,
        }
        Ok(Some(undo))
    }

    fn undo(&mut self, undo: &Undo) {
        if self.heap.contains(undo.id) {
            self.heap.remove(undo.id);
        }
        if undo.was_present {
            self.insert(undo.id, undo.bits);
        }
    }
}

#[inline]
fn poll_at<E>(position: usize, poll: impl FnOnce() -> Result<(), E>) -> Result<(), BatchError<E>> {
    if (position + 1).is_multiple_of(Standard::POLL_EVERY) {
        poll().map_err(BatchError::Interrupted)
    } else {
        Ok(())
    }
}
