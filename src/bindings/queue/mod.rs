//! A heap of Python objects, ordered by Python priorities. It is all that a container of objects holds under
//! its lock.
//!
//! [`Queue`] has the single calls, and [`batch`] has those that must undo their work if they fail. A call
//! makes its result before it changes anything. It returns the objects that have left, for the caller to drop
//! once it has unlocked, since dropping one may run a finalizer.
//!
//! # The arena's contract
//!
//! An [`EntryId`] is an address, which the arena follows with no check. So an id must only ever be given to
//! the queue that it came from, and not after a meld, which may move the entries. Only this module changes
//! the arena. Outside it, ids are kept in these places and no others:
//!
//! - Local variables, for as long as the queue's lock is held.
//! - A dictionary's hash table and its list of keys. They are part of their queue, which is never melded.
//! - Handles and dictionary iterators. They keep the arena's id too, and the arena checks that before each
//!   use.
//! - A `Directory`, while a pickle loads. It owns the queue in which it reserves slots, and gives later ids
//!   only to
//!   handles.

mod back;
pub mod batch;
mod calls;
mod entry;
mod key_rules;
mod order;
mod restoring;
mod whole;

pub use calls::{Options, Queue, install_and_unlock};
pub use entry::{Entry, EntryId, Payload, Removed, Slots};
