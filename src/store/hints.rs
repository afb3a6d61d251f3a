//! Hints to the compiler and the processor. None of them changes a result.

#![allow(unsafe_code)]

/// Marks the calling branch as rare. The compiler otherwise takes each branch for an even bet, so after a few
/// checks it believes the usual case to be cold, and stops inlining there.
#[cold]
pub fn rare() {}

/// Starts to bring an address into the cache. Any address will do, since nothing is read.
#[inline(always)]
#[allow(unused_variables)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has the instruction, and it never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}
