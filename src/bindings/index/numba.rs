//! The C functions that Numba-compiled code calls. `padovan._numba` is the other side, and learns
//! every name and number that the two share from [`numba_interface`].
//!
//! They run with or without the GIL, and only `wrap` touches a Python object.

#![allow(unsafe_code)]

use std::convert::Infallible;
use std::ffi::c_void;
use std::sync::Arc;

use pyo3::exceptions::{PyIndexError, PyKeyError, PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyType;

use super::class::{IndexHeap, Shared};
use super::options::{self, PAIRS_TIE_BY_INDEX, TIE_RULES, Ties};
use crate::bindings::common::errors::{EmptyError, Promise};
use crate::bindings::runtime::lock::{Deadlock, FIRST_NAP, Guard, Lock};
use crate::bindings::runtime::{shutdown, threads};
use crate::forest::{ByBits, uninterrupted};
use crate::indexed::{Allowed, Dtype, Entry, Fault, IndexQueue, Key, Number};

/// A status is this, a [`Fault`], or one of those below.
const DONE: i64 = 0;
const BAD_TIES: i64 = -1;
const PAIR_WITH_TIES: i64 = -2;
/// Followed by the other kinds of [`Deadlock`].
const DEADLOCK: i64 = -16;

/// What the 64 bits of a number are. A pair has one tag in each of the two lowest bytes.
const TAGS: [&str; 3] = ["float64", "int64", "uint64"];
/// Another compiled call holds the lock for well under a microsecond.
const YIELDS_BEFORE_A_NAP: u64 = 64;

/// An index and the raw numbers of a priority; or a flag, a count or an address, and nothing.
type Reply = [u64; 3];

/// Compiled code passes the heap, an index, the numbers of a priority with their tags, and a place
/// for the reply. It holds a reference to the heap.
type Method = extern "C" fn(&Shared, i64, u64, u64, u64, &mut Reply) -> i64;

macro_rules! method {
    (|$heap:pat_param, $queue:pat_param, $index:pat_param $(, $key:ident)?| $body:expr) => {{
        #[allow(unused_variables, reason = "some methods take no priority")]
        extern "C" fn method(
            heap: &Shared,
            index: i64,
            first: u64,
            second: u64,
            tags: u64,
            reply: &mut Reply,
        ) -> i64 {
            // Converting comes first, since no later instruction can overlap the atomic one.
            $(let $key = match key(heap, first, second, tags) {
                Ok(key) => key,
                Err(fault) => return fault as i64,
            };)?
            let mut queue = match acquire(heap) {
                Ok(queue) => queue,
                Err(deadlock) => return DEADLOCK + deadlock as i64,
            };
            let ($heap, $queue, $index): (_, &mut IndexQueue, _) = (heap, &mut queue, index);
            let outcome: Result<_, Fault> = $body;
            outcome
                .map(|value| Answer::write(value, heap, reply))
                .map_or_else(|fault| fault as i64, |()| DONE)
        }
        method as Method as usize
    }};
}

#[derive(IntoPyObject)]
pub struct Interface<'py> {
    /// The name and address of each function of the type [`Method`].
    methods: Vec<(&'static str, usize)>,
    functions: Vec<(&'static str, usize)>,
    /// The exception and message for each status. Numba needs them at compile time.
    failures: Vec<(i64, Bound<'py, PyType>, &'static str)>,
    tags: [&'static str; 3],
    tie_rules: [&'static str; 3],
    /// The text of this file. Code that was compiled against another must not run.
    source: &'static str,
}

/// Describes the C functions for compiled code.
#[pyfunction]
pub fn numba_interface(py: Python<'_>) -> Interface<'_> {
    use Promise::{Decrease, Increase};
    let methods = vec![
        ("push", method!(|_, queue, index, key| queue.push(index, key))),
        ("relax", method!(|_, queue, index, key| queue.relax(index, key))),
        ("setitem", method!(|_, queue, index, key| queue.assign(index, key))),
        ("update", method!(|_, queue, index, key| queue.update(index, key, Allowed::Either))),
        ("decrease_key", method!(|heap, queue, index, key| queue.update(index, key, heap.allowed(Decrease)))),
        ("increase_key", method!(|heap, queue, index, key| queue.update(index, key, heap.allowed(Increase)))),
        ("remove", method!(|_, queue, index| queue.remove(index))),
        ("getitem", method!(|_, queue, index| queue.get(index))),
        ("contains", method!(|_, queue, index| Ok(queue.get(index).is_ok()))),
        ("peek", method!(|_, queue, _| front(queue.peek(&mut ByBits(uninterrupted))))),
        ("pop", method!(|_, queue, _| front(queue.pop(&mut ByBits(uninterrupted))))),
        ("clear", method!(|_, queue, _| clear(queue))),
        ("reserve", method!(|_, queue, capacity| queue.reserve(capacity))),
        ("capacity", method!(|_, queue, _| Ok(queue.capacity()))),
    ];
    let functions =
        [("new", new as *const ()), ("release", release as _), ("wrap", wrap as _), ("len", length as _)];
    let functions = functions.map(|(name, function)| (name, function.expose_provenance())).into();
    let tie_rules = TIE_RULES.map(|rule| rule.0);
    Interface {
        methods,
        functions,
        failures: failures(py),
        tags: TAGS,
        tie_rules,
        source: include_str!("numba.rs"),
    }
}

fn failures(py: Python<'_>) -> Vec<(i64, Bound<'_, PyType>, &'static str)> {
    use Fault::*;
    let value_error = || py.get_type::<PyValueError>();
    let wrong_way = "decrease_key cannot raise a priority, nor increase_key lower one; update() does either";
    let mut failures = vec![
        (
            OutOfRange as i64,
            py.get_type::<PyIndexError>(),
            "the index is out of range for the heap's capacity",
        ),
        (Absent as i64, py.get_type::<PyKeyError>(), "the index is not in the heap"),
        (
            Present as i64,
            value_error(),
            "the index is in the heap already; relax() and update() change a priority",
        ),
        (Empty as i64, py.get_type::<EmptyError>(), "the heap is empty"),
        (NotANumber as i64, value_error(), "the priority is NaN, which has no place in any order"),
        (Inexact as i64, value_error(), "the heap's dtype cannot hold the priority exactly"),
        (WrongDirection as i64, value_error(), wrong_way),
        (BadCapacity as i64, value_error(), "the capacity must be from 0 to 4294967295"),
        (NoMemory as i64, py.get_type::<PyMemoryError>(), "there is no memory for a heap of this capacity"),
        (BAD_TIES, value_error(), "ties must be 'index' or 'added' or 'changed'"),
        (PAIR_WITH_TIES, value_error(), PAIRS_TIE_BY_INDEX),
    ];
    let deadlocks = [Deadlock::Reentry, Deadlock::Fork, Deadlock::Shutdown];
    failures.extend(
        deadlocks.map(|cause| (DEADLOCK + cause as i64, py.get_type::<PyRuntimeError>(), cause.message())),
    );
    failures
}

/// Writes a reference to a new heap, for [`release`]. `second` is -1 unless priorities are pairs.
extern "C" fn new(
    capacity: i64,
    first: i64,
    second: i64,
    reverse: i64,
    ties: i64,
    heap: &mut *const Shared,
) -> i64 {
    let Some(&(_, rule)) = TIE_RULES.get(ties as usize) else { return BAD_TIES };
    let dtype = |tag| Dtype::new(tag != 0);
    let Some(format) =
        options::try_format((dtype(first), (second >= 0).then(|| dtype(second))), reverse != 0, Ties(rule))
    else {
        return PAIR_WITH_TIES;
    };
    let made = IndexQueue::new(capacity, format.tiebreak)
        .map(|queue| Arc::new(Shared { queue: Lock::shared(queue), format }));
    made.map(|shared| *heap = Arc::into_raw(shared)).map_or_else(|fault| fault as i64, |()| DONE)
}

/// The destructor of the Numba allocation that holds a reference from [`new`].
unsafe extern "C" fn release(heap: &*const Shared, _size: usize, _info: *mut c_void) {
    // SAFETY: Numba calls this once, when compiled code has no more use for the reference.
    drop(unsafe { Arc::from_raw(*heap) });
}

/// A new Python object for a heap that compiled code made, or null with an exception set.
unsafe extern "C" fn wrap(heap: *const Shared) -> *mut ffi::PyObject {
    threads::enter();
    // SAFETY: Numba boxes values while attached, and holds a reference from `new` meanwhile.
    unsafe {
        Arc::increment_strong_count(heap);
        Python::attach_unchecked(|py| {
            Bound::new(py, IndexHeap(Arc::from_raw(heap)))
                .map_err(|error| error.restore(py))
                .map_or(std::ptr::null_mut(), Bound::into_ptr)
        })
    }
}

extern "C" fn length(heap: &Shared) -> usize {
    heap.queue.count()
}

/// Makes the exact conversion, as for a Python call.
#[inline(always)]
fn key(heap: &Shared, first: u64, second: u64, tags: u64) -> Result<Key, Fault> {
    let number = |raw: u64, tag| match tag as u8 {
        0 => Ok(Number::Float(f64::from_bits(raw))),
        1 => Ok(Number::Int(raw.cast_signed())),
        _ => Number::of_unsigned(raw),
    };
    heap.format.encode(number(first, tags)?, || number(second, tags >> 8))
}

#[inline(always)]
fn front(Ok(entry): Result<Option<Entry>, Infallible>) -> Result<Entry, Fault> {
    entry.ok_or(Fault::Empty)
}

fn clear(queue: &mut IndexQueue) -> Result<(), Fault> {
    queue.heap.clear();
    Ok(())
}

trait Answer {
    fn write(self, heap: &Shared, reply: &mut Reply);
}

impl Answer for () {
    fn write(self, _: &Shared, _: &mut Reply) {}
}

impl Answer for bool {
    fn write(self, _: &Shared, reply: &mut Reply) {
        reply[0] = self.into();
    }
}

impl Answer for u32 {
    fn write(self, _: &Shared, reply: &mut Reply) {
        reply[0] = self.into();
    }
}

impl Answer for Entry {
    #[inline(always)]
    fn write(self, heap: &Shared, reply: &mut Reply) {
        let [first, second] = heap.format.to_raw(self.1);
        *reply = [self.0.into(), first, second];
    }
}

/// Waits for another thread to unlock, since `prange` would swallow an error.
#[inline(always)]
fn acquire(heap: &Shared) -> Result<Guard<'_, IndexQueue>, Deadlock> {
    let mut attempts = 0;
    loop {
        if let Some(guard) = heap.queue.try_acquire() {
            return Ok(guard);
        }
        attempts += 1;
        pause(heap, attempts)?;
    }
}

#[cold]
fn pause(heap: &Shared, attempts: u64) -> Result<(), Deadlock> {
    heap.queue.deadlock().map_or(Ok(()), Err)?;
    threads::enter();
    if !attempts.is_multiple_of(YIELDS_BEFORE_A_NAP) || shutdown::has_begun() {
        std::thread::yield_now();
        return Ok(());
    }
    // The holder may need the GIL, and only CPython knows whether this thread has it.
    // SAFETY: the interpreter is running. `Ensure` attaches in either case, which `SaveThread`
    // requires, and each call is undone by its partner.
    unsafe {
        let attachment = ffi::PyGILState_Ensure();
        let thread = ffi::PyEval_SaveThread();
        std::thread::sleep(FIRST_NAP);
        ffi::PyEval_RestoreThread(thread);
        ffi::PyGILState_Release(attachment);
    }
    Ok(())
}
