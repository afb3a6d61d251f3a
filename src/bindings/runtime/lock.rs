//! A lock that makes a second thread wait, and tells its own holder that it has re-entered.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use try_lock::{Locked, TryLock};

use crate::bindings::runtime::collector;

pub const FIRST_NAP: Duration = Duration::from_micros(20);
const MAX_DOUBLINGS: u32 = 7;
const NOBODY: usize = 0;

pub trait Counted {
    fn count(&self) -> usize;
}

/// Waiters poll, so that unlocking is one plain store: a mutex would double the cost of a call.
pub struct Lock<T> {
    value: TryLock<T>,
    holder: AtomicUsize,
    /// Someone is waiting, so newcomers must queue too.
    awaited: AtomicBool,
    /// The count after the last finished call, so that `while heap:` takes no lock.
    count: AtomicUsize,
}

pub struct Guard<'a, T: Counted> {
    lock: &'a Lock<T>,
    value: Locked<'a, T>,
}

impl<T: Counted> Lock<T> {
    pub fn new(value: T) -> Self {
        let count = value.count().into();
        Self { value: TryLock::new(value), holder: NOBODY.into(), awaited: false.into(), count }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    #[inline(always)]
    pub fn acquire(&self, py: Python<'_>) -> PyResult<Guard<'_, T>> {
        let guard = self.acquire_unsigned(py)?;
        self.sign();
        Ok(guard)
    }

    /// Spares a thread-local lookup. The holder must [`Self::sign`] before it runs Python code.
    #[inline(always)]
    pub fn acquire_unsigned(&self, py: Python<'_>) -> PyResult<Guard<'_, T>> {
        collector::collect_if_unstoppable(py)?;
        // The guard is made in one place, so that it stays in registers.
        let mut naps = 0;
        loop {
            if (naps > 0 || !self.awaited.load(Relaxed))
                && let Some(guard) = self.try_acquire()
            {
                if naps > 0 {
                    self.awaited.store(false, Relaxed);
                }
                return Ok(guard);
            }
            self.nap(py, naps)?;
            naps = MAX_DOUBLINGS.min(naps + 1);
        }
    }

    /// Does not sign.
    #[inline]
    pub fn try_acquire(&self) -> Option<Guard<'_, T>> {
        Some(Guard { lock: self, value: self.value.try_lock()? })
    }

    /// Names this thread as the holder, so that re-entry is an error and not an endless wait.
    #[inline]
    pub fn sign(&self) {
        self.holder.store(this_thread(), Relaxed);
    }

    pub fn is_held_by_this_thread(&self) -> bool {
        self.holder.load(Relaxed) == this_thread()
    }

    /// Sleeps detached, so that the holder can run. The lock is taken only while attached: the
    /// collector must find it equally free or taken on each of its passes.
    #[cold]
    fn nap(&self, py: Python<'_>, naps: u32) -> PyResult<()> {
        if self.is_held_by_this_thread() {
            return Err(PyRuntimeError::new_err(
                "re-entrant call: the container was used from inside one of its own operations \
                 (by a comparison, a hash, an equality test or a signal handler)",
            ));
        }
        if naps > 0 {
            self.awaited.store(true, Relaxed);
        }
        py.detach(|| std::thread::sleep(FIRST_NAP * (1 << naps)));
        py.check_signals()
    }
}

#[inline]
fn this_thread() -> usize {
    thread_local!(static ANCHOR: u8 = const { 0 });
    ANCHOR.with(|anchor| std::ptr::from_ref(anchor).addr())
}

impl<T: Counted> Deref for Guard<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Counted> DerefMut for Guard<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: Counted> Drop for Guard<'_, T> {
    #[inline]
    fn drop(&mut self) {
        self.lock.count.store(self.value.count(), Relaxed);
        self.lock.holder.store(NOBODY, Relaxed);
    }
}
