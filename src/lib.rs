//! A priority queue with O(1) decrease-key and meld, built on Majerech's Padovan heap.
//!
//! | Call | Amortized cost | Comparisons |
//! | --- | --- | --- |
//! | [`push`](PadovanHeap::push), [`meld`](PadovanHeap::meld) | O(1) | none |
//! | [`peek`](PadovanHeap::peek) | O(1) | those put off so far |
//! | [`update`](PadovanHeap::update) toward the front | O(1) | one |
//! | [`update`](PadovanHeap::update) away from the front | O(log n) | one |
//! | [`pop`](PadovanHeap::pop) | O(log n) | those put off so far |
//! | [`remove`](PadovanHeap::remove) | O(log n) | none |
//!
//! [`PadovanHeap`] holds any items, and gives a handle for each. Where the items are indices and the
//! priorities numbers, as in a graph search, [`IndexHeap`] is faster. In both the lowest priority is the
//! front.
//!
//! ```
//! use padovan::PadovanHeap;
//!
//! let arcs: [&[(usize, u64)]; 3] = [&[(1, 7), (2, 2)], &[], &[(1, 3)]];
//! let mut distance = [0, u64::MAX, u64::MAX];
//! let mut heap = PadovanHeap::new();
//! let handles = [0, 1, 2].map(|node| heap.push(node, distance[node]));
//! while let Some((node, reached)) = heap.pop() {
//!     for &(next, length) in arcs[node] {
//!         if reached.saturating_add(length) < distance[next] {
//!             distance[next] = reached + length;
//!             heap.update(&handles[next], distance[next]).unwrap();
//!         }
//!     }
//! }
//! assert_eq!(distance, [0, 5, 2]);
//! ```

// A function is marked for inlining only if it lies on the path of a push, a pop or an update, and the compiler
// would otherwise call it. Without the marks in the bindings, `python -m benchmarks.instructions` counts 14% to
// 37% more for most programs.

// Parts of the core serve only the bindings. The build with them still finds any code that nothing uses.
#![cfg_attr(not(feature = "python"), allow(dead_code, unused_imports))]

#[cfg(feature = "python")]
#[doc(hidden)]
pub mod bindings;
#[cfg(feature = "python")]
mod encoding;
mod forest;
mod heap;
mod indexed;
#[cfg(feature = "python")]
mod lab;
mod ladder;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod model;
mod public;
#[cfg(any(test, feature = "python"))]
mod ranking;
mod store;

pub use forest::Stats;
pub use heap::Ties;
pub use indexed::Fault;
pub use public::{Handle, IndexHeap, IndexPriority, InvalidHandle, PadovanHeap, Priority};
pub use store::Abbreviation;
