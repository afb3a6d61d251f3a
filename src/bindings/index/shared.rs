//! The heap that Python objects and compiled code hold references to, and its entries as Python objects.

use std::ffi::c_int;
use std::mem::offset_of;
use std::sync::atomic::{AtomicI64, AtomicPtr};

use crate::bindings::common::prelude::*;
use crate::bindings::runtime::lock::Deadlock;
use crate::indexed::{Bits, Dtypes, Format, IndexEntry, IndexQueue, Indexed};
use crate::store::IndexStore;

const NO_HINT_YET: i64 = i64::MIN;

/// An index heap, with its lock.
///
/// Its first fields are those of `struct padovan_heap` in `padovan.h`, and are followed by the count and the
/// front with which the lock starts. Clients read them inline, so that layout must never change.
#[repr(C)]
pub struct Shared {
    /// The table of the C interface. It is set before compiled code gets the heap.
    pub api: AtomicPtr<()>,
    pub dtype_code: c_int,
    pub has_capacity: c_int,
    /// Two indices that will leave soon, whose data a prefetch hint can fetch. Each compiled pop writes them,
    /// unless the second is still [`NO_HINT_YET`]. The first hint overwrites that.
    pub upcoming: [AtomicI64; 2],
    pub queue: Lock<IndexQueue>,
    pub format: Format,
    /// `dtype_code` for a heap with a capacity and the default format, and otherwise a number that no `c_int`
    /// equals.
    fast_path_code: i64,
}

const _: () = assert!(offset_of!(Shared, upcoming) == 16 && offset_of!(Shared, queue) == 32);

/// The first dtype in the low four bits, and the second of a pair above them.
pub fn dtype_code((first, second): Dtypes) -> c_int {
    first as c_int | second.map_or(0, |second| second as c_int) << 4
}

impl Shared {
    pub fn new(queue: IndexQueue, lock: impl FnOnce(IndexQueue) -> Lock<IndexQueue>) -> Arc<Self> {
        let format = queue.format();
        let has_fast_path = queue.capacity().is_some() && format == Format::DEFAULT;
        Arc::new(Self {
            fast_path_code: if has_fast_path { dtype_code(format.dtypes).into() } else { i64::MIN },
            api: AtomicPtr::default(),
            dtype_code: dtype_code(format.dtypes),
            has_capacity: queue.capacity().is_some().into(),
            upcoming: [(-1).into(), NO_HINT_YET.into()],
            queue: lock(queue),
            format,
        })
    }

    /// Runs a compiled call with the heap to itself.
    pub fn compiled<R>(&self, call: impl FnOnce(&mut IndexQueue) -> R) -> Result<R, Deadlock> {
        let mut as_owner = self.queue.try_as_owner();
        let mut locked: Option<Guard<'_, IndexQueue>> = None;
        let result = call(match &mut as_owner {
            Some(guard) => guard.contents(),
            None => locked.insert(self.queue.acquire_compiled()?),
        });
        if let Some(guard) = locked {
            guard.unlock_and_offer();
        }
        Ok(result)
    }

    /// Whether this heap has a capacity, the default format and these dtypes. It is one comparison.
    pub fn takes_fast_path(&self, dtype_code: c_int) -> bool {
        self.fast_path_code == i64::from(dtype_code)
    }

    pub fn look_ahead<S: IndexStore>(&self, queue: &mut Indexed<S>) {
        let later = self.upcoming[1].load(Relaxed);
        if later != NO_HINT_YET {
            self.upcoming[0].store(later, Relaxed);
            self.upcoming[1].store(queue.upcoming(), Relaxed);
        }
    }

    pub fn priority<'py>(&self, py: Python<'py>, bits: Bits) -> PyResult<Object<'py>> {
        let first = self.format.first().decode(bits.first);
        match self.format.second() {
            None => first.into_pyobject(py),
            Some(codec) => Pair(first, codec.decode(bits.second)).into_pyobject(py),
        }
    }

    /// The entry as a new tuple, for a list of entries.
    pub fn listed<'py>(&self, py: Python<'py>, entry: IndexEntry) -> PyResult<Object<'py>> {
        Pair(Int(entry.index), self.priority(py, entry.bits)?).into_pyobject(py)
    }

    /// The entry as a tuple that may be reused, for a caller who is likely to unpack it at once.
    #[inline(always)]
    pub fn pair<'py>(&self, py: Python<'py>, entry: IndexEntry) -> PyResult<Object<'py>> {
        if self.format.second().is_some() {
            return self.listed(py, entry);
        }
        objects::pair_of_numbers(py, [Number::Int(entry.index), self.format.first().decode(entry.bits.first)])
    }

    pub fn dtype_name(&self) -> String {
        let (first, second) = self.format.dtypes;
        second.map_or_else(|| first.name().into(), |second| format!("({}, {})", first.name(), second.name()))
    }
}
