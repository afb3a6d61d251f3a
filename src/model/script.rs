//! Turns bytes into operations, priorities and comparisons that misbehave.

use super::{Id, Value};
use crate::forest::Order;
use crate::store::{Abbreviation, Arena, OutOfMemory};

/// The first byte fixes how priorities are spread, how they are abbreviated and whether `<` lies.
pub struct Script<'a> {
    bytes: std::slice::Iter<'a, u8>,
    mode: u8,
}

impl<'a> Script<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut bytes = bytes.iter();
        Self { mode: bytes.next().copied().unwrap_or(0), bytes }
    }

    pub fn next_operation(&mut self) -> Option<u8> {
        self.bytes.next().copied()
    }

    pub fn byte(&mut self) -> u8 {
        self.next_operation().unwrap_or(0)
    }

    pub fn index(&mut self, length: usize) -> usize {
        usize::from(u16::from_le_bytes([self.byte(), self.byte()])) % length.max(1)
    }

    /// Many ties, an even spread, a heavy tail, or a cluster with outliers at both extremes.
    pub fn priority(&mut self) -> u64 {
        let low = u64::from(self.byte());
        let high = u64::from(self.byte());
        match self.mode % 4 {
            0 => low % 16,
            1 => high << 8 | low,
            2 => low << (high % 57),
            _ if high < 8 => u64::MAX * (high % 2),
            _ => (1 << 40) + low,
        }
    }

    /// One of the first three styles of [`abbreviate`] throughout, or any of the last three.
    pub fn style(&mut self) -> u8 {
        match self.mode / 4 % 4 {
            3 => 2 + self.byte() % 3,
            style => style,
        }
    }

    pub fn is_honest(&self) -> bool {
        self.mode < 224
    }

    pub fn comparer(&mut self) -> Comparer {
        Comparer { fails_after: Some(self.byte()).filter(|&calls| calls < 32), ..self.reliable_comparer() }
    }

    pub fn reliable_comparer(&mut self) -> Comparer {
        let lies = (!self.is_honest()).then(|| u32::from(self.byte()).wrapping_mul(0x9e37_79b9));
        Comparer { fails_after: None, lies }
    }
}

pub fn abbreviate(priority: u64, style: u8) -> Abbreviation {
    match style {
        1 => Abbreviation::Rough(priority >> 2),
        2 => Abbreviation::Missing,
        3 => Abbreviation::Rough(priority),
        _ => Abbreviation::Exact(priority),
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct ComparisonFailed;

impl From<OutOfMemory> for ComparisonFailed {
    fn from(_: OutOfMemory) -> Self {
        Self
    }
}

pub struct Comparer {
    /// How many comparisons and polls succeed.
    fails_after: Option<u8>,
    /// The answers to give in turn, in place of the true ones.
    lies: Option<u32>,
}

impl Comparer {
    pub fn honest() -> Self {
        Self { fails_after: None, lies: None }
    }

    pub fn is_honest(&self) -> bool {
        self.lies.is_none()
    }
}

impl Order<Arena<Value>> for Comparer {
    type Error = ComparisonFailed;

    fn ahead(&mut self, store: &Arena<Value>, a: Id, b: Id) -> Result<bool, ComparisonFailed> {
        self.poll()?;
        self.lies = self.lies.map(|lies| lies.rotate_left(1));
        Ok(self.lies.map_or(store.value(a) < store.value(b), |lies| lies % 2 == 1))
    }

    fn poll(&mut self) -> Result<(), ComparisonFailed> {
        if let Some(calls) = &mut self.fails_after {
            *calls = calls.checked_sub(1).ok_or(ComparisonFailed)?;
        }
        Ok(())
    }
}
