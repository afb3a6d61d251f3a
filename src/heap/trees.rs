//! The forest as the rest of the heap sees it: entries arrive from the room, and are counted.

use super::Tuning;
use crate::forest::Forest;
use crate::store::{LOWEST_WAITING_BITS, Place, Record, Store};

pub struct Trees<S: Store, T> {
    pub forest: Forest<S, T>,
    pub len: usize,
}

impl<S: Store, T: Tuning> Trees<S, T> {
    /// Adds a childless outer child of `parent`, or a root if that is the head.
    #[inline]
    pub fn plant(&mut self, parent: S::Id, record: Record<S::Id>) {
        self.forest.store.move_to(record, Place::Forest);
        self.forest.plant(parent, record.id);
        self.len += 1;
    }

    #[inline]
    pub fn plant_root(&mut self, record: Record<S::Id>) {
        self.plant(self.forest.head, record);
    }

    /// Plants entries that come in order as one path of placed children, a valid tree of rank 0,
    /// from which each pop takes O(1). One that is not known to follow the one before becomes its
    /// sibling instead, to be compared only if its turn comes.
    pub fn plant_path(&mut self, records: impl Iterator<Item = Record<S::Id>>) {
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
            self.plant(parent, record);
            previous = Some(record);
        }
    }

    /// Makes the root that find-min has left absent. Apart, it spares a pop from the row its registers.
    #[inline(never)]
    pub fn remove_only_root(&mut self, root: S::Id) {
        self.forest.uproot_only_root(root);
        self.forest.store.move_to(Record { bits: 0, id: root }, Place::Absent);
        self.len -= 1;
    }

    /// Plants an entry for which the buckets found no memory, if it still waits.
    #[cold]
    pub fn rescue(&mut self, id: S::Id) {
        if self.forest.store.place(id) == Place::Room {
            self.plant_root(self.forest.store.record(id));
        }
    }

    /// Takes out up to `most` entries that can wait and have no comparison to remember: all of a
    /// small forest that exact bits alone have ordered, or else the latest childless roots.
    pub fn take_unordered(&mut self, most: usize, taken: &mut Vec<Record<S::Id>>) {
        let forest = &self.forest;
        let record = |v| forest.store.record(v);
        let can_wait = |v| record(v).bits >= LOWEST_WAITING_BITS;
        let all = || forest.preorder().map(|(v, _)| v);
        if self.len <= most && all().all(|v| forest.store.is_exact(v) && can_wait(v)) {
            taken.extend(all().map(record));
        } else {
            let latest =
                std::iter::successors(forest.last_child(forest.head), |&v| forest.previous_sibling(v));
            taken.extend(
                latest.take(most).filter(|&v| forest.first_child(v).is_none() && can_wait(v)).map(record),
            );
        }
        if taken.len() == self.len {
            self.forest.forget_all();
        } else {
            taken.iter().for_each(|record| self.forest.uproot(record.id));
        }
        self.len -= taken.len();
    }
}
