//! What the bits of an encoding stand for.
//!
//! A priority is read as a sequence of parts: `(1, ("a",))` is Open, Number, Open, Str, Close, Close. The
//! bits of two priorities may be compared up to the first position at which their parts differ. Beyond it,
//! `<` might refuse them, or order them otherwise.

pub const MAX_PARTS: usize = 16;
const TOKEN_BITS: usize = 4;

/// The kind of one element of an encoding. `Open` and `Close` enclose the elements of a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Number = 1,
    Str,
    Bytes,
    Open,
    Close,
    /// The start of the elements of a list, or of the fields of an object.
    Snapshot,
    /// Something that only its own `<` can order. No bits follow.
    Opaque,
    Date,
    Naive,
    /// An aware datetime, by the instant that it names.
    Utc,
    Duration,
    Datetime64,
    Timedelta64,
}

/// The kinds of the parts of an encoding, in order.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    /// The first part is in the lowest bits, and 0 follows the last.
    parts: u64,
    /// For the fields of an object, a number that it shares with exactly the objects that it may be compared
    /// with.
    pub group: usize,
}

impl Shape {
    pub const fn of(part: Part) -> Self {
        Self { parts: part as u64, group: 0 }
    }

    pub fn is(self, part: Part) -> bool {
        self.parts == part as u64
    }

    pub fn is_text(self) -> bool {
        self.is(Part::Str) || self.is(Part::Bytes)
    }

    pub fn len(self) -> usize {
        (64 - self.parts.leading_zeros() as usize).div_ceil(TOKEN_BITS)
    }

    pub fn put(&mut self, position: usize, part: Part) {
        self.parts |= (part as u64) << (position * TOKEN_BITS);
    }

    /// The first position at which the two shapes have different parts.
    pub fn conflict(self, other: Self) -> Option<usize> {
        let shared = self.len().min(other.len());
        let differing = if self.group == other.group {
            (self.parts ^ other.parts).trailing_zeros() as usize / TOKEN_BITS
        } else {
            0
        };
        (differing < shared).then_some(differing)
    }
}
