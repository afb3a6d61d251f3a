//! The invariants of the room, beside those of the forest.

use std::collections::HashSet;

use super::{Heap, Tuning};
use crate::forest::{CheckError, Order, ensure};
use crate::room::Key;
use crate::store::{Place, Record, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Checks the forest and the waiting room, with one comparison an edge.
    pub fn check<O: Order<S>>(&self, order: &mut O) -> Result<(), CheckError<O::Error>> {
        self.check_shape()?;
        self.trees.forest.check_order(order)
    }

    /// The invariants that hold even if the comparison is inconsistent.
    pub fn check_shape<E>(&self) -> Result<(), CheckError<E>> {
        let forest = &self.trees.forest;
        forest.check_links(self.trees.len)?;
        forest.check_ranks()?;
        ensure(
            forest.preorder().all(|(v, _)| forest.store.place(v) == Place::Forest),
            "each node of the forest knows it",
        )?;
        self.check_row()?;
        self.check_buckets()
    }

    fn check_row<E>(&self) -> Result<(), CheckError<E>> {
        let store = self.store();
        let is_current = |record: &Record<S::Id>| store.waiting_bits(record.id) == record.bits;
        ensure(self.row.iter().all(is_current), "the row has the present bits of its entries")?;
        ensure(self.row.is_sorted_by(|&a, &b| store.leaves_before(b, a)), "the row is sorted")?;
        ensure(self.row.len() <= T::LONG_ROW, "the row is short")?;
        ensure(
            !self.row.iter().any(|&record| self.limit.is_below(store, record)),
            "the row ends at the limit",
        )
    }

    fn check_buckets<E>(&self) -> Result<(), CheckError<E>> {
        let store = self.store();
        ensure(self.all_buckets().all(|buckets| buckets.is_consistent()), "the buckets know their sizes")?;
        ensure(
            self.buckets
                .as_ref()
                .map_or(self.limit == Key::MAX, |buckets| buckets.base().previous() <= self.limit),
            "each key above the limit has a bucket",
        )?;
        let filed = self.buckets.iter().flat_map(|buckets| {
            buckets.occupied().flat_map(move |bucket| {
                let range = buckets.range_of(bucket);
                buckets
                    .blocks_of(bucket)
                    .flatten()
                    .copied()
                    .filter(move |&id| range.holds(store, self.limit, id))
            })
        });
        let parked =
            self.parked.iter().flat_map(|buckets| buckets.ids()).filter(|&id| store.place(id) == Place::Room);
        let mut found = HashSet::new();
        for id in self.row.iter().map(|record| record.id).chain(filed).chain(parked) {
            found.try_reserve(1).map_err(|_| CheckError::NoMemory)?;
            found.insert(id);
        }
        ensure(found.len() == self.len - self.trees.len, "each waiting entry is in the row or has a live id")
    }
}
