//! What the two heaps take as priorities.

use std::cmp::Reverse;

use crate::indexed::{Dtype, Dtypes};
use crate::store::Abbreviation;

/// A value that entries are ordered by. Only `<` is used.
///
/// `impl Priority for MyType {}` is enough. An [`Abbreviation`] makes large heaps much faster.
/// An order that is not total (a NaN, say) gives some order of leaving, and loses no entry.
pub trait Priority: PartialOrd {
    /// Bits that order as `self` does.
    fn abbreviation(&self) -> Abbreviation {
        Abbreviation::Missing
    }
}

macro_rules! exact_priorities {
    ($($type:ty),+ => $wide:ty, $encode:expr) => {$(
        impl Priority for $type {
            fn abbreviation(&self) -> Abbreviation {
                Abbreviation::Exact($encode(*self as $wide))
            }
        }
    )+};
}

exact_priorities!(u8, u16, u32, u64, usize => u64, std::convert::identity);
exact_priorities!(i8, i16, i32, i64 => i64, Abbreviation::encode_int);
exact_priorities!(f32, f64 => f64, Abbreviation::encode_float);

impl Priority for String {
    fn abbreviation(&self) -> Abbreviation {
        Abbreviation::of_bytes(self.as_bytes())
    }
}

impl<A: Priority, B: PartialOrd> Priority for (A, B) {
    fn abbreviation(&self) -> Abbreviation {
        self.0.abbreviation().roughened()
    }
}

impl<P: Priority> Priority for Reverse<P> {
    fn abbreviation(&self) -> Abbreviation {
        self.0.abbreviation().reversed()
    }
}

/// A priority of an [`IndexHeap`](super::IndexHeap): `f64`, `i64`, `u64` or a pair of those.
///
/// Inside a [`Reverse`], the highest is the front.
pub trait IndexPriority: Copy + Words {}

impl<P: Copy + Words> IndexPriority for P {}

/// A priority as the machine words of its numbers. Users cannot name it, and so cannot implement it.
pub trait Words {
    const DTYPES: Dtypes;
    const REVERSE: bool = false;

    fn to_words(self) -> [u64; 2];

    fn from_words(words: [u64; 2]) -> Self;
}

pub trait Word: bytemuck::Pod {
    const DTYPE: Dtype;
}

macro_rules! words {
    ($($type:ty => $dtype:ident),+) => {$(
        impl Word for $type {
            const DTYPE: Dtype = Dtype::$dtype;
        }

        impl Words for $type {
            const DTYPES: Dtypes = (Dtype::$dtype, None);

            fn to_words(self) -> [u64; 2] {
                [bytemuck::cast(self), 0]
            }

            fn from_words([word, _]: [u64; 2]) -> Self {
                bytemuck::cast(word)
            }
        }
    )+};
}

words!(f64 => Float64, i64 => Int64, u64 => Uint64);

impl<A: Word, B: Word> Words for (A, B) {
    const DTYPES: Dtypes = (A::DTYPE, Some(B::DTYPE));

    fn to_words(self) -> [u64; 2] {
        [bytemuck::cast(self.0), bytemuck::cast(self.1)]
    }

    fn from_words([first, second]: [u64; 2]) -> Self {
        (bytemuck::cast(first), bytemuck::cast(second))
    }
}

impl<P: Words> Words for Reverse<P> {
    const DTYPES: Dtypes = P::DTYPES;
    const REVERSE: bool = !P::REVERSE;

    fn to_words(self) -> [u64; 2] {
        self.0.to_words()
    }

    fn from_words(words: [u64; 2]) -> Self {
        Self(P::from_words(words))
    }
}
