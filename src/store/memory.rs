//! Running out of memory without an abort.
//!
//! Whatever grows with the entries is allocated by a call that can fail. But Rust offers no such call
//! for a `Box`, an `Arc` or a message, and pyo3 makes those too. So [`WithReserve`] lends small blocks
//! once the system has none. The invariant is that nothing which lasts keeps borrowing: while a block
//! is out, [`check`] fails whatever would grow, unless the system has memory again.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// What did not fit. The call has changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfMemory {
    Container,
    Capacity,
    Entries,
    Workspace,
}

impl OutOfMemory {
    pub const fn message(self) -> &'static str {
        match self {
            Self::Container => "there is no memory for another container",
            Self::Capacity => "there is no memory for an IndexHeap of this capacity",
            Self::Entries => "there is no memory for more entries",
            Self::Workspace => "there is no memory for the lists that this call builds as it works",
        }
    }
}

/// `Vec::with_capacity`, without the abort.
pub fn try_vec<T>(capacity: usize) -> Result<Vec<T>, OutOfMemory> {
    check(OutOfMemory::Workspace)?;
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| OutOfMemory::Workspace)?;
    Ok(vector)
}

/// `Vec::push`, without the abort.
#[inline]
pub fn try_push<T>(vector: &mut Vec<T>, value: T) -> Result<(), OutOfMemory> {
    vector.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
    vector.push(value);
    Ok(())
}

/// Fails if the process is living on the reserve. It goes with each allocation that is to last.
#[inline]
pub fn check(wanted: OutOfMemory) -> Result<(), OutOfMemory> {
    if RESERVE.lent.load(Relaxed) == 0 || system_has_memory() { Ok(()) } else { Err(wanted) }
}

#[cold]
fn system_has_memory() -> bool {
    let layout = Layout::new::<[Block; 16]>();
    // SAFETY: the size is not zero, and the memory is freed as it was allocated.
    unsafe {
        let probe = std::hint::black_box(System.alloc(layout));
        (!probe.is_null()).then(|| System.dealloc(probe, layout)).is_some()
    }
}

const BLOCKS: usize = 256;

#[repr(align(16))]
struct Block(#[expect(dead_code, reason = "it is reached by its address")] [u8; 4096]);

/// It costs no real memory until it is used.
struct Reserve {
    blocks: UnsafeCell<[Block; BLOCKS]>,
    is_lent: [AtomicBool; BLOCKS],
    lent: AtomicUsize,
}

// SAFETY: a block is used only by whoever has set its flag.
unsafe impl Sync for Reserve {}

static RESERVE: Reserve = Reserve {
    blocks: UnsafeCell::new([const { Block([0; 4096]) }; BLOCKS]),
    is_lent: [const { AtomicBool::new(false) }; BLOCKS],
    lent: AtomicUsize::new(0),
};

impl Reserve {
    #[cold]
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    fn lend(&self, layout: Layout) -> *mut u8 {
        let fits = layout.size() <= size_of::<Block>() && layout.align() <= align_of::<Block>();
        let Some(free) = self.is_lent.iter().position(|flag| fits && !flag.swap(true, Acquire)) else {
            return std::ptr::null_mut();
        };
        self.lent.fetch_add(1, Relaxed);
        self.blocks.get().cast::<Block>().wrapping_add(free).cast()
    }

    #[inline]
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    fn flag_of(&self, memory: *mut u8) -> Option<&AtomicBool> {
        self.is_lent.get(memory.addr().wrapping_sub(self.blocks.get().addr()) / size_of::<Block>())
    }
}

/// The system's allocator, with the reserve behind it.
#[cfg_attr(not(feature = "python"), allow(dead_code))]
pub struct WithReserve;

// SAFETY: memory comes from the system, or is a block that fits the layout and is lent to one user. Its
// address tells which, so each goes back where it came from.
unsafe impl GlobalAlloc for WithReserve {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        let memory = unsafe { System.alloc(layout) };
        if memory.is_null() { RESERVE.lend(layout) } else { memory }
    }

    /// Only calls that can fail ask for zeros.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        let Some(flag) = RESERVE.flag_of(memory) else {
            // SAFETY: it is not the reserve's, so it is the system's.
            return unsafe { System.dealloc(memory, layout) };
        };
        flag.store(false, Release);
        RESERVE.lent.fetch_sub(1, Relaxed);
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the old memory and for the new size. A failure of the system
        // leaves the old memory as it was, and the copy stays within both.
        unsafe {
            if RESERVE.flag_of(old).is_none()
                && let new = System.realloc(old, layout, size)
                && !new.is_null()
            {
                return new;
            }
            let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !new.is_null() {
                new.copy_from_nonoverlapping(old, layout.size().min(size));
                self.dealloc(old, layout);
            }
            new
        }
    }
}
