//! What we keep for each thread that calls us: a number by which a lock knows it, and when its call began.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use super::shutdown;

pub const NOBODY: usize = 0;

/// The number 1 stands for compiled code.
static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(2);

/// The number of a thread that has called [`enter`].
#[derive(Clone, Copy)]
pub struct Thread(pub usize);

struct Local {
    number: Cell<usize>,
    /// The thread has its number, and needs no handler for shutdown. Then [`enter`] has nothing to prepare.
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
        thread.number.set(new_number());
        thread.is_ready.set(!shutdown::is_needed());
    }
    if !thread.is_ready.get() {
        shutdown::arm();
    }
}

/// When the current call first asked this. Reading the clock at the start of every call would be too slow.
pub fn busy_since() -> Instant {
    THREAD.with(|thread| {
        let since = thread.busy_since.get().unwrap_or_else(Instant::now);
        thread.busy_since.set(Some(since));
        since
    })
}

/// This thread's number, or [`NOBODY`] if it has never called us.
#[cfg(all(unix, not(target_os = "emscripten")))]
pub fn own_number() -> usize {
    THREAD.with(|thread| thread.number.get())
}

/// A number higher than every one so far.
pub fn new_number() -> usize {
    NEXT_NUMBER.fetch_add(1, Relaxed)
}
