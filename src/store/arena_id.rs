//! Finding which arena holds a handle's entry now, after any number of melds and compactions.
//!
//! Each arena starts with an id of its own in a union-find, and each handle keeps that id. A meld links one
//! root to the other. So a handle's slot always belongs to the arena that holds the root of the handle's id.
//!
//! A compaction moves every entry, and leaves a table of the new addresses by sequence number. A handle needs
//! only the latest table on its way to the root, since that lists every entry that was alive then.

use std::any::Any;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::SequenceNumber;

static NEXT_EPOCH: AtomicU64 = AtomicU64::new(0);

/// The address to which a compaction moved each entry. The arena owns the table.
pub type Moves = HashMap<SequenceNumber, usize>;
/// The container that holds the arena, for a handle that must find its heap by itself.
pub type Owner = Option<Weak<dyn Any + Send + Sync>>;

/// An arena's node in the union-find, and its epoch. An epoch ends when the arena is compacted, and no two in
/// the process are equal.
#[derive(Clone)]
pub struct ArenaId {
    node: Arc<Mutex<SetNode>>,
    epoch: u64,
}

/// A node of the union-find.
struct SetNode {
    epoch: u64,
    /// The table of the compaction that began this epoch.
    moves: Option<Weak<Moves>>,
    link: Link,
}

/// Whether a node is the root of its set, or leads to one.
enum Link {
    Root {
        height: u8,
        owner: Owner,
    },
    /// The parent, and the latest compaction among the nodes that path compression has skipped.
    Melded(ArenaId, Option<Weak<Moves>>),
}

impl ArenaId {
    pub(super) fn new() -> Self {
        let epoch = NEXT_EPOCH.fetch_add(1, Relaxed);
        let node = SetNode { epoch, moves: None, link: Link::Root { height: 0, owner: None } };
        Self { node: Arc::new(Mutex::new(node)), epoch }
    }

    /// The owner of the arena to which this id leads now.
    pub fn owner(&self) -> Owner {
        let next = match &self.node().link {
            Link::Root { owner, .. } => return owner.clone(),
            Link::Melded(next, _) => next.clone(),
        };
        next.owner()
    }

    /// Sets the owner and returns the old one. The id must be one that an arena holds, which is always a
    /// root.
    pub fn set_owner(&self, new_owner: Owner) -> Owner {
        match &mut self.node().link {
            Link::Root { owner, .. } => std::mem::replace(owner, new_owner),
            Link::Melded(..) => None,
        }
    }

    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    pub(super) fn is_same_node(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.node, &other.node)
    }

    /// The root, and the latest compaction on the way. Union by height keeps the recursion under 64 deep.
    pub(super) fn find(&self) -> (Self, Option<Weak<Moves>>) {
        let node = &mut *self.node();
        let own = node.moves.clone().filter(|_| node.epoch != self.epoch);
        match &mut node.link {
            Link::Root { .. } => (Self { node: Arc::clone(&self.node), epoch: node.epoch }, own),
            Link::Melded(next, skipped) => {
                let (root, moves) = next.find();
                *next = root.clone();
                *skipped = moves.or(skipped.take());
                (root, skipped.clone().or(own))
            }
        }
    }

    /// Ends this epoch with a compaction, and returns the id for the next.
    pub(super) fn after(&self, moves: Weak<Moves>) -> Self {
        let mut node = self.node();
        node.epoch = NEXT_EPOCH.fetch_add(1, Relaxed);
        node.moves = Some(moves);
        Self { node: Arc::clone(&self.node), epoch: node.epoch }
    }

    /// Joins two different roots, and returns the one that remains a root. It gets the owner of `self`.
    pub(super) fn unite(&self, other: &Self) -> Self {
        let (our_height, owner) = self.root_fields();
        let (their_height, _) = other.root_fields();
        let (root, child) = if our_height >= their_height { (self, other) } else { (other, self) };
        let height = our_height.max(their_height) + u8::from(our_height == their_height);
        root.node().link = Link::Root { height, owner };
        child.node().link = Link::Melded(root.clone(), None);
        root.clone()
    }

    fn root_fields(&self) -> (u8, Owner) {
        match &self.node().link {
            Link::Root { height, owner } => (*height, owner.clone()),
            Link::Melded(..) => unreachable!("an arena's own id is a root"),
        }
    }

    fn node(&self) -> MutexGuard<'_, SetNode> {
        self.node.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
