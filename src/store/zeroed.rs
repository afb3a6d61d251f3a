//! An array of zeros whose pages the system supplies on first use, so that a sparse one is cheap.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;
use memmap2::MmapMut;

use super::OutOfMemory;

/// A smaller array comes from the allocator, which may have to write its zeros.
const MAP_FROM_BYTES: usize = 256 << 10;
const HUGE_PAGE_BYTES: usize = 2 << 20;
#[cfg(target_os = "linux")]
const SMALLEST_PAGE_BYTES: usize = 4 << 10;

pub struct Zeroed<T> {
    values: NonNull<[T]>,
    owner: Owner<T>,
}

/// Keeps the memory. The values are reached only through the pointer, which takes no branch.
enum Owner<T> {
    Allocator { _values: Vec<T> },
    System(MmapMut),
}

// SAFETY: the values are owned by this array alone, as a `Box` owns its contents.
unsafe impl<T: Send> Send for Zeroed<T> {}
// SAFETY: a shared borrow gives out only `&T`.
unsafe impl<T: Sync> Sync for Zeroed<T> {}

impl<T: Zeroable + Copy> Zeroed<T> {
    pub fn new(length: usize) -> Result<Self, OutOfMemory> {
        let bytes = length.checked_mul(size_of::<T>()).ok_or(OutOfMemory)?;
        if bytes < MAP_FROM_BYTES {
            let mut values = bytemuck::try_zeroed_vec(length).map_err(|()| OutOfMemory)?;
            return Ok(Self {
                values: values.as_mut_slice().into(),
                owner: Owner::Allocator { _values: values },
            });
        }
        // Linux aligns a mapping for huge pages only if its length is a multiple of theirs.
        let padded =
            bytes.checked_next_multiple_of(if bytes < HUGE_PAGE_BYTES / 2 { 1 } else { HUGE_PAGE_BYTES });
        let mut mapping = MmapMut::map_anon(padded.ok_or(OutOfMemory)?).map_err(|_| OutOfMemory)?;
        // Some systems give huge pages unasked. Refusal is harmless.
        #[cfg(target_os = "linux")]
        let _ = mapping.advise(memmap2::Advice::NoHugePage);
        let start = NonNull::from(&mut mapping[..]).cast();
        Ok(Self { values: NonNull::slice_from_raw_parts(start, length), owner: Owner::System(mapping) })
    }

    /// Whether an eighth of the pages have been touched. Only Linux is asked, which has huge pages.
    pub fn is_widely_used(&self) -> bool {
        #[cfg(target_os = "linux")]
        if let Owner::System(mapping) = &self.owner
            && let Ok(mut pages) = bytemuck::try_zeroed_vec::<u8>(mapping.len().div_ceil(SMALLEST_PAGE_BYTES))
        {
            // SAFETY: the mapping is ours, and `pages` has a byte for each of its pages.
            unsafe { libc::mincore(mapping.as_ptr().cast_mut().cast(), mapping.len(), pages.as_mut_ptr()) };
            let touched = pages.iter().filter(|&&page| page & 1 == 1).count();
            return 8 * touched * SMALLEST_PAGE_BYTES >= size_of_val(&**self);
        }
        true
    }

    /// For an array that is used all over, and at random: small pages mean a TLB miss each.
    /// Refusal is harmless.
    pub fn prefer_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        if let Owner::System(mapping) = &self.owner {
            /// Joins the pages that are in use already, from Linux 6.1 on.
            const MADV_COLLAPSE: i32 = 25;
            let huge_pages = (size_of_val(&**self) + HUGE_PAGE_BYTES / 2) / HUGE_PAGE_BYTES;
            let bytes = huge_pages * HUGE_PAGE_BYTES;
            let _ = mapping.advise_range(memmap2::Advice::HugePage, 0, bytes);
            // SAFETY: the range is within our mapping, and this advice changes no value in it.
            unsafe { libc::madvise(mapping.as_ptr().cast_mut().cast(), bytes, MADV_COLLAPSE) };
        }
    }
}

impl<T> Deref for Zeroed<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the memory is ours, aligned, and began as zeros, which are a valid `T`.
        unsafe { self.values.as_ref() }
    }
}

impl<T> DerefMut for Zeroed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` excludes every other borrow.
        unsafe { self.values.as_mut() }
    }
}
