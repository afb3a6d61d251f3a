//! Allocating with an error in place of an abort.

/// What did not fit. The call has changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfMemory {
    Container,
    Capacity,
    Entries,
    Workspace,
}

impl OutOfMemory {
    pub const fn message(self) -> &'static str {
        match self {
            Self::Container => "there is no memory for another container",
            Self::Capacity => "there is no memory for an IndexHeap of this capacity",
            Self::Entries => "there is no memory for more entries",
            Self::Workspace => "there is no memory for the lists that this call builds as it works",
        }
    }
}

/// `Vec::with_capacity`, without the abort.
pub fn try_vec<T>(capacity: usize) -> Result<Vec<T>, OutOfMemory> {
    check(OutOfMemory::Workspace)?;
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| OutOfMemory::Workspace)?;
    Ok(vector)
}

/// `Vec::push`, without the abort.
#[inline(always)]
pub fn try_push<T>(vector: &mut Vec<T>, value: T) -> Result<(), OutOfMemory> {
    vector.try_reserve(1).map_err(|_| OutOfMemory::Workspace)?;
    push_reserved(vector, value);
    Ok(())
}

/// Pushes onto a vector that has the capacity. `push` alone would first build the value on the stack, and copying
/// it from there stalls.
#[inline(always)]
pub fn push_reserved<T>(vector: &mut Vec<T>, value: T) {
    let value = std::mem::ManuallyDrop::new(value);
    assert!(vector.len() < vector.capacity());
    vector.push(std::mem::ManuallyDrop::into_inner(value));
}

/// Fails if the process is living on the reserve. Each allocation that is meant to last must call this first.
pub fn check(wanted: OutOfMemory) -> Result<(), OutOfMemory> {
    // Only the Python module installs the allocator that has the reserve.
    if cfg!(feature = "python") && super::reserve::is_in_use() { Err(wanted) } else { Ok(()) }
}
