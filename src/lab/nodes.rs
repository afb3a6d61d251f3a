//! The lab's store and its counters.

use crate::forest::{Event, Observer};
use crate::store::{Abbreviation, Links, Nodes, OutOfMemory, State, memory};

/// Entry number `n` is node `n + 1`.
pub const HEAD: u32 = 0;

/// Nodes that are never reused, with a parent link that only the Fibonacci heaps read.
pub struct LabStore(Vec<LabNode>);

struct LabNode {
    links: Links<u32>,
    bits: u64,
    parent: u32,
}

impl LabStore {
    pub fn new() -> Result<Self, OutOfMemory> {
        let mut nodes = Self(Vec::new());
        nodes.add(0)?;
        Ok(nodes)
    }

    pub fn add(&mut self, bits: u64) -> Result<u32, OutOfMemory> {
        let id = u32::try_from(self.0.len()).map_err(|_| OutOfMemory::Entries)?;
        memory::check(OutOfMemory::Entries)?;
        self.0.try_reserve(1).map_err(|_| OutOfMemory::Entries)?;
        self.0.push(LabNode { links: Links::alone(id, State::Absent), bits, parent: HEAD });
        Ok(id)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn bits(&self, v: u32) -> u64 {
        self.0[v as usize].bits
    }

    pub fn set_bits(&mut self, v: u32, bits: u64) {
        self.0[v as usize].bits = bits;
    }

    pub fn parent(&self, v: u32) -> u32 {
        self.0[v as usize].parent
    }

    pub fn set_parent(&mut self, v: u32, parent: u32) {
        self.0[v as usize].parent = parent;
    }
}

impl Nodes for LabStore {
    type Id = u32;

    fn links(&self, id: u32) -> &Links<u32> {
        &self.0[id as usize].links
    }

    fn links_mut(&mut self, id: u32) -> &mut Links<u32> {
        &mut self.0[id as usize].links
    }

    fn abbreviation(&self, id: u32) -> Abbreviation {
        Abbreviation::Exact(self.bits(id))
    }

    fn tie_break(&self, id: u32) -> u128 {
        id.into()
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
