//! Changing priorities.

use std::cmp::Ordering;

use super::entry::{Id, Payload, Slots};
use super::order::Direction;
use super::parts::{Queue, Ties};
use crate::bindings::prelude::*;
use crate::bindings::priority::{CommonKind, is_less};
use crate::bindings::runtime::{self};
use crate::code::Scheme;
use crate::forest::order_by_abbreviation;
use crate::store::Abbreviation;

/// The priority that an entry had, to be dropped once the queue is unlocked.
pub type Old = Option<Py<PyAny>>;

/// A vetted priority with its stored bits, to hold against entries.
#[derive(Clone, Copy)]
pub struct Probe<'a, 'py> {
    object: &'a Bound<'py, PyAny>,
    bits: Abbreviation,
    direction: Direction,
}

impl Probe<'_, '_> {
    /// Whether it is strictly ahead of the entry. One comparison at most.
    #[inline]
    pub fn is_ahead_of<X: Payload>(self, store: &Slots<X>, id: Id<X>) -> PyResult<bool> {
        match order_by_abbreviation(self.bits, store.abbreviation(id)) {
            Some(order) => Ok(order.is_lt()),
            None => self.in_full(store, id, self.direction.reverse),
        }
    }

    #[inline]
    pub fn is_behind<X: Payload>(self, store: &Slots<X>, id: Id<X>) -> PyResult<bool> {
        match order_by_abbreviation(self.bits, store.abbreviation(id)) {
            Some(order) => Ok(order.is_gt()),
            None => self.in_full(store, id, !self.direction.reverse),
        }
    }

    #[inline(never)]
    fn in_full<X: Payload>(self, store: &Slots<X>, id: Id<X>, flipped: bool) -> PyResult<bool> {
        let new = self.object;
        self.direction.with_priority(new.py(), store, id, |old| {
            if flipped { is_less(old, new) } else { is_less(new, old) }
        })
    }
}

impl<X: Payload> Queue<X> {
    #[inline(always)]
    pub fn probe<'a, 'py>(&self, priority: &'a Priority<'py>) -> PyResult<Probe<'a, 'py>> {
        self.vet(priority, 0)?;
        Ok(Probe { object: &priority.object, bits: self.bits_of(priority), direction: self.direction() })
    }

    /// Whether the priority is strictly ahead of the entry's.
    #[inline(always)]
    pub fn is_ahead(&self, new: &Priority<'_>, id: Id<X>) -> PyResult<bool> {
        self.probe(new)?.is_ahead_of(self.store(), id)
    }

    /// Changes a priority in either direction.
    #[inline(always)]
    pub fn update(&mut self, id: Id<X>, new: &Priority<'_>) -> PyResult<Old> {
        let keeps_its_lead = self.keeps_its_lead(id, new)?;
        self.reprioritize(id, new, keeps_its_lead)
    }

    #[inline(always)]
    pub fn move_as_promised(&mut self, id: Id<X>, new: &Priority<'_>, promise: Promise) -> PyResult<Old> {
        let py = new.object.py();
        let probe = self.probe(new)?;
        let store = self.store();
        let advances = (promise == Promise::Decrease) != self.options.reverse;
        let breaks_promise =
            if advances { probe.is_behind(store, id)? } else { probe.is_ahead_of(store, id)? };
        if breaks_promise {
            return promise.broken(&self.priority(py, id).into_bound_py_any(py)?, &new.object);
        }
        let keeps_its_lead =
            advances && (self.options.ties == Ties::Added || probe.is_ahead_of(store, id)?);
        self.reprioritize(id, new, keeps_its_lead)
    }

    /// `keeps_its_lead` says that the entry stays ahead of its children. "No" is always safe.
    #[inline(always)]
    pub fn reprioritize(&mut self, id: Id<X>, new: &Priority<'_>, keeps_its_lead: bool) -> PyResult<Old> {
        self.prepare_change(id)?;
        let bits = self.admit(new, 1)?;
        Ok(self.commit_change(id, new, bits, keeps_its_lead))
    }

    /// What a change needs beside [`Self::admit`], so that [`Self::commit_change`] cannot fail.
    #[inline]
    pub fn prepare_change(&mut self, id: Id<X>) -> PyResult<()> {
        if self.options.ties == Ties::Changed {
            self.heap.store_mut().make_movable(id)?;
        }
        Ok(())
    }

    #[inline(always)]
    #[must_use]
    pub fn commit_change(
        &mut self,
        id: Id<X>,
        new: &Priority<'_>,
        bits: Abbreviation,
        keeps_its_lead: bool,
    ) -> Old {
        let store = self.heap.store_mut();
        if self.options.ties == Ties::Changed {
            store.move_among_ties(id, runtime::now(new.object.py()).serial);
        }
        let old = std::mem::replace(&mut store.value_mut(id).priority, new.kept_object());
        self.heap.reabbreviate(id, bits, keeps_its_lead);
        self.unmirror(id);
        self.mirror(id);
        old
    }

    /// Gives an unpickled entry its place among ties.
    pub fn restore_among_ties(&mut self, id: Id<X>, serial: u64) -> PyResult<()> {
        self.heap.store_mut().make_movable(id)?;
        self.heap.store_mut().move_among_ties(id, serial);
        self.heap.reabbreviate(id, self.store().abbreviation(id), false);
        Ok(())
    }

    /// Gives every entry the priority that `read` finds for it, or fails and changes none. O(n).
    ///
    /// `objects` receives whatever must be dropped once the queue is unlocked.
    pub fn refresh<'py>(
        &mut self,
        py: Python<'py>,
        objects: &mut Vec<Priority<'py>>,
        read: impl Fn(&Self, Id<X>) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<()> {
        let ids = self.ids(py)?;
        let mut common_kind = CommonKind::default();
        let mut scheme = Scheme::default();
        objects.try_reserve_exact(ids.len()).map_err(|_| OutOfMemory::Workspace)?;
        for (position, &id) in ids.iter().enumerate() {
            signals::poll(py, position)?;
            objects.push(Priority::new(read(self, id)?)?);
            let priority = &objects[position];
            if !common_kind.knows(priority) {
                common_kind.vet(priority)?;
                common_kind.admit_all(CommonKind::of(priority));
            }
            if scheme.abbreviate(priority).is_none() {
                scheme = scheme.join(&Scheme::of(priority));
            }
        }
        self.heap.clear();
        self.common_kind = common_kind;
        self.scheme = scheme;
        self.back = None;
        for (id, priority) in ids.into_iter().zip(objects) {
            let bits = self.bits_of(priority);
            let store = self.heap.store_mut();
            store.set_abbreviation(id, bits);
            if let Some(old) = std::mem::replace(&mut store.value_mut(id).priority, priority.kept_object()) {
                priority.object = old.into_bound(py);
            }
            self.heap.insert_slot(id);
        }
        Ok(())
    }

    /// The old priority may have been changed in place, or be one that `<` refuses. So only its
    /// bits and its lasting parts are asked, and where they cannot tell, the answer is "no".
    #[inline]
    fn keeps_its_lead(&self, id: Id<X>, new: &Priority<'_>) -> PyResult<bool> {
        let order = match order_by_abbreviation(self.bits_of(new), self.store().abbreviation(id)) {
            Some(order) => Some(order),
            None => self.direction().lasting_order(&new.object, self.store(), id)?,
        };
        Ok(match self.options.ties {
            Ties::Added => order.is_some_and(Ordering::is_le),
            Ties::Changed => order.is_some_and(Ordering::is_lt),
        })
    }
}
