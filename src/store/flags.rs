//! The one spare byte of a slot. It holds the entry's place, the kind of its abbreviated key, and how it is
//! ordered among ties.

use std::hint::select_unpredictable;

use super::{Abbreviation, Leaf, Place};

const PLACE: u8 = 0b11;
const HAS_BITS: u8 = 1 << 2;
const IS_EXACT: u8 = 1 << 3;
const HAS_COMPANION: u8 = 1 << 4;
const IS_NEWEST_FIRST: u8 = 1 << 7;

#[derive(Clone, Copy, Default)]
pub struct Flags(u8);

impl Flags {
    /// The place, given the number of the leaf in case it is the tree.
    pub fn place(self, leaf: Leaf) -> Place {
        match self.0 & PLACE {
            0 => Place::Absent,
            1 => Place::Forest,
            2 => Place::Bucket,
            _ => Place::Tree(leaf),
        }
    }

    pub fn with_place(self, place: Place) -> Self {
        let code = match place {
            Place::Absent => 0,
            Place::Forest => 1,
            Place::Bucket => 2,
            Place::Tree(_) => 3,
        };
        Self(self.0 & !PLACE | code)
    }

    /// Sets the place if the condition holds, with no branch. Returns the encoded number of the new leaf if the
    /// entry moves to the tree, and otherwise `leaf`.
    pub fn move_if<L: Copy>(
        &mut self,
        condition: bool,
        place: Place,
        leaf: L,
        encode: impl FnOnce(Leaf) -> L,
    ) -> L {
        *self = select_unpredictable(condition, self.with_place(place), *self);
        let Place::Tree(number) = place else { return leaf };
        select_unpredictable(condition, encode(number), leaf)
    }

    pub fn abbreviation(self, bits: u64) -> Abbreviation {
        if self.0 & IS_EXACT != 0 {
            Abbreviation::Exact(bits)
        } else if self.0 & HAS_BITS != 0 {
            Abbreviation::Rough(bits)
        } else {
            Abbreviation::Missing
        }
    }

    /// The flags and the bits that stand for an abbreviation.
    pub fn with_abbreviation(self, abbreviation: Abbreviation) -> (Self, u64) {
        let (precision, bits) = match abbreviation {
            Abbreviation::Missing => (0, 0),
            Abbreviation::Rough(bits) => (HAS_BITS, bits),
            Abbreviation::Exact(bits) => (HAS_BITS | IS_EXACT, bits),
        };
        (Self(self.0 & !(HAS_BITS | IS_EXACT) | precision), bits)
    }

    pub fn has_companion(self) -> bool {
        self.0 & HAS_COMPANION != 0
    }

    pub fn is_newest_first(self) -> bool {
        self.0 & IS_NEWEST_FIRST != 0
    }

    pub fn with_newest_first(self, is_newest_first: bool) -> Self {
        Self(self.0 & !IS_NEWEST_FIRST | if is_newest_first { IS_NEWEST_FIRST } else { 0 })
    }

    /// XOR with this turns a serial number into a tie-break. That counts up from the middle of all words, or
    /// down from it if the newest is first.
    pub fn tie_break_mask(self) -> u64 {
        if self.is_newest_first() { u64::MAX >> 1 } else { 1 << 63 }
    }

    pub fn with_companion(self) -> Self {
        Self(self.0 | HAS_COMPANION)
    }
}
