//! A hook that counts what the algorithm does.

/// Something the algorithm did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    Push,
    Cut,
    Removal,
    RootVisit,
    Link,
    Placing,
    Rule1,
    Rule2,
    Rule3,
    Comparison,
    MakeSafe,
    /// A cascade has recomputed this many ranks so far.
    Cascade(u32),
}

/// Is told of each step of the algorithm. The product ignores them, the lab counts them, and the tests see
/// which occur.
pub trait Observer: Default {
    /// How many nodes are visited between two polls.
    const POLL_EVERY: usize = 1024;

    fn record(&mut self, _event: Event) {}
}
