//! Why a call changed nothing.

use crate::store::OutOfMemory;

/// Why a call on an [`IndexHeap`](crate::IndexHeap) changed nothing.
// The C interface's codes are these numbers, negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
// It is as wide as the bits with which it shares a `Result`. Otherwise the compiler moves those a byte at a
// time.
#[repr(u64)]
pub enum Fault {
    /// The index is negative, or not below the capacity.
    OutOfRange = 1,
    /// The index is not in the heap.
    Absent,
    /// The index is in the heap already.
    Present,
    /// The heap is empty.
    Empty,
    /// The priority is NaN.
    NotANumber,
    /// The heap's type of priority cannot hold this one exactly.
    Inexact,
    /// `decrease_key` would raise the priority, or `increase_key` lower it.
    WrongDirection,
    /// The capacity is 2³² or more.
    BadCapacity,
    /// There is no memory for the heap, or for more entries.
    NoMemory,
}

impl Fault {
    pub(crate) const fn message(self) -> &'static std::ffi::CStr {
        match self {
            Self::OutOfRange => c"the index is out of range for the heap's capacity",
            Self::Absent => c"the index is not in the heap",
            Self::Present => c"the index is in the heap already; relax() and update() change a priority",
            Self::Empty => c"the heap is empty",
            Self::NotANumber => c"the priority is NaN, which has no place in any order",
            Self::Inexact => c"the heap's dtype cannot hold the priority exactly",
            Self::WrongDirection => {
                c"decrease_key cannot raise a priority, nor increase_key lower one; update() does either"
            }
            Self::BadCapacity => {
                c"the capacity must be from 0 to 4294967295; IndexHeap() takes any int64 as an index"
            }
            Self::NoMemory => c"there is no memory for an IndexHeap of this capacity, or of so many entries",
        }
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message().to_string_lossy())
    }
}

impl std::error::Error for Fault {}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::NoMemory
    }
}
