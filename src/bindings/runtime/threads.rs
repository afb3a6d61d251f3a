//! A number for each thread, and which of those threads a fork has left behind.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use pyo3::ffi;

use super::shutdown;

pub const NOBODY: usize = 0;

static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(2);
/// Stands for compiled code, which cannot re-enter and so need not be told apart. Every thread of
/// this process has a higher number, but for the one that forked it.
static COMPILED: AtomicUsize = AtomicUsize::new(1);
static FORKER: AtomicUsize = AtomicUsize::new(NOBODY);

/// The number of a thread that has been entered.
#[derive(Clone, Copy)]
pub struct Thread(pub usize);

struct Local {
    number: Cell<usize>,
    /// It has its number, and needs no guard against shutdown.
    is_ready: Cell<bool>,
    /// When the current call first looked at the clock.
    busy_since: Cell<Option<Instant>>,
}

thread_local!(static THREAD: Local = const {
    Local { number: Cell::new(NOBODY), is_ready: Cell::new(false), busy_since: Cell::new(None) }
});

/// Starts a call. It must come before anything that can run Python code: see [`shutdown`]. A method
/// does it through its [receiver](super::call).
pub fn enter() -> Thread {
    THREAD.with(|thread| {
        thread.busy_since.set(None);
        if !thread.is_ready.get() {
            prepare(thread);
        }
        Thread(thread.number.get())
    })
}

#[inline(never)]
fn prepare(thread: &Local) {
    if thread.number.get() == NOBODY {
        thread.number.set(NEXT_NUMBER.fetch_add(1, Relaxed));
        thread.is_ready.set(!shutdown::is_needed());
    }
    if !thread.is_ready.get() {
        shutdown::arm();
    }
}

/// The first time since [`enter`] that this was asked.
pub fn busy_since() -> Instant {
    THREAD.with(|thread| {
        let since = thread.busy_since.get().unwrap_or_else(Instant::now);
        thread.busy_since.set(Some(since));
        since
    })
}

/// Sleeps in compiled code, which may or may not hold the GIL. If it does, others get it meanwhile.
pub fn nap(length: Duration) {
    // SAFETY: the first two calls only read, on any thread. Before CPython 3.12 the second gives the
    // state of whichever thread has the GIL. Only a thread that has it lets go of it, and takes it back.
    unsafe {
        let own = ffi::PyGILState_GetThisThreadState();
        let is_attached = !own.is_null() && own == ffi::compat::PyThreadState_GetUnchecked();
        let saved = is_attached.then(|| ffi::PyEval_SaveThread());
        std::thread::sleep(length);
        saved.inspect(|&state| ffi::PyEval_RestoreThread(state));
    }
}

pub fn compiled() -> usize {
    COMPILED.load(Relaxed)
}

/// Whether the thread exists only in a parent of this process.
pub fn was_left_behind(number: usize) -> bool {
    number != NOBODY && number < compiled() && number != FORKER.load(Relaxed)
}

pub fn watch_forks() {
    #[cfg(all(unix, not(target_os = "emscripten")))]
    {
        extern "C" fn in_child() {
            FORKER.store(THREAD.with(|thread| thread.number.get()), Relaxed);
            COMPILED.store(NEXT_NUMBER.fetch_add(1, Relaxed), Relaxed);
        }
        // SAFETY: the handler touches only atomics and its own thread's number, and CPython never
        // unloads an extension module.
        unsafe { libc::pthread_atfork(None, None, Some(in_child)) };
    }
}
