//! A node of the winner tree, and the match between two.

#![allow(unsafe_code)]

use crate::store::{Leaf, ShortTie};

const LEAF_BITS: u32 = 12;
/// A tree can have no more leaves than a node can name.
pub const MAX_LEAVES: usize = 1 << LEAF_BITS;
/// No short tie-break reaches this bit of a tag, so an empty leaf loses to every entry.
const EMPTY: u64 = 1 << (LEAF_BITS + ShortTie::BITS);

/// A leaf, or a copy of the one that has won below. As one 128-bit number it sorts as its entry does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(16))]
pub struct Node {
    /// The short tie-break above the number of the leaf. An empty leaf has the next empty one there instead.
    tag: u64,
    pub bits: u64,
}

impl Node {
    pub fn new(bits: u64, tie: ShortTie, leaf: Leaf) -> Self {
        Self { tag: tie.value << LEAF_BITS | u64::from(leaf), bits }
    }

    pub fn empty(leaf: Leaf, next_empty: Leaf) -> Self {
        Self { tag: EMPTY | u64::from(next_empty) << LEAF_BITS | u64::from(leaf), bits: u64::MAX }
    }

    pub fn is_empty(self) -> bool {
        self.tag >= EMPTY
    }

    pub fn leaf(self) -> Leaf {
        (self.tag % MAX_LEAVES as u64) as Leaf
    }

    pub fn next_empty(self) -> Leaf {
        (self.tag >> LEAF_BITS) as Leaf
    }

    /// Whether only the numbers of their leaves differ. Two empty leaves never tie.
    pub fn ties_with(self, other: Self) -> bool {
        (self.bits ^ other.bits) | (self.tag ^ other.tag) >> LEAF_BITS == 0
    }

    /// The lesser of the two. It is in assembly because LLVM makes a branch of every form in Rust, which is
    /// mispredicted half of the time and halves the speed of the tree.
    #[inline(always)]
    #[allow(unused_mut)]
    pub fn lesser(mut self, other: Self) -> Self {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: it only computes on registers.
        unsafe {
            std::arch::asm!(
                "cmp {tag}, {other_tag}",
                "mov {spare}, {bits}",
                "sbb {spare}, {other_bits}",
                "cmovae {tag}, {other_tag}",
                "cmovae {bits}, {other_bits}",
                tag = inout(reg) self.tag, bits = inout(reg) self.bits, spare = out(reg) _,
                other_tag = in(reg) other.tag, other_bits = in(reg) other.bits,
                options(pure, nomem, nostack),
            );
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: it only computes on registers.
        unsafe {
            std::arch::asm!(
                "cmp {tag}, {other_tag}",
                "sbcs xzr, {bits}, {other_bits}",
                "csel {tag}, {tag}, {other_tag}, lo",
                "csel {bits}, {bits}, {other_bits}, lo",
                tag = inout(reg) self.tag, bits = inout(reg) self.bits,
                other_tag = in(reg) other.tag, other_bits = in(reg) other.bits,
                options(pure, nomem, nostack),
            );
        }
        if cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
            self
        } else {
            self.lesser_in_rust(other)
        }
    }

    fn lesser_in_rust(self, other: Self) -> Self {
        std::hint::select_unpredictable((self.bits, self.tag) < (other.bits, other.tag), self, other)
    }
}

#[test]
fn the_assembly_agrees_with_the_plain_form() {
    let words = [0, 1, 2, u64::MAX >> 1, 1 << 63, u64::MAX - 1, u64::MAX];
    let nodes = words.map(|tag| words.map(|bits| Node { tag, bits }));
    for &a in nodes.as_flattened() {
        nodes.as_flattened().iter().for_each(|&b| assert_eq!(a.lesser(b), a.lesser_in_rust(b)));
    }
}
