//! Making the abbreviated key of a priority: 64 bits that sort as the priority does, as far as they reach.
//!
//! The encoding of each element keeps its order, and is the prefix of no other. So encodings can be joined,
//! as in a database's sort key, and a short first element leaves bits for the second.
//!
//! Two encodings may be compared only as far as their [`Shape`]s agree. So each container keeps a [`Scheme`],
//! which cuts them down to that.

mod scheme;
mod shape;
pub mod time;
mod utf8;

pub use self::scheme::{Encoded, Scheme};
pub use self::shape::{MAX_PARTS, Part, Shape};
pub use self::utf8::start_as_utf8;
use crate::store::Abbreviation;

/// The bytes of text that can matter: eight fill the bits, and one more shows that they did.
pub const TEXT_BYTES: usize = 9;

/// An abbreviated key that is being written, part by part, from its highest bit.
#[derive(Clone, Copy, Default)]
pub struct Encoding {
    pub shape: Shape,
    bits: u64,
    /// How many bits had been written before each part.
    starts: [u8; MAX_PARTS],
    parts: u8,
    /// How many bits have been written. It may exceed 64.
    used: u8,
    /// Something was left out, so the bits are only a prefix of the priority.
    is_prefix: bool,
    /// What is written now orders the other way round.
    is_reversed: bool,
}

impl Encoding {
    /// The encoding of a priority that is just a number. That is the bits of its float, from which it can be
    /// made again.
    pub fn of_number(value: f64, is_exact: bool) -> Self {
        let shape = Shape::of(Part::Number);
        let bits = Abbreviation::encode_float(value);
        Self { shape, bits, parts: 1, used: 64, is_prefix: !is_exact, ..Self::default() }
    }

    /// Whether nothing more can be written.
    pub fn has_ended(&self) -> bool {
        self.is_prefix
    }

    /// Starts an element. Returns false if the encoding has ended.
    pub fn begin(&mut self, part: Part) -> bool {
        let position = usize::from(self.parts);
        self.is_prefix |= position == MAX_PARTS || self.used >= 64 && part != Part::Close;
        if !self.is_prefix {
            self.shape.put(position, part);
            self.starts[position % MAX_PARTS] = self.used;
            self.parts += 1;
        }
        !self.is_prefix
    }

    /// Ends the encoding, because what follows cannot be encoded or has been rounded away.
    pub fn give_up(&mut self) {
        self.begin(Part::Opaque);
        self.is_prefix = true;
    }

    /// If the condition holds, reverses the order of all that is written from now on.
    pub fn reverse_if(&mut self, condition: bool) {
        self.is_reversed ^= condition;
    }

    /// Appends the lowest `width` bits of `value`, from 1 to 64 of them, as far as they fit.
    pub fn write(&mut self, value: u64, width: u32) {
        let value = if self.is_reversed { !value } else { value };
        self.bits |= (value << (64 - width)).unbounded_shr(self.used.into());
        self.used = self.used.saturating_add(width as u8);
        self.is_prefix |= self.used > 64;
    }

    /// Writes the sign, the length and the digits of the whole part, and a bit for whether a fraction
    /// follows. So a small integer takes 8 bits more than its digits, and a fraction takes all that is left.
    pub fn write_number(&mut self, value: f64) {
        const HUGE: f64 = (1u64 << 62) as f64;
        let flip = if value < 0.0 { u64::MAX } else { 0 };
        let magnitude = value.abs();
        let whole = magnitude.min(HUGE) as i64;
        let length = 64 - whole.leading_zeros();
        self.write((1 << 6 | u64::from(length)) ^ flip, 7);
        if magnitude >= HUGE {
            return self.write(magnitude.to_bits() << 1 ^ flip, 64);
        }
        let fraction = magnitude - whole as f64;
        // The leading digit is implied.
        self.write((whole.cast_unsigned() << 1 | u64::from(fraction > 0.0)) ^ flip, length.max(1));
        if fraction > 0.0 {
            // Below 1 the float's own exponent keeps tiny numbers apart.
            let digits = if whole == 0 { fraction.to_bits() } else { (fraction * HUGE) as i64 as u64 };
            self.write(digits << 2 ^ flip, 64);
        }
    }

    /// Writes each byte plus one, and then a zero. The two highest bytes, which UTF-8 never has, fill the
    /// rest with ones.
    pub fn write_text(&mut self, bytes: &[u8]) {
        for &byte in bytes.iter().take(TEXT_BYTES) {
            if byte >= u8::MAX - 1 {
                self.is_prefix = true;
                return self.write(u64::MAX, 64);
            }
            self.write(u64::from(byte) + 1, 8);
        }
        self.write(0, 8);
    }

    /// The bits of the first `depth` parts.
    pub fn abbreviation(&self, depth: usize) -> Abbreviation {
        match self.starts.get(depth).filter(|_| depth < self.parts.into()) {
            Some(0) => Abbreviation::Missing,
            Some(&kept) => Abbreviation::Rough(self.bits & !u64::MAX.unbounded_shr(kept.into())),
            None if self.used == 0 => Abbreviation::Missing,
            None if self.is_prefix => Abbreviation::Rough(self.bits),
            None => Abbreviation::Exact(self.bits),
        }
    }

    /// Resets an encoding that has no bits, such as that of `()`. Its shape would otherwise shorten the keys
    /// of all other tuples. Returns whether it has any.
    pub fn finish(&mut self) -> bool {
        if self.used == 0 {
            *self = Self::default();
        }
        self.used > 0
    }
}
