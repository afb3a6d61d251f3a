//! What the algorithm keeps in each node.

use bytemuck::Zeroable;

/// Three links, a rank and a state. There is no parent link. It is packed so that a store can use the byte after
/// it.
#[derive(Clone, Copy, Debug, Zeroable)]
#[repr(C, packed)]
pub struct Links<Id> {
    /// The previous sibling. The list is circular: the first child points to the last.
    pub left: Id,
    /// The next sibling, or the parent in the last child.
    pub right: Id,
    /// The first child, or the node itself if it has none.
    pub child: Id,
    pub rank: u8,
    pub state: State,
    /// The rank came from rule 1. Without this bit, finding that out would load two children.
    pub dangerous: bool,
}

impl<Id: Copy> Links<Id> {
    /// A node with no relatives.
    pub fn alone(id: Id, state: State) -> Self {
        Self { left: id, right: id, child: id, rank: 0, state, dangerous: false }
    }

    /// The paper's noncritical rank ρ.
    pub fn rho(&self) -> i32 {
        i32::from(self.rank) + i32::from(self.state == State::Critical)
    }
}

/// What a node is to its parent. The last four are the paper's kinds of child; a root has any one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Zeroable)]
#[repr(u8)]
pub enum State {
    /// Not in the forest.
    Absent = 0,
    /// An outer child at the front of its list.
    Placed,
    /// An outer child still among the inner ones.
    Misplaced,
    /// An inner child with the rank it was linked at.
    Noncritical,
    /// An inner child that has lost one rank.
    Critical,
}

impl State {
    /// Inner children are the ones that back their parent's rank.
    pub fn is_inner(self) -> bool {
        matches!(self, Self::Noncritical | Self::Critical)
    }
}
