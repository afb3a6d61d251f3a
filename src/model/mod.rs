//! Runs a script of operations on real heaps and on sorted maps, checking every invariant after
//! each step. The property tests feed it seeded bytes, and the fuzzer its own.

#[cfg(test)]
mod adversaries;
mod indices;
mod script;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, HashSet};

pub use indices::play_indices;
use script::{Comparer, ComparisonFailed, Script, abbreviate};

use crate::forest::{CheckError, Event, Observer};
use crate::heap::{Heap, Standard, Transfer, Tuning};
use crate::store::{
    Arena, Nodes, OutOfMemory, RawHandle, Record, Renumbering, SequenceNumber, SlotId, try_push,
};

/// Remembers which events have happened, with the thresholds shrunk or at their real values.
#[derive(Default)]
pub struct Watched<const SHRUNK: bool> {
    reached: HashSet<Reached>,
    /// The steps of the forest, and the entries and ids that the ladder has moved.
    steps: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reached {
    Step(Event),
    Transfer(Transfer),
}

impl<const SHRUNK: bool> Observer for Watched<SHRUNK> {
    const POLL_EVERY: usize = if SHRUNK { 2 } else { Standard::POLL_EVERY };

    fn record(&mut self, event: Event) {
        self.steps += 1;
        self.reached.insert(Reached::Step(event));
    }
}

impl<const SHRUNK: bool> Tuning for Watched<SHRUNK> {
    const FIRST_LEAVES: usize = if SHRUNK { 2 } else { Standard::FIRST_LEAVES };
    const MAX_LEAVES: usize = if SHRUNK { 8 } else { Standard::MAX_LEAVES };
    const SMALL_BUCKET: usize = if SHRUNK { 3 } else { Standard::SMALL_BUCKET };
    const BATCH: usize = if SHRUNK { 2 } else { Standard::BATCH };
    const PER_BUCKET: usize = if SHRUNK { 2 } else { Standard::PER_BUCKET };
    const MAX_BUCKETS: usize = if SHRUNK { 8 } else { Standard::MAX_BUCKETS };
    const MAX_RUNGS: usize = if SHRUNK { 4 } else { Standard::MAX_RUNGS };
    const MOVES_PER_INSERTION: u64 = if SHRUNK { 3 } else { Standard::MOVES_PER_INSERTION };

    fn absorb(&mut self, other: &Self) {
        self.steps += other.steps;
        self.reached.extend(&other.reached);
    }

    fn count_transfer(&mut self, transfer: Transfer, count: usize) {
        self.steps += count;
        self.reached.extend((count > 0).then_some(Reached::Transfer(transfer)));
    }
}

/// Boxed, so that a sanitizer sees a value that is dropped twice or never.
type Value = Box<u64>;
type Id = SlotId<Value>;
type Standing = (u64, SequenceNumber);

type TestHandle = RawHandle<Value>;

/// A heap, and what it should hold.
struct CheckedHeap<const SHRUNK: bool> {
    heap: Heap<Arena<Value>, Watched<SHRUNK>>,
    expected: BTreeMap<Standing, Id>,
    /// The most entries that it and the heaps melded into it have held at once.
    peak: usize,
}

impl<const SHRUNK: bool> CheckedHeap<SHRUNK> {
    fn new() -> Self {
        // SAFETY: ids stay in `expected`, beside their heap. The fuzzer's sanitizer watches over that.
        #[allow(unsafe_code)]
        let arena = unsafe { Arena::new() };
        Self { heap: Heap::in_arena(arena).unwrap(), expected: BTreeMap::new(), peak: 0 }
    }

    fn place(&self, id: Id) -> Standing {
        (**self.heap.store().value(id), self.heap.store().sequence_number(id))
    }

    fn claim(&self, id: Id) -> TestHandle {
        self.heap.store().raw_handle(id)
    }

    fn push(&mut self, priority: u64, style: u8) -> TestHandle {
        let store = self.heap.store_mut();
        let id = store.reserve().unwrap();
        store.fill(id, Box::new(priority), abbreviate(priority, style), SequenceNumber::now());
        self.heap.insert_slot(id);
        self.expected.insert(self.place(id), id);
        self.peak = self.peak.max(self.heap.len());
        self.claim(id)
    }

    fn update(&mut self, id: Id, priority: u64, style: u8) {
        let old = self.place(id);
        self.expected.remove(&old);
        self.expected.insert((priority, old.1), id);
        **self.heap.store_mut().value_mut(id) = priority;
        self.heap.change_key(id, abbreviate(priority, style), priority <= old.0);
    }

    /// Sends the entry behind its ties.
    fn touch(&mut self, id: Id) {
        self.expected.remove(&self.place(id));
        self.heap.store_mut().make_movable(id).unwrap();
        self.heap.store_mut().move_among_ties(id, SequenceNumber::now().serial);
        self.heap.change_key(id, self.heap.store().abbreviation(id), false);
        self.expected.insert(self.place(id), id);
    }

    fn remove(&mut self, id: Id) {
        self.heap.remove(id);
        self.forget(id);
    }

    fn meld(&mut self, mut donor: Self) {
        let epochs = [&self.heap, &donor.heap].map(|heap| heap.store().arena_id().epoch());
        self.heap.meld(donor.heap);
        self.expected.append(&mut donor.expected);
        self.peak = self.peak.max(donor.peak).max(self.heap.len());
        if !epochs.contains(&self.heap.store().arena_id().epoch()) {
            self.list_again();
        }
    }

    /// Takes the ids from the heap, since a compaction changes them.
    fn list_again(&mut self) {
        let ids: Vec<Id> = self.heap.ids().collect();
        assert_eq!(
            (ids.len(), self.heap.store().values().count()),
            (self.expected.len(), self.expected.len())
        );
        let moved: BTreeMap<Standing, Id> = ids.into_iter().map(|id| (self.place(id), id)).collect();
        assert!(moved.keys().eq(self.expected.keys()), "each entry is listed once");
        self.expected = moved;
    }

    /// A long run of melds, each followed by the removal of all but `kept` of the donor's entries.
    fn churn(&mut self, script: &mut Script, handles: &mut Vec<TestHandle>) {
        let size = script.index(150);
        let kept = script.index(3) / 2;
        let entries: Vec<_> = (0..4).map(|_| (script.priority(), script.style())).collect();
        for _ in 0..script.byte() / 4 {
            let mut donor = Self::new();
            let mut given: Vec<TestHandle> = entries
                .iter()
                .cycle()
                .take(size)
                .map(|&(priority, style)| donor.push(priority, style))
                .collect();
            self.meld(donor);
            for claim in given.iter().skip(kept) {
                self.remove(self.heap.store().resolve(claim).unwrap());
            }
            given.truncate(2);
            handles.append(&mut given);
        }
    }

    fn forget(&mut self, id: Id) {
        assert_eq!(self.expected.remove(&self.place(id)), Some(id), "an entry leaves once");
        self.heap.store_mut().release(id).unwrap();
    }

    /// Looks at the front entries, and pops them or puts them back. A failure must change nothing.
    fn front(&mut self, count: usize, pop: bool, comparer: &mut Comparer) {
        let mut taken = Vec::new();
        if self.heap.take_front(&mut taken, comparer, count, |_, _| Ok(true)).is_err() {
            return self.heap.put_back(&taken);
        }
        assert_eq!(taken.len(), count.min(self.expected.len()));
        if comparer.is_honest() {
            let ids = taken.iter().map(|record| &record.id);
            assert!(ids.eq(self.expected.values().take(count)), "entries leave in order");
        }
        if pop {
            taken.into_iter().for_each(|record| self.forget(record.id))
        } else {
            self.heap.put_back(&taken)
        }
    }

    /// Reads entries in order, a few at a time. A walk goes on after a failure, and after a peek.
    fn walk(&mut self, script: &mut Script) {
        let (mut walk, mut seen) = (self.heap.start_walk(), Vec::new());
        for _ in 0..script.index(6) {
            let see = |record: Record<Id>| Ok(try_push(&mut seen, record.id)?);
            let _may_fail = self.heap.walk_on(&mut walk, &mut script.comparer(), script.index(20), see);
            let _may_fail = self.heap.find_min(&mut script.comparer());
            self.check(script.is_honest());
        }
        let expected = self.expected.values().take(seen.len());
        assert!(!script.is_honest() || seen.iter().eq(expected), "a walk reads the entries in order");
    }

    fn copy(&mut self) -> Self {
        let renumbering = Renumbering::of(self.expected.keys().map(|place| place.1)).unwrap();
        let mut heap = Self::new().heap;
        let mut expected = BTreeMap::new();
        let duplicate = |from: &Arena<Value>, id, to: &mut Arena<Value>| {
            let new =
                to.reserve_duplicate(from, id, |sequence_number| renumbering.renumber(sequence_number))?;
            to.put(new, from.value(id).clone());
            expected.insert((**from.value(id), to.sequence_number(new)), new);
            Ok::<_, OutOfMemory>(new)
        };
        self.heap.copy_into(&mut heap, duplicate).unwrap();
        assert_eq!(expected.len(), self.expected.len());
        Self { heap, expected, peak: self.peak }
    }

    fn resolve(&self, claim: &TestHandle) -> Option<Id> {
        let id = self.heap.store().resolve(claim).ok();
        let expected =
            self.expected.iter().find(|&(_, &id)| self.heap.store().identity(id) == claim.identity());
        assert_eq!(id, expected.map(|(_, &id)| id), "a handle is valid exactly while its entry is here");
        id
    }

    fn check(&mut self, honest: bool) {
        assert_eq!(self.heap.len(), self.expected.len());
        self.peak = self.peak.max(self.heap.len());
        let bytes = self.heap.store().allocated_bytes() + self.heap.allocated_bytes();
        assert!(bytes <= 1200 * self.peak + 200_000, "memory follows the entries");
        if honest {
            assert_eq!(self.heap.check(&mut Comparer::honest()), Ok(()));
        } else {
            // A comparison that lies breaks heap order, and must break nothing else.
            assert_eq!(self.heap.check_shape(), Ok::<_, CheckError<ComparisonFailed>>(()));
        }
    }
}

/// Plays a script on two heaps, and returns the events that it reached. Panics at any fault.
pub fn play<const SHRUNK: bool>(bytes: &[u8]) -> HashSet<Reached> {
    let mut script = Script::new(bytes);
    let mut main = CheckedHeap::<SHRUNK>::new();
    let mut other = CheckedHeap::<SHRUNK>::new();
    let mut handles: Vec<TestHandle> = Vec::new();
    let mut events = HashSet::new();
    while let Some(operation) = script.next_operation() {
        let claim = handles.get(script.index(handles.len())).cloned();
        let target = claim.and_then(|claim| main.resolve(&claim));
        match (operation, target) {
            (0..40, _) => handles.push(main.push(script.priority(), script.style())),
            (40..44, _) => {
                for _ in 0..script.byte() / 2 {
                    handles.push(main.push(script.priority(), script.style()));
                }
            }
            (44..64, _) => main.front(1, true, &mut script.comparer()),
            (64..76, _) => main.front(1, false, &mut script.comparer()),
            (76..80, _) => main.front(script.index(40), operation < 78, &mut script.comparer()),
            (80..90, Some(id)) => main.remove(id),
            (90..104, Some(id)) => main.update(id, script.priority(), script.style()),
            (104, _) => std::mem::swap(&mut main, &mut other),
            (105, _) => {
                main.meld(std::mem::replace(&mut other, CheckedHeap::new()));
            }
            (106, _) if main.heap.len() < 300 => {
                events.extend(&other.heap.forest().observer.reached);
                other = main.copy();
                handles.extend(other.expected.values().map(|&id| other.claim(id)));
                other.check(script.is_honest());
            }
            (107, _) => main.list_again(),
            (108, _) => main.heap.compact().map(|()| main.list_again()).unwrap(),
            (109, _) if script.byte() < 64 => main.churn(&mut script, &mut handles),
            (110..116, Some(id)) => main.touch(id),
            (116, _) => main.walk(&mut script),
            // Rule 2, make-safe and long cascades need far more decreases than pops.
            _ => {
                if let Some((&(old, _), &id)) = main.expected.iter().nth(script.index(main.heap.len())) {
                    main.update(id, old.saturating_sub(script.priority() / 8), script.style());
                }
            }
        }
        main.check(script.is_honest());
    }
    for mut pair in [main, other] {
        pair.front(usize::MAX, true, &mut script.reliable_comparer());
        assert!(pair.expected.is_empty());
        events.extend(&pair.heap.forest().observer.reached);
    }
    events
}
