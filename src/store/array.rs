//! Nodes in one vector, where the index is the node and its bits are the whole priority.

use bytemuck::Zeroable;

use super::{Abbreviation, Links, OutOfMemory, Stamp, Store};

#[derive(Clone, Copy, Zeroable)]
struct Node {
    links: Links<u32>,
    bits: u64,
}

#[derive(Default)]
pub struct Array {
    nodes: Vec<Node>,
}

impl Array {
    /// Absent nodes. They are all zeros, so the system supplies their pages on first use.
    pub fn new(length: usize) -> Result<Self, OutOfMemory> {
        let nodes = bytemuck::try_zeroed_vec(length).map_err(|()| OutOfMemory)?;
        Ok(Self { nodes })
    }

    /// Adds an absent node.
    pub fn grow(&mut self) -> Result<u32, OutOfMemory> {
        let id = u32::try_from(self.nodes.len()).map_err(|_| OutOfMemory)?;
        self.nodes.try_reserve(1)?;
        self.nodes.push(Node::zeroed());
        Ok(id)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn bits(&self, id: u32) -> u64 {
        self.nodes[id as usize].bits
    }

    #[inline]
    pub fn set_bits(&mut self, id: u32, bits: u64) {
        self.nodes[id as usize].bits = bits;
    }

    pub fn allocated_bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<Node>()
    }
}

impl Store for Array {
    type Id = u32;

    #[inline]
    fn links(&self, id: u32) -> &Links<u32> {
        &self.nodes[id as usize].links
    }

    #[inline]
    fn links_mut(&mut self, id: u32) -> &mut Links<u32> {
        &mut self.nodes[id as usize].links
    }

    #[inline]
    fn abbreviation(&self, id: u32) -> Abbreviation {
        Abbreviation::Exact(self.bits(id))
    }

    #[inline]
    fn stamp(&self, id: u32) -> Stamp {
        Stamp { serial: id.into(), edition: 0 }
    }
}
