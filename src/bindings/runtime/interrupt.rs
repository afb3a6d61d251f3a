//! Undoing a batch call for Ctrl-C, however short the call is.
//!
//! A signal handler that runs under a container's lock cannot use that container. So just before a call
//! commits, it only asks whether Ctrl-C has been pressed. If so it undoes its work, and
//! [`undone_if_interrupted`] runs the handler once the lock is free.

#![allow(unsafe_code)]

use std::cell::Cell;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::ffi;
use pyo3::prelude::*;

use super::exceptions::error;
use super::objects::imported;
use super::{signals, threads};

/// The last chance of a batch call to fail.
pub struct LastCheck<'py> {
    py: Python<'py>,
    is_first_attempt: bool,
    /// Ctrl-C has been taken off Python's list of pending signals, so we must run its handler.
    took_interrupt: Cell<bool>,
}

impl LastCheck<'_> {
    /// If this fails, the call must undo its work. `count` is how many entries it has handled.
    pub fn before_commit(&self, count: usize) -> PyResult<()> {
        // SAFETY: the thread is attached. The call runs no Python code.
        if self.is_first_attempt && unsafe { ffi::PyOS_InterruptOccurred() } != 0 {
            self.took_interrupt.set(true);
            return Err(error::<PyKeyboardInterrupt>(""));
        }
        if count >= signals::STRIDE { signals::check(self.py) } else { Ok(()) }
    }
}

/// Runs a batch call, which takes and releases the lock itself. If Ctrl-C stops it and the handler does not
/// raise, the call is made once more.
pub fn undone_if_interrupted<'py, R>(
    py: Python<'py>,
    mut attempt: impl FnMut(&LastCheck<'py>) -> PyResult<R>,
) -> PyResult<R> {
    let mut last_check = LastCheck { py, is_first_attempt: true, took_interrupt: Cell::new(false) };
    loop {
        let outcome = attempt(&last_check);
        if !last_check.took_interrupt.take() {
            return outcome;
        }
        run_interrupt_handler(py)?;
        // The second attempt does not yield, so a stream of signals cannot starve the call.
        last_check.is_first_attempt = false;
        threads::enter();
    }
}

/// Raising the signal again would be simpler, but an event loop would then see it twice.
#[cold]
fn run_interrupt_handler(py: Python<'_>) -> PyResult<()> {
    let number = imported(py, "_signal", "SIGINT")?;
    let handler = imported(py, "_signal", "getsignal")?.call1((&number,))?;
    if handler.is_callable() {
        // SAFETY: the thread is attached, and the frame is null or borrowed from our caller.
        let frame = unsafe { Borrowed::from_ptr_or_opt(py, ffi::PyEval_GetFrame().cast()) };
        handler.call1((number, frame))?;
    }
    Ok(())
}
