//! How many subtrees there are of each size, as a Fenwick tree.

use crate::store::{OutOfMemory, try_vec};

/// Counts subtrees by size. Position 1 of the tree stands for the largest possible size.
pub struct Census(Vec<u32>);

impl Census {
    pub fn new(largest: usize) -> Result<Self, OutOfMemory> {
        let mut sums = try_vec(largest + 1)?;
        sums.resize(largest + 1, 0);
        Ok(Self(sums))
    }

    pub fn add(&mut self, size: u32, change: i32) {
        let mut position = self.0.len() - size as usize;
        while let Some(sum) = self.0.get_mut(position) {
            *sum = sum.wrapping_add_signed(change);
            position += 1 << position.trailing_zeros();
        }
    }

    pub fn larger_than(&self, size: u32) -> usize {
        let last = (self.0.len() - size as usize).saturating_sub(1);
        let positions = std::iter::successors(Some(last), |&at| (at > 0).then(|| at & (at - 1)));
        positions.map(|position| self.0[position] as usize).sum()
    }
}
