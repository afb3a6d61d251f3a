//! What lets compiled code use a heap without the ordinary lock: the bias, and a copy of the front.

use std::sync::atomic::Ordering::{Relaxed, Release};
use std::sync::atomic::{AtomicU64, fence};

use crate::bindings::runtime::bias::Bias;
use crate::bindings::runtime::lock::{Counted, Shortcuts};
use crate::indexed::IndexQueue;

/// The first two fields are part of `struct padovan_heap` in `padovan.h`.
///
/// They are a sequence lock. A client reads the version, the front and the version again, and the front is right
/// if the two versions are the same and not 0.
#[derive(Default)]
#[repr(C)]
pub struct Access {
    /// Each call sets it to 0 before it changes anything.
    version: AtomicU64,
    /// The index and the words of the priority.
    front: [AtomicU64; 3],
    last_version: AtomicU64,
    bias: Bias,
}

impl Access {
    /// The caller must have the heap to itself.
    pub fn publish_front(&self, index: i64, [first, second]: [u64; 2]) {
        // A reader that sees any of the new words then also sees that its version is gone.
        fence(Release);
        self.front[0].store(index.cast_unsigned(), Relaxed);
        self.front[1].store(first, Relaxed);
        self.front[2].store(second, Relaxed);
        let version = self.last_version.load(Relaxed) + 1;
        self.last_version.store(version, Relaxed);
        self.version.store(version, Release);
    }
}

impl Shortcuts for Access {
    fn bias(&self) -> Option<&Bias> {
        Some(&self.bias)
    }

    fn invalidate(&self) {
        self.version.store(0, Relaxed);
    }
}

impl Counted for IndexQueue {
    type Shortcuts = Access;

    fn count(&self) -> usize {
        self.len()
    }
}
