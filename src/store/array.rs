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
        prefer_huge_pages(&nodes);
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

    #[inline]
    fn prefetch(&self, id: u32) {
        let node = &self.nodes[id as usize];
        // A quarter of the nodes straddle two cache lines.
        super::prefetch(&node.links);
        super::prefetch(&node.bits);
    }
}

/// Nodes are visited at random, so small pages mean a TLB miss each. A vast array keeps them all
/// the same, since it may be meant for sparse use.
#[allow(unsafe_code, unused_variables)]
fn prefer_huge_pages(nodes: &[Node]) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let (start, bytes) = (nodes.as_ptr().cast::<u8>(), size_of_val(nodes));
        if (2 * HUGE_PAGE..256 * HUGE_PAGE).contains(&bytes) {
            let skipped = start.align_offset(HUGE_PAGE);
            let advised = (bytes - skipped) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range lies inside the slice, and this advice changes none of its contents.
            unsafe { libc::madvise(start.add(skipped).cast_mut().cast(), advised, libc::MADV_HUGEPAGE) };
        }
    }
}
