//! New sequence numbers for the entries of a copied or unpickled heap.

use rustc_hash::FxHashMap;

use super::SequenceNumber;
use super::memory::{OutOfMemory, try_vec};

/// Gives the copies of some entries sequence numbers of their own, in the same order.
pub struct Renumbering {
    editions: FxHashMap<u32, u32>,
}

impl Renumbering {
    pub fn of(originals: impl Iterator<Item = SequenceNumber>) -> Result<Self, OutOfMemory> {
        let mut editions = FxHashMap::default();
        let mut latest = 0;
        for sequence_number in originals {
            editions.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
            editions.insert(sequence_number.edition, 0);
            latest = latest.max(sequence_number.serial);
        }
        SequenceNumber::skip_past(latest);
        let mut ascending = try_vec(editions.len())?;
        ascending.extend(&mut editions);
        ascending.sort_unstable();
        ascending.into_iter().for_each(|(_, new)| *new = SequenceNumber::new_edition());
        Ok(Self { editions })
    }

    /// The sequence number for a copy of one of the originals.
    pub fn renumber(&self, original: SequenceNumber) -> SequenceNumber {
        SequenceNumber { edition: self.editions[&original.edition], ..original }
    }
}
