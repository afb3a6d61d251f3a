//! Pickling a heap with handles. `docs/formats.md` has the format.
//!
//! A heap and its handles all refer to one [`Directory`], and may be restored in any order. Handles are
//! equal when their stamps are, and a set compares them as soon as they load. So until the heap gives a
//! handle its final edition, and for good if its entry is gone, it has a provisional one that keeps it
//! apart from exactly the handles that it differed from before.

use std::collections::{HashMap, hash_map};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::PyBytes;

use super::handle::{Item, ItemId, NextHandle, PyHandle, Token};
use crate::bindings::common::arguments::TieRule;
use crate::bindings::common::pickle::{self, Fields, checked_serial, require};
use crate::bindings::priority::Vetted;
use crate::bindings::queue::{Options, Queue, Slots};
use crate::bindings::runtime::call::ClassCall;
use crate::bindings::runtime::objects::{self, Object, Text, tuple};
use crate::bindings::runtime::signals;
use crate::heap::Ties;
use crate::store::sort_by_u128;
use crate::store::{OutOfMemory, Reissue, Stamp, try_vec};

pub fn save<'py>(py: Python<'py>, queue: &mut Queue<Item>) -> PyResult<Object<'py>> {
    let entries = queue.sorted_by(py, Slots::identity)?;
    let token = Token::of(py, queue)?;
    let ids = || entries.iter().map(|&(_, id)| id);
    let state = tuple!(
        py,
        pickle::VERSION,
        queue.options().reverse,
        queue.key(py).map(|key| key.0),
        token,
        objects::list(py, ids().map(|id| queue.payload(id)))?,
        objects::try_list(py, ids().map(|id| queue.priority(py, id)))?,
        pickle::pack(py, entries.iter().map(|(stamp, _)| (stamp.serial, stamp.edition)))?,
        Text(queue.options().ties.name()),
        pickle::pack_words(py, ids().map(|id| queue.store().stamp(id).serial))?,
        pickle::pack_flags(py, ids().map(|id| queue.store().is_newest_first(id)))?,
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
        let stamp = |(serial, edition)| Ok(Stamp { serial: checked_serial(serial)?, edition });
        let stamps = objects::collect(py, pickle::unpack(&fields.next()?)?.map(stamp))?;
        require(stamps.is_sorted_by(|a, b| a < b), "its entries are not in order of arrival")?;
        require(maxlen.is_none_or(|maxlen| stamps.len() <= maxlen), "it has more entries than maxlen")?;
        let ties = fields.later()?.map_or(Ties::Added, |TieRule::<false>(ties)| ties);
        let tie_serials =
            fields.later()?.map(|serials| checked_tie_serials(&serials, &stamps)).transpose()?;
        let entries =
            Fields::column(&items, stamps.len())?.into_iter().zip(Fields::column(&priorities, stamps.len())?);
        let newest_first = fields.later::<&[u8]>()?.unwrap_or_default();
        require(
            newest_first.is_empty() || newest_first.len() == stamps.len(),
            "its columns differ in length",
        )?;
        require(newest_first.iter().all(|&flag| flag <= 1), "a flag is neither 0 nor 1")?;
        let snapshots = fields.snapshots(stamps.len())?;
        let restore =
            |(position, (item, priority))| Ok((item, Vetted::restored(priority, snapshots.get(position))?));
        let entries = objects::collect(py, entries.enumerate().map(restore))?;
        let pickled = Pickled { entries, stamps, tie_serials, newest_first };
        // A state that was handed over without being pickled still names the old heap's token.
        let mut queue = if directory.is_instance_of::<Token>() {
            Directory::new()?.build(py, Options { reverse, ties }, &pickled)?
        } else {
            directory.cast::<Directory>()?.get().build(py, Options { reverse, ties }, &pickled)?
        };
        queue.configure(queue.options(), key);
        Ok(queue.with_maxlen(maxlen))
    })
}

fn checked_tie_serials(packed: &Bound<'_, PyBytes>, stamps: &[Stamp]) -> PyResult<Vec<u64>> {
    let serials = pickle::unpack_words(packed, stamps.len())?;
    let stamp = |(&serial, stamp): (&u64, &Stamp)| Ok(Stamp { serial: checked_serial(serial)?, ..*stamp });
    let mut places = objects::collect(packed.py(), serials.iter().zip(stamps).map(stamp))?;
    sort_by_u128(&mut places, |&stamp| stamp.wide());
    require(places.is_sorted_by(|a, b| a < b), "two entries have the same place among ties")?;
    Ok(serials)
}

/// The entries of a pickle, in order of arrival.
struct Pickled<'a, 'py> {
    entries: Vec<(Object<'py>, Vetted<'py>)>,
    stamps: Vec<Stamp>,
    /// The serial numbers that order them among ties, if any has moved.
    tie_serials: Option<Vec<u64>>,
    /// A flag for each, or none.
    newest_first: &'a [u8],
}

/// Rebuilds a pickled `Handle`.
#[pyfunction]
fn restore_handle<'py>(state: &Object<'py>) -> PyResult<Bound<'py, PyHandle>> {
    pickle::read(state, &[3, 3, 4, 4], |fields| {
        let directory: Bound<'_, Directory> = fields.next()?;
        let serial = checked_serial(fields.next()?)?;
        Stamp::skip_past(serial);
        directory.get().handle(state.py(), serial, fields.next()?, fields.later()? == Some(true))
    })
}

/// Where a heap and its handles meet while they are being unpickled.
#[pyclass(module = "padovan._core", frozen)]
struct Directory(Mutex<Meeting>);

struct Meeting {
    stage: Stage,
    /// By stored edition. Releases up to 0.2.0 stored none for a handle whose entry was gone.
    provisional_editions: HashMap<Option<u32>, u32>,
}

enum Stage {
    /// The future heap, and the handles that came before it, each with a slot reserved.
    Early(Box<Queue<Item>>, HashMap<Stamp, (ItemId, Py<PyHandle>)>),
    /// The heap's token and head, and each entry's stored stamp, in ascending order, with its slot and new edition.
    Late(Py<Token>, ItemId, Vec<(Stamp, ItemId, u32)>),
}

#[pymethods]
impl Directory {
    #[new]
    #[classmethod]
    fn unpickled(_class: ClassCall<'_>) -> PyResult<Self> {
        Self::new()
    }
}

impl Directory {
    fn new() -> PyResult<Self> {
        let stage = Stage::Early(Box::new(Queue::new(Options::default(), None)?), HashMap::new());
        Ok(Self(Mutex::new(Meeting { stage, provisional_editions: HashMap::new() })))
    }

    fn meeting(&self, py: Python<'_>) -> MutexGuard<'_, Meeting> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn build(&self, py: Python<'_>, options: Options, pickled: &Pickled<'_, '_>) -> PyResult<Queue<Item>> {
        let Some((mut queue, mut early)) = self.meeting(py).end_early_stage(py)? else {
            return Self::new()?.build(py, options, pickled);
        };
        queue.configure(options, None);
        let mut restored = try_vec(pickled.stamps.len())?;
        let reissue = Reissue::of(pickled.stamps.iter().copied())?;
        for (position, (&old, (item, priority))) in pickled.stamps.iter().zip(&pickled.entries).enumerate() {
            signals::poll(py, position)?;
            let stamp = reissue.stamp(old);
            let waiting = if early.is_empty() { None } else { early.remove(&old) };
            let slot = waiting.map(|(id, handle)| {
                handle.get().moor(stamp.edition);
                id
            });
            let id = queue.restore(slot, item.clone().unbind(), priority, stamp)?;
            let serial = pickled.tie_serials.as_ref().map_or(old.serial, |serials| serials[position]);
            let is_newest_first = pickled.newest_first.get(position) == Some(&1);
            if serial != old.serial || is_newest_first != (options.ties == Ties::Newest) {
                Stamp::skip_past(serial);
                queue.restore_among_ties(id, serial, is_newest_first)?;
            }
            restored.push((old, id, stamp.edition));
        }
        for (unused, _) in early.into_values() {
            queue.release_slot(unused);
        }
        if let Stage::Late(_, _, entries) = &mut self.meeting(py).stage {
            *entries = restored;
        }
        Ok(queue)
    }

    fn handle<'py>(
        &self,
        py: Python<'py>,
        serial: u64,
        edition: Option<u32>,
        was_alive: bool,
    ) -> PyResult<Bound<'py, PyHandle>> {
        let meeting = &mut *self.meeting(py);
        meeting.provisional_editions.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
        let provisional = *meeting.provisional_editions.entry(edition).or_insert_with(Stamp::new_edition);
        let provisional = Stamp { serial, edition: provisional };
        match (&mut meeting.stage, edition.map(|edition| Stamp { serial, edition })) {
            (Stage::Early(queue, _), None) => PyHandle::dead(py, queue, provisional),
            (Stage::Early(queue, early), Some(stored)) => {
                early.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
                if let hash_map::Entry::Vacant(place) = early.entry(stored) {
                    let next = NextHandle::of(py, queue)?;
                    let id = queue.reserve_slot()?;
                    place.insert((id, next.to(id, provisional).unbind()));
                }
                let handle = early[&stored].1.bind(py).clone();
                was_alive.then(|| handle.get().set_adrift());
                Ok(handle)
            }
            (Stage::Late(token, head, restored), stored) => {
                let found =
                    stored.and_then(|stored| restored.binary_search_by_key(&stored, |found| found.0).ok());
                let (id, edition) =
                    found.map_or((*head, provisional.edition), |at| (restored[at].1, restored[at].2));
                Ok(NextHandle::under(token.bind(py))?.to(id, Stamp { serial, edition }))
            }
        }
    }
}

/// The future heap, and the handles that wait for it.
type Arrivals = (Queue<Item>, HashMap<Stamp, (ItemId, Py<PyHandle>)>);

impl Meeting {
    /// None if a heap has been here before.
    fn end_early_stage(&mut self, py: Python<'_>) -> PyResult<Option<Arrivals>> {
        let Stage::Early(queue, _) = &mut self.stage else { return Ok(None) };
        let late = Stage::Late(Token::of(py, queue)?, queue.empty_slot(), Vec::new());
        let Stage::Early(queue, early) = std::mem::replace(&mut self.stage, late) else { return Ok(None) };
        Ok(Some((*queue, early)))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Directory>()?;
    module.add_function(wrap_pyfunction!(restore_handle, module)?)
}
