//! The forest as the rest of the heap sees it: it takes entries from the ladder, and counts them.

use super::Tuning;
use crate::forest::Forest;
use crate::store::{Place, Record, Store};

pub struct Trees<S: Store, T> {
    pub forest: Forest<S, T>,
    pub len: usize,
}

impl<S: Store, T: Tuning> Trees<S, T> {
    /// Adds a childless outer child of `parent`, or a root if that is the head.
    #[inline]
    pub fn insert_under(&mut self, parent: S::Id, record: Record<S::Id>) {
        self.forest.store.move_to(record, Place::Forest);
        self.forest.insert_under(parent, record.id);
        self.len += 1;
    }

    pub fn insert_root(&mut self, record: Record<S::Id>) {
        self.insert_under(self.forest.head, record);
    }

    /// Makes a root absent. Its children become roots. It is not inlined, so that a pop from the tree stays
    /// short.
    #[inline(never)]
    pub fn remove_root(&mut self, v: S::Id) {
        self.forest.remove_root(v);
        self.forest.store.move_to(Record { bits: 0, id: v }, Place::Absent);
        self.len -= 1;
    }

    /// Makes a root of an entry for which the buckets have no memory. It ignores an id that is stale.
    #[cold]
    pub fn take_from_buckets(&mut self, id: S::Id) {
        if self.forest.store.place(id) == Place::Bucket {
            self.insert_root(self.forest.store.record(id));
        }
    }

    /// If the forest has just one entry, takes that out.
    pub fn take_only_entry(&mut self) -> Option<Record<S::Id>> {
        let root = self.forest.first_child(self.forest.head).filter(|_| self.len == 1)?;
        let record = self.forest.store.record(root);
        self.remove_root(root);
        Some(record)
    }
}
