//! Ladders that melds have set aside, to be emptied by the next find-min.

use std::collections::LinkedList;

use super::Ladder;

/// Most heaps have none, and then this takes one word.
#[derive_where::derive_where(Default)]
pub struct Pending<Id>(Option<Box<NonEmpty<Id>>>);

struct NonEmpty<Id> {
    ladders: LinkedList<Box<Ladder<Id>>>,
    /// The memory that they all hold.
    bytes: usize,
}

impl<Id: Copy> Pending<Id> {
    pub fn one(ladder: Box<Ladder<Id>>) -> Self {
        Self(Some(Box::new(NonEmpty { bytes: ladder.allocated_bytes(), ladders: [ladder].into() })))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Takes over the other's ladders in O(1).
    pub fn append(&mut self, other: Self) {
        match (&mut self.0, other.0) {
            (Some(ours), Some(mut theirs)) => {
                ours.ladders.append(&mut theirs.ladders);
                ours.bytes += theirs.bytes;
            }
            (Some(_), None) => {}
            (None, theirs) => self.0 = theirs,
        }
    }

    /// The caller may take ids out of this ladder. It must add none, since that would change its memory.
    pub fn last_mut(&mut self) -> Option<&mut Ladder<Id>> {
        self.0.as_mut()?.ladders.back_mut().map(Box::as_mut)
    }

    pub fn drop_last(&mut self) {
        let Some(list) = &mut self.0 else { return };
        if let Some(last) = list.ladders.pop_back() {
            list.bytes -= last.allocated_bytes();
        }
        if list.ladders.is_empty() {
            self.0 = None;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Box<Ladder<Id>>> {
        self.0.iter().flat_map(|list| &list.ladders)
    }

    pub fn allocated_bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |list| list.bytes)
    }
}
