//! The rules that a new priority must meet: its kind must suit the others', and all must share one scheme of
//! abbreviated keys.

use crate::bindings::common::prelude::*;
use crate::bindings::priority::{CommonKind, ValidPriority};
use crate::encoding::Scheme;

/// Each push pays for rewriting this many keys. That is ample, since random strings find their shared prefix
/// within the first few.
const REWRITES_PER_PUSH: u32 = 8;

/// What the priorities of a queue have in common. An empty queue ignores it.
#[derive(Default)]
pub struct KeyRules {
    pub common_kind: CommonKind,
    pub scheme: Scheme,
    /// How many more keys may be rewritten because the shared prefix of strings has become shorter.
    pub rewrites_paid_for: u32,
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

    /// Changes the rules to suit a priority, while no entry has an abbreviated key yet.
    pub fn include(&mut self, priority: &ValidPriority<'_>) -> PyResult<()> {
        if self.try_accept(priority).is_none() {
            let kind = CommonKind::of(priority);
            self.common_kind.check_kinds(priority.object.py(), &kind)?;
            self.common_kind.merge(kind);
            self.scheme = self.scheme.join(&Scheme::of(priority));
        }
        Ok(())
    }
}
