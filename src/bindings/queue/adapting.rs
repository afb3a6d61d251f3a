//! Changing a queue's [rules](super::key_rules) to suit new priorities.
//!
//! Each entry has the abbreviated key that the scheme gives it, or none. So if a new priority needs a coarser
//! scheme, the keys of the existing entries are rewritten before it enters.

use super::key_rules::KeyRules;
use super::prelude::*;
use crate::bindings::priority::CommonKind;
use crate::encoding::Scheme;
use crate::store::Place;

impl<X: Payload> Queue<X> {
    /// The slow path: refuses the priority, or changes the rules to suit it and returns its abbreviated key
    /// as it is stored. `is_alone` says that no other entry will remain.
    pub(super) fn adapt_rules(&mut self, new: &ValidPriority<'_>, is_alone: bool) -> PyResult<Abbreviation> {
        let (py, kind, scheme) = (new.object.py(), CommonKind::of(new), Scheme::of(new));
        if is_alone {
            (self.key_rules.common_kind, self.key_rules.scheme) = (kind, scheme);
        } else {
            self.key_rules.common_kind.check_kinds(py, &kind)?;
            self.coarsen(py, self.affordable(self.key_rules.scheme.join(&scheme)))?;
            self.key_rules.common_kind.merge(kind);
        }
        Ok(self.probe(new).abbreviation)
    }

    /// Changes the rules to suit all of another queue's priorities, in O(1) amortized.
    pub(super) fn merge_rules(&mut self, py: Python<'_>, other: &mut Self) -> PyResult<()> {
        let kind = other.key_rules.common_kind.clone_ref(py);
        if self.len() == 0 {
            (self.key_rules.common_kind, self.key_rules.scheme) = (kind, other.key_rules.scheme.clone());
        } else if other.len() > 0 {
            self.key_rules.common_kind.check_kinds(py, &kind)?;
            let scheme = self.affordable(self.key_rules.scheme.join(&other.key_rules.scheme));
            let scheme = other.affordable(scheme);
            other.coarsen(py, scheme.clone())?;
            self.coarsen(py, scheme)?;
            self.key_rules.common_kind.merge(kind);
        }
        let paid_for = &mut self.key_rules.rewrites_paid_for;
        *paid_for = paid_for.saturating_add(other.key_rules.rewrites_paid_for);
        Ok(())
    }

    fn affordable(&self, scheme: Scheme) -> Scheme {
        let KeyRules { scheme: old, rewrites_paid_for, .. } = &self.key_rules;
        let is_too_costly = old.differs_from(&scheme) && self.len() > *rewrites_paid_for as usize;
        if is_too_costly { scheme.without_prefix() } else { scheme }
    }

    fn coarsen(&mut self, py: Python<'_>, scheme: Scheme) -> PyResult<()> {
        if self.key_rules.scheme.differs_from(&scheme) {
            self.rewrite(py, &scheme)?;
            let paid_for = &mut self.key_rules.rewrites_paid_for;
            *paid_for = (*paid_for as usize).saturating_sub(self.heap.len()) as u32;
        }
        self.key_rules.scheme = scheme;
        Ok(())
    }

    /// Gives every entry its key under a new scheme. The forest's edges stay true. But the ladder orders
    /// entries by their keys alone, so all of them leave it before any comes back.
    fn rewrite(&mut self, py: Python<'_>, scheme: &Scheme) -> PyResult<()> {
        let slots = self.slots(py)?;
        let rewritten = |id| Ok((id, self.abbreviation_under(py, scheme, id)?));
        let mut rewrites = objects::collect(py, slots.into_iter().map(rewritten))?;
        self.back = None;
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
        let valid = ValidPriority::stored(self.stored_priority(py, self.id_of(id))?);
        let abbreviation = none_if::<Unsuitable, _>(py, valid)?.and_then(|valid| scheme.abbreviate(&valid));
        Ok(self.options.orient(abbreviation.unwrap_or(Abbreviation::Missing)))
    }
}
