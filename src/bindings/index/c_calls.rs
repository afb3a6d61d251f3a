//! The functions of the C interface that work on one entry. Compiled loops spend most of their time in these.
//!
//! Each is an [`Operation`], which [`dispatch`] compiles several times. A *plain* heap, whose priorities are
//! single numbers and whose ties go by index, gets code of its own. The checks for the other options would
//! cost it a fifth.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use super::errors::ApiError;
use super::shared::Shared;
use crate::bindings::runtime::lock::Guard;
use crate::forest::ByBits;
use crate::heap::Promise;
use crate::indexed::{Bits, Fault, Format, IndexEntry, IndexQueue, Indexed};
use crate::store::hints::rare;
use crate::store::{Array, IndexStore};

/// 0, or 1 for "yes". If it is negative, it is the code of a [`ApiError`].
pub type Status = c_int;
/// A client's pointer to a heap, which may be null.
pub type HeapRef<'a> = Option<&'a Shared>;
/// A client's pointer to where a result goes, which may be null.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// An entry, as a client receives it.
#[repr(C)]
pub struct Reply {
    index: i64,
    words: [u64; 2],
}

pub extern "C" fn push(heap: HeapRef<'_>, dtypes: c_int, index: i64, first: u64, second: u64) -> Status {
    dispatch::<Push>(heap, dtypes, index, first, second, None)
}

pub extern "C" fn relax(heap: HeapRef<'_>, dtypes: c_int, index: i64, first: u64, second: u64) -> Status {
    dispatch::<Relax>(heap, dtypes, index, first, second, None)
}

pub extern "C" fn assign(heap: HeapRef<'_>, dtypes: c_int, index: i64, first: u64, second: u64) -> Status {
    dispatch::<Assign>(heap, dtypes, index, first, second, None)
}

pub extern "C" fn update(heap: HeapRef<'_>, dtypes: c_int, index: i64, first: u64, second: u64) -> Status {
    dispatch::<Update>(heap, dtypes, index, first, second, None)
}

pub extern "C" fn decrease_key(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
) -> Status {
    dispatch::<DecreaseKey>(heap, dtypes, index, first, second, None)
}

pub extern "C" fn increase_key(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
) -> Status {
    dispatch::<IncreaseKey>(heap, dtypes, index, first, second, None)
}

pub extern "C" fn pushpop(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
    out: Out<'_, Reply>,
) -> Status {
    dispatch::<PushPop>(heap, dtypes, index, first, second, out)
}

pub extern "C" fn replace(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
    out: Out<'_, Reply>,
) -> Status {
    dispatch::<Replace>(heap, dtypes, index, first, second, out)
}

pub extern "C" fn get(heap: HeapRef<'_>, dtypes: c_int, index: i64, out: Out<'_, Reply>) -> Status {
    dispatch::<Get>(heap, dtypes, index, 0, 0, out)
}

pub extern "C" fn remove(heap: HeapRef<'_>, dtypes: c_int, index: i64, out: Out<'_, Reply>) -> Status {
    dispatch::<Remove>(heap, dtypes, index, 0, 0, out)
}

pub extern "C" fn peek(heap: HeapRef<'_>, dtypes: c_int, out: Out<'_, Reply>) -> Status {
    dispatch::<Peek>(heap, dtypes, 0, 0, 0, out)
}

pub extern "C" fn pop(heap: HeapRef<'_>, dtypes: c_int, out: Out<'_, Reply>) -> Status {
    dispatch::<Pop>(heap, dtypes, 0, 0, 0, out)
}

/// What a function does with the locked heap, on either store. It is a trait because a closure cannot be
/// generic.
trait Operation {
    /// Whether to take the fast path. If a rare case is turned away here, the usual one needs no saved
    /// registers.
    #[inline]
    fn is_quick(_queue: &Indexed<Array>) -> bool {
        true
    }

    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError>;
}

/// The arguments of any function. Those that it does not have are zero or null.
struct Call<'a> {
    heap: &'a Shared,
    format: Format,
    index: i64,
    words: [u64; 2],
    out: Out<'a, Reply>,
}

impl Call<'_> {
    #[inline(always)]
    fn priority(&self) -> Result<Bits, Fault> {
        self.format.encode_words(self.words)
    }
}

/// Gives an entry to the client.
#[inline(always)]
fn reply(out: &mut MaybeUninit<Reply>, format: Format, entry: IndexEntry) -> Result<bool, ApiError> {
    out.write(Reply { index: entry.index, words: format.to_words(entry.bits) });
    Ok(false)
}

/// Checks the dtypes, takes the lock, and runs the operation. The fast path is for the default heap with a
/// capacity.
#[inline(always)]
fn dispatch<O: Operation>(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
    out: Out<'_, Reply>,
) -> Status {
    let Some(heap) = heap else {
        rare();
        return ApiError::Null.code();
    };
    if heap.takes_fast_path(dtypes)
        && let Some(mut guard) = heap.queue.try_acquire()
        && let IndexQueue::WithCapacity(queue) = &mut *guard
        && queue.is_plain()
        && O::is_quick(queue)
    {
        let call = Call { heap, format: Format::DEFAULT, index, words: [first, second], out };
        return to_status(O::run(queue, call));
    }
    rare();
    dispatch_slowly::<O>(heap, dtypes, index, first, second, out)
}

/// It has the C calling convention so that [`dispatch`] can jump to it with its arguments where they are.
#[inline(never)]
extern "C" fn dispatch_slowly<O: Operation>(
    heap: &Shared,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
    out: Out<'_, Reply>,
) -> Status {
    if heap.dtype_code != dtypes {
        rare();
        return ApiError::WrongDtype.code();
    }
    let mut guard = match lock(heap) {
        Ok(guard) => guard,
        Err(error) => return error.code(),
    };
    let call = Call { heap, format: heap.format, index, words: [first, second], out };
    to_status(match &mut *guard {
        IndexQueue::WithCapacity(queue) if queue.is_plain() => {
            O::run(queue, Call { format: call.format.as_plain(), ..call })
        }
        IndexQueue::WithCapacity(queue) => O::run(queue, call),
        IndexQueue::WithNone(queue) if queue.is_plain() => {
            O::run(queue, Call { format: call.format.as_plain(), ..call })
        }
        IndexQueue::WithNone(queue) => O::run(queue, call),
    })
}

#[inline]
pub fn lock(heap: &Shared) -> Result<Guard<'_, IndexQueue>, ApiError> {
    heap.queue.acquire_compiled().map_err(ApiError::Deadlock)
}

pub fn status(call: impl FnOnce() -> Result<bool, ApiError>) -> Status {
    to_status(call())
}

#[inline]
fn to_status(result: Result<bool, ApiError>) -> Status {
    result.map_or_else(ApiError::code, Status::from)
}

/// The poll of a long find-min. Compiled code does not stop for Ctrl-C.
fn never_stop() -> Result<(), Fault> {
    Ok(())
}

struct Push;

impl Operation for Push {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        queue.push(call.index, call.priority()?)?;
        Ok(false)
    }
}

struct Relax;

impl Operation for Relax {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        Ok(queue.relax(call.index, call.priority()?)?)
    }
}

struct Assign;

impl Operation for Assign {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        queue.assign(call.index, call.priority()?)?;
        Ok(false)
    }
}

struct Update;

impl Operation for Update {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        queue.update(call.index, call.priority()?, None)?;
        Ok(false)
    }
}

struct DecreaseKey;

impl Operation for DecreaseKey {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        queue.update(call.index, call.priority()?, Some(Promise::Decrease))?;
        Ok(false)
    }
}

struct IncreaseKey;

impl Operation for IncreaseKey {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        queue.update(call.index, call.priority()?, Some(Promise::Increase))?;
        Ok(false)
    }
}

struct PushPop;

impl Operation for PushPop {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        let new = IndexEntry { index: call.index, bits: call.priority()? };
        let out = call.out.ok_or(ApiError::Null)?;
        reply(out, call.format, queue.pushpop(new, &mut ByBits(never_stop), Ok)?)
    }
}

struct Replace;

impl Operation for Replace {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        let new = IndexEntry { index: call.index, bits: call.priority()? };
        let out = call.out.ok_or(ApiError::Null)?;
        reply(out, call.format, queue.replace(new, &mut ByBits(never_stop), Ok)?)
    }
}

struct Get;

impl Operation for Get {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        let out = call.out.ok_or(ApiError::Null)?;
        reply(out, call.format, queue.get(call.index)?)
    }
}

struct Remove;

impl Operation for Remove {
    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        let out = call.out.ok_or(ApiError::Null)?;
        reply(out, call.format, queue.remove(call.index, Ok::<_, Fault>)?)
    }
}

struct Peek;

impl Operation for Peek {
    #[inline]
    fn is_quick(queue: &Indexed<Array>) -> bool {
        queue.heap.known_min().is_some()
    }

    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        let out = call.out.ok_or(ApiError::Null)?;
        reply(out, call.format, queue.peek(&mut ByBits(never_stop))?)
    }
}

struct Pop;

impl Operation for Pop {
    #[inline]
    fn is_quick(queue: &Indexed<Array>) -> bool {
        queue.heap.known_min().is_some()
    }

    #[inline(always)]
    fn run<S: IndexStore>(queue: &mut Indexed<S>, call: Call<'_>) -> Result<bool, ApiError> {
        let out = call.out.ok_or(ApiError::Null)?;
        let entry = queue.pop(&mut ByBits(never_stop), Ok)?;
        call.heap.look_ahead(queue);
        reply(out, call.format, entry)
    }
}
