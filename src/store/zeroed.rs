//! An array of zeros whose pages the system supplies on first use, so that a sparse one is cheap.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;

use super::memory::{self, OutOfMemory};
use super::pages::Pages;

/// A smaller array comes from the allocator, which may have to write its zeros.
const MAP_FROM_BYTES: usize = 256 << 10;

pub struct Zeroed<T> {
    values: NonNull<[T]>,
    backing: Backing<T>,
}

/// Owns the memory. The values are reached through a separate pointer, so that an access need not ask which
/// case this is.
enum Backing<T> {
    Allocator { _values: Vec<T> },
    System(Pages),
}

// SAFETY: the values are owned by this array alone, as a `Box` owns its contents.
unsafe impl<T: Send> Send for Zeroed<T> {}
// SAFETY: a shared borrow gives out only `&T`.
unsafe impl<T: Sync> Sync for Zeroed<T> {}

impl<T: Zeroable + Copy> Zeroed<T> {
    pub fn new(length: usize) -> Result<Self, OutOfMemory> {
        memory::check(OutOfMemory::Container)?;
        let bytes = length.checked_mul(size_of::<T>()).ok_or(OutOfMemory::Capacity)?;
        if bytes < MAP_FROM_BYTES {
            let mut values = bytemuck::try_zeroed_vec(length).map_err(|()| OutOfMemory::Container)?;
            return Ok(Self {
                values: values.as_mut_slice().into(),
                backing: Backing::Allocator { _values: values },
            });
        }
        let mut pages = Pages::sparse(bytes).ok_or(OutOfMemory::Capacity)?;
        let values = NonNull::slice_from_raw_parts(pages.start().cast(), length);
        Ok(Self { values, backing: Backing::System(pages) })
    }

    /// Asks for huge pages, which pay for an array that is used all over and at random.
    pub fn become_dense(&self) {
        if let Backing::System(pages) = &self.backing {
            pages.become_dense(size_of_val(&**self));
        }
    }
}

impl<T> Deref for Zeroed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        // SAFETY: the memory is ours, aligned, and began as zeros, which are a valid `T`.
        unsafe { self.values.as_ref() }
    }
}

impl<T> DerefMut for Zeroed<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` excludes every other borrow.
        unsafe { self.values.as_mut() }
    }
}
