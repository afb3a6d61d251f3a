//! An array of zeros whose pages the system supplies on first use, so that a sparse one is cheap.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;
use memmap2::MmapMut;

use super::OutOfMemory;

/// A smaller array comes from the allocator, which may have to write its zeros.
const MAP_FROM_BYTES: usize = 256 << 10;

pub struct Zeroed<T> {
    values: NonNull<[T]>,
    /// Owns the values, unless they are a leaked box.
    mapping: Option<MmapMut>,
}

// SAFETY: the values are owned by this array alone, as a `Box` owns its contents.
unsafe impl<T: Send> Send for Zeroed<T> {}
// SAFETY: a shared borrow gives out only `&T`.
unsafe impl<T: Sync> Sync for Zeroed<T> {}

impl<T: Zeroable + Copy> Zeroed<T> {
    pub fn new(length: usize) -> Result<Self, OutOfMemory> {
        let bytes = length.checked_mul(size_of::<T>()).ok_or(OutOfMemory)?;
        if bytes < MAP_FROM_BYTES {
            let values = bytemuck::try_zeroed_slice_box(length).map_err(|()| OutOfMemory)?;
            return Ok(Self { values: Box::leak(values).into(), mapping: None });
        }
        let mut mapping = MmapMut::map_anon(bytes).map_err(|_| OutOfMemory)?;
        // Some systems give huge pages unasked. Refusal is harmless.
        #[cfg(target_os = "linux")]
        let _ = mapping.advise(memmap2::Advice::NoHugePage);
        let start = NonNull::from(&mut mapping[..]).cast();
        Ok(Self { values: NonNull::slice_from_raw_parts(start, length), mapping: Some(mapping) })
    }

    /// For an array that is used all over, and at random: small pages mean a TLB miss each.
    pub fn prefer_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        let _ = self.mapping.as_ref().map(|mapping| mapping.advise(memmap2::Advice::HugePage));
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

impl<T> Drop for Zeroed<T> {
    fn drop(&mut self) {
        if self.mapping.is_none() {
            // SAFETY: with no mapping, the values are the box that `new` leaked.
            drop(unsafe { Box::from_raw(self.values.as_ptr()) });
        }
    }
}
