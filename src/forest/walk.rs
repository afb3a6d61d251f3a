//! Visiting the forest without recursion and without a stack: a tree may be a million deep.

use super::events::Observer;
use super::lists::Forest;
use crate::store::Nodes;

impl<S: Nodes, T: Observer> Forest<S, T> {
    /// The children of `v` from first to last. Those of the head are the roots.
    pub fn children(&self, v: S::Id) -> impl Iterator<Item = S::Id> {
        let next = move |&child: &S::Id| Some(self.right(child)).filter(|&right| right != v);
        std::iter::successors(self.first_child(v), next)
    }

    /// Every node with its depth, parents before children. Roots have depth 0.
    pub fn preorder(&self) -> impl Iterator<Item = (S::Id, usize)> {
        self.descendants(self.head)
    }

    /// The same below one node, whose children have depth 0.
    pub fn descendants(&self, top: S::Id) -> impl Iterator<Item = (S::Id, usize)> {
        let first = self.first_child(top).map(|child| (child, 0));
        std::iter::successors(first, |&(mut v, mut depth): &(S::Id, usize)| {
            if let Some(child) = self.first_child(v) {
                return Some((child, depth + 1));
            }
            while self.is_last(v) {
                v = self.right(v);
                depth = depth.checked_sub(1)?;
            }
            Some((self.right(v), depth))
        })
    }

    /// The active children of `v`: the last under rule 1, the last two under rule 3.
    pub fn active_children(&self, v: S::Id) -> impl Iterator<Item = S::Id> {
        std::iter::successors(self.last_child(v), |&child| self.previous_sibling(child))
            .take(if self.node(v).dangerous { 1 } else { 2 })
            .take_while(|&child| self.node(child).state.is_inner())
    }

    /// Builds the same trees in an empty forest, from the nodes that `duplicate` makes in its store.
    pub fn copy_into<E>(
        &self,
        copy: &mut Self,
        mut duplicate: impl FnMut(&S, S::Id, &mut S) -> Result<S::Id, E>,
    ) -> Result<(), E> {
        let mut parent = copy.head;
        let mut child_depth = 0;
        for (v, depth) in self.preorder() {
            // The nodes on the copy's newest path are last children, so `right` leads up.
            for _ in depth..child_depth {
                parent = copy.node(parent).right;
            }
            let new = duplicate(&self.store, v, &mut copy.store)?;
            *copy.node_mut(new) = *self.node(v);
            copy.node_mut(new).child = new;
            copy.push_last(parent, new);
            parent = new;
            child_depth = depth + 1;
        }
        Ok(())
    }
}
