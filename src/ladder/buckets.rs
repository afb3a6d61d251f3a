//! Unsorted lists of ids, which are numbered and grow at one end.
//!
//! Each bucket keeps its newest ids in a block of its own, so an insertion touches one place in memory. A
//! block that is full is copied to a pool, where the older blocks of each bucket form a linked list.

use std::hint::select_unpredictable;
use std::mem::{replace, take};
use std::ops::Range;

use crate::store::hints::rare;
use crate::store::{OutOfMemory, memory};

/// A block of so many 32-bit ids fills two cache lines.
pub const BLOCK: usize = 30;
const NO_BLOCK: u32 = u32::MAX;

/// One list of ids: its newest block, and a link to the older ones.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Bucket<Id> {
    /// How many of `newest` are in use.
    used: u32,
    /// The position in the pool of the latest full block.
    older: u32,
    newest: [Id; BLOCK],
}

struct FullBlock<Id> {
    /// How many blocks the list has from this one on.
    list_len: u32,
    /// The next block of the bucket, or of the free list.
    older: u32,
    ids: [Id; BLOCK],
}

/// A position in the buckets, from which ids are read for prefetch hints. If the buckets change, it may give the
/// wrong ids, which only wastes a prefetch.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    bucket: usize,
    /// A full block, or [`NO_BLOCK`] for the bucket's newest.
    block: u32,
    position: u32,
}

impl Cursor {
    pub fn at(bucket: usize) -> Self {
        Self { bucket, block: NO_BLOCK, position: 0 }
    }
}

pub struct Buckets<Id> {
    buckets: Vec<Bucket<Id>>,
    pool: Vec<FullBlock<Id>>,
    free: u32,
    /// How many ids have ever been inserted, and how many taken out.
    inserted: u64,
    removed: u64,
}

impl<Id> Default for Buckets<Id> {
    fn default() -> Self {
        Self { buckets: Vec::new(), pool: Vec::new(), free: NO_BLOCK, inserted: 0, removed: 0 }
    }
}

impl<Id: Copy> Buckets<Id> {
    /// Adds empty buckets until there are `count`. Any id will do as `filler`.
    pub fn grow_to(&mut self, count: usize, filler: Id) -> Result<(), OutOfMemory> {
        if count > self.buckets.len() {
            memory::check(OutOfMemory::Entries)?;
            self.buckets.try_reserve_exact(count - self.buckets.len()).map_err(|_| OutOfMemory::Entries)?;
            self.buckets.resize(count, Bucket { used: 0, older: NO_BLOCK, newest: [filler; BLOCK] });
        }
        Ok(())
    }

    /// How many ids all buckets hold.
    pub fn total(&self) -> usize {
        (self.inserted - self.removed) as usize
    }

    pub fn ever_inserted(&self) -> u64 {
        self.inserted
    }

    pub fn len_of(&self, bucket: usize) -> usize {
        let Bucket { used, older, .. } = self.buckets[bucket];
        used as usize + BLOCK * self.list_len(older) as usize
    }

    /// The fast path of [`Self::insert`]. It returns false, and does nothing, if the bucket's block is full.
    pub fn insert_if_space(&mut self, bucket: usize, id: Id) -> bool {
        let Some(bucket) = self.buckets.get_mut(bucket) else { return false };
        let used = bucket.used;
        let Some(slot) = bucket.newest.get_mut(used as usize) else { return false };
        *slot = id;
        bucket.used = used + 1;
        self.inserted += 1;
        true
    }

    pub fn insert(&mut self, bucket: usize, id: Id) -> Result<(), OutOfMemory> {
        while !self.insert_if_space(bucket, id) {
            rare();
            self.move_block_to_pool(bucket)?;
        }
        Ok(())
    }

    /// Empties buckets from the start of `range` for as long as they hold at most `most` ids together, and
    /// writes those to `ids`, which must have space for a block more. Returns how many ids there are, and the
    /// first bucket that was left.
    #[inline]
    pub fn take_run(&mut self, range: Range<usize>, most: usize, ids: &mut [Id]) -> (usize, usize) {
        let mut count = 0;
        let mut next = range.start;
        for bucket in &mut self.buckets[range] {
            if bucket.older != NO_BLOCK || count + bucket.used as usize > most {
                break;
            }
            // Copying the whole block needs no loop, whose end the processor would mispredict.
            ids[count..][..BLOCK].copy_from_slice(&bucket.newest);
            count += take(&mut bucket.used) as usize;
            next += 1;
        }
        self.removed += count as u64;
        (count, next)
    }

    /// Empties a bucket, and writes its ids to `ids` from the oldest on. `ids` must have space for a block
    /// more. Returns how many there are.
    pub fn take_all(&mut self, bucket: usize, ids: &mut [Id]) -> usize {
        let count = self.len_of(bucket);
        let Bucket { mut older, newest, .. } = self.detach(bucket);
        ids[BLOCK * self.list_len(older) as usize..][..BLOCK].copy_from_slice(&newest);
        while let Some(block) = self.pool.get(older as usize) {
            ids[BLOCK * (block.list_len as usize - 1)..][..BLOCK].copy_from_slice(&block.ids);
            older = self.free_block(older);
        }
        count
    }

    /// Empties a bucket, and returns its contents for [`Self::take_some`] to read.
    pub fn detach(&mut self, bucket: usize) -> Bucket<Id> {
        self.removed += self.len_of(bucket) as u64;
        let bucket = &mut self.buckets[bucket];
        Bucket { used: take(&mut bucket.used), older: replace(&mut bucket.older, NO_BLOCK), ..*bucket }
    }

    /// Moves whole blocks of a detached bucket to `ids`, as many as fit. Returns how many ids that is, which
    /// is zero at the end. The blocks can be reused at once, so redistributing a bucket needs little memory.
    pub fn take_some(&mut self, detached: &mut Bucket<Id>, ids: &mut [Id]) -> usize {
        ids[..BLOCK].copy_from_slice(&detached.newest);
        let mut count = take(&mut detached.used) as usize;
        while let Some(block) = self.pool.get(detached.older as usize)
            && let Some(space) = ids.get_mut(count..count + BLOCK)
        {
            space.copy_from_slice(&block.ids);
            count += BLOCK;
            detached.older = self.free_block(detached.older);
        }
        count
    }

    pub fn clear(&mut self, bucket: usize) {
        let mut older = self.detach(bucket).older;
        while older != NO_BLOCK {
            older = self.free_block(older);
        }
    }

    /// Removes a range of empty buckets, so that the buckets after it get lower numbers.
    pub fn remove_empty(&mut self, range: Range<usize>) {
        self.buckets[range.start..].rotate_left(range.len());
    }

    /// The id at the cursor, which then moves on, if need be to the next block or bucket.
    pub fn read_on(&self, cursor: &mut Cursor) -> Option<Id> {
        let Cursor { bucket: number, block, position } = *cursor;
        let bucket = self.buckets.get(number)?;
        let (ids, len, older) = match self.pool.get(block as usize) {
            Some(block) => (&block.ids, BLOCK as u32, block.older),
            None => (&bucket.newest, bucket.used, bucket.older),
        };
        let next = Cursor { block: older, ..Cursor::at(number + usize::from(older == NO_BLOCK)) };
        *cursor =
            select_unpredictable(position + 1 >= len, next, Cursor { position: position + 1, ..*cursor });
        ids.get(position as usize).copied()
    }

    /// The ids of a bucket, block by block from the newest.
    pub fn blocks(&self, bucket: usize) -> impl Iterator<Item = &[Id]> {
        let bucket = &self.buckets[bucket];
        let block_at = |position: u32| self.pool.get(position as usize);
        let older = std::iter::successors(block_at(bucket.older), move |block| block_at(block.older));
        std::iter::once(&bucket.newest[..bucket.used as usize]).chain(older.map(|block| &block.ids[..]))
    }

    pub fn allocated_bytes(&self) -> usize {
        self.buckets.capacity() * size_of::<Bucket<Id>>() + self.pool.capacity() * size_of::<FullBlock<Id>>()
    }

    fn list_len(&self, block: u32) -> u32 {
        self.pool.get(block as usize).map_or(0, |block| block.list_len)
    }

    #[inline(never)]
    fn move_block_to_pool(&mut self, bucket: usize) -> Result<(), OutOfMemory> {
        let Bucket { older, newest, .. } = self.buckets[bucket];
        let block = FullBlock { list_len: self.list_len(older) + 1, older, ids: newest };
        let position = match self.pool.get_mut(self.free as usize) {
            Some(free) => replace(&mut self.free, replace(free, block).older),
            None => self.add_to_pool(block)?,
        };
        self.buckets[bucket].older = position;
        self.buckets[bucket].used = 0;
        Ok(())
    }

    fn add_to_pool(&mut self, block: FullBlock<Id>) -> Result<u32, OutOfMemory> {
        let len = self.pool.len();
        if len >= NO_BLOCK as usize {
            return Err(OutOfMemory::Entries);
        }
        if len == self.pool.capacity() {
            // A small pool doubles, and a large one grows by half.
            memory::check(OutOfMemory::Entries)?;
            self.pool.try_reserve_exact(len.clamp(2, 32).max(len / 2)).map_err(|_| OutOfMemory::Entries)?;
        }
        self.pool.push(block);
        Ok(len as u32)
    }

    /// Puts a block on the free list, and returns the next block of the list that it was in.
    fn free_block(&mut self, block: u32) -> u32 {
        replace(&mut self.pool[block as usize].older, replace(&mut self.free, block))
    }
}

#[test]
fn a_cursor_passes_every_id_of_one_bucket_before_the_next() {
    let mut buckets = Buckets::default();
    buckets.grow_to(2, 0).unwrap();
    (0..105).for_each(|id| buckets.insert(id / 100, id).unwrap());
    let mut cursor = Cursor::at(0);
    let mut ids: Vec<usize> = std::iter::from_fn(|| buckets.read_on(&mut cursor)).collect();
    ids[..100].sort_unstable();
    assert!(ids.into_iter().eq(0..105));
}
