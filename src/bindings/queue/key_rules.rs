//! The rules that a new priority must meet: its kind must suit the others', and all must share one scheme of
//! abbreviated keys.
//!
//! Each entry has the abbreviated key that the scheme gives it, or none. So if a new priority needs a coarser
//! scheme, the keys of the existing entries are rewritten before it enters.

use super::entry::{Entry, Slot, Slots};
use super::order::Direction;
use crate::bindings::common::errors::Unsuitable;
use crate::bindings::common::prelude::*;
use crate::bindings::priority::{CommonKind, ValidPriority};
use crate::encoding::Scheme;
use crate::heap::{Back, Heap};
use crate::store::{Abbreviation, Place, Store};

/// Each push pays for rewriting this many keys. That is ample, since random strings find their shared prefix
/// within the first few.
const REWRITES_PER_PUSH: u32 = 8;

/// What the priorities of a queue have in common. An empty queue ignores it.
#[derive(Default)]
pub struct KeyRules {
    pub common_kind: CommonKind,
    pub scheme: Scheme,
    /// How many more keys may be rewritten because the shared prefix of strings has become shorter.
    rewrites_paid_for: u32,
}

/// The entries that a coarser scheme would rewrite.
pub struct ExistingEntries<'a, X> {
    pub heap: &'a mut Heap<Slots<X>>,
    pub back: &'a mut Option<Box<Back<Entry<X>>>>,
    pub direction: Direction,
}

impl KeyRules {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self { common_kind: self.common_kind.clone_ref(py), scheme: self.scheme.clone(), ..*self }
    }

    /// The abbreviated key of a priority, for ascending order. It is missing if the scheme would first have
    /// to change.
    pub fn abbreviation(&self, priority: &ValidPriority<'_>) -> Abbreviation {
        self.scheme.abbreviate(priority).unwrap_or(Abbreviation::Missing)
    }

    /// The fast path: the abbreviated key of a priority that can join the existing entries with no change to
    /// the rules.
    pub fn try_accept(&mut self, priority: &ValidPriority<'_>) -> Option<Abbreviation> {
        self.rewrites_paid_for = self.rewrites_paid_for.saturating_add(REWRITES_PER_PUSH);
        self.scheme.abbreviate(priority).filter(|_| self.common_kind.knows(priority))
    }

    /// The slow path: refuses the priority, or changes the rules to suit it. `is_alone` says that no other
    /// entry will remain.
    pub fn accept_slowly<X>(
        &mut self,
        priority: &ValidPriority<'_>,
        is_alone: bool,
        existing: ExistingEntries<'_, X>,
    ) -> PyResult<Abbreviation> {
        let py = priority.object.py();
        let incoming = CommonKind::of(priority);
        if is_alone {
            self.common_kind = incoming;
            self.scheme = Scheme::of(priority);
        } else {
            self.common_kind.check_kinds(py, &incoming)?;
            let scheme = self.affordable(self.scheme.join(&Scheme::of(priority)), existing.heap.len());
            self.coarsen(py, scheme, existing)?;
            self.common_kind.merge(incoming);
        }
        Ok(self.abbreviation(priority))
    }

    /// Changes the rules to suit a priority, while no entry has an abbreviated key yet.
    pub fn include(&mut self, priority: &ValidPriority<'_>) -> PyResult<()> {
        if self.try_accept(priority).is_none() {
            self.common_kind.check_kind(priority)?;
            self.common_kind.merge(CommonKind::of(priority));
            self.scheme = self.scheme.join(&Scheme::of(priority));
        }
        Ok(())
    }

    /// Changes the rules to suit all of another queue's priorities, in O(1) amortized.
    pub fn merge<X>(
        &mut self,
        py: Python<'_>,
        ours: ExistingEntries<'_, X>,
        other: &mut Self,
        theirs: ExistingEntries<'_, X>,
    ) -> PyResult<()> {
        if ours.heap.len() == 0 {
            self.common_kind = other.common_kind.clone_ref(py);
            self.scheme = other.scheme.clone();
        } else if theirs.heap.len() > 0 {
            self.common_kind.check_kinds(py, &other.common_kind)?;
            let scheme = self.affordable(self.scheme.join(&other.scheme), ours.heap.len());
            let scheme = other.affordable(scheme, theirs.heap.len());
            other.coarsen(py, scheme.clone(), theirs)?;
            self.coarsen(py, scheme, ours)?;
            self.common_kind.merge(other.common_kind.clone_ref(py));
        }
        self.rewrites_paid_for = self.rewrites_paid_for.saturating_add(other.rewrites_paid_for);
        Ok(())
    }

    fn affordable(&self, scheme: Scheme, existing: usize) -> Scheme {
        let is_too_costly = self.scheme.differs_from(&scheme) && existing > self.rewrites_paid_for as usize;
        if is_too_costly { scheme.without_prefix() } else { scheme }
    }

    fn coarsen<X>(
        &mut self,
        py: Python<'_>,
        scheme: Scheme,
        existing: ExistingEntries<'_, X>,
    ) -> PyResult<()> {
        if self.scheme.differs_from(&scheme) {
            let count = existing.heap.len();
            existing.rewrite(py, &scheme)?;
            self.rewrites_paid_for = (self.rewrites_paid_for as usize).saturating_sub(count) as u32;
        }
        self.scheme = scheme;
        Ok(())
    }
}

impl<X> ExistingEntries<'_, X> {
    /// Gives every entry its key under a new scheme. The forest's edges stay true. But the ladder orders
    /// entries by their keys alone, so all of them leave it before any comes back.
    fn rewrite(self, py: Python<'_>, scheme: &Scheme) -> PyResult<()> {
        let ids = objects::collect(py, self.heap.ids().map(Ok))?;
        let rewritten = |id| Ok((id, self.abbreviation_under(py, scheme, id)?));
        let mut rewrites = objects::collect(py, ids.into_iter().map(rewritten))?;
        *self.back = None;
        rewrites.retain(|&(id, abbreviation)| {
            let is_waiting = self.heap.store().place(id) != Place::Forest;
            if is_waiting {
                self.heap.remove(id);
            }
            self.heap.store_mut().set_abbreviation(id, abbreviation);
            is_waiting
        });
        rewrites.into_iter().for_each(|(id, _)| self.heap.insert_slot(id));
        Ok(())
    }

    fn abbreviation_under(&self, py: Python<'_>, scheme: &Scheme, id: Slot<X>) -> PyResult<Abbreviation> {
        // The priority may have been changed in place, to something that a push would refuse.
        let valid = none_if::<Unsuitable, _>(
            py,
            ValidPriority::stored(self.direction.priority(py, self.heap.store(), id)?),
        )?;
        let abbreviation = valid.and_then(|priority| scheme.abbreviate(&priority));
        Ok(self.direction.orient(abbreviation.unwrap_or(Abbreviation::Missing)))
    }
}
