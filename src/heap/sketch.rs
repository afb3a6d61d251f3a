//! The top of a forest, for drawing.

use crate::forest::{Forest, Observer};
use crate::store::Store;

/// One node of a sketch.
pub struct Sketched<Id> {
    pub id: Id,
    /// The position of the parent in the sketch; none for a root.
    pub parent: Option<usize>,
    pub active: bool,
    /// Some of its children were left out.
    pub cut_short: bool,
}

impl<S: Store, T: Observer> Forest<S, T> {
    /// Up to `max_nodes` nodes, level by level, in O(`max_nodes`).
    pub fn sketch(&self, max_nodes: usize) -> Vec<Sketched<S::Id>> {
        let mut nodes: Vec<Sketched<S::Id>> = Vec::new();
        let mut parent = None;
        loop {
            let above = parent.map_or(self.head, |position: usize| nodes[position].id);
            for id in self.children(above) {
                if nodes.len() == max_nodes || nodes.try_reserve(1).is_err() {
                    if let Some(position) = parent {
                        nodes[position].cut_short = true;
                    }
                    break;
                }
                let active = parent.is_some() && self.active_children(above).any(|child| child == id);
                nodes.push(Sketched { id, parent, active, cut_short: false });
            }
            parent = Some(parent.map_or(0, |position| position + 1));
            if parent == Some(nodes.len()) {
                return nodes;
            }
        }
    }
}
