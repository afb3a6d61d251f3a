//! Telling which threads a fork has left behind in the parent process.

#![allow(unsafe_code)]

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::threads::NOBODY;

/// The thread number that all compiled code uses. Compiled calls cannot re-enter, so they need not be told
/// apart. Each fork renews it, so every thread of this process has a higher number, except the one that
/// forked.
static COMPILED: AtomicUsize = AtomicUsize::new(1);
static FORKING_THREAD: AtomicUsize = AtomicUsize::new(NOBODY);

/// The number under which compiled code takes a lock.
pub fn number_of_compiled_code() -> usize {
    COMPILED.load(Relaxed)
}

/// Whether the thread with this number exists only in a parent of this process.
pub fn was_left_behind(number: usize) -> bool {
    number != NOBODY && number < number_of_compiled_code() && number != FORKING_THREAD.load(Relaxed)
}

/// Asks the system to tell us of each fork.
pub fn watch() {
    #[cfg(all(unix, not(target_os = "emscripten")))]
    {
        extern "C" fn in_child() {
            FORKING_THREAD.store(super::threads::own_number(), Relaxed);
            COMPILED.store(super::threads::new_number(), Relaxed);
        }
        // SAFETY: the handler touches only atomics and its own thread's number, and CPython never
        // unloads an extension module.
        unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    }
}
