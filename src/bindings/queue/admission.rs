//! Letting priorities in: their kind must suit the others', and all must share one scheme of bits.

use pyo3::exceptions::{PyTypeError, PyValueError};

use super::entry::{Id, Payload};
use super::parts::Queue;
use crate::bindings::prelude::*;
use crate::bindings::priority::CommonKind;
use crate::bindings::runtime::{self};
use crate::code::Scheme;
use crate::store::{Abbreviation, Place};

/// New bits for entries whose order stays as it is.
type Rewrites<X> = Vec<(Id<X>, Abbreviation)>;

/// A million random strings find their shared prefix within the first few, so this is ample.
const REWRITES_A_PUSH: u32 = 8;

impl<X: Payload> Queue<X> {
    #[inline(always)]
    pub fn insert(&mut self, payload: X, priority: &Priority<'_>) -> PyResult<Id<X>> {
        let bits = self.admit(priority, 0)?;
        let id = self.heap.store_mut().reserve()?;
        self.fill(id, payload, priority, bits, runtime::now(priority.object.py()));
        Ok(id)
    }

    /// Refuses a priority that cannot be compared with those that stay when `leaving` have left.
    pub fn vet(&self, priority: &Priority<'_>, leaving: usize) -> PyResult<()> {
        if self.len() > leaving { self.common_kind.vet(priority) } else { Ok(()) }
    }

    /// Vets a priority, makes way for it, and returns its bits as they are stored. It changes no
    /// entry, but those that are `leaving` must do so without fail.
    #[inline(always)]
    pub fn admit(&mut self, priority: &Priority<'_>, leaving: usize) -> PyResult<Abbreviation> {
        let is_alone = self.len() <= leaving;
        self.rewrites_paid_for = self.rewrites_paid_for.saturating_add(REWRITES_A_PUSH);
        match self.scheme.abbreviate(priority) {
            Some(bits) if !is_alone && self.common_kind.knows(priority) => Ok(self.direction().orient(bits)),
            _ => self.admit_stranger(priority, is_alone),
        }
    }

    /// The same for a pickled priority. Release 0.1.0 took naive and aware datetimes together.
    pub fn admit_stored(&mut self, priority: &Priority<'_>) -> PyResult<Abbreviation> {
        self.common_kind.tolerate(priority);
        self.admit(priority, 0)
    }

    /// The stored bits of a priority, or none if it has not been admitted and would need to be.
    #[inline]
    pub fn bits_of(&self, priority: &Priority<'_>) -> Abbreviation {
        self.direction().orient(self.scheme.abbreviate(priority).unwrap_or(Abbreviation::Missing))
    }

    /// Takes over the other's entries, in O(1) amortized, or fails with both as they were.
    pub fn meld(&mut self, py: Python<'_>, other: &mut Self, mut empty: Self) -> PyResult<()> {
        if self.options.reverse != other.options.reverse {
            return Err(error::<PyValueError>("cannot meld heaps that differ in reverse"));
        }
        if self.len() == 0 {
            self.common_kind = other.common_kind.clone_ref(py);
            self.scheme = other.scheme.clone();
        } else if other.len() > 0 {
            self.common_kind.vet_all(py, &other.common_kind)?;
            let scheme = self.scheme.join(&other.scheme);
            let scheme = other.affordable(self.affordable(scheme));
            other.coarsen(py, scheme.clone())?;
            self.coarsen(py, scheme)?;
            self.common_kind.admit_all(other.common_kind.clone_ref(py));
        }
        self.rewrites_paid_for = self.rewrites_paid_for.saturating_add(other.rewrites_paid_for);
        empty.options = other.options;
        self.heap.meld(std::mem::replace(other, empty).heap);
        Ok(())
    }

    #[inline(never)]
    fn admit_stranger(&mut self, priority: &Priority<'_>, is_alone: bool) -> PyResult<Abbreviation> {
        let py = priority.object.py();
        let newcomer = CommonKind::of(priority);
        if is_alone {
            self.common_kind = newcomer;
            self.scheme = Scheme::of(priority);
        } else {
            self.common_kind.vet_all(py, &newcomer)?;
            self.coarsen(py, self.affordable(self.scheme.join(&Scheme::of(priority))))?;
            self.common_kind.admit_all(newcomer);
        }
        Ok(self.bits_of(priority))
    }

    fn affordable(&self, scheme: Scheme) -> Scheme {
        let is_too_costly = self.scheme.differs_from(&scheme) && self.len() > self.rewrites_paid_for as usize;
        if is_too_costly { scheme.without_prefix() } else { scheme }
    }

    fn coarsen(&mut self, py: Python<'_>, scheme: Scheme) -> PyResult<()> {
        if self.scheme.differs_from(&scheme) {
            let rewrites = self.bits_under(py, &scheme)?;
            self.rewrite(rewrites);
            self.rewrites_paid_for = (self.rewrites_paid_for as usize).saturating_sub(self.len()) as u32;
        }
        self.scheme = scheme;
        Ok(())
    }

    fn bits_under(&mut self, py: Python<'_>, scheme: &Scheme) -> PyResult<Rewrites<X>> {
        let ids = self.ids(py)?;
        let new_bits = |id| match self
            .direction()
            .with_priority(py, self.store(), id, |object| Priority::new(object.clone()))
        {
            Ok(priority) => Ok(scheme.abbreviate(&priority).unwrap_or(Abbreviation::Missing)),
            // It has been changed in place, to something that a push would refuse.
            Err(error)
                if error.is_instance_of::<PyValueError>(py) || error.is_instance_of::<PyTypeError>(py) =>
            {
                Ok(Abbreviation::Missing)
            }
            Err(error) => Err(error),
        };
        results::collect(py, ids.into_iter().map(|id| Ok((id, self.direction().orient(new_bits(id)?)))))
    }

    /// The forest's edges stay true. The room knows entries only by their bits, so they all leave
    /// it before any comes back.
    fn rewrite(&mut self, mut rewrites: Rewrites<X>) {
        self.back = None;
        rewrites.retain(|&(id, bits)| {
            let is_waiting = self.store().place(id) != Place::Forest;
            if is_waiting {
                self.heap.remove(id);
            }
            self.heap.store_mut().set_abbreviation(id, bits);
            is_waiting
        });
        rewrites.into_iter().for_each(|(id, _)| self.heap.insert_slot(id));
    }
}
