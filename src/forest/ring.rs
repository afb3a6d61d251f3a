//! The roots as a ring, for as long as find-min links them.
//!
//! Taking a node out of a list has four cases, by whether it is first or last, and which one applies
//! to the loser of a comparison cannot be predicted. With the head standing between the last root
//! and the first, there is only one case.

use super::events::Observer;
use super::lists::Forest;
use crate::store::{Links, Store};

impl<S: Store, T: Observer> Forest<S, T> {
    /// Runs `link` on the ring, and makes a list of it again whether or not that fails. There must
    /// be a root before and after.
    #[inline]
    pub(super) fn with_ring_of_roots<R>(&mut self, link: impl FnOnce(&mut Self) -> R) -> R {
        let head = self.head;
        let first = self.node(head).child;
        let last = std::mem::replace(&mut self.node_mut(first).left, head);
        self.node_mut(head).right = first;
        self.node_mut(head).left = last;

        let outcome = link(self);

        let &Links { right: first, left: last, .. } = self.node(head);
        self.node_mut(first).left = last;
        let ends = self.node_mut(head);
        ends.child = first;
        ends.left = head;
        ends.right = head;
        outcome
    }

    #[inline]
    pub(super) fn leave_ring(&mut self, root: S::Id) {
        let &Links { left, right, .. } = self.node(root);
        self.node_mut(left).right = right;
        self.node_mut(right).left = left;
    }
}
