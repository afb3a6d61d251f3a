//! Taking several entries from the front, in a way that can be undone.

use super::{Heap, Tuning};
use crate::forest::Order;
use crate::store::{OutOfMemory, Record, Store, try_push};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Moves up to `count` entries from the front to `taken`, and stops at one that `wanted` refuses. After a
    /// failure the caller must put them back.
    pub fn take_front<O: Order<S, Error: From<OutOfMemory>>>(
        &mut self,
        taken: &mut Vec<Record<S::Id>>,
        order: &mut O,
        count: usize,
        wanted: impl Fn(&S, Record<S::Id>) -> Result<bool, O::Error>,
    ) -> Result<(), O::Error> {
        for _ in 0..count {
            let Some(min) = self.find_min(order)? else { break };
            if !wanted(self.store(), min)? {
                break;
            }
            try_push(taken, min)?;
            self.remove_min(min.id);
            if taken.len().is_multiple_of(T::POLL_EVERY) {
                order.poll()?;
            }
        }
        Ok(())
    }

    /// Puts back what [`Self::take_front`] took, as a path in the forest that remembers their order.
    pub fn put_back(&mut self, taken: &[Record<S::Id>]) {
        let head = self.trees.forest.head;
        let rest = self.trees.forest.first_child(head).filter(|&root| self.trees.forest.is_last(root));
        let end = taken.iter().fold(head, |parent, &record| {
            self.trees.insert_under(parent, record);
            record.id
        });
        if let Some(rest) = rest.filter(|_| !taken.is_empty()) {
            self.trees.forest.unlink(rest);
            self.place_under(end, rest);
        }
        self.len += taken.len();
    }
}
