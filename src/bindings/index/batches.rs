//! The batch calls of `IndexHeap`, which let other threads run while they work on large inputs.

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::IndexHeap;
use super::columns::Column;
use crate::bindings::runtime::collector::check_signals;
use crate::bindings::runtime::results::collect;
use crate::forest::ByBits;
use crate::indexed::{BatchError, Codec, Dtype, Entry, IndexQueue, Number, Operation};
use crate::room::sort_by_bits;
use crate::store::{Array, OutOfMemory, try_vec};

/// Taking the GIL back can cost a whole switch interval, which only a large batch is worth.
const DETACH_FROM: usize = 10_000;
const SIGNALS_EVERY: Duration = Duration::from_millis(20);

pub type Arrays<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyAny>);
type Poll<'a> = &'a mut dyn FnMut() -> PyResult<()>;

/// Runs work of about this many steps, detached if they are many, with a poll for Ctrl-C.
fn run<R: Send>(py: Python<'_>, steps: usize, work: impl Send + FnOnce(Poll<'_>) -> R) -> R {
    if steps < DETACH_FROM {
        return work(&mut || check_signals(py));
    }
    py.detach(|| {
        let mut last = Instant::now();
        work(&mut || {
            if last.elapsed() < SIGNALS_EVERY {
                return Ok(());
            }
            last = Instant::now();
            Python::try_attach(check_signals).unwrap_or(Ok(()))
        })
    })
}

impl IndexHeap {
    /// Returns which elements made a difference, for `Operation::Relax` only.
    pub(super) fn apply_all(
        &self,
        operation: Operation,
        indices: &Bound<'_, PyAny>,
        priorities: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Vec<bool>> {
        let (py, codec) = (indices.py(), self.codec);
        let index_column = Column::of_indices(indices)?;
        let (priority_column, is_scalar) = priorities.map(Column::of_priorities).transpose()?.unzip();
        let (indices, priorities) =
            (index_column.elements()?, priority_column.as_ref().map(Column::elements).transpose()?);
        let (count, stride) = (indices.len(), usize::from(is_scalar == Some(false)));
        if let Some(length) =
            priorities.map(|priorities| priorities.len()).filter(|&length| stride == 1 && length != count)
        {
            return Err(PyValueError::new_err(format!(
                "indices and priorities differ in length: {count} and {length}"
            )));
        }
        let element = |position: usize| {
            let bits =
                priorities.map_or(Ok(0), |priorities| codec.encode(priorities.number(position * stride)?))?;
            Ok((indices.index(position)?, bits))
        };
        let flags = if operation == Operation::Relax { count } else { 0 };
        let mut changed: Vec<bool> = bytemuck::try_zeroed_vec(flags).map_err(|()| OutOfMemory)?;
        let mark = |position| changed.get_mut(position).into_iter().for_each(|flag| *flag = true);

        let mut guard = self.queue.acquire(py)?;
        let queue = &mut *guard;
        let outcome = run(py, count, |poll| queue.apply_all(operation, count, element, mark, poll));
        drop(guard);
        outcome.map(|()| changed).map_err(|error| {
            self.batch_refusal(error, |at| {
                (index_column.show(at), priority_column.as_ref().and_then(|column| column.show(at * stride)))
            })
        })
    }

    pub(super) fn filled(priorities: &Bound<'_, PyAny>, reverse: bool) -> PyResult<Self> {
        let (column, are_integers) = Column::of_any_shape(priorities)?;
        let (py, priorities) = (priorities.py(), column.elements()?);
        let codec = Codec { dtype: if are_integers { Dtype::Int64 } else { Dtype::Float64 }, reverse };
        let heap = Self::empty(py, priorities.len().try_into().unwrap_or(i64::MAX), codec)?;
        let element = |position| Ok((position as i64, codec.encode(priorities.number(position)?)?));
        let mut guard = heap.queue.acquire(py)?;
        let (queue, count) = (&mut *guard, priorities.len());
        let outcome = run(py, count, |poll| queue.fill(count, element, poll));
        drop(guard);
        outcome.map_err(|error| heap.batch_refusal(error, |at| (None, column.show(at))))?;
        Ok(heap)
    }

    /// Pops up to `count` entries, as far as `bound` if there is one.
    pub(super) fn pop_front<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        bound: Option<Number>,
    ) -> PyResult<Arrays<'py>> {
        let codec = self.codec;
        let beyond = if codec.reverse { Ordering::Less } else { Ordering::Greater };
        let wanted = |store: &Array, id| {
            bound.is_none_or(|bound| codec.decode(store.bits(id)).compare(bound) != Some(beyond))
        };
        let mut guard = self.queue.acquire(py)?;
        let queue = &mut *guard;
        // How many lie within a bound shows only on the way, so the first few are taken attached.
        let attached = if bound.is_some() { DETACH_FROM } else { 0 };
        let mut taken = queue.heap.take_front(&mut ByBits(|| check_signals(py)), attached, wanted)?;
        let rest = if taken.len() == attached { count.min(queue.heap.len()) } else { 0 };
        let columns = run(py, rest, |poll| {
            let mut more = queue.heap.take_front(&mut ByBits(poll), rest, wanted)?;
            if taken.is_empty() {
                std::mem::swap(&mut taken, &mut more);
            }
            taken
                .try_reserve(more.len())
                .map_err(OutOfMemory::from)
                .inspect_err(|_| queue.heap.put_back(&more))?;
            taken.append(&mut more);
            PyResult::Ok(self.split(taken.iter().map(|&id| queue.entry(id)))?)
        });
        let columns = columns.inspect_err(|_| queue.heap.put_back(&taken))?;
        drop(guard);
        Ok(self.arrays(py, columns))
    }

    /// Every entry, by ascending index.
    pub(super) fn entries(&self, py: Python<'_>) -> PyResult<Vec<Entry>> {
        let queue: &mut IndexQueue = &mut *self.queue.acquire(py)?;
        let mut ids = collect(py, queue.heap.ids().map(Ok))?;
        sort_by_bits(&mut ids, |&id| id.into());
        collect(py, ids.into_iter().map(|id| Ok(queue.entry(id))))
    }

    pub(super) fn split(
        &self,
        entries: impl ExactSizeIterator<Item = Entry>,
    ) -> Result<(Vec<i64>, Vec<u64>), OutOfMemory> {
        let mut columns = (try_vec(entries.len())?, try_vec(entries.len())?);
        columns.extend(entries.map(|(id, bits)| (i64::from(id), self.codec.to_raw(bits))));
        Ok(columns)
    }

    pub(super) fn arrays<'py>(&self, py: Python<'py>, (indices, raw): (Vec<i64>, Vec<u64>)) -> Arrays<'py> {
        let priorities = match self.codec.dtype {
            Dtype::Float64 => PyArray1::<f64>::from_vec(py, bytemuck::cast_vec(raw)).into_any(),
            Dtype::Int64 => PyArray1::<i64>::from_vec(py, bytemuck::cast_vec(raw)).into_any(),
        };
        (PyArray1::from_vec(py, indices), priorities)
    }

    fn batch_refusal<'py>(
        &self,
        error: BatchError<PyErr>,
        show: impl FnOnce(usize) -> (Option<Bound<'py, PyAny>>, Option<Bound<'py, PyAny>>),
    ) -> PyErr {
        match error {
            BatchError::Interrupted(error) => error,
            BatchError::At(position, fault) => {
                let (index, priority) = show(position);
                self.refusal(fault, index.as_ref(), priority.as_ref(), &format!(" at position {position}"))
            }
        }
    }
}
