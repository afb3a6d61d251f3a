//! Many calls as one, which happens whole or not at all.

use std::cmp::Ordering;

use super::calls::{IndexEntry, Indexed};
use super::codec::Dtype;
use super::fault::Fault;
use super::format::{Bits, Format};
use super::number::Number;
use crate::forest::Observer;
use crate::heap::Standard;
use crate::store::{IndexStore, NodeId, OutOfMemory, Record, try_vec};

/// The single call that a batch makes for each element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Push,
    Relax,
    Update,
    Assign,
    Remove,
}

/// The elements of a column.
#[derive(Clone, Copy)]
pub enum Elements<'a> {
    Words(Dtype, &'a [u64]),
    Mixed(&'a [Result<Number, Fault>]),
}

impl Elements<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Words(_, words) => words.len(),
            Self::Mixed(numbers) => numbers.len(),
        }
    }

    /// Where the element for a position of the batch is. A column of one number is broadcast, as in NumPy.
    pub fn broadcast(self, position: usize) -> usize {
        if self.len() == 1 { 0 } else { position }
    }

    pub fn number(self, position: usize) -> Result<Number, Fault> {
        match self {
            Self::Words(dtype, words) => Ok(Number::of_word(dtype, words[self.broadcast(position)])),
            Self::Mixed(numbers) => numbers[self.broadcast(position)],
        }
    }

    pub fn index(self, position: usize) -> Result<i64, Fault> {
        match self.number(position) {
            Ok(Number::Int(index)) => Ok(index),
            Ok(Number::Unsigned(index)) => index.try_into().map_err(|_| Fault::OutOfRange),
            _ => Err(Fault::OutOfRange),
        }
    }
}

/// How far from the front `pop_until` goes. Its numbers need not fit the heap's dtype, and compare exactly.
#[derive(Clone, Copy)]
pub struct Cutoff {
    first: Number,
    second: Option<Number>,
}

impl Cutoff {
    pub fn new(first: Number, second: Option<Number>) -> Result<Self, Fault> {
        let is_ordered = |number: Number| number.compare(number).is_some();
        if is_ordered(first) && second.is_none_or(is_ordered) {
            Ok(Self { first, second })
        } else {
            Err(Fault::NotANumber)
        }
    }

    /// Whether the entry is not behind it.
    pub fn includes<S: IndexStore>(
        self,
        format: Format,
        store: &S,
        Record { bits, id }: Record<NodeId>,
    ) -> bool {
        let by_second = || format.second()?.decode(store.second(id)).compare(self.second?);
        let by_first = format.first().decode(bits).compare(self.first);
        let order = by_first.filter(|order| order.is_ne()).or_else(by_second);
        order != Some(if format.reverse { Ordering::Less } else { Ordering::Greater })
    }
}

/// What an index held before one step of a batch. The other fields mean something only if it was present.
struct Undo {
    index: i64,
    bits: u64,
    was_present: bool,
}

/// What it takes to undo a batch.
#[derive(Default)]
pub struct UndoLog {
    steps: Vec<Undo>,
    /// The second number and the time of each index that was present, in a heap that stores those.
    ties: Vec<(u64, Option<i64>)>,
}

impl<S: IndexStore> Indexed<S> {
    /// Applies the operation to `element(0)` up to `element(count - 1)`, and calls `changed` with each
    /// position that changed the heap. A refusal has the element's position, and the caller must then undo what
    /// is in the log.
    pub fn apply_all<E: From<OutOfMemory> + From<(usize, Fault)>>(
        &mut self,
        operation: Operation,
        count: usize,
        element: impl Fn(usize) -> Result<IndexEntry, Fault>,
        UndoLog { steps, ties }: &mut UndoLog,
        mut changed: impl FnMut(usize),
        poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        let has_ties = !self.is_plain();
        *steps = try_vec(count)?;
        *ties = try_vec(if has_ties { count } else { 0 })?;
        let mut step = |position| {
            let IndexEntry { index, bits } = element(position)?;
            let old = self.find(index)?;
            let old_ties = old
                .filter(|_| has_ties)
                .map(|old| (self.heap.store().second(old.id), self.heap.store().time(old.id)));
            if self.apply(operation, index, bits)? {
                steps.push(Undo { index, bits: old.map_or(0, |old| old.bits), was_present: old.is_some() });
                ties.extend(old_ties);
                changed(position);
            }
            Ok(())
        };
        for_each_polled(count, |position| Ok(step(position).map_err(|fault| (position, fault))?), poll)
    }

    /// Takes back the latest batch. It needs no memory.
    pub fn undo_all(&mut self, log: &mut UndoLog) {
        for step in log.steps.iter().rev() {
            self.undo(step, || log.ties.pop());
        }
    }

    /// Adds each index below `count` to an empty heap of that capacity. It cannot be undone, so the heap must be
    /// dropped if this fails.
    pub fn fill<E: From<(usize, Fault)>>(
        &mut self,
        count: usize,
        bits_of: impl Fn(usize) -> Result<Bits, Fault>,
        poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        let push = |position| {
            Ok(bits_of(position)
                .and_then(|bits| self.insert(position as i64, bits))
                .map_err(|fault| (position, fault))?)
        };
        for_each_polled(count, push, poll)
    }

    /// Frees the nodes of entries that were taken from the front, and counts them in `released`.
    pub fn release_all<E>(
        &mut self,
        taken: &[Record<NodeId>],
        released: &mut usize,
        poll: impl FnMut() -> Result<(), E>,
    ) -> Result<(), E> {
        let release = |position: usize| {
            self.heap.store_mut().release(taken[position].id);
            *released += 1;
            Ok(())
        };
        for_each_polled(taken.len(), release, poll)
    }

    /// Puts back entries that were taken from the front, of which the first `released` have been freed.
    pub fn put_back(&mut self, taken: &[Record<NodeId>], released: usize) {
        let store = self.heap.store_mut();
        taken[..released].iter().rev().for_each(|record| _ = store.claim(store.index(record.id)));
        self.heap.put_back(taken);
    }

    /// Applies the operation to one element, and returns whether that changed the heap.
    fn apply(&mut self, operation: Operation, index: i64, bits: Bits) -> Result<bool, Fault> {
        match operation {
            Operation::Push => self.push(index, bits)?,
            Operation::Relax => return self.relax(index, bits),
            Operation::Update => self.update(index, bits, None)?,
            Operation::Assign => self.assign(index, bits)?,
            Operation::Remove => self.remove(index, |_| Ok::<_, Fault>(()))?,
        }
        Ok(true)
    }

    fn undo(&mut self, undo: &Undo, ties: impl FnOnce() -> Option<(u64, Option<i64>)>) {
        let _ = self.remove(undo.index, |_| Ok::<_, Fault>(()));
        if undo.was_present
            && let Ok(id) = self.heap.store_mut().claim(undo.index)
        {
            let (second, time) = ties().unwrap_or_default();
            self.heap.store_mut().write_ties(id, second, time);
            self.heap.insert(Record { bits: undo.bits, id });
        }
    }
}

fn for_each_polled<E>(
    count: usize,
    mut step: impl FnMut(usize) -> Result<(), E>,
    mut poll: impl FnMut() -> Result<(), E>,
) -> Result<(), E> {
    (0..count).try_for_each(|position| {
        step(position)?;
        if (position + 1).is_multiple_of(Standard::POLL_EVERY) { poll() } else { Ok(()) }
    })
}
