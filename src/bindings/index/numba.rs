//! The C functions that Numba-compiled code calls. `_numba.py` is the other side.
//!
//! They run with or without the GIL, and touch no Python object.

#![allow(unsafe_code)]

use pyo3::ffi;
use pyo3::prelude::*;

use super::IndexHeap;
use crate::bindings::common::errors::Promise;
use crate::bindings::runtime::lock::{FIRST_NAP, Guard};
use crate::forest::{ByBits, uninterrupted};
use crate::indexed::{Allowed, Entry, Fault, IndexQueue, Number};

const DONE: i64 = 0;
/// The statuses between these two are the values of [`Fault`].
const REENTERED: i64 = 8;
/// Another compiled call holds the lock for well under a microsecond.
const YIELDS_BEFORE_A_NAP: u64 = 64;

/// An index and a raw priority; or a flag or a length, and nothing.
type Reply = [u64; 2];

/// Compiled code passes the heap, an index, a priority with the type that its bits have, and a
/// place for the reply. It keeps the Python object that owns the heap alive.
type Function = extern "C" fn(&IndexHeap, i64, u64, i64, &mut Reply) -> i64;

macro_rules! function {
    (|$heap:pat_param, $queue:pat_param, $index:pat_param, $bits:pat_param| $body:expr) => {{
        extern "C" fn function(heap: &IndexHeap, index: i64, raw: u64, tag: i64, reply: &mut Reply) -> i64 {
            let Some(mut queue) = acquire(heap) else { return REENTERED };
            let bits = || heap.codec.encode(number(raw, tag)?);
            let ($heap, $queue, $index, $bits): (_, &mut IndexQueue, _, _) = (heap, &mut queue, index, bits);
            let outcome: Result<Reply, Fault> = $body;
            outcome.map(|values| *reply = values).map_or_else(|fault| fault as i64, |()| DONE)
        }
        function as Function
    }};
}

/// The name and address of each function.
#[pyfunction]
pub fn numba_functions() -> Vec<(&'static str, usize)> {
    let functions = [
        (
            "push",
            function!(|_, queue, index, bits| bits().and_then(|bits| queue.push(index, bits)).map(nothing)),
        ),
        (
            "relax",
            function!(|_, queue, index, bits| bits().and_then(|bits| queue.relax(index, bits)).map(flag)),
        ),
        ("update", function!(|_, queue, index, bits| moved(queue, index, bits(), Allowed::Either))),
        (
            "decrease_key",
            function!(|heap, queue, index, bits| moved(
                queue,
                index,
                bits(),
                heap.allowed(Promise::Decrease)
            )),
        ),
        (
            "increase_key",
            function!(|heap, queue, index, bits| moved(
                queue,
                index,
                bits(),
                heap.allowed(Promise::Increase)
            )),
        ),
        ("remove", function!(|heap, queue, index, _| queue.remove(index).map(|entry| pair(heap, entry)))),
        ("getitem", function!(|heap, queue, index, _| queue.get(index).map(|entry| pair(heap, entry)))),
        ("contains", function!(|_, queue, index, _| Ok(flag(queue.get(index).is_ok())))),
        ("peek", function!(|heap, queue, _, _| front(heap, queue.peek(&mut ByBits(uninterrupted))))),
        ("pop", function!(|heap, queue, _, _| front(heap, queue.pop(&mut ByBits(uninterrupted))))),
        ("clear", function!(|_, queue, _, _| clear(queue))),
        ("len", length),
    ];
    functions.map(|(name, function)| (name, function as usize)).into()
}

extern "C" fn length(heap: &IndexHeap, _: i64, _: u64, _: i64, reply: &mut Reply) -> i64 {
    *reply = [heap.queue.count() as u64, 0];
    DONE
}

/// The tags are those of `_numba.py`.
#[inline]
fn number(raw: u64, tag: i64) -> Result<Number, Fault> {
    match tag {
        0 => Ok(Number::Float(f64::from_bits(raw))),
        1 => Ok(Number::Int(raw.cast_signed())),
        _ => Number::of_unsigned(raw),
    }
}

#[inline]
fn moved(
    queue: &mut IndexQueue,
    index: i64,
    bits: Result<u64, Fault>,
    allowed: Allowed,
) -> Result<Reply, Fault> {
    queue.update(index, bits?, allowed).map(nothing)
}

#[inline]
fn front(
    heap: &IndexHeap,
    Ok(entry): Result<Option<Entry>, std::convert::Infallible>,
) -> Result<Reply, Fault> {
    entry.map(|entry| pair(heap, entry)).ok_or(Fault::Empty)
}

#[inline]
fn pair(heap: &IndexHeap, (index, bits): Entry) -> Reply {
    [index.into(), heap.codec.to_raw(bits)]
}

fn clear(queue: &mut IndexQueue) -> Result<Reply, Fault> {
    queue.heap.clear();
    Ok([0, 0])
}

fn flag(value: bool) -> Reply {
    [value.into(), 0]
}

fn nothing((): ()) -> Reply {
    [0, 0]
}

/// Waits for another thread to unlock, since `prange` would swallow an error. Only re-entry fails.
#[inline(always)]
fn acquire(heap: &IndexHeap) -> Option<Guard<'_, IndexQueue>> {
    let mut attempts = 0;
    loop {
        if let Some(guard) = heap.queue.try_acquire() {
            return Some(guard);
        }
        attempts += 1;
        pause(heap, attempts)?;
    }
}

#[cold]
fn pause(heap: &IndexHeap, attempts: u64) -> Option<()> {
    if heap.queue.is_held_by_this_thread() {
        return None;
    }
    if !attempts.is_multiple_of(YIELDS_BEFORE_A_NAP) {
        std::thread::yield_now();
        return Some(());
    }
    // The holder may need the GIL, and only CPython knows whether this thread has it.
    // SAFETY: the interpreter is running, as it started the compiled code. `Ensure` attaches in
    // either case, which `SaveThread` requires, and each call is undone by its partner.
    unsafe {
        let attachment = ffi::PyGILState_Ensure();
        let thread = ffi::PyEval_SaveThread();
        std::thread::sleep(FIRST_NAP);
        ffi::PyEval_RestoreThread(thread);
        ffi::PyGILState_Release(attachment);
    }
    Some(())
}
