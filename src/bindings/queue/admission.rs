//! Letting priorities in: their kind must suit the others', and all must share one scheme of abbreviations.
//!
//! The invariant is that each entry's abbreviation is the one that the scheme gives it, or is missing.
//! So a priority that needs a coarser scheme has the others' rewritten before it enters.

use pyo3::prelude::*;

use super::entry::{Entry, EntryId, Slots};
use super::order::Direction;
use crate::bindings::common::errors::{Unsuitable, unless};
use crate::bindings::priority::{CommonKind, Vetted};
use crate::bindings::runtime::objects;
use crate::code::Scheme;
use crate::heap::{Back, Heap};
use crate::store::{Abbreviation, Place, Store};

/// A million random strings find their shared prefix within the first few, so this is ample.
const REWRITES_A_PUSH: u32 = 8;

/// What the priorities of a queue have in common. It counts only while there are entries.
#[derive(Default)]
pub struct Admission {
    pub common_kind: CommonKind,
    pub scheme: Scheme,
    /// How many entries may yet be rewritten for a shorter prefix.
    rewrites_paid_for: u32,
}

/// The entries that a coarser scheme would rewrite.
pub struct Residents<'a, X> {
    pub heap: &'a mut Heap<Slots<X>>,
    pub back: &'a mut Option<Box<Back<Entry<X>>>>,
    pub direction: Direction,
}

impl Admission {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self { common_kind: self.common_kind.clone_ref(py), scheme: self.scheme.clone(), ..*self }
    }

    /// In ascending order. It is missing if the priority has not been admitted and would need to be.
    #[inline]
    pub fn abbreviation(&self, priority: &Vetted<'_>) -> Abbreviation {
        self.scheme.abbreviate(priority).unwrap_or(Abbreviation::Missing)
    }

    /// The abbreviation of a priority that can join the residents with nothing changed.
    #[inline(always)]
    pub fn admit_familiar(&mut self, priority: &Vetted<'_>) -> Option<Abbreviation> {
        self.rewrites_paid_for = self.rewrites_paid_for.saturating_add(REWRITES_A_PUSH);
        self.scheme.abbreviate(priority).filter(|_| self.common_kind.knows(priority))
    }

    /// Refuses any other priority, or makes way for it. `is_alone` says that no resident will stay beside it.
    pub fn admit_stranger<X>(
        &mut self,
        priority: &Vetted<'_>,
        is_alone: bool,
        residents: Residents<'_, X>,
    ) -> PyResult<Abbreviation> {
        let py = priority.object.py();
        let newcomer = CommonKind::of(priority);
        if is_alone {
            self.common_kind = newcomer;
            self.scheme = Scheme::of(priority);
        } else {
            self.common_kind.vet_all(py, &newcomer)?;
            let scheme = self.affordable(self.scheme.join(&Scheme::of(priority)), residents.heap.len());
            self.coarsen(py, scheme, residents)?;
            self.common_kind.admit_all(newcomer);
        }
        Ok(self.abbreviation(priority))
    }

    /// Admits a priority before any has been given its abbreviation.
    pub fn include(&mut self, priority: &Vetted<'_>) -> PyResult<()> {
        if self.admit_familiar(priority).is_none() {
            self.common_kind.vet(priority)?;
            self.common_kind.admit_all(CommonKind::of(priority));
            self.scheme = self.scheme.join(&Scheme::of(priority));
        }
        Ok(())
    }

    /// Admits all of another queue's priorities, in O(1) amortized.
    pub fn admit_all<X>(
        &mut self,
        py: Python<'_>,
        ours: Residents<'_, X>,
        other: &mut Self,
        theirs: Residents<'_, X>,
    ) -> PyResult<()> {
        if ours.heap.len() == 0 {
            self.common_kind = other.common_kind.clone_ref(py);
            self.scheme = other.scheme.clone();
        } else if theirs.heap.len() > 0 {
            self.common_kind.vet_all(py, &other.common_kind)?;
            let scheme = self.affordable(self.scheme.join(&other.scheme), ours.heap.len());
            let scheme = other.affordable(scheme, theirs.heap.len());
            other.coarsen(py, scheme.clone(), theirs)?;
            self.coarsen(py, scheme, ours)?;
            self.common_kind.admit_all(other.common_kind.clone_ref(py));
        }
        self.rewrites_paid_for = self.rewrites_paid_for.saturating_add(other.rewrites_paid_for);
        Ok(())
    }

    fn affordable(&self, scheme: Scheme, residents: usize) -> Scheme {
        let is_too_costly = self.scheme.differs_from(&scheme) && residents > self.rewrites_paid_for as usize;
        if is_too_costly { scheme.without_prefix() } else { scheme }
    }

    fn coarsen<X>(&mut self, py: Python<'_>, scheme: Scheme, residents: Residents<'_, X>) -> PyResult<()> {
        if self.scheme.differs_from(&scheme) {
            let count = residents.heap.len();
            residents.rewrite(py, &scheme)?;
            self.rewrites_paid_for = (self.rewrites_paid_for as usize).saturating_sub(count) as u32;
        }
        self.scheme = scheme;
        Ok(())
    }
}

impl<X> Residents<'_, X> {
    /// The forest's edges stay true. The room knows entries only by their bits, so they all leave
    /// it before any comes back.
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

    fn abbreviation_under(&self, py: Python<'_>, scheme: &Scheme, id: EntryId<X>) -> PyResult<Abbreviation> {
        // It may have been changed in place, to something that a push would refuse.
        let vetted =
            unless::<Unsuitable, _>(py, Vetted::stored(self.direction.priority(py, self.heap.store(), id)?))?;
        let abbreviation = vetted.and_then(|priority| scheme.abbreviate(&priority));
        Ok(self.direction.orient(abbreviation.unwrap_or(Abbreviation::Missing)))
    }
}
