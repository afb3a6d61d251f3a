//! Reading the entries in order, while they stay in the heap.
//!
//! The entries that a walk has passed form a path from the forest's only root, and the rest of the forest hangs
//! from its end. So their order is remembered. A step sets that path aside in O(1), and finds the front of the
//! others as a pop would.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::{Heap, NO_WALK, Tuning};
use crate::forest::Order;
use crate::store::{Links, OutOfMemory, Place, Record, State, Store, try_push, try_vec};

/// How far a walk has come.
#[derive(Clone, Copy)]
pub struct Walk<Id> {
    token: u64,
    /// The ends of the path. They are the forest's head while it is empty.
    first: Id,
    last: Id,
    length: usize,
}

impl<S: Store, T: Tuning> Heap<S, T> {
    pub fn start_walk(&mut self) -> Walk<S::Id> {
        static NEXT_TOKEN: AtomicU64 = AtomicU64::new(NO_WALK + 1);
        if self.walk_token == NO_WALK {
            self.walk_token = NEXT_TOKEN.fetch_add(1, Relaxed);
        }
        Walk { token: self.walk_token, first: self.filler(), last: self.filler(), length: 0 }
    }

    /// Whether this heap started the walk, and no entry has come, gone or changed since.
    pub fn can_continue(&self, walk: &Walk<S::Id>) -> bool {
        walk.token == self.walk_token
    }

    /// Shows `visit` up to `count` more entries. O(log n) amortized each.
    pub fn walk_on<O: Order<S>>(
        &mut self,
        walk: &mut Walk<S::Id>,
        order: &mut O,
        count: usize,
        mut visit: impl FnMut(Record<S::Id>) -> Result<(), O::Error>,
    ) -> Result<(), O::Error> {
        assert!(self.can_continue(walk));
        if walk.length > 0 {
            self.trees.forest.unlink(walk.first);
        }
        self.len -= walk.length;
        self.trees.len -= walk.length;
        let outcome = (1..=count.min(self.len)).try_for_each(|steps| {
            self.step(walk, order)?.map_or(Ok(()), &mut visit)?;
            if steps.is_multiple_of(T::POLL_EVERY) { order.poll() } else { Ok(()) }
        });
        if walk.length > 0 {
            self.place_roots_under(walk.last);
            self.trees.forest.push_last(self.filler(), walk.first);
        }
        self.len += walk.length;
        self.trees.len += walk.length;
        outcome
    }

    /// The first `count` entries, which all stay.
    pub fn peek_many<O: Order<S, Error: From<OutOfMemory>>>(
        &mut self,
        order: &mut O,
        count: usize,
    ) -> Result<Vec<Record<S::Id>>, O::Error> {
        let (mut walk, mut records) = (self.start_walk(), try_vec(count.min(self.len))?);
        self.walk_on(&mut walk, order, count, |record| Ok(try_push(&mut records, record)?))?;
        Ok(records)
    }

    /// Moves the front, with its subtree, to the end of the path that has been set aside.
    fn step<O: Order<S>>(
        &mut self,
        walk: &mut Walk<S::Id>,
        order: &mut O,
    ) -> Result<Option<Record<S::Id>>, O::Error> {
        if walk.length > 0 {
            self.trees.forest.promote_children(walk.last);
            let end = self.trees.forest.node_mut(walk.last);
            *end = Links { left: end.left, right: end.right, ..Links::alone(walk.last, State::Placed) };
        }
        let Some(next) = self.find_min(order)? else { return Ok(None) };
        if self.store().place(next.id) == Place::Forest {
            self.trees.forest.unlink(next.id);
            self.trees.len -= 1;
        } else {
            self.tree.remove_front();
            self.store_mut().move_to(next, Place::Forest);
            *self.trees.forest.node_mut(next.id) = Links::alone(next.id, State::Placed);
            self.place_roots_under(next.id);
        }
        self.len -= 1;
        match walk.length {
            0 => walk.first = next.id,
            _ => self.place_under(walk.last, next.id),
        }
        (walk.last, walk.length) = (next.id, walk.length + 1);
        Ok(Some(next))
    }

    fn place_roots_under(&mut self, parent: S::Id) {
        while let Some(root) = self.trees.forest.first_child(self.filler()) {
            self.trees.forest.unlink(root);
            self.place_under(parent, root);
        }
    }

    pub(super) fn place_under(&mut self, parent: S::Id, child: S::Id) {
        self.trees.forest.push_first(parent, child);
        self.trees.forest.node_mut(child).state = State::Placed;
    }
}
