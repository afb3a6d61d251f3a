//! How one container turns encodings into abbreviated keys that may all be compared with each other.
//!
//! A scheme only ever gets coarser, and can do so only a bounded number of times. Each time, the container
//! rewrites the keys of its entries, which their pushes have paid for. The shared prefix of strings could
//! shrink 255 times, so the container gives it up once its pushes no longer pay for that.

use super::{Encoding, MAX_PARTS, Part, Shape, TEXT_BYTES};
use crate::store::Abbreviation;

/// The longest shared prefix of strings that is skipped.
const MAX_PREFIX: usize = 255;

/// A priority that has been read.
pub trait Encoded {
    fn encoding(&self) -> &Encoding;

    /// Calls `read` with at least `wanted` bytes from the start of a string, or with all that it has.
    fn with_text<R>(&self, wanted: usize, read: impl FnOnce(&[u8]) -> R) -> R;
}

#[derive(Clone, PartialEq, Eq)]
pub struct Scheme {
    /// The longest shape so far. All others agree with it in their first `depth` parts.
    shape: Shape,
    /// How many parts of an encoding are used. At 0 nothing has a key, except for plain numbers.
    depth: u8,
    /// If the priorities are strings or bytes, the prefix that they all share.
    prefix: Box<[u8]>,
}

impl Default for Scheme {
    fn default() -> Self {
        Self { shape: Shape::default(), depth: MAX_PARTS as u8, prefix: Box::default() }
    }
}

impl Scheme {
    /// The finest scheme for one priority.
    pub fn of(priority: &impl Encoded) -> Self {
        let shape = priority.encoding().shape;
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

    /// Whether the keys that this scheme gave must be rewritten for the coarser one.
    pub fn differs_from(&self, coarser: &Self) -> bool {
        let had_bits = self.shape.len() > 0 && self.depth > 0 && !self.shape.is(Part::Number);
        had_bits && (self.depth, self.prefix.len()) != (coarser.depth, coarser.prefix.len())
    }

    /// The abbreviated key of a priority, for ascending order. It is `None` if the scheme must first change.
    pub fn abbreviate(&self, priority: &impl Encoded) -> Option<Abbreviation> {
        let encoding = priority.encoding();
        if encoding.shape.is(Part::Number) && self.shape.is(Part::Number) {
            return Some(encoding.abbreviation(MAX_PARTS));
        }
        self.abbreviate_other(priority)
    }

    #[inline(never)]
    fn abbreviate_other(&self, priority: &impl Encoded) -> Option<Abbreviation> {
        let encoding = priority.encoding();
        let depth = usize::from(self.depth);
        if encoding.shape != self.shape {
            let agreed = self.shape.conflict(encoding.shape).unwrap_or(self.shape.len());
            if agreed < encoding.shape.len().min(depth) {
                return None;
            }
        }
        if self.prefix.is_empty() || !encoding.shape.is_text() {
            return Some(encoding.abbreviation(if encoding.shape.is(Part::Number) {
                MAX_PARTS
            } else {
                depth
            }));
        }
        priority.with_text(self.prefix.len() + TEXT_BYTES, |bytes| {
            let mut rest = Encoding::default();
            rest.write_text(bytes.strip_prefix(&*self.prefix)?);
            Some(rest.abbreviation(MAX_PARTS))
        })
    }
}
