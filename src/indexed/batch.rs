//! Many calls as one, which happens whole or not at all.

use super::fault::Fault;
use super::format::Key;
use super::queue::{Allowed, IndexQueue};
use crate::forest::Observer;
use crate::heap::Standard;
use crate::store::{OutOfMemory, Record, try_vec};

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

/// What an index held before a step of the batch: the rest counts if it was present.
struct Undo {
    id: u32,
    was_present: bool,
    bits: u64,
    second: u64,
}

impl IndexQueue {
    /// Applies the operation to `element(0)` to `element(count - 1)`, each an index and its key,
    /// and tells `changed` of each position that made a difference.
    ///
    /// Each element is read once, so another thread that writes to the source breaks nothing here.
    pub fn apply_all<E: From<OutOfMemory>>(
        &mut self,
        operation: Operation,
        count: usize,
        element: impl Fn(usize) -> Result<(i64, Key), Fault>,
        mut changed: impl FnMut(usize),
        mut poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), BatchError<E>> {
        let mut log = try_vec(count).map_err(|error| BatchError::Interrupted(error.into()))?;
        let outcome = (0..count).try_for_each(|position| {
            let undo = element(position).and_then(|(index, key)| self.apply(operation, index, key));
            if let Some(undo) = undo.map_err(|fault| BatchError::At(position, fault))? {
                log.push(undo);
                changed(position);
            }
            poll_at(position, &mut poll)
        });
        outcome.inspect_err(|_| log.iter().rev().for_each(|undo| self.undo(undo)))
    }

    /// Pushes each index below `count` with no way back, for a new queue that is dropped if this fails.
    pub fn fill<E>(
        &mut self,
        count: usize,
        key_of: impl Fn(usize) -> Result<Key, Fault>,
        mut poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), BatchError<E>> {
        self.become_dense();
        (0..count).try_for_each(|position| {
            let pushed = key_of(position).and_then(|key| self.push(position as i64, key));
            pushed.map_err(|fault| BatchError::At(position, fault))?;
            poll_at(position, &mut poll)
        })
    }

    #[inline]
    fn apply(&mut self, operation: Operation, index: i64, key: Key) -> Result<Option<Undo>, Fault> {
        let id = self.in_range(index)?;
        let bits = self.heap.store().bits(id);
        let second = self.heap.store().second(id);
        let undo = Undo { id, was_present: bits.is_some(), bits: bits.unwrap_or(0), second };
        match operation {
            Operation::Push => self.push(index, key)?,
            Operation::Relax => return Ok(self.relax(index, key)?.then_some(undo)),
            Operation::Update => self.update(index, key, Allowed::Either)?,
            Operation::Remove => _ = self.remove(index)?,
        }
        Ok(Some(undo))
    }

    fn undo(&mut self, undo: &Undo) {
        if self.key_of(undo.id).is_some() {
            self.heap.remove(undo.id);
        }
        if undo.was_present {
            self.heap.store_mut().set_second(undo.id, undo.second);
            self.heap.insert(Record { bits: undo.bits, id: undo.id });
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
