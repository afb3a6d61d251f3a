//! Why a call changed nothing.

use crate::store::OutOfMemory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    OutOfRange,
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
