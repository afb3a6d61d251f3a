//! The forest, and its sibling lists of three links a node (the paper's section 2).

use std::hint::select_unpredictable;

use super::events::{Event, Observer};
use crate::store::{Links, Nodes, State};

/// Heap-ordered trees, whose roots are the children of a dummy head.
pub struct Forest<S: Nodes, T> {
    pub store: S,
    pub observer: T,
    pub head: S::Id,
    /// Scratch space of find-min. It is kept between calls so that it never needs clearing.
    pub(super) root_of_rank: Box<[S::Id]>,
}

impl<S: Nodes, T: Observer> Forest<S, T> {
    pub fn new(mut store: S, head: S::Id) -> Self {
        *store.links_mut(head) = Links::alone(head, State::Absent);
        Self { store, observer: T::default(), head, root_of_rank: Box::default() }
    }

    /// The memory held beside the store's.
    pub fn allocated_bytes(&self) -> usize {
        size_of_val(&*self.root_of_rank)
    }

    pub fn node(&self, v: S::Id) -> &Links<S::Id> {
        self.store.links(v)
    }

    pub fn node_mut(&mut self, v: S::Id) -> &mut Links<S::Id> {
        self.store.links_mut(v)
    }

    pub fn left(&self, v: S::Id) -> S::Id {
        self.node(v).left
    }

    pub fn right(&self, v: S::Id) -> S::Id {
        self.node(v).right
    }

    pub fn is_first(&self, v: S::Id) -> bool {
        self.right(self.left(v)) != v
    }

    pub fn is_last(&self, v: S::Id) -> bool {
        self.left(self.right(v)) != v
    }

    pub fn first_child(&self, v: S::Id) -> Option<S::Id> {
        Some(self.node(v).child).filter(|&child| child != v)
    }

    pub fn last_child(&self, v: S::Id) -> Option<S::Id> {
        self.first_child(v).map(|first| self.left(first))
    }

    pub fn previous_sibling(&self, v: S::Id) -> Option<S::Id> {
        (!self.is_first(v)).then(|| self.left(v))
    }

    /// The parent (the head, for a root), which only the last two children reach by going right.
    pub fn parent_if_in_last_two(&self, v: S::Id) -> Option<S::Id> {
        let next = self.right(v);
        if self.is_last(v) { Some(next) } else { self.is_last(next).then(|| self.right(next)) }
    }

    /// Makes `v`, which is in no list, the last child of `parent`.
    pub fn push_last(&mut self, parent: S::Id, v: S::Id) {
        self.append_run(parent, v, v);
    }

    /// Appends the siblings from `start` to `end` to the children of `parent`.
    #[inline(always)]
    fn append_run(&mut self, parent: S::Id, start: S::Id, end: S::Id) {
        // If there are no other children, the run is treated as its own neighbour. That avoids a branch
        // that cannot be predicted.
        let first = select_unpredictable(self.first_child(parent).is_some(), self.node(parent).child, start);
        self.node_mut(start).left = end;
        let old_last = self.left(first);
        self.node_mut(first).left = end;
        self.node_mut(old_last).right = start;
        self.node_mut(start).left = old_last;
        self.node_mut(end).right = parent;
        self.node_mut(parent).child = first;
    }

    /// Makes `v`, which is in no list, the first child of `parent`.
    pub fn push_first(&mut self, parent: S::Id, v: S::Id) {
        // That is the old first child or, if there is none, the parent itself.
        let right = self.node(parent).child;
        self.node_mut(parent).child = v;
        let old_first = select_unpredictable(right == parent, v, right);
        self.node_mut(v).left = v;
        let last = self.left(old_first);
        self.node_mut(old_first).left = v;
        self.node_mut(v).left = last;
        self.node_mut(v).right = right;
    }

    /// Takes `v` and its subtree out of its list.
    pub fn unlink(&mut self, v: S::Id) {
        let &Links { left, right, .. } = self.node(v);
        match (self.is_first(v), self.is_last(v)) {
            (false, false) => {
                self.node_mut(left).right = right;
                self.node_mut(right).left = left;
            }
            (false, true) => {
                let first = self.node(right).child;
                self.node_mut(left).right = right;
                self.node_mut(first).left = left;
            }
            (true, false) => {
                // The first child reaches its parent through the last.
                let parent = self.right(left);
                self.node_mut(parent).child = right;
                self.node_mut(right).left = left;
            }
            (true, true) => self.node_mut(right).child = right,
        }
    }

    /// Moves all children of `from` to the end of the root list, in O(1).
    pub fn promote_children(&mut self, from: S::Id) {
        if let Some(first) = self.first_child(from) {
            let last = self.left(first);
            self.node_mut(from).child = from;
            self.append_run(self.head, first, last);
        }
    }

    /// Adds `v` as a childless outer child of `parent`, or as a root if that is the head.
    #[inline]
    pub fn insert_under(&mut self, parent: S::Id, v: S::Id) {
        self.observer.record(Event::Push);
        *self.node_mut(v) = Links::alone(v, State::Placed);
        self.push_last(parent, v);
    }

    /// Removes a root. Its children become roots.
    pub fn remove_root(&mut self, root: S::Id) {
        self.observer.record(Event::Removal);
        self.unlink(root);
        self.promote_children(root);
        self.node_mut(root).state = State::Absent;
    }
}
