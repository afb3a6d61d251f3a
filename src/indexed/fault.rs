//! Why a call changed nothing.

use crate::store::OutOfMemory;

/// Compiled code gets the value as a status, where 0 is success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OutOfRange = 1,
    Absent,
    Present,
    Empty,
    NotANumber,
    Inexact,
    WrongDirection,
    BadCapacity,
    NoMemory,
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::NoMemory
    }
}
