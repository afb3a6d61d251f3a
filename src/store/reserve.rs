//! A reserve of memory for the small allocations that Rust cannot let fail.
//!
//! Whatever grows with the entries is allocated by a call that can fail. But Rust offers no such call for a
//! `Box`, an `Arc` or a message, and pyo3 makes those too. So [`WithReserve`] lends small blocks once the
//! system has none. Nothing that lasts may keep borrowing: while [`is_in_use`], whatever would grow must fail
//! instead.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// Whether a block of the reserve is lent, and the system still has no memory.
pub fn is_in_use() -> bool {
    RESERVE.lent.load(Relaxed) != 0 && !system_has_memory()
}

#[cold]
fn system_has_memory() -> bool {
    let layout = Layout::new::<[Block; 16]>();
    // SAFETY: the size is not zero, and the memory is freed as it was allocated.
    unsafe {
        let probe = std::hint::black_box(System.alloc(layout));
        if !probe.is_null() {
            System.dealloc(probe, layout);
        }
        !probe.is_null()
    }
}

const BLOCKS: usize = 256;

#[repr(align(16))]
struct Block(#[expect(dead_code, reason = "it is reached by its address")] [u8; 4096]);

/// The blocks, which cost no real memory until they are used.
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
    fn lend(&self, layout: Layout) -> *mut u8 {
        let fits = layout.size() <= size_of::<Block>() && layout.align() <= align_of::<Block>();
        let Some(free) = self.is_lent.iter().position(|flag| fits && !flag.swap(true, Acquire)) else {
            return std::ptr::null_mut();
        };
        self.lent.fetch_add(1, Relaxed);
        self.blocks.get().cast::<Block>().wrapping_add(free).cast()
    }

    fn flag_of(&self, memory: *mut u8) -> Option<&AtomicBool> {
        self.is_lent.get(memory.addr().wrapping_sub(self.blocks.get().addr()) / size_of::<Block>())
    }
}

/// The system's allocator, with the reserve behind it.
pub struct WithReserve;

// SAFETY: memory comes from the system, or is a block that fits the layout and is lent to one user. Its
// address tells which, so each goes back where it came from.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        let memory = unsafe { System.alloc(layout) };
        if memory.is_null() { RESERVE.lend(layout) } else { memory }
    }

    /// This does not use the reserve, since only allocations that can fail ask for zeros.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc_zeroed(layout) }
    }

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
