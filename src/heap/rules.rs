//! What a caller can ask of the order: which of equal priorities leaves first, and which way one moves.

/// Which of equal priorities leaves first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ties {
    /// The one with the lowest index.
    Index,
    /// The one that was added first.
    Added,
    /// The one whose priority was set longest ago.
    Changed,
    /// The one whose priority was set last.
    Newest,
}

impl Ties {
    /// Every rule. The C interface names each by its position here.
    pub const ALL: [Self; 4] = [Self::Index, Self::Added, Self::Changed, Self::Newest];

    /// The rule's name in Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Index => "index",
            Self::Added => "added",
            Self::Changed => "changed",
            Self::Newest => "newest",
        }
    }

    /// Whether setting a priority gives its entry a new place among ties.
    pub(crate) fn goes_by_change(self) -> bool {
        matches!(self, Self::Changed | Self::Newest)
    }

    /// Whether an entry that is given the same priority again stays ahead of all that it was ahead of.
    pub(crate) fn same_priority_is_a_decrease(self) -> bool {
        self != Self::Changed
    }
}

/// The move that `decrease_key` or `increase_key` promises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Promise {
    Decrease,
    Increase,
}

impl Promise {
    /// Whether it is a move toward the front.
    pub fn advances(self, reverse: bool) -> bool {
        (self == Self::Decrease) != reverse
    }
}
