//! The functions of the C interface that work on one entry. Compiled loops spend most of their time in these.
//!
//! Each is an [`Operation`], for which [`call`] is compiled. A *plain* heap, whose priorities are single numbers
//! and whose ties go by index, gets code of its own. The checks for the other options would cost it a fifth.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use super::errors::ApiError;
use super::prelude::*;
use crate::store::hints::rare;

/// 0, or 1 for "yes". If it is negative, it is the code of an [`ApiError`].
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

/// It is a number because an enum cannot be a constant parameter.
type Operation = u8;
pub const PUSH: Operation = 0;
pub const RELAX: Operation = 1;
pub const ASSIGN: Operation = 2;
pub const UPDATE: Operation = 3;
pub const DECREASE_KEY: Operation = 4;
pub const INCREASE_KEY: Operation = 5;
pub const PUSHPOP: Operation = 6;
pub const REPLACE: Operation = 7;
pub const GET: Operation = 8;
pub const REMOVE: Operation = 9;
pub const PEEK: Operation = 10;
pub const POP: Operation = 11;

/// A call that takes an entry, and gives none.
pub extern "C" fn set<const OP: Operation>(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    first: u64,
    second: u64,
) -> Status {
    call::<OP>(heap, dtypes, index, first, second, None)
}

/// A call that takes an index, and gives its entry.
pub extern "C" fn find<const OP: Operation>(
    heap: HeapRef<'_>,
    dtypes: c_int,
    index: i64,
    out: Out<'_, Reply>,
) -> Status {
    call::<OP>(heap, dtypes, index, 0, 0, out)
}

/// A call that gives the front.
pub extern "C" fn front<const OP: Operation>(
    heap: HeapRef<'_>,
    dtypes: c_int,
    out: Out<'_, Reply>,
) -> Status {
    call::<OP>(heap, dtypes, 0, 0, 0, out)
}

/// Checks the dtypes, takes the lock, and runs the operation. The arguments that it does not have are zero or
/// null. The fast path is for the owner of a default heap with a capacity.
#[inline(always)]
pub extern "C" fn call<const OP: Operation>(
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
        && let Some(mut guard) = heap.queue.try_as_owner()
        && let IndexQueue::WithCapacity(queue) = guard.contents()
        && queue.is_plain()
    {
        return to_status(run::<OP, _>(heap, queue, Format::DEFAULT, index, [first, second], out));
    }
    rare();
    call_slowly::<OP>(heap, dtypes, index, first, second, out)
}

/// It has the C calling convention so that [`call`] can jump to it with its arguments where they are.
#[inline(never)]
extern "C" fn call_slowly<const OP: Operation>(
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
    let (format, words) = (heap.format, [first, second]);
    let outcome = heap.compiled(
        #[inline(always)]
        |queue| {
            to_status(with_either!(queue, |queue| match queue.is_plain() {
                true => run::<OP, _>(heap, queue, format.as_plain(), index, words, out),
                false => run::<OP, _>(heap, queue, format, index, words, out),
            }))
        },
    );
    outcome.unwrap_or_else(|deadlock| ApiError::from(deadlock).code())
}

#[inline(always)]
fn run<const OP: Operation, S: IndexStore>(
    heap: &Shared,
    queue: &mut Indexed<S>,
    format: Format,
    index: i64,
    words: [u64; 2],
    out: Out<'_, Reply>,
) -> Result<bool, ApiError> {
    if OP < PUSHPOP {
        let bits = format.encode_words(words)?;
        match OP {
            PUSH => queue.push(index, bits)?,
            RELAX => return Ok(queue.relax(index, bits)?),
            ASSIGN => queue.assign(index, bits)?,
            UPDATE => queue.update(index, bits, None)?,
            DECREASE_KEY => queue.update(index, bits, Some(Promise::Decrease))?,
            _ => queue.update(index, bits, Some(Promise::Increase))?,
        }
        return Ok(false);
    }
    let out = out.ok_or(ApiError::Null)?;
    // Compiled code does not stop for Ctrl-C.
    let order = &mut ByBits(|| Ok::<_, Fault>(()));
    let entry = match OP {
        PUSHPOP => queue.pushpop(IndexEntry { index, bits: format.encode_words(words)? }, order, Ok)?,
        REPLACE => queue.replace(IndexEntry { index, bits: format.encode_words(words)? }, order, Ok)?,
        GET => queue.get(index)?,
        REMOVE => queue.remove(index, Ok::<_, Fault>)?,
        PEEK => queue.peek(order)?,
        _ => queue.pop(order, Ok)?,
    };
    let words = format.to_words(entry.bits);
    out.write(Reply { index: entry.index, words });
    match OP {
        PEEK => heap.queue.shortcuts.publish_front(entry.index, words),
        POP => heap.look_ahead(queue),
        _ => {}
    }
    Ok(false)
}

pub fn status(call: impl FnOnce() -> Result<bool, ApiError>) -> Status {
    to_status(call())
}

fn to_status(result: Result<bool, ApiError>) -> Status {
    result.map_or_else(ApiError::code, Status::from)
}
