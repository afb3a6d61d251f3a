//! Which arena holds a ticket's node now, however many melds and compactions have passed.
//!
//! Each arena starts with a node of its own in a union-find, and each ticket keeps that node. A meld
//! forwards one root to the other. So the invariant is: a ticket's memory belongs to the arena that
//! holds the root of the ticket's node.
//!
//! A compaction moves every entry, and leaves one table of the new addresses by stamp. A ticket needs
//! only the latest table on its way to the root, since that lists every entry that was alive then.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::Stamp;

static NEXT_ERA: AtomicU64 = AtomicU64::new(0);

/// The address to which a compaction moved each entry. The arena owns the table.
pub type Moves = HashMap<Stamp, usize>;
type Table = Weak<Moves>;

/// What the holder of a ticket must keep beside it: the arena's place in a union-find, and its era.
///
/// An era ends when the arena is compacted, and no two in the process are equal. `Home` is whatever
/// the arena's owner needs to get from a ticket back to the heap.
#[derive(Clone)]
pub struct Issuer<Home> {
    node: Arc<Mutex<Node<Home>>>,
    era: u64,
}

/// Each arena holds one root, and a meld forwards one root to the other.
struct Node<Home> {
    era: u64,
    /// The compaction that began this era.
    moves: Option<Table>,
    link: Link<Home>,
}

enum Link<Home> {
    Root {
        height: u8,
        home: Home,
    },
    /// With the latest compaction on the stretch of the path that this link skips.
    Forward(Issuer<Home>, Option<Table>),
}

/// Where an issuer's tickets lead.
pub struct Found<Home> {
    pub root: Issuer<Home>,
    pub home: Home,
    /// The latest compaction since they were issued.
    pub(super) moves: Option<Table>,
}

impl<Home: Clone> Issuer<Home> {
    pub(super) fn new(home: Home) -> Self {
        let era = NEXT_ERA.fetch_add(1, Relaxed);
        Self {
            node: Arc::new(Mutex::new(Node { era, moves: None, link: Link::Root { height: 0, home } })),
            era,
        }
    }

    #[inline]
    pub fn era(&self) -> u64 {
        self.era
    }

    pub fn shares_node_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.node, &other.node)
    }

    /// The issuer for after a compaction.
    pub fn successor(&self) -> Self {
        Self { node: Arc::clone(&self.node), era: NEXT_ERA.fetch_add(1, Relaxed) }
    }

    /// Union by height keeps the recursion under 64 deep.
    pub fn find(&self) -> Found<Home> {
        let node = &mut *self.node();
        let own = node.moves.clone().filter(|_| node.era != self.era);
        match &mut node.link {
            Link::Root { home, .. } => Found {
                root: Self { node: Arc::clone(&self.node), era: node.era },
                home: home.clone(),
                moves: own,
            },
            Link::Forward(next, skipped) => {
                let found = next.find();
                *next = found.root.clone();
                *skipped = found.moves.or(skipped.take());
                Found { moves: skipped.clone().or(own), ..found }
            }
        }
    }

    pub fn set_home(&self, new_home: Home) {
        if let Link::Root { home, .. } = &mut self.node().link {
            *home = new_home;
        }
    }

    /// Makes this successor's era the current one.
    pub(super) fn begin(&self, moves: Table) {
        let mut node = self.node();
        node.era = self.era;
        node.moves = Some(moves);
    }

    /// Joins two different roots, and returns the one that remains, with the home of `self`.
    pub(super) fn unite(&self, other: &Self) -> Self {
        let (our_height, home) = self.root_fields();
        let (their_height, _) = other.root_fields();
        let (root, child) = if our_height >= their_height { (self, other) } else { (other, self) };
        let height = our_height.max(their_height) + u8::from(our_height == their_height);
        root.node().link = Link::Root { height, home };
        child.node().link = Link::Forward(root.clone(), None);
        root.clone()
    }

    /// The home of an issuer that an arena holds, and so is a root.
    pub fn home(&self) -> Home {
        self.root_fields().1
    }

    fn root_fields(&self) -> (u8, Home) {
        match &self.node().link {
            Link::Root { height, home } => (*height, home.clone()),
            Link::Forward(..) => unreachable!("an arena's own issuer is a root"),
        }
    }

    fn node(&self) -> MutexGuard<'_, Node<Home>> {
        self.node.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
