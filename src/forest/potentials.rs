//! The shape of a heap, and the potentials of the paper's analysis.

use super::events::Observer;
use super::lists::Forest;
use crate::store::{Nodes, State};

/// The real root of β³ = β + 1, which is the base of the bound on ranks.
pub const PLASTIC_NUMBER: f64 = 1.324_717_957_244_746;

/// The shape of a heap at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// The number of entries, waiting ones included.
    pub size: usize,
    /// The number of roots of the forest.
    pub trees: usize,
    /// The number of entries outside the forest: in the winner tree, or in the buckets behind it.
    pub waiting: usize,
    /// How many of the waiting entries are in the winner tree, at the front.
    pub front_row: usize,
    /// The highest rank of any node.
    pub max_rank: usize,
    /// The most children of any node.
    pub max_degree: usize,
    /// The paper's Φ0 to Φ6: trees; placed children; trees, capped at the number of possible
    /// ranks; critical children; ranks not backed by an inner child; misplaced children;
    /// dangerous nodes.
    pub potentials: Vec<usize>,
}

impl<S: Nodes, T: Observer> Forest<S, T> {
    /// Measures the forest in O(n). `base` is the base of the logarithm that bounds the ranks.
    pub fn stats(&self, base: f64) -> Stats {
        let mut stats = Stats::default();
        let mut placed = 0;
        let mut critical = 0;
        let mut misplaced = 0;
        let mut inner = 0;
        let mut ranks = 0;
        let mut dangerous = 0;
        for (v, depth) in self.preorder() {
            let node = self.node(v);
            stats.size += 1;
            stats.max_rank = stats.max_rank.max(node.rank.into());
            stats.max_degree = stats.max_degree.max(self.children(v).count());
            ranks += usize::from(node.rank);
            dangerous += usize::from(node.dangerous);
            if depth == 0 {
                stats.trees += 1;
            } else {
                placed += usize::from(node.state == State::Placed);
                critical += usize::from(node.state == State::Critical);
                misplaced += usize::from(node.state == State::Misplaced);
                inner += usize::from(node.state.is_inner());
            }
        }
        let capped_trees = stats.trees.min(1 + (stats.size as f64).log(base) as usize);
        let unbacked = ranks.saturating_sub(inner);
        stats.potentials = vec![stats.trees, placed, capped_trees, critical, unbacked, misplaced, dangerous];
        stats
    }
}
