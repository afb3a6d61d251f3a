//! Order of arrival, which breaks ties across every heap of the process.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::memory::{OutOfMemory, try_vec};

static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
static NEXT_EDITION: AtomicU32 = AtomicU32::new(1);

/// When an entry arrived.
///
/// A copied or unpickled entry keeps its serial number, so that it ties with other heaps' entries
/// as the original would. Its edition tells it from its twins, should they meet in a meld.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub serial: u64,
    pub edition: u32,
}

/// By serial number and then by edition, as one wide comparison with no branch.
impl Ord for Stamp {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.wide().cmp(&other.wide())
    }
}

impl PartialOrd for Stamp {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Stamp {
    #[inline]
    pub fn wide(self) -> u128 {
        u128::from(self.serial) << 64 | u128::from(self.edition)
    }

    /// Whether a stored serial number is one that [`Self::skip_past`] can take without bringing
    /// the counter near overflow. Every number that this process has issued is.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn is_plausible(serial: u64) -> bool {
        serial < NEXT_SERIAL.load(Relaxed).max(1 << 62)
    }

    /// A stamp later than every one so far.
    #[inline]
    pub fn now() -> Self {
        Self { serial: NEXT_SERIAL.fetch_add(1, Relaxed), edition: 0 }
    }

    /// The same with no atomic step, where one lock keeps all the threads that take stamps apart.
    #[inline]
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn now_alone() -> Self {
        let serial = NEXT_SERIAL.load(Relaxed);
        NEXT_SERIAL.store(serial + 1, Relaxed);
        Self { serial, edition: 0 }
    }

    /// An edition that no stamp has yet.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn new_edition() -> u32 {
        NEXT_EDITION.fetch_add(1, Relaxed)
    }

    /// Makes every new stamp later than a serial number from a process whose counter ran further.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn skip_past(serial: u64) {
        NEXT_SERIAL.fetch_max(serial + 1, Relaxed);
    }
}

/// Gives copies of some entries stamps of their own, in the same order.
pub struct Reissue {
    editions: FxHashMap<u32, u32>,
}

impl Reissue {
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn of(originals: impl Iterator<Item = Stamp>) -> Result<Self, OutOfMemory> {
        let mut editions = FxHashMap::default();
        let mut latest = 0;
        for stamp in originals {
            editions.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
            editions.insert(stamp.edition, 0);
            latest = latest.max(stamp.serial);
        }
        Stamp::skip_past(latest);
        let mut ascending = try_vec(editions.len())?;
        ascending.extend(&mut editions);
        ascending.sort_unstable();
        ascending.into_iter().for_each(|(_, new)| *new = Stamp::new_edition());
        Ok(Self { editions })
    }

    /// The stamp for a copy of one of the originals.
    #[cfg_attr(not(feature = "python"), allow(dead_code))]
    pub fn stamp(&self, original: Stamp) -> Stamp {
        Stamp { edition: self.editions[&original.edition], ..original }
    }
}
