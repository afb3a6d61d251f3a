//! The forest as the rest of the heap sees it: it takes entries from the ladder, and counts them.

use super::Tuning;
use crate::forest::Forest;
use crate::store::{MIN_LADDER_BITS, Place, Record, Store};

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

    #[inline]
    pub fn insert_root(&mut self, record: Record<S::Id>) {
        self.insert_under(self.forest.head, record);
    }

    /// Inserts sorted entries as one path of placed children. That is a valid tree of rank 0, from which each
    /// pop takes O(1). An entry that is not known to follow the one before becomes its sibling instead, so
    /// that the two are compared only if they reach the front.
    pub fn insert_path(&mut self, records: impl Iterator<Item = Record<S::Id>>) {
        let mut parent = self.forest.head;
        let mut previous: Option<Record<S::Id>> = None;
        for record in records {
            let store = &self.forest.store;
            if let Some(ahead) = previous
                && (ahead.bits != record.bits
                    || store.is_exact(ahead.id) && store.leaves_before(ahead, record))
            {
                parent = ahead.id;
            }
            self.insert_under(parent, record);
            previous = Some(record);
        }
    }

    /// Removes the one root that find-min has left. It is not inlined, so that a pop from the row stays
    /// short.
    #[inline(never)]
    pub fn remove_only_root(&mut self, root: S::Id) {
        self.forest.remove_only_root(root);
        self.forest.store.move_to(Record { bits: 0, id: root }, Place::Absent);
        self.len -= 1;
    }

    /// Removes any node. Its children become roots.
    #[inline(never)]
    pub fn remove(&mut self, v: S::Id) {
        self.forest.cut(v);
        self.forest.remove_root(v);
        self.len -= 1;
    }

    /// Makes a root of an entry for which the buckets have no memory. It ignores an id that is stale.
    #[cold]
    pub fn take_from_ladder(&mut self, id: S::Id) {
        if self.forest.store.place(id) == Place::Ladder {
            self.insert_root(self.forest.store.record(id));
        }
    }

    /// Takes out up to `most` entries that fit the ladder and have no comparison to remember. Those are all
    /// entries of a small forest with exact keys, or else the latest childless roots.
    pub fn take_uncompared(&mut self, most: usize, taken: &mut Vec<Record<S::Id>>) {
        let forest = &self.forest;
        let record = |v| forest.store.record(v);
        let fits_ladder = |v| record(v).bits >= MIN_LADDER_BITS;
        let all = || forest.preorder().map(|(v, _)| v);
        if self.len <= most && all().all(|v| forest.store.is_exact(v) && fits_ladder(v)) {
            taken.extend(all().map(record));
        } else {
            let latest =
                std::iter::successors(forest.last_child(forest.head), |&v| forest.previous_sibling(v));
            taken.extend(
                latest.take(most).filter(|&v| forest.first_child(v).is_none() && fits_ladder(v)).map(record),
            );
        }
        for &record in taken.iter() {
            self.forest.store.move_to(record, Place::Absent);
        }
        if taken.len() == self.len {
            self.forest.forget_all();
        } else {
            taken.iter().for_each(|record| self.forest.remove_root(record.id));
        }
        self.len -= taken.len();
    }
}
