//! The invariants of the room, beside those of the forest.

use super::waiting::records;
use super::{Heap, Tuning};
use crate::forest::{CheckError, Order, ensure};
use crate::room::Record;
use crate::store::{Place, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Checks the forest and the waiting room, with one comparison an edge.
    pub fn check<O: Order<S>>(&mut self, order: &mut O) -> Result<(), CheckError<O::Error>> {
        self.check_shape()?;
        self.trees.forest.check_order(order)
    }

    /// The invariants that hold even if the comparison is inconsistent.
    pub fn check_shape<E>(&mut self) -> Result<(), CheckError<E>> {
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
        let (store, order) =
            (self.store(), |record: &Record<S::Id>| (record.bits, self.trees.tie(record.id)));
        let is_live = |record: &Record<S::Id>| {
            store.place(record.id) == Place::Row && store.abbreviation(record.id).bits() == Some(record.bits)
        };
        ensure(self.row.iter().all(is_live), "each record of the row is live")?;
        ensure(self.row.is_sorted_by(|a, b| order(a) > order(b)), "the row is sorted")?;
        ensure(self.row.len() <= 2 * T::SMALL_BUCKET, "the row is short")?;
        ensure(self.row.iter().all(|record| record.bits <= self.limit), "the row ends at the limit")
    }

    fn check_buckets<E>(&mut self) -> Result<(), CheckError<E>> {
        let all = || self.buckets.iter().chain(self.parked.iter());
        ensure(all().all(|buckets| buckets.is_consistent()), "each record is in the bucket for its bits")?;
        ensure(
            records(&self.buckets).all(|record| record.bits > self.limit),
            "the buckets start above the limit",
        )?;
        // An entry may have several live records, so each is marked as it is counted.
        let mut claimed = Vec::new();
        for record in records(all()) {
            if claimed.try_reserve(1).is_ok() && self.trees.claim(record, Place::Absent) {
                claimed.push(record.id);
            }
        }
        claimed.iter().for_each(|&v| self.store_mut().set_place(v, Place::Waiting));
        ensure(
            claimed.len() == self.len - self.trees.len - self.row.len(),
            "each waiting entry has a live record",
        )
    }
}
