//! Letting the one thread that uses a heap in compiled code skip the lock's atomic instruction, which costs as
//! much as the rest of a small pop.
//!
//! The first thread to make a compiled call becomes the *owner*. It enters by marking itself busy with a plain
//! store, and then checking that the bias is still on. Every other way in takes the ordinary lock first, and then
//! turns the bias off. A thread that is not the owner also makes a barrier on all threads, and waits until the
//! owner is not busy. The heap is then never biased again.
//!
//! # Why the hand-over is correct
//!
//! The owner stores *busy* and then loads *on*. The other thread stores *off*, makes the barrier, and then loads
//! *busy*. The compiler keeps each pair in order, and the barrier takes effect at some point of the owner's run.
//!
//! - If that point is before the owner's load, the load sees *off*. The owner leaves without touching the heap.
//! - Otherwise it is after the owner's store, so the other thread sees *busy*, and waits. The owner leaves with a
//!   release store, which that thread loads with acquire, and so it sees all that the owner wrote.
//!
//! Only the owner writes the word that says *busy*, and a heap has at most one owner in its life. A new thread
//! can inherit the identity of an owner that has ended, but the system has then ordered the two. If a fork leaves
//! behind an owner that is busy, the word stays so, and no thread enters.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, compiler_fence};

use super::{barrier, forks};

const NO_OWNER: usize = 0;
const BUSY: usize = 1;

/// How many compiled calls a heap takes before it gets an owner. It is 0 until some heap has been handed over.
/// After that it is enough to pay for a barrier, so that passing many short-lived heaps between threads is no loss.
static PROBATION: AtomicU32 = AtomicU32::new(0);
const CALLS_PER_BARRIER: u32 = 2048;

/// All fields but the first are written only under the ordinary lock.
#[derive(Default)]
pub struct Bias {
    /// The owner's identity while it is outside, and otherwise [`BUSY`] or [`NO_OWNER`].
    owner: AtomicUsize,
    is_on: AtomicBool,
    has_ended: AtomicBool,
    calls: AtomicU32,
    /// What [`forks::number_of_compiled_code`] was when the bias was last turned on.
    process: AtomicUsize,
}

impl Bias {
    /// If this returns true, the thread has the heap to itself until it calls [`Self::leave`].
    pub fn try_enter(&self) -> bool {
        if self.owner.load(Relaxed) != barrier::this_thread() {
            return false;
        }
        self.owner.store(BUSY, Relaxed);
        compiler_fence(SeqCst);
        let is_on = self.is_on.load(Acquire);
        if !is_on {
            self.leave();
        }
        is_on
    }

    pub fn leave(&self) {
        self.owner.store(barrier::this_thread(), Release);
    }

    /// Keeps the owner out. The caller has just taken the ordinary lock. If a fork has left the owner behind in
    /// the middle of a call, the error is the number under which it would have held that lock.
    pub fn turn_off(&self) -> Result<(), usize> {
        let owner = self.owner.load(Relaxed);
        if owner == NO_OWNER || self.has_ended.load(Relaxed) {
            return Ok(());
        }
        self.is_on.store(false, Relaxed);
        if owner == barrier::this_thread() { Ok(()) } else { self.take_from_owner() }
    }

    #[cold]
    fn take_from_owner(&self) -> Result<(), usize> {
        PROBATION.store(CALLS_PER_BARRIER, Relaxed);
        barrier::on_all_threads();
        // The owner runs no Python code and takes no lock while it is busy, so this ends.
        while self.owner.load(Acquire) == BUSY {
            if forks::was_left_behind(self.process.load(Relaxed)) {
                return Err(self.process.load(Relaxed));
            }
            std::thread::yield_now();
        }
        self.has_ended.store(true, Relaxed);
        Ok(())
    }

    /// Turns the bias on for this thread, if it may have it. The caller holds the ordinary lock, has called
    /// [`Self::turn_off`], and is about to leave.
    pub fn offer(&self) {
        if self.has_ended.load(Relaxed) {
            return;
        }
        let calls = self.calls.load(Relaxed);
        if calls < PROBATION.load(Relaxed) && self.owner.load(Relaxed) == NO_OWNER {
            self.calls.store(calls + 1, Relaxed);
        } else if barrier::is_available() {
            self.process.store(forks::number_of_compiled_code(), Relaxed);
            self.owner.store(barrier::this_thread(), Relaxed);
            self.is_on.store(true, Relaxed);
        } else {
            self.has_ended.store(true, Relaxed);
        }
    }
}
