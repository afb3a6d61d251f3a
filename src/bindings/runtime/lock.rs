//! A lock that makes a second thread wait, and refuses a caller that would wait for ever.
//!
//! Python code runs under it, so the GIL alone protects nothing. The lock is one word: the number of
//! the thread that holds it. From that a waiter can tell whether the holder is itself, or a thread
//! that a fork or the end of the program has taken away.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ffi::CStr;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;

use super::exceptions::error;
use super::threads::{self, NOBODY, Thread};
use super::{forks, shutdown};

const FIRST_NAP: Duration = Duration::from_micros(20);
const MAX_DOUBLINGS: u32 = 7;
/// Another compiled call holds the lock for well under a microsecond.
const YIELDS_BEFORE_A_NAP: u64 = 64;

/// Contents whose length the lock publishes, so that `len` needs no lock.
pub trait Counted {
    fn count(&self) -> usize;
}

/// Why waiting for a lock would never end.
#[derive(Clone, Copy)]
pub enum Deadlock {
    Reentry,
    Fork,
    Shutdown,
}

impl Deadlock {
    pub fn message(self) -> &'static CStr {
        match self {
            Self::Reentry => {
                c"re-entrant call: the container was used from inside one of its own operations \
                 (by a comparison, a hash, an equality test, a key or a signal handler)"
            }
            Self::Fork => {
                c"the container was in use by another thread when this process was forked, so it cannot be used here"
            }
            Self::Shutdown => {
                c"the container is in use by a daemon thread that the interpreter's shutdown has stopped"
            }
        }
    }
}

/// A value with its lock. Waiting threads poll, so that unlocking is one plain store. A mutex would double
/// the cost of a call.
#[repr(C)]
pub struct Lock<T> {
    /// The count after the last finished call, so that `while heap:` takes no lock. The C interface
    /// relies on its being first.
    count: AtomicUsize,
    /// The number of the thread that holds it.
    holder: AtomicUsize,
    /// Whether code without the GIL may take the lock. Until then the GIL makes a plain load and store safe.
    is_shared: AtomicBool,
    /// A thread has been waiting, so other threads must wait too and not overtake it for ever.
    awaited: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only through a guard, and there is one guard at a time.
unsafe impl<T: Send> Sync for Lock<T> {}

/// Access to the contents of a [`Lock`], which it releases when dropped.
pub struct Guard<'a, T: Counted>(&'a Lock<T>, std::marker::PhantomData<&'a mut T>);

impl<T: Counted> Lock<T> {
    pub fn new(value: T) -> Self {
        let count = value.count().into();
        let is_shared = cfg!(Py_GIL_DISABLED).into();
        Self { holder: NOBODY.into(), count, is_shared, awaited: false.into(), value: value.into() }
    }

    /// A lock for compiled code.
    pub fn shared(value: T) -> Self {
        Self { is_shared: true.into(), ..Self::new(value) }
    }

    /// Lets compiled code take the lock, from now on.
    pub fn share(&self, _attached: Python<'_>) {
        self.is_shared.store(true, Relaxed);
    }

    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    pub fn acquire(&self, py: Python<'_>) -> PyResult<Guard<'_, T>> {
        self.acquire_as(py, threads::enter())
    }

    /// Takes the lock, or returns `None` if waiting would never end. It lets `repr` work in a debugger that
    /// has stopped inside a comparison.
    pub fn acquire_unless_deadlocked(&self, py: Python<'_>) -> PyResult<Option<Guard<'_, T>>> {
        if self.deadlock().is_some() { Ok(None) } else { self.acquire(py).map(Some) }
    }

    pub fn acquire_as(&self, py: Python<'_>, Thread(thread): Thread) -> PyResult<Guard<'_, T>> {
        if self.awaited.load(Relaxed) || !self.take(py, thread) {
            self.wait(py, thread)?;
        }
        Ok(self.guard())
    }

    /// Takes the lock if it is free. It is for the collector and for compiled code, which may not hold the
    /// GIL, so it takes no `Python` token.
    #[inline]
    pub fn try_acquire(&self) -> Option<Guard<'_, T>> {
        if self.take_atomically(forks::number_of_compiled_code()) { Some(self.guard()) } else { None }
    }

    /// Takes the lock for compiled code, with or without the GIL.
    pub fn acquire_compiled(&self) -> Result<Guard<'_, T>, Deadlock> {
        if !self.take_atomically(forks::number_of_compiled_code()) {
            self.wait_compiled()?;
        }
        Ok(self.guard())
    }

    #[cold]
    fn wait_compiled(&self) -> Result<(), Deadlock> {
        for attempts in 1_u64.. {
            if let Some(deadlock) = self.deadlock() {
                return Err(deadlock);
            }
            if !attempts.is_multiple_of(YIELDS_BEFORE_A_NAP) || shutdown::has_begun() {
                std::thread::yield_now();
            } else {
                nap(FIRST_NAP);
            }
            if self.take_atomically(forks::number_of_compiled_code()) {
                break;
            }
        }
        Ok(())
    }

    /// Why this thread should give up waiting, if it should.
    #[cold]
    fn deadlock(&self) -> Option<Deadlock> {
        match self.holder.load(Relaxed) {
            NOBODY => None,
            holder if holder == threads::enter().0 => Some(Deadlock::Reentry),
            holder if forks::was_left_behind(holder) => Some(Deadlock::Fork),
            holder => (holder != forks::number_of_compiled_code() && shutdown::has_begun())
                .then_some(Deadlock::Shutdown),
        }
    }

    #[inline]
    fn guard(&self) -> Guard<'_, T> {
        Guard(self, std::marker::PhantomData)
    }

    #[inline]
    fn take(&self, _attached: Python<'_>, thread: usize) -> bool {
        if self.is_shared.load(Relaxed) {
            return self.take_atomically(thread);
        }
        let is_free = self.holder.load(Acquire) == NOBODY;
        if is_free {
            self.holder.store(thread, Relaxed);
        }
        is_free
    }

    #[inline]
    fn take_atomically(&self, thread: usize) -> bool {
        self.holder.compare_exchange(NOBODY, thread, Acquire, Relaxed).is_ok()
    }

    /// Waits for the lock. It sleeps without the GIL, so that the holder can run. It takes the lock only with
    /// the GIL, since the collector must find the lock in the same state on each of its passes.
    #[cold]
    fn wait(&self, py: Python<'_>, thread: usize) -> PyResult<()> {
        for naps in 0_u64.. {
            if let Some(deadlock) = self.deadlock() {
                return Err(error::<PyRuntimeError>(deadlock.message().to_string_lossy()));
            }
            if naps > 0 {
                self.awaited.store(true, Relaxed);
            }
            py.detach(|| std::thread::sleep(FIRST_NAP * (1 << naps.min(MAX_DOUBLINGS.into()))));
            py.check_signals()?;
            if self.take(py, thread) {
                break;
            }
        }
        self.awaited.store(false, Relaxed);
        Ok(())
    }
}

impl<T: Counted> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this is the only guard.
        unsafe { &*self.0.value.get() }
    }
}

impl<T: Counted> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this is the only guard, and it is borrowed mutably.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T: Counted> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        self.0.count.store(self.count(), Relaxed);
        self.0.holder.store(NOBODY, Release);
    }
}

/// Sleeps in compiled code, which may or may not hold the GIL. If it does, others get it meanwhile.
fn nap(length: Duration) {
    // SAFETY: the first two calls only read, on any thread. Before CPython 3.12 the second gives the
    // state of whichever thread has the GIL. Only a thread that has it lets go of it, and takes it back.
    unsafe {
        let own = ffi::PyGILState_GetThisThreadState();
        let is_attached = !own.is_null() && own == ffi::compat::PyThreadState_GetUnchecked();
        let saved = is_attached.then(|| ffi::PyEval_SaveThread());
        std::thread::sleep(length);
        if let Some(state) = saved {
            ffi::PyEval_RestoreThread(state);
        }
    }
}
