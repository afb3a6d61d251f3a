//! Which arena holds a ticket's node now, however many melds have passed.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

static NEXT_NUMBER: AtomicU64 = AtomicU64::new(0);

/// A union-find node. Each arena holds one root, and a meld forwards one root to the other.
///
/// `Home` is whatever the arena's owner needs to get from a ticket back to the heap.
pub struct Lineage<Home> {
    number: u64,
    link: Mutex<Link<Home>>,
}

enum Link<Home> {
    Root { height: u8, home: Home },
    Forward(Arc<Lineage<Home>>),
}

impl<Home: Clone> Lineage<Home> {
    pub fn new(home: Home) -> Arc<Self> {
        let link = Mutex::new(Link::Root { height: 0, home });
        Arc::new(Self { number: NEXT_NUMBER.fetch_add(1, Relaxed), link })
    }

    /// Unique in the process, for good.
    #[inline]
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The root and its home. Union by height keeps the recursion under 64 deep.
    pub fn find(self: &Arc<Self>) -> (Arc<Self>, Home) {
        match &mut *self.link() {
            Link::Root { home, .. } => (Arc::clone(self), home.clone()),
            Link::Forward(next) => {
                let (root, home) = next.find();
                *next = Arc::clone(&root);
                (root, home)
            }
        }
    }

    pub fn set_home(&self, new_home: Home) {
        if let Link::Root { home, .. } = &mut *self.link() {
            *home = new_home;
        }
    }

    /// Joins two different roots, and returns the one that remains, with the home of `self`.
    pub(super) fn unite(self: &Arc<Self>, other: &Arc<Self>) -> Arc<Self> {
        let (root, child) = if self.height() >= other.height() { (self, other) } else { (other, self) };
        let height = root.height().max(child.height() + 1);
        let home = self.find().1;
        *root.link() = Link::Root { height, home };
        *child.link() = Link::Forward(Arc::clone(root));
        Arc::clone(root)
    }

    fn height(&self) -> u8 {
        match *self.link() {
            Link::Root { height, .. } => height,
            Link::Forward(_) => 0,
        }
    }

    fn link(&self) -> MutexGuard<'_, Link<Home>> {
        self.link.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
