//! Which arena holds a ticket's node now, however many melds and compactions have passed.
//!
//! Each arena starts with an issuer of its own in a union-find, and each ticket keeps that issuer. A
//! meld forwards one root to the other. So the invariant is: a ticket's memory belongs to the arena that
//! holds the root of the ticket's issuer.
//!
//! A compaction moves every entry, and leaves one table of the new addresses by stamp. A ticket needs
//! only the latest table on its way to the root, since that lists every entry that was alive then.

use std::any::Any;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::Stamp;

static NEXT_ERA: AtomicU64 = AtomicU64::new(0);

/// The address to which a compaction moved each entry. The arena owns the table.
pub type Moves = HashMap<Stamp, usize>;
/// Whatever holds the arena, for a ticket that must find it unaided.
pub type Home = Option<Weak<dyn Any + Send + Sync>>;

/// An arena's place in the union-find, and its era. An era ends when the arena is compacted, and no
/// two in the process are equal.
#[derive(Clone)]
pub struct Issuer {
    history: Arc<Mutex<History>>,
    era: u64,
}

struct History {
    era: u64,
    /// The compaction that began this era.
    moves: Option<Weak<Moves>>,
    fate: Fate,
}

enum Fate {
    Root {
        height: u8,
        home: Home,
    },
    /// With the latest compaction on the stretch of the path that this link skips.
    Melded(Issuer, Option<Weak<Moves>>),
}

impl Issuer {
    pub(super) fn new() -> Self {
        let era = NEXT_ERA.fetch_add(1, Relaxed);
        let history = History { era, moves: None, fate: Fate::Root { height: 0, home: None } };
        Self { history: Arc::new(Mutex::new(history)), era }
    }

    /// The home of the arena that its tickets lead to now.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn home(&self) -> Home {
        let next = match &self.history().fate {
            Fate::Root { home, .. } => return home.clone(),
            Fate::Melded(next, _) => next.clone(),
        };
        next.home()
    }

    /// For an issuer that an arena holds. Returns the old home.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn set_home(&self, new_home: Home) -> Home {
        match &mut self.history().fate {
            Fate::Root { home, .. } => std::mem::replace(home, new_home),
            Fate::Melded(..) => None,
        }
    }

    #[inline]
    pub(super) fn era(&self) -> u64 {
        self.era
    }

    pub(super) fn shares_history_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.history, &other.history)
    }

    /// The root, and the latest compaction on the way. Union by height keeps the recursion under 64 deep.
    pub(super) fn find(&self) -> (Self, Option<Weak<Moves>>) {
        let history = &mut *self.history();
        let own = history.moves.clone().filter(|_| history.era != self.era);
        match &mut history.fate {
            Fate::Root { .. } => (Self { history: Arc::clone(&self.history), era: history.era }, own),
            Fate::Melded(next, skipped) => {
                let (root, moves) = next.find();
                *next = root.clone();
                *skipped = moves.or(skipped.take());
                (root, skipped.clone().or(own))
            }
        }
    }

    /// Ends this era with a compaction, and returns the issuer of the next.
    pub(super) fn after(&self, moves: Weak<Moves>) -> Self {
        let mut history = self.history();
        history.era = NEXT_ERA.fetch_add(1, Relaxed);
        history.moves = Some(moves);
        Self { history: Arc::clone(&self.history), era: history.era }
    }

    /// Joins two different roots, and returns the one that remains, with the home of `self`.
    pub(super) fn unite(&self, other: &Self) -> Self {
        let (our_height, home) = self.root_fields();
        let (their_height, _) = other.root_fields();
        let (root, child) = if our_height >= their_height { (self, other) } else { (other, self) };
        let height = our_height.max(their_height) + u8::from(our_height == their_height);
        root.history().fate = Fate::Root { height, home };
        child.history().fate = Fate::Melded(root.clone(), None);
        root.clone()
    }

    fn root_fields(&self) -> (u8, Home) {
        match &self.history().fate {
            Fate::Root { height, home } => (*height, home.clone()),
            Fate::Melded(..) => unreachable!("an arena's own issuer is a root"),
        }
    }

    fn history(&self) -> MutexGuard<'_, History> {
        self.history.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
