//! Undoing a batch call if a signal handler raises, however short the call is.
//!
//! If the interpreter ran the handler after the call, its exception would discard the call's result. So the
//! call runs the pending handlers itself, as its last step, while it can still be undone. A handler may want
//! to use the container, which is still locked. The call then [gives way](super::yielding): it undoes its
//! work, unlocks, and starts again after the handler.

use super::lock::{Counted, Lock};
use super::prelude::*;
use super::{signals, yielding};

/// A call gives way this often at most, so that a stream of signals cannot starve it.
const MAX_YIELDS: usize = 3;

/// Makes a batch call under the lock, whole or not at all, and returns its log.
///
/// `run` does the work and records it in the log. `undo` takes back whatever the log holds, and `commit` is the
/// rest of a call that has succeeded. Neither may run Python code. A log is dropped only after the lock is
/// released.
pub fn undone_if_interrupted<Contents: Counted, Log: Default, E: From<PyErr>>(
    py: Python<'_>,
    lock: &Lock<Contents>,
    mut run: impl FnMut(&mut Log, &mut Contents) -> Result<(), E>,
    undo: impl Fn(&mut Log, &mut Contents),
    commit: impl FnOnce(&mut Log, &mut Contents),
) -> Result<Log, E> {
    let mut yields = 0;
    loop {
        let mut log = Log::default();
        let mut guard = lock.acquire(py)?;
        if let Err(error) = run(&mut log, &mut guard) {
            undo(&mut log, &mut guard);
            return Err(error);
        }
        let mut held = Some(guard);
        let mut give_way = || held.take().into_iter().for_each(|mut guard| undo(&mut log, &mut guard));
        let outcome = match yields {
            MAX_YIELDS => signals::check(py),
            _ => yielding::while_running(lock.address(), &mut give_way, || py.check_signals()),
        };
        outcome.inspect_err(|_| give_way())?;
        if let Some(mut guard) = held {
            commit(&mut log, &mut guard);
            drop(guard);
            return Ok(log);
        }
        yields += 1;
    }
}
