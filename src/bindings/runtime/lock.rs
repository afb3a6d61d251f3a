//! A lock that makes a second thread wait, and refuses a caller that would wait for ever.
//!
//! Python code runs under it, so the GIL alone protects nothing. The lock is one word: the number of
//! the thread that holds it. From that a waiter can tell whether the holder is itself, or a thread
//! that a fork or the end of the program has taken away.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::{Acquire, Release};
use std::time::Duration;

use super::bias::Bias;
use super::exceptions::error;
use super::prelude::*;
use super::threads::{self, NOBODY, Thread};
use super::{forks, shutdown, yielding};

const FIRST_NAP: Duration = Duration::from_micros(20);
const MAX_DOUBLINGS: u32 = 7;
/// Another compiled call holds the lock for well under a microsecond.
const YIELDS_BEFORE_A_NAP: u64 = 64;

/// Contents whose length the lock publishes, so that `len` needs no lock.
pub trait Counted {
    type Shortcuts: Shortcuts;

    fn count(&self) -> usize;
}

/// The ways past the lock that compiled code has. Other containers have `()`.
pub trait Shortcuts: Default + Sync {
    fn bias(&self) -> Option<&Bias> {
        None
    }

    /// Withdraws what has been published of the contents, since they may change now.
    fn invalidate(&self) {}
}

impl Shortcuts for () {}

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
pub struct Lock<T: Counted> {
    /// The count after the last finished call, so that `while heap:` takes no lock. The C interface
    /// relies on its being first, and on the next field.
    count: AtomicUsize,
    pub shortcuts: T::Shortcuts,
    /// The number of the thread that holds it.
    holder: AtomicUsize,
    /// Whether code without the GIL may take the lock. Until then the GIL makes a plain load and store safe.
    is_shared: AtomicBool,
    /// A thread has been waiting, so other threads must wait too and not overtake it for ever.
    awaited: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only through a guard, and there is one guard at a time.
unsafe impl<T: Counted + Send> Sync for Lock<T> {}

/// Access to the contents of a [`Lock`], which it releases when dropped.
pub struct Guard<'a, T: Counted>(&'a Lock<T>, std::marker::PhantomData<&'a mut T>);

/// The same for the thread toward which the lock is biased.
pub struct OwnerGuard<'a, T: Counted>(ManuallyDrop<Guard<'a, T>>, &'a Bias);

impl<T: Counted> Lock<T> {
    pub fn new(value: T) -> Self {
        let count = value.count().into();
        let is_shared = cfg!(Py_GIL_DISABLED).into();
        Self {
            holder: NOBODY.into(),
            count,
            shortcuts: Default::default(),
            is_shared,
            awaited: false.into(),
            value: value.into(),
        }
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

    pub fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub fn acquire(&self, py: Python<'_>) -> PyResult<Guard<'_, T>> {
        self.acquire_as(py, threads::enter())
    }

    /// Takes the lock, or returns `None` if waiting would never end. It lets `repr` work in a debugger that
    /// has stopped inside a comparison.
    pub fn acquire_unless_deadlocked(&self, py: Python<'_>) -> PyResult<Option<Guard<'_, T>>> {
        if self.deadlock().is_some() { Ok(None) } else { self.acquire(py).map(Some) }
    }

    /// Takes the lock, or returns `None` if this thread holds it already.
    pub fn acquire_unless_reentered(&self, py: Python<'_>) -> PyResult<Option<Guard<'_, T>>> {
        if matches!(self.deadlock(), Some(Deadlock::Reentry)) { Ok(None) } else { self.acquire(py).map(Some) }
    }

    pub fn acquire_as(&self, py: Python<'_>, Thread(thread): Thread) -> PyResult<Guard<'_, T>> {
        if self.awaited.load(Relaxed) || !self.take(py, thread) {
            self.wait(py, thread)?;
        }
        Ok(self.guard())
    }

    /// Takes the lock if it is free. It is for the collector and for compiled code, which may not hold the
    /// GIL, so it takes no `Python` token.
    pub fn try_acquire(&self) -> Option<Guard<'_, T>> {
        if self.take_atomically(forks::number_of_compiled_code()) { Some(self.guard()) } else { None }
    }

    /// Enters with no atomic instruction, if the lock is biased toward this thread. No Python code may run until
    /// the guard is dropped.
    pub fn try_as_owner(&self) -> Option<OwnerGuard<'_, T>> {
        let bias = self.shortcuts.bias().filter(|bias| bias.try_enter())?;
        Some(OwnerGuard(ManuallyDrop::new(self.guard()), bias))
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

    /// Why this thread should give up waiting, if it should. A call of its own that can give way does so now.
    #[cold]
    fn deadlock(&self) -> Option<Deadlock> {
        match self.holder.load(Relaxed) {
            NOBODY => None,
            holder if holder == threads::enter().0 => {
                (!yielding::ask_for(self.address())).then_some(Deadlock::Reentry)
            }
            holder if forks::was_left_behind(holder) => Some(Deadlock::Fork),
            holder => (holder != forks::number_of_compiled_code() && shutdown::has_begun())
                .then_some(Deadlock::Shutdown),
        }
    }

    fn guard(&self) -> Guard<'_, T> {
        self.shortcuts.invalidate();
        Guard(self, std::marker::PhantomData)
    }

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

    fn take_atomically(&self, thread: usize) -> bool {
        if self.holder.compare_exchange(NOBODY, thread, Acquire, Relaxed).is_err() {
            return false;
        }
        let outcome = self.shortcuts.bias().map_or(Ok(()), Bias::turn_off);
        outcome.inspect_err(|&left_behind| self.holder.store(left_behind, Relaxed)).is_ok()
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

impl<T: Counted> Guard<'_, T> {
    /// Unlocks after a compiled call, and biases the lock toward this thread if it may be.
    pub fn unlock_and_offer(self) {
        self.0.shortcuts.bias().inspect(|bias| bias.offer());
    }
}

impl<T: Counted> OwnerGuard<'_, T> {
    pub fn contents(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: Counted> Drop for OwnerGuard<'_, T> {
    fn drop(&mut self) {
        self.0.0.count.store(self.0.count(), Relaxed);
        self.1.leave();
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
