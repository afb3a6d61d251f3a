//! The lab's store and its counters.

use crate::forest::{Event, Observer};
use crate::heap::Tuning;
use crate::store::{Abbreviation, Array, Links, OutOfMemory, Stamp, Store};

/// Entry number `n` is node `n + 1`.
pub const HEAD: u32 = 0;

/// Nodes that are never reused, with a parent link that only the Fibonacci heaps read.
pub struct Nodes {
    pub array: Array,
    parents: Vec<u32>,
}

impl Nodes {
    pub fn new() -> Result<Self, OutOfMemory> {
        Ok(Self { array: Array::new(1)?, parents: vec![HEAD] })
    }

    pub fn add(&mut self, bits: u64) -> Result<u32, OutOfMemory> {
        self.parents.try_reserve(1)?;
        let id = self.array.grow()?;
        self.array.set_bits(id, bits);
        self.parents.push(HEAD);
        Ok(id)
    }

    pub fn parent(&self, v: u32) -> u32 {
        self.parents[v as usize]
    }

    pub fn set_parent(&mut self, v: u32, parent: u32) {
        self.parents[v as usize] = parent;
    }
}

impl Store for Nodes {
    type Id = u32;

    fn links(&self, id: u32) -> &Links<u32> {
        self.array.links(id)
    }

    fn links_mut(&mut self, id: u32) -> &mut Links<u32> {
        self.array.links_mut(id)
    }

    fn abbreviation(&self, id: u32) -> Abbreviation {
        self.array.abbreviation(id)
    }

    fn stamp(&self, id: u32) -> Stamp {
        self.array.stamp(id)
    }

    fn adopted(&mut self, child: u32, parent: u32) {
        self.set_parent(child, parent);
    }
}

#[derive(Default)]
pub struct Counters {
    pub comparisons: u64,
    /// Pushes, cuts, removals, roots visited, links, children placed and rank rules applied.
    pub steps: u64,
}

impl Tuning for Counters {
    const ROOM_FROM: usize = usize::MAX;
}

impl Observer for Counters {
    fn record(&mut self, event: Event) {
        use Event::*;
        self.comparisons += u64::from(event == Comparison);
        self.steps += u64::from(matches!(
            event,
            Push | Cut | Removal | RootVisit | Link | Placing | Rule1 | Rule2 | Rule3
        ));
    }
}
