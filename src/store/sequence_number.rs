//! Sequence numbers: the order of arrival, which breaks ties across every heap of the process.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);

/// When an entry arrived.
///
/// A copied or unpickled entry keeps its serial number, so that it ties with other heaps' entries as the
/// original would. It gets a new *edition*, which tells it from the original if the two heaps are melded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SequenceNumber {
    pub serial: u64,
    pub edition: u32,
}

impl SequenceNumber {
    /// A number of the same order, which is by serial number and then by edition.
    pub fn wide(self) -> u128 {
        u128::from(self.serial) << 64 | u128::from(self.edition)
    }

    /// Whether a stored serial number is one that [`Self::skip_past`] can take without bringing
    /// the counter near overflow. Every number that this process has issued is.
    pub fn is_plausible(serial: u64) -> bool {
        serial < NEXT_SERIAL.load(Relaxed).max(1 << 62)
    }

    /// A sequence number later than every one so far.
    pub fn now() -> Self {
        Self { serial: NEXT_SERIAL.fetch_add(1, Relaxed), edition: 0 }
    }

    /// The same with no atomic increment, for a caller that knows that only one thread takes sequence numbers
    /// at a time.
    pub fn now_without_atomics() -> Self {
        let serial = NEXT_SERIAL.load(Relaxed);
        NEXT_SERIAL.store(serial + 1, Relaxed);
        Self { serial, edition: 0 }
    }

    /// An edition that no sequence number has yet.
    pub fn new_edition() -> u32 {
        static NEXT_EDITION: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(1);
        NEXT_EDITION.fetch_add(1, Relaxed)
    }

    /// Makes every new sequence number later than this serial number, which may come from a process whose
    /// counter ran further.
    pub fn skip_past(serial: u64) {
        NEXT_SERIAL.fetch_max(serial + 1, Relaxed);
    }
}
