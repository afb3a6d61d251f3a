//! The invariants of the room, beside those of the forest.

use super::{Heap, Tuning};
use crate::forest::{CheckError, Order, ensure};
use crate::room::Room;
use crate::store::Store;

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Checks the forest and the waiting room, with one comparison an edge.
    pub fn check<O: Order<S>>(&mut self, order: &mut O) -> Result<(), CheckError<O::Error>> {
        self.check_shape()?;
        self.forest.check_order(order)
    }

    /// The invariants that hold even if the comparison is inconsistent.
    pub fn check_shape<E>(&mut self) -> Result<(), CheckError<E>> {
        self.forest.check_links(self.len - self.waiting)?;
        self.forest.check_ranks()?;
        self.check_rooms()
    }

    fn check_rooms<E>(&mut self) -> Result<(), CheckError<E>> {
        ensure(self.rooms.iter().all(Room::is_consistent), "each record is in the bucket for its bits")?;
        // An entry may have several live records, so each is marked as it is counted.
        let mut waiting = 0;
        for record in self.rooms.iter().flat_map(Room::records) {
            if self.forest.is_live(record) && self.forest.node(record.id).rank != u8::MAX {
                self.forest.node_mut(record.id).rank = u8::MAX;
                waiting += 1;
            }
        }
        for record in self.rooms.iter().flat_map(Room::records) {
            if self.forest.is_live(record) {
                self.forest.node_mut(record.id).rank = 0;
            }
        }
        ensure(waiting == self.waiting, "each waiting entry has a live record")
    }
}
