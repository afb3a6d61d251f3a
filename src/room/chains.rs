//! Lists of ids that grow at one end, in small blocks from one pool.
//!
//! A block's first slot is never used. So a chain whose end is a multiple of the block's length has
//! no room, be it full or without any block, and one test covers both. A chain that is cleared
//! keeps a block, which makes that test fail rarely.

use std::ops::Range;

use crate::store::{OutOfMemory, memory};

pub const LONGEST_BLOCK: usize = 32;
const BLOCK_BYTES: usize = 128;
const NO_BLOCK: u32 = 0;

#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub struct Chain {
    /// The slot after the last id of the newest block. All older blocks are full.
    end: u32,
    len: u32,
}

impl Chain {
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }
}

pub struct Pool<Id> {
    slots: Vec<Id>,
    /// For each block, the end of the next older one in its chain, or of the next free one.
    older_ends: Vec<u32>,
    free_end: u32,
}

impl<Id: Copy> Pool<Id> {
    const BLOCK: usize = BLOCK_BYTES / size_of::<Id>();

    pub fn new() -> Self {
        const { assert!(Self::BLOCK <= LONGEST_BLOCK) };
        Self { slots: Vec::new(), older_ends: Vec::new(), free_end: NO_BLOCK }
    }

    /// False if the chain needs a block first.
    #[inline(always)]
    pub fn push(&mut self, chain: &mut Chain, id: Id) -> bool {
        if (chain.end as usize).is_multiple_of(Self::BLOCK) {
            return false;
        }
        let Chain { end, len } = *chain;
        *chain = Chain { end: end + 1, len: len + 1 };
        self.slots[end as usize] = id;
        true
    }

    /// The ids, block by block from the newest.
    #[inline]
    pub fn blocks(&self, chain: Chain) -> impl Iterator<Item = &[Id]> {
        let mut end = chain.end;
        std::iter::from_fn(move || {
            let ids = (end != NO_BLOCK).then(|| &self.slots[Self::slots_before(end)])?;
            end = self.older_ends[Self::block_before(end)];
            Some(ids)
        })
    }

    /// Frees the newest block, and returns its ids.
    #[inline]
    pub fn pop_block(&mut self, chain: &mut Chain) -> Option<&[Id]> {
        let end = Some(chain.end).filter(|&end| end != NO_BLOCK)?;
        let slots = Self::slots_before(end);
        *chain = Chain { end: self.free(end), len: chain.len - slots.len() as u32 };
        Some(&self.slots[slots])
    }

    #[inline]
    pub fn clear(&mut self, chain: &mut Chain) {
        while chain.len() >= Self::BLOCK {
            self.pop_block(chain);
        }
        *chain = Chain { end: chain.end - chain.len, len: 0 };
    }

    pub fn allocated_bytes(&self) -> usize {
        self.slots.capacity() * size_of::<Id>() + self.older_ends.capacity() * size_of::<u32>()
    }

    /// False if memory has run out.
    #[inline]
    pub fn add_block(&mut self, chain: &mut Chain, filler: Id) -> bool {
        if self.free_end == NO_BLOCK && self.grow(filler).is_none() {
            return false;
        }
        let block = Self::block_before(self.free_end);
        self.free_end = std::mem::replace(&mut self.older_ends[block], chain.end);
        chain.end = (block * Self::BLOCK + 1) as u32;
        true
    }

    fn grow(&mut self, filler: Id) -> Option<()> {
        let end = u32::try_from(self.slots.len() + Self::BLOCK).ok()?;
        if self.slots.len() == self.slots.capacity() {
            memory::check(OutOfMemory::Entries).ok()?;
            self.slots.try_reserve_exact(Self::BLOCK * self.growth()).ok()?;
        }
        self.older_ends.try_reserve(1).ok()?;
        self.slots.resize(end as usize, filler);
        self.older_ends.push(NO_BLOCK);
        self.free_end = end;
        Some(())
    }

    /// In blocks. A small pool doubles, and a large one grows by half.
    fn growth(&self) -> usize {
        let blocks = self.older_ends.len();
        blocks.clamp(4, 32).max(blocks / 2)
    }

    /// Returns the end of the next older block.
    #[inline]
    fn free(&mut self, end: u32) -> u32 {
        let next_free = std::mem::replace(&mut self.free_end, end);
        std::mem::replace(&mut self.older_ends[Self::block_before(end)], next_free)
    }

    #[inline]
    fn block_before(end: u32) -> usize {
        (end as usize - 1) / Self::BLOCK
    }

    #[inline]
    fn slots_before(end: u32) -> Range<usize> {
        Self::block_before(end) * Self::BLOCK + 1..end as usize
    }
}
