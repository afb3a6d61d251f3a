//! What a [biased lock](super::bias) needs of the system: a cheap identity for each thread, and a memory
//! barrier on all of the process's threads.

#![allow(unsafe_code)]

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

/// A number that no other living thread has, and that is neither 0 nor 1. It is the address of the thread's own
/// block of data, and takes one instruction where a thread-local variable of a library takes a call.
pub fn this_thread() -> usize {
    #[allow(unused_mut, unused_assignments)]
    let mut address = usize::MAX;
    #[cfg(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64"))]
    // SAFETY: the ABI keeps the block's own address at its start.
    unsafe {
        std::arch::asm!("mov {}, fs:0", out(reg) address, options(pure, readonly, nostack, preserves_flags));
    }
    #[cfg(all(windows, target_arch = "x86_64"))]
    // SAFETY: the thread environment block has its own address at this offset.
    unsafe {
        std::arch::asm!("mov {}, gs:0x30", out(reg) address, options(pure, readonly, nostack, preserves_flags));
    }
    #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
    // SAFETY: this only reads a register.
    unsafe {
        std::arch::asm!("mrs {}, tpidr_el0", out(reg) address, options(pure, readonly, nostack, preserves_flags));
    }
    address
}

/// Whether this system has both.
pub fn is_available() -> bool {
    const UNKNOWN: u8 = 2;
    // A `OnceLock` could stay locked for ever in a forked child.
    static ANSWER: AtomicU8 = AtomicU8::new(UNKNOWN);
    if ANSWER.load(Relaxed) == UNKNOWN {
        ANSWER.store((this_thread() != usize::MAX && try_barrier()).into(), Relaxed);
    }
    ANSWER.load(Relaxed) == 1
}

/// Returns once every other thread has passed a full memory barrier.
pub fn on_all_threads() {
    if !try_barrier() {
        // A sandbox has forbidden the call since `is_available`. A processor empties its store buffer within
        // microseconds, and at each interrupt.
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
}

#[cfg(target_os = "linux")]
fn try_barrier() -> bool {
    // SAFETY: the call takes no pointer.
    let membarrier =
        |command: libc::c_int| unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) == 0 };
    let barrier = || membarrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED);
    // The barrier is refused until the process has registered for it.
    barrier() || membarrier(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED) && barrier()
}

#[cfg(windows)]
fn try_barrier() -> bool {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn FlushProcessWriteBuffers();
    }
    FlushProcessWriteBuffers();
    true
}

#[cfg(not(any(target_os = "linux", windows)))]
fn try_barrier() -> bool {
    false
}
