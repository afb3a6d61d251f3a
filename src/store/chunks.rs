//! Memory that never moves, and that two owners can pool in O(1).

#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::marker::PhantomData;
use std::ptr::NonNull;

use super::memory::{self, OutOfMemory};
use super::pages::Pages;

const HEADER_BYTES: usize = 32;
/// A mapped chunk starts this far in, so that 64-byte values take one cache line each.
const MAP_OFFSET: usize = 64 - HEADER_BYTES;
/// Larger chunks come straight from the system, so that dropping them gives the memory back.
const MAP_FROM_BYTES: usize = 1 << 20;
const MAX_CHUNK_BYTES: usize = 32 << 20;

/// The start of a chunk. `capacity` places for values follow it, the first `used` of them filled.
struct Header {
    next: Option<NonNull<Header>>,
    capacity: usize,
    used: usize,
    mapping: Option<Box<Pages>>,
}

/// A list of live chunks, each of which is in no other list.
#[derive(Default)]
struct List {
    ends: Option<(NonNull<Header>, NonNull<Header>)>,
}

impl List {
    fn append(&mut self, other: List) {
        self.ends = match (self.ends, other.ends) {
            (Some((first, last)), Some((next, new_last))) => {
                // SAFETY: `last` is live, and `&mut self` excludes other users of its header.
                unsafe { (*last.as_ptr()).next = Some(next) };
                Some((first, new_last))
            }
            (ends, None) | (None, ends) => ends,
        };
    }

    fn push(&mut self, chunk: NonNull<Header>) {
        self.append(List { ends: Some((chunk, chunk)) });
    }

    fn pop(&mut self) -> Option<NonNull<Header>> {
        let (first, last) = self.ends?;
        // SAFETY: `first` is live, and `&mut self` excludes other users of its header.
        self.ends = unsafe { (*first.as_ptr()).next.take() }.map(|next| (next, last));
        Some(first)
    }

    fn iter(&self) -> impl Iterator<Item = NonNull<Header>> {
        // SAFETY: every chunk of the list stays live while the list is borrowed.
        std::iter::successors(self.ends.map(|ends| ends.0), |chunk| unsafe { chunk.as_ref().next })
    }
}

/// Values that keep their addresses until the whole collection is dropped.
pub struct Chunks<T> {
    full: List,
    open: List,
    capacity: usize,
    owns: PhantomData<T>,
}

// SAFETY: the chunks are owned by this value alone, as a `Vec` owns its buffer.
unsafe impl<T: Send> Send for Chunks<T> {}
// SAFETY: a shared borrow gives out only `&T`.
unsafe impl<T: Sync> Sync for Chunks<T> {}

impl<T> Chunks<T> {
    pub fn new() -> Self {
        const { assert!(size_of::<Header>() <= HEADER_BYTES && align_of::<T>() <= HEADER_BYTES) };
        Self { full: List::default(), open: List::default(), capacity: 0, owns: PhantomData }
    }

    /// Adds the value that `make` builds from its future address.
    pub fn add(&mut self, make: impl FnOnce(NonNull<T>) -> T) -> Result<NonNull<T>, OutOfMemory> {
        let chunk = match self.open.ends {
            Some((first, _)) => first,
            None => self.grow()?,
        };
        let header = chunk.as_ptr();
        // SAFETY: an open chunk is live and has `used < capacity`, so that place is inside it and
        // vacant. It is counted as used only once it is written.
        let (place, is_full) = unsafe {
            let place = Self::values(chunk).add((*header).used);
            place.write(make(place));
            (*header).used += 1;
            (place, (*header).used == (*header).capacity)
        };
        if is_full && let Some(chunk) = self.open.pop() {
            self.full.push(chunk);
        }
        Ok(place)
    }

    /// Takes over the other's values, at their present addresses.
    pub fn absorb(&mut self, mut other: Self) {
        self.full.append(std::mem::take(&mut other.full));
        self.open.append(std::mem::take(&mut other.open));
        self.capacity += other.capacity;
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.full.iter().chain(self.open.iter()).flat_map(|chunk| {
            // SAFETY: the first `used` values of a live chunk are filled, and writing to them
            // takes a mutable borrow of the owner of `self`.
            unsafe { std::slice::from_raw_parts(Self::values(chunk).as_ptr(), chunk.as_ref().used) }
        })
    }

    pub fn allocated_bytes(&self) -> usize {
        self.capacity * size_of::<T>()
    }

    /// Adds a chunk. The first has two values, for the head and one entry. A tiny heap then grows fourfold,
    /// to save allocations, and a small one by half, to save memory. A larger one doubles, up to the largest
    /// chunk.
    #[cold]
    fn grow(&mut self) -> Result<NonNull<Header>, OutOfMemory> {
        memory::check(OutOfMemory::Entries)?;
        let growth = match self.capacity {
            ..32 => 3 * self.capacity,
            32..256 => self.capacity / 2,
            _ => self.capacity,
        };
        let capacity = growth.clamp(2, (MAX_CHUNK_BYTES / size_of::<T>()).max(2));
        let layout = Self::layout(capacity);
        let (start, mapping) = if layout.size() >= MAP_FROM_BYTES {
            let mut pages = Pages::dense(MAP_OFFSET + layout.size()).ok_or(OutOfMemory::Entries)?;
            (pages.start().as_ptr().wrapping_add(MAP_OFFSET), Some(Box::new(pages)))
        } else {
            // SAFETY: the layout holds a header, so its size is not zero.
            (unsafe { alloc::alloc(layout) }, None)
        };
        let chunk = NonNull::new(start).ok_or(OutOfMemory::Entries)?.cast::<Header>();
        // SAFETY: the block is fresh, and has the size and alignment of `layout`.
        unsafe { chunk.write(Header { next: None, capacity, used: 0, mapping }) };
        self.open.push(chunk);
        self.capacity += capacity;
        Ok(chunk)
    }

    fn layout(capacity: usize) -> Layout {
        let align = align_of::<T>().max(align_of::<Header>());
        Layout::from_size_align(HEADER_BYTES + capacity * size_of::<T>(), align)
            .expect("a chunk is far smaller than the address space")
    }

    fn values(chunk: NonNull<Header>) -> NonNull<T> {
        chunk.map_addr(|start| start.saturating_add(HEADER_BYTES)).cast()
    }
}

impl<T> Drop for Chunks<T> {
    fn drop(&mut self) {
        while let Some(chunk) = self.full.pop().or_else(|| self.open.pop()) {
            // SAFETY: the chunk has just left its list, so this is its last use. Its values are
            // dropped first, and then its block is returned to wherever `grow` took it from.
            unsafe {
                let header = chunk.read();
                NonNull::slice_from_raw_parts(Self::values(chunk), header.used).drop_in_place();
                if header.mapping.is_none() {
                    alloc::dealloc(chunk.as_ptr().cast(), Self::layout(header.capacity));
                }
            }
        }
    }
}
