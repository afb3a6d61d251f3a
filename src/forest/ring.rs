//! The roots as a ring, for as long as find-min links them.
//!
//! Taking a node out of a list has four cases, by whether it is first or last, and which one applies
//! to the loser of a comparison cannot be predicted. With the head standing between the last root
//! and the first, there is only one case.

use super::events::Observer;
use super::lists::Forest;
use crate::store::{Links, Nodes};

impl<S: Nodes, T: Observer> Forest<S, T> {
    /// Runs `link` on the ring, and makes a list of it again even if that fails or panics. There must
    /// be a root before and after.
    pub(super) fn with_ring_of_roots<R>(&mut self, link: impl FnOnce(&mut Self) -> R) -> R {
        let head = self.head;
        let first = self.node(head).child;
        let last = self.left(first);
        self.node_mut(first).left = head;
        self.node_mut(head).right = first;
        self.node_mut(head).left = last;

        let ring = Ring(self);
        link(ring.0)
    }

    pub(super) fn leave_ring(&mut self, root: S::Id) {
        let &Links { left, right, .. } = self.node(root);
        self.node_mut(left).right = right;
        self.node_mut(right).left = left;
    }
}

/// A forest whose roots are a ring until this is dropped.
struct Ring<'a, S: Nodes, T: Observer>(&'a mut Forest<S, T>);

impl<S: Nodes, T: Observer> Drop for Ring<'_, S, T> {
    fn drop(&mut self) {
        let forest = &mut *self.0;
        let head = forest.head;
        let &Links { right: first, left: last, .. } = forest.node(head);
        forest.node_mut(first).left = last;
        let ends = forest.node_mut(head);
        ends.child = first;
        ends.left = head;
        ends.right = head;
    }
}
