//! Pickling a heap with its handles. `docs/formats.md` has the format.
//!
//! A heap and its handles all refer to one [`Directory`], and may be loaded in any order. Two handles are
//! equal if their sequence numbers are, and a set compares its handles as soon as they load. But it is the
//! heap that gives each entry its new edition. So a handle that loads first gets a provisional edition, which
//! it keeps if its entry is gone. That is chosen so that two handles are equal exactly if they were before.

use std::collections::{HashMap, hash_map};

use pyo3::sync::MutexExt;

use super::cell::{Item, ItemId, PyArenaId};
use super::handle::{NextHandle, PyHandle};
use crate::bindings::common::pickle::{self, Fields, checked_serial, require};
use crate::bindings::queue::prelude::*;
use crate::store::{Renumbering, sort_by_u128};

pub fn save<'py>(py: Python<'py>, queue: &mut Queue<Item>) -> PyResult<Object<'py>> {
    let entries = queue.sorted_by(py, Queue::identity)?;
    let arena_id = PyArenaId::of(py, queue)?;
    let ids = || entries.iter().map(|&(_, id)| id);
    let state = tuple!(
        py,
        pickle::VERSION,
        queue.options().reverse,
        queue.key(py).map(|key| key.0),
        arena_id,
        objects::list(py, ids().map(|id| queue.payload(id)))?,
        objects::try_list(py, ids().map(|id| queue.priority(py, id)))?,
        pickle::pack(py, entries.iter().map(|(number, _)| pickle::record(number.serial, number.edition)))?,
        Text(queue.options().ties.name()),
        pickle::pack(py, ids().map(|id| queue.sequence_number(id).serial.to_le_bytes()))?,
        pickle::pack(py, ids().map(|id| [queue.is_newest_first(id).into()]))?,
        queue.saved_snapshots(py, ids())?,
    )?;
    Ok(state.into_any())
}

pub fn load(state: &Object<'_>, maxlen: Option<usize>) -> PyResult<Queue<Item>> {
    let py = state.py();
    pickle::read(state, &[6, 8, 9, 10], |fields| {
        let reverse = fields.next()?;
        let key = fields.next()?;
        let directory: Object<'_> = fields.next()?;
        let items = fields.next()?;
        let priorities = fields.next()?;
        let sequence_number =
            |(serial, edition)| Ok(SequenceNumber { serial: checked_serial(serial)?, edition });
        let sequence_numbers = objects::collect(py, pickle::unpack(&fields.next()?)?.map(sequence_number))?;
        require(sequence_numbers.is_sorted_by(|a, b| a < b), "its entries are not in order of arrival")?;
        require(
            maxlen.is_none_or(|maxlen| sequence_numbers.len() <= maxlen),
            "it has more entries than maxlen",
        )?;
        let ties = fields.next_if_present()?.map_or(Ties::Added, |TieRule::<false>(ties)| ties);
        let tie_serials = fields
            .next_if_present()?
            .map(|serials| checked_tie_serials(&serials, &sequence_numbers))
            .transpose()?;
        let entries = Fields::column(&items, sequence_numbers.len())?
            .into_iter()
            .zip(Fields::column(&priorities, sequence_numbers.len())?);
        let newest_first = fields.next_if_present::<&[u8]>()?.unwrap_or_default();
        require(
            newest_first.is_empty() || newest_first.len() == sequence_numbers.len(),
            "its columns differ in length",
        )?;
        require(newest_first.iter().all(|&flag| flag <= 1), "a flag is neither 0 nor 1")?;
        let snapshots = fields.snapshots(sequence_numbers.len())?;
        let restore = |(position, (item, priority))| {
            Ok((item, ValidPriority::restored(priority, snapshots.get(position))?))
        };
        let entries = objects::collect(py, entries.enumerate().map(restore))?;
        let pickled = Pickled { entries, sequence_numbers, tie_serials, newest_first };
        // If `__setstate__` is given a state that was never pickled, that has the old heap's arena id in
        // place of a directory.
        let mut queue = if directory.is_instance_of::<PyArenaId>() {
            Directory::new(ClassCall(py))?.build(py, Options { reverse, ties }, &pickled)?
        } else {
            directory.cast::<Directory>()?.get().build(py, Options { reverse, ties }, &pickled)?
        };
        queue.configure(queue.options(), key);
        Ok(queue.with_maxlen(maxlen))
    })
}

fn checked_tie_serials(
    packed: &Bound<'_, PyBytes>,
    sequence_numbers: &[SequenceNumber],
) -> PyResult<Vec<u64>> {
    let serials = pickle::unpack_words(packed, sequence_numbers.len())?;
    let sequence_number = |(&serial, sequence_number): (&u64, &SequenceNumber)| {
        Ok(SequenceNumber { serial: checked_serial(serial)?, ..*sequence_number })
    };
    let mut places =
        objects::collect(packed.py(), serials.iter().zip(sequence_numbers).map(sequence_number))?;
    sort_by_u128(&mut places, |&sequence_number| sequence_number.wide());
    require(places.is_sorted_by(|a, b| a < b), "two entries have the same place among ties")?;
    Ok(serials)
}

/// The entries of a pickle, in order of arrival.
struct Pickled<'a, 'py> {
    entries: Vec<(Object<'py>, ValidPriority<'py>)>,
    sequence_numbers: Vec<SequenceNumber>,
    /// The serial numbers that order the entries among ties. Version 1 has none.
    tie_serials: Option<Vec<u64>>,
    /// For each entry, 1 if it was set under `ties="newest"`. It is empty before version 3.
    newest_first: &'a [u8],
}

/// Rebuilds a pickled `Handle`.
#[pyfunction]
pub fn restore_handle<'py>(state: &Object<'py>) -> PyResult<Bound<'py, PyHandle>> {
    pickle::read(state, &[3, 3, 4, 4], |fields| {
        let directory: Bound<'_, Directory> = fields.next()?;
        let serial = checked_serial(fields.next()?)?;
        SequenceNumber::skip_past(serial);
        directory.get().handle(state.py(), serial, fields.next()?, fields.next_if_present()? == Some(true))
    })
}

/// Connects a heap and its handles while they are being unpickled.
#[pyclass(module = "padovan._core", frozen)]
pub struct Directory(Mutex<LoadState>);

/// What a heap and its handles share while a pickle of them loads, in whichever order it has them.
struct LoadState {
    /// The future queue, until the heap takes it.
    queue: Option<Box<Queue<Item>>>,
    /// The id of that queue's arena, and of its empty slot.
    arena_id: Py<PyArenaId>,
    no_entry: ItemId,
    /// The handles that have been loaded before the heap, each with a slot reserved.
    early: HashMap<SequenceNumber, (ItemId, Py<PyHandle>)>,
    /// The stored sequence number, the slot and the new edition of each loaded entry, sorted by the first.
    restored: Vec<(SequenceNumber, ItemId, u32)>,
    /// The provisional edition for each stored one. Releases up to 0.2.0 stored none for a handle whose entry
    /// was gone.
    provisional_editions: HashMap<Option<u32>, u32>,
}

#[pymethods]
impl Directory {
    #[new]
    #[classmethod]
    fn new(class: ClassCall<'_>) -> PyResult<Self> {
        let mut queue = Box::new(Queue::new(Options::default(), None)?);
        let (arena_id, no_entry) = (PyArenaId::of(class.0, &mut queue)?, queue.no_entry());
        let (early, restored, provisional_editions) = Default::default();
        let state =
            LoadState { queue: Some(queue), arena_id, no_entry, early, restored, provisional_editions };
        Ok(Self(Mutex::new(state)))
    }
}

impl Directory {
    fn state(&self, py: Python<'_>) -> MutexGuard<'_, LoadState> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn build(&self, py: Python<'_>, options: Options, pickled: &Pickled<'_, '_>) -> PyResult<Queue<Item>> {
        // If another heap has taken the queue, the handles belong to that one.
        let Some(mut queue) = self.state(py).queue.take() else {
            return Self::new(ClassCall(py))?.build(py, options, pickled);
        };
        let mut early = std::mem::take(&mut self.state(py).early);
        queue.configure(options, None);
        let mut restored = try_vec(pickled.sequence_numbers.len())?;
        let renumbering = Renumbering::of(pickled.sequence_numbers.iter().copied())?;
        for (position, (&old, (item, priority))) in
            pickled.sequence_numbers.iter().zip(&pickled.entries).enumerate()
        {
            signals::poll(py, position)?;
            let sequence_number = renumbering.renumber(old);
            let waiting = if early.is_empty() { None } else { early.remove(&old) };
            let slot = waiting.map(|(id, handle)| {
                handle.get().mark_resolved(sequence_number.edition);
                id
            });
            let id = queue.restore(slot, item.clone().unbind(), priority, sequence_number)?;
            let serial = pickled.tie_serials.as_ref().map_or(old.serial, |serials| serials[position]);
            let is_newest_first = pickled.newest_first.get(position) == Some(&1);
            if serial != old.serial || is_newest_first != (options.ties == Ties::Newest) {
                SequenceNumber::skip_past(serial);
                queue.restore_among_ties(id, serial, is_newest_first)?;
            }
            restored.push((old, id, sequence_number.edition));
        }
        for (unused, _) in early.into_values() {
            queue.release_slot(unused);
        }
        self.state(py).restored = restored;
        Ok(*queue)
    }

    fn handle<'py>(
        &self,
        py: Python<'py>,
        serial: u64,
        edition: Option<u32>,
        was_alive: bool,
    ) -> PyResult<Bound<'py, PyHandle>> {
        let LoadState { queue, arena_id, no_entry, early, restored, provisional_editions } =
            &mut *self.state(py);
        provisional_editions.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        let provisional = *provisional_editions.entry(edition).or_insert_with(SequenceNumber::new_edition);
        let stored = edition.map(|edition| SequenceNumber { serial, edition });
        let next = NextHandle::under(arena_id.bind(py))?;
        let (Some(queue), Some(stored)) = (queue, stored) else {
            let found =
                stored.and_then(|stored| restored.binary_search_by_key(&stored, |found| found.0).ok());
            let (id, edition) = found.map_or((*no_entry, provisional), |at| (restored[at].1, restored[at].2));
            return Ok(next.to(id, SequenceNumber { serial, edition }));
        };
        early.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        if let hash_map::Entry::Vacant(place) = early.entry(stored) {
            let id = queue.reserve_slot()?;
            place.insert((id, next.to(id, SequenceNumber { serial, edition: provisional }).unbind()));
        }
        let handle = early[&stored].1.bind(py).clone();
        if was_alive {
            handle.get().mark_unresolved();
        }
        Ok(handle)
    }
}
