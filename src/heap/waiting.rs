//! How entries get into the waiting room, and how its records are kept tidy.
//!
//! An entry that leaves the room or changes its priority leaves its record behind. A record is
//! *live* while its node is waiting and still has the record's bits. So a split only streams
//! through records, and touches no node. An entry that moves away and back has two live records;
//! using either makes the other stale.

use super::Heap;
use super::tuning::{Tuning, Way};
use crate::forest::Forest;
use crate::forest::{ByBits, Order, uninterrupted};
use crate::room::{Record, Room};
use crate::store::{State, Store};

/// Records that melds have moved this often go to the forest, which keeps a push at O(1).
const MAX_MOVES: u8 = 3;

impl<S: Store, T: Tuning> Forest<S, T> {
    #[inline]
    pub(super) fn is_live(&self, record: Record<S::Id>) -> bool {
        self.node(record.id).state == State::Waiting
            && self.store.abbreviation(record.id).bits() == Some(record.bits)
    }

    /// Keeps one live record of each entry, and marks those entries absent.
    #[inline]
    pub(super) fn claim(&mut self, records: &mut Vec<Record<S::Id>>) {
        records.retain(|&record| {
            let live = self.is_live(record);
            if live {
                self.node_mut(record.id).state = State::Absent;
            }
            live
        });
    }
}

impl<S: Store, T: Tuning> Heap<S, T> {
    /// Puts a node that is nowhere in the room if it can wait, and in the forest otherwise.
    #[inline(always)]
    pub(super) fn place(&mut self, v: S::Id) {
        if self.len < T::ROOM_FROM || !self.try_wait(v) {
            self.forest.plant(self.forest.head, v);
        }
    }

    #[inline(always)]
    fn try_wait(&mut self, v: S::Id) -> bool {
        let Some(bits) = self.forest.store.abbreviation(v).bits() else { return false };
        if self.rooms.is_empty() {
            self.open_first_room();
        }
        let Some(room) = self.rooms.front_mut() else { return false };
        if bits <= room.limit() {
            room.turned_away += 1;
            if room.turned_away > T::PATIENCE + room.filed() / 4 {
                self.reconsider_limit();
            }
            return false;
        }
        if !room.file(Record { bits, id: v }) {
            return false;
        }
        self.forest.node_mut(v).state = State::Waiting;
        self.waiting += 1;
        if room.filed() > 2 * self.waiting + T::PATIENCE {
            self.sweep();
        }
        true
    }

    /// Opens the room, and moves in the latest roots that have no comparison to remember.
    #[cold]
    fn open_first_room(&mut self) {
        let Some(mut room) = Room::new() else { return };
        let forest = &mut self.forest;
        let mut cursor = forest.last_child(forest.head);
        for _ in 0..T::ROOM_FROM {
            let Some(id) = cursor else { break };
            cursor = forest.previous_sibling(id);
            if forest.first_child(id).is_none()
                && let Some(bits) = forest.store.abbreviation(id).bits()
                && room.file(Record { bits, id })
            {
                forest.unlink(id);
                forest.node_mut(id).state = State::Waiting;
                self.waiting += 1;
            }
        }
        self.rooms.push_front(room);
    }

    /// A limit that has run far ahead leaves all new entries to the forest. If that has made the
    /// forest large, park the room behind a fresh one. The entries turned away pay for the move.
    #[cold]
    fn reconsider_limit(&mut self) {
        let Some(room) = self.rooms.front_mut() else { return };
        room.turned_away = 0;
        if self.len - self.waiting > T::PATIENCE
            && let Some(fresh) = Room::new()
        {
            self.forest.observer.took(Way::Reopen);
            self.rooms.push_front(fresh);
        }
    }

    /// Takes over another heap's rooms in O(1). The fuller front room stays in use.
    pub(super) fn park(&mut self, mut rooms: std::collections::LinkedList<Room<S::Id>>) {
        if rooms.front().map(Room::filed) > self.rooms.front().map(Room::filed) {
            std::mem::swap(&mut self.rooms, &mut rooms);
        }
        if let Some(room) = rooms.front_mut() {
            room.moves += 1;
        }
        self.rooms.append(&mut rooms);
    }

    /// Whether all records are in the buckets of the front room.
    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.rooms.len() <= 1 && self.rooms.front().is_none_or(|room| room.backlog.is_empty())
    }

    /// Files the backlog, and empties the parked rooms into the front one.
    #[inline(never)]
    pub(super) fn settle<O: Order<S>>(&mut self, order: &mut O) -> Result<(), O::Error> {
        self.file_backlog(order, true)?;
        while self.rooms.len() > 1
            && let Some(parked) = self.rooms.back_mut()
        {
            if parked.backlog.is_empty() {
                parked.open_lowest();
            }
            let (records, moves) = (std::mem::take(&mut parked.backlog), parked.moves);
            if records.is_empty() {
                self.forest.observer.took(Way::Unpark);
                self.rooms.pop_back();
            } else if let Some(room) = self.rooms.front_mut() {
                let may_wait = moves <= MAX_MOVES;
                if may_wait {
                    room.moves = room.moves.max(moves);
                }
                room.backlog = records;
                self.file_backlog(order, may_wait)?;
            }
        }
        Ok(())
    }

    /// Empties the backlog into the buckets. What they cannot take goes to the forest.
    #[inline]
    pub(super) fn file_backlog<O: Order<S>>(
        &mut self,
        order: &mut O,
        may_wait: bool,
    ) -> Result<(), O::Error> {
        let Some(room) = self.rooms.front_mut() else { return Ok(()) };
        while let Some(record) = room.backlog.pop() {
            if !(may_wait && room.file(record)) && self.forest.is_live(record) {
                self.waiting -= 1;
                self.forest.plant(self.forest.head, record.id);
            }
            if room.backlog.len() % T::POLL_EVERY == T::POLL_EVERY - 1 {
                order.poll()?;
            }
        }
        Ok(())
    }

    /// Leaves one room, with exactly one record for each waiting entry.
    #[inline(never)]
    pub(super) fn sweep(&mut self) {
        self.forest.observer.took(Way::Sweep);
        let Ok(()) = self.settle(&mut ByBits(uninterrupted));
        let Some(room) = self.rooms.front_mut() else { return };
        if room.filed() > self.waiting {
            room.sift_buckets(|bucket| {
                self.forest.claim(bucket);
                for record in bucket {
                    self.forest.node_mut(record.id).state = State::Waiting;
                }
            });
        }
    }
}
