//! The invariants of the ladder, and of the heap as a whole.

use std::collections::HashSet;

use super::{Heap, Tuning};
use crate::forest::{CheckError, Order, ensure};
use crate::ladder::SortKey;
use crate::store::{Place, Store};

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Checks the forest and the ladder, with one comparison an edge.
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
        self.check_tree()?;
        self.check_buckets()
    }

    fn check_tree<E>(&self) -> Result<(), CheckError<E>> {
        let store = self.store();
        let is_current = self.tree.records().all(|record| self.record(record.id).bits == record.bits);
        ensure(is_current, "the tree has the present bits of its entries")?;
        ensure(self.tree.is_consistent(store), "each match of the tree has the right winner")?;
        ensure(
            !self.tree.records().any(|record| self.limit.is_below(store, record)),
            "the tree ends at the limit",
        )
    }

    fn check_buckets<E>(&self) -> Result<(), CheckError<E>> {
        let store = self.store();
        ensure(self.all_ladders().all(|ladder| ladder.is_consistent()), "the rungs are nested and counted")?;
        let has_a_rung = self.ladder.as_ref().is_some_and(|ladder| ladder.rung_count() > 0);
        ensure(has_a_rung || self.limit == SortKey::MAX, "each key above the limit has a bucket")?;

        let mut found = HashSet::new();
        found.try_reserve(self.ladder_len()).map_err(|_| CheckError::NoMemory)?;
        found.extend(self.in_tree());
        let pending_ids = self.pending.iter().flat_map(|ladder| ladder.ids());
        found.extend(pending_ids.filter(|&id| store.place(id) == Place::Bucket));
        if let Some(ladder) = &self.ladder {
            let window = ladder.window;
            ensure(!window.contains(self.limit.bits), "the window lies above the limit")?;
            for (bucket, id) in
                ladder.buckets().flat_map(|bucket| ladder.ids_in(bucket).map(move |id| (bucket, id)))
            {
                let key = SortKey::of(store, store.record(id));
                if store.place(id) == Place::Bucket && key > self.limit && ladder.bucket_for(key) == bucket {
                    let agrees = !window.contains(key.bits) || window.bucket_for(key.bits) == bucket;
                    ensure(agrees, "the window agrees with its rung")?;
                    found.insert(id);
                }
            }
        }
        ensure(found.len() == self.ladder_len(), "each entry of the ladder is in the tree or has a live id")
    }
}
