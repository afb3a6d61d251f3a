//! What the bits of a priority stand for.
//!
//! A priority is read as a sequence of tokens: `(1, ("a",))` is Open, Number, Open, Str, Close,
//! Close. The bits of two priorities may be compared up to the first position at which their tokens
//! differ. Beyond it, `<` might refuse them, or order them otherwise.

pub const MAX_TOKENS: usize = 16;
const TOKEN_BITS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    Number = 1,
    Str,
    Bytes,
    Open,
    Close,
    /// Something that only its own `<` can order. No bits follow.
    Opaque,
    Date,
    Naive,
    Utc,
    /// Wall time in one zone, which is how Python compares datetimes that share it.
    Zoned,
    Duration,
    Datetime64,
    Timedelta64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Shape {
    /// The first token is in the lowest bits, and 0 follows the last.
    tokens: u64,
    /// The address of the zone of a `Zoned` token, which fills the bits and so comes only once.
    pub zone: usize,
}

impl Shape {
    pub const fn of(token: Token) -> Self {
        Self { tokens: token as u64, zone: 0 }
    }

    #[inline]
    pub fn is(self, token: Token) -> bool {
        self.tokens == token as u64
    }

    #[inline]
    pub fn is_text(self) -> bool {
        self.is(Token::Str) || self.is(Token::Bytes)
    }

    #[inline]
    pub fn len(self) -> usize {
        (64 - self.tokens.leading_zeros() as usize).div_ceil(TOKEN_BITS)
    }

    #[inline]
    pub fn put(&mut self, position: usize, token: Token) {
        self.tokens |= (token as u64) << (position * TOKEN_BITS);
    }

    /// The first position at which both have a token, and not the same.
    #[inline]
    pub fn conflict(self, other: Self) -> Option<usize> {
        let shared = self.len().min(other.len());
        let mut differing = (self.tokens ^ other.tokens).trailing_zeros() as usize / TOKEN_BITS;
        if self.zone != other.zone {
            let is_zoned =
                |position: &usize| self.tokens >> (position * TOKEN_BITS) & 15 == Token::Zoned as u64;
            differing = (0..differing.min(shared)).find(is_zoned).unwrap_or(differing);
        }
        (differing < shared).then_some(differing)
    }
}
