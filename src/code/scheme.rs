//! How one container turns codes into bits that may all be compared with each other.
//!
//! A scheme only ever gets coarser, and can do so only a bounded number of times. Each time, the
//! container redoes its entries' bits, which their pushes have paid for. A prefix could shrink 255
//! times, so the container drops it once its pushes no longer pay for that.

use super::{Code, MAX_PARTS, Part, Shape, TEXT_BYTES};
use crate::store::Abbreviation;

/// The longest start of strings that is skipped.
const MAX_PREFIX: usize = 255;

/// A priority that has been read.
pub trait Coded {
    fn code(&self) -> &Code;

    /// Calls `read` with at least `wanted` bytes from the start of a string, or with all that it has.
    fn with_text<R>(&self, wanted: usize, read: impl FnOnce(&[u8]) -> R) -> R;
}

#[derive(Clone, PartialEq, Eq)]
pub struct Scheme {
    /// The longest shape so far. Up to the depth, all others agree with it.
    shape: Shape,
    /// How many parts' bits count. Numbers keep theirs even at 0, where all else has none.
    depth: u8,
    /// Where the priorities are strings or bytes, the start that they all share.
    prefix: Box<[u8]>,
}

impl Default for Scheme {
    fn default() -> Self {
        Self { shape: Shape::default(), depth: MAX_PARTS as u8, prefix: Box::default() }
    }
}

impl Scheme {
    /// The finest scheme for one priority.
    pub fn of(priority: &impl Coded) -> Self {
        let shape = priority.code().shape;
        let start = |bytes: &[u8]| bytes[..bytes.len().min(MAX_PREFIX)].into();
        let prefix = if shape.is_text() { priority.with_text(MAX_PREFIX, start) } else { Box::default() };
        Self { shape, prefix, ..Self::default() }
    }

    /// The finest scheme for the priorities of both.
    pub fn join(&self, other: &Self) -> Self {
        let (longer, shorter) =
            if self.shape.len() >= other.shape.len() { (self, other) } else { (other, self) };
        let depth = self
            .shape
            .conflict(other.shape)
            .map_or(u8::MAX, |position| position as u8)
            .min(self.depth)
            .min(other.depth);
        let shared = longer.prefix.iter().zip(&shorter.prefix).take_while(|(a, b)| a == b).count();
        let prefix = if shorter.shape.len() == 0 {
            &longer.prefix
        } else {
            &longer.prefix[..if depth == 0 { 0 } else { shared }]
        };
        Self { shape: longer.shape, depth, prefix: prefix.into() }
    }

    pub fn without_prefix(self) -> Self {
        Self { prefix: Box::default(), ..self }
    }

    /// Whether entries that have their bits by this scheme need new ones for the other.
    pub fn differs_from(&self, coarser: &Self) -> bool {
        let had_bits = self.shape.len() > 0 && self.depth > 0 && !self.shape.is(Part::Number);
        had_bits && (self.depth, self.prefix.len()) != (coarser.depth, coarser.prefix.len())
    }

    /// The bits of a priority, in ascending order, unless the scheme must change to take it.
    #[inline]
    pub fn abbreviate(&self, priority: &impl Coded) -> Option<Abbreviation> {
        let code = priority.code();
        if code.shape.is(Part::Number) && self.shape.is(Part::Number) {
            return Some(code.abbreviation(MAX_PARTS));
        }
        self.abbreviate_other(priority)
    }

    #[inline(never)]
    fn abbreviate_other(&self, priority: &impl Coded) -> Option<Abbreviation> {
        let code = priority.code();
        let depth = usize::from(self.depth);
        if code.shape != self.shape {
            let agreed = self.shape.conflict(code.shape).unwrap_or(self.shape.len());
            if agreed < code.shape.len().min(depth) {
                return None;
            }
        }
        if self.prefix.is_empty() || !code.shape.is_text() {
            return Some(code.abbreviation(if code.shape.is(Part::Number) { MAX_PARTS } else { depth }));
        }
        priority.with_text(self.prefix.len() + TEXT_BYTES, |bytes| {
            let mut rest = Code::default();
            rest.write_text(bytes.strip_prefix(&*self.prefix)?);
            Some(rest.abbreviation(MAX_PARTS))
        })
    }
}
