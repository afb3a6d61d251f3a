//! The forest as the rest of the heap sees it: entries arrive from the room, and are counted.

use super::Tuning;
use crate::forest::Forest;
use crate::room::Record;
use crate::store::{Abbreviation, Place, Stamp, Store};

pub struct Trees<S: Store, T> {
    pub forest: Forest<S, T>,
    pub len: usize,
}

impl<S: Store, T: Tuning> Trees<S, T> {
    /// Adds `v` as a childless outer child of `parent`, or as a root if that is the head.
    #[inline]
    pub fn plant(&mut self, parent: S::Id, v: S::Id) {
        self.forest.plant(parent, v);
        self.forest.store.set_place(v, Place::Forest);
        self.len += 1;
    }

    /// Plants entries that come in order as one path of placed children, a valid tree of rank 0,
    /// from which each pop takes O(1). One that is not known to follow the one before becomes its
    /// sibling instead, to be compared only if its turn comes.
    pub fn plant_path(&mut self, records: impl Iterator<Item = Record<S::Id>>) {
        let (mut parent, mut previous) = (self.forest.head, None::<Record<S::Id>>);
        for record in records {
            if let Some(ahead) = previous
                && (ahead.bits != record.bits
                    || self.is_exact(ahead.id) && self.tie(ahead.id) < self.tie(record.id))
            {
                parent = ahead.id;
            }
            self.plant(parent, record.id);
            previous = Some(record);
        }
    }

    /// The entry of a record that the buckets could not keep becomes a root.
    #[cold]
    pub fn rescue(&mut self, record: Record<S::Id>) {
        if self.is_live(record) {
            self.plant(self.forest.head, record.id);
        }
    }

    /// Whether the entry is waiting and still has the record's bits.
    #[inline]
    pub fn is_live(&self, record: Record<S::Id>) -> bool {
        let store = &self.forest.store;
        (store.place(record.id) == Place::Waiting)
            & (store.abbreviation(record.id).bits() == Some(record.bits))
    }

    /// Moves the entry of a live record, which makes any other record of it stale.
    #[inline]
    pub fn claim(&mut self, record: Record<S::Id>, place: Place) -> bool {
        let (is_live, store) = (self.is_live(record), &mut self.forest.store);
        store.set_place(record.id, std::hint::select_unpredictable(is_live, place, store.place(record.id)));
        is_live
    }

    #[inline]
    pub fn is_exact(&self, v: S::Id) -> bool {
        matches!(self.forest.store.abbreviation(v), Abbreviation::Exact(_))
    }

    /// The order of equal bits in the row. Rough ones come first, so one look at the front tells
    /// whether a tie needs the forest.
    #[inline]
    pub fn tie(&self, v: S::Id) -> (bool, Stamp) {
        (self.is_exact(v), self.forest.store.stamp(v))
    }
}
