//! The batch calls of `IndexHeap`, which let other threads run while they work on large inputs.

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::class::{IndexHeap, Object};
use super::columns::{Column, Elements, array_helpers, tidy};
use super::options::{self, Ties};
use super::scalars;
use crate::bindings::runtime::results::collect;
use crate::bindings::runtime::{signals, threads};
use crate::forest::ByBits;
use crate::indexed::{BatchError, Codec, Dtype, Entry, Fault, IndexQueue, Key, Number, Operation};
use crate::room::sort_by_bits;
use crate::store::{Array, OutOfMemory, Record, Store, try_vec};

/// Taking the GIL back can cost a whole switch interval, which only a large batch is worth.
const DETACH_FROM: usize = 10_000;
const SIGNALS_EVERY: Duration = Duration::from_millis(20);

pub type Arrays<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyAny>);
type Poll<'a> = &'a mut dyn FnMut() -> PyResult<()>;

/// Runs work of about this many steps, detached if they are many, with a poll for Ctrl-C.
fn run<R: Send>(py: Python<'_>, steps: usize, work: impl Send + FnOnce(Poll<'_>) -> R) -> R {
    if steps < DETACH_FROM {
        return work(&mut || signals::check(py));
    }
    py.detach(|| {
        threads::busy_since();
        let mut last = Instant::now();
        work(&mut || {
            if last.elapsed() < SIGNALS_EVERY {
                return Ok(());
            }
            last = Instant::now();
            Python::try_attach(signals::check).unwrap_or(Ok(()))
        })
    })
}

/// One column of priorities, which may be a single number to broadcast.
struct Priorities<'py> {
    column: Column<'py>,
    stride: usize,
}

impl<'py> Priorities<'py> {
    fn new(given: &Object<'py>, count: usize) -> PyResult<Self> {
        let (column, is_scalar) = Column::of_priorities(given)?;
        let length = column.elements()?.len();
        if !is_scalar && length != count {
            return Err(PyValueError::new_err(format!(
                "indices and priorities differ in length: {count} and {length}"
            )));
        }
        Ok(Self { column, stride: usize::from(!is_scalar) })
    }

    fn reader(&self) -> PyResult<impl Fn(usize) -> Result<Number, Fault> + Sync> {
        let (elements, stride): (Elements<'_>, _) = (self.column.elements()?, self.stride);
        Ok(move |position| elements.number(position * stride))
    }

    fn show(&self, position: usize) -> Option<Object<'py>> {
        self.column.show(position * self.stride)
    }
}

/// Indices, and the raw bits of each priority's first and second number.
type Columns = (Vec<i64>, Vec<u64>, Vec<u64>);
/// The first number of a bound, and perhaps the second.
type Limit = (Number, Option<Number>);

impl IndexHeap {
    /// Returns which elements made a difference, for `Operation::Relax` only.
    pub(super) fn apply_all(
        &self,
        operation: Operation,
        indices: &Object<'_>,
        priorities: Option<&Object<'_>>,
    ) -> PyResult<Vec<bool>> {
        let (py, format, index_column) = (indices.py(), self.0.format, Column::of_indices(indices)?);
        let indices = index_column.elements()?;
        let given: Vec<Object<'_>> = match priorities {
            Some(pair) if format.second().is_some() => tidy("pair_of_columns", pair)?.extract()?,
            _ => priorities.into_iter().cloned().collect(),
        };
        let count = indices.len();
        let columns =
            given.iter().map(|column| Priorities::new(column, count)).collect::<PyResult<Vec<_>>>()?;
        let readers = columns.iter().map(Priorities::reader).collect::<PyResult<Vec<_>>>()?;
        let element = |position: usize| {
            let key = readers.first().map_or(Ok(Key::default()), |first| {
                format.encode(first(position)?, || readers[1](position))
            })?;
            Ok((indices.index(position)?, key))
        };
        let flags = if operation == Operation::Relax { count } else { 0 };
        let mut changed: Vec<bool> = bytemuck::try_zeroed_vec(flags).map_err(|()| OutOfMemory)?;
        let mark = |position| changed.get_mut(position).into_iter().for_each(|flag| *flag = true);

        let mut guard = self.lock(py)?;
        let queue = &mut *guard;
        let outcome = run(py, count, |poll| queue.apply_all(operation, count, element, mark, poll));
        drop(guard);
        let show = |at| match &columns[..] {
            [first, second] => (first.show(at), second.show(at)).into_bound_py_any(py).ok(),
            _ => columns.first()?.show(at),
        };
        outcome
            .map(|()| changed)
            .map_err(|error| self.batch_refusal(error, |at| (index_column.show(at), show(at))))
    }

    pub(super) fn filled(priorities: &Object<'_>, reverse: bool, ties: Ties) -> PyResult<Self> {
        let (column, are_integers) = Column::of_any_shape(priorities)?;
        let (py, priorities) = (priorities.py(), column.elements()?);
        let format = options::format((Dtype::new(are_integers), None), reverse, ties)?;
        let heap = Self::empty(priorities.len().try_into().unwrap_or(i64::MAX), format)?;
        let element = |position| {
            Ok((position as i64, Key { bits: format.first.encode(priorities.number(position)?)?, second: 0 }))
        };
        let mut guard = heap.lock(py)?;
        let (queue, count) = (&mut *guard, priorities.len());
        let outcome = run(py, count, |poll| queue.fill(count, element, poll));
        drop(guard);
        outcome.map_err(|error| heap.batch_refusal(error, |at| (None, column.show(at))))?;
        Ok(heap)
    }

    pub(super) fn bound(&self, given: &Object<'_>) -> PyResult<Limit> {
        let is_pair = self.0.format.second().is_some() && given.len().is_ok();
        let limit = if is_pair {
            scalars::pair(given)?.map(|(first, second)| (first, Some(second)))
        } else {
            scalars::number(given)?.map(|first| (first, None))
        };
        let is_ordered = |number: Number| number.compare(number).is_some();
        let checked = |limit: Limit| {
            (is_ordered(limit.0) && limit.1.is_none_or(is_ordered)).then_some(limit).ok_or(Fault::NotANumber)
        };
        limit.and_then(checked).map_err(|fault| self.refusal(fault, None, Some(given), ""))
    }

    /// Pops up to `count` entries, as far as `bound` if there is one.
    pub(super) fn pop_front<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        bound: Option<Limit>,
    ) -> PyResult<Arrays<'py>> {
        array_helpers(py)?;
        let format = self.0.format;
        let beyond = if format.first.reverse { Ordering::Less } else { Ordering::Greater };
        let order = |store: &Array, Record { bits, id }, (first, second): Limit| {
            let second = || format.second()?.decode(store.second(id)).compare(second?);
            Some(format.first.decode(bits).compare(first)?.then_with(|| second().unwrap_or(Ordering::Equal)))
        };
        let wanted =
            |store: &Array, record| Ok(bound.is_none_or(|bound| order(store, record, bound) != Some(beyond)));
        let mut guard = self.lock(py)?;
        let queue = &mut *guard;
        // How many lie within a bound shows only on the way, so the first few are taken attached.
        let attached = if bound.is_some() { DETACH_FROM } else { 0 };
        let mut taken = queue.heap.take_front(&mut ByBits(|| signals::check(py)), attached, wanted)?;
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
            PyResult::Ok(self.split(taken.iter().map(|&record| queue.entry(record)))?)
        });
        let columns = columns.inspect_err(|_| queue.heap.put_back(&taken))?;
        drop(guard);
        self.arrays(py, columns)
    }

    /// Every entry, by ascending index.
    pub(super) fn entries(&self, py: Python<'_>) -> PyResult<Vec<Entry>> {
        let queue: &mut IndexQueue = &mut *self.lock(py)?;
        let mut ids = collect(py, queue.heap.ids().map(Ok))?;
        sort_by_bits(&mut ids, |&id| id.into());
        collect(py, ids.into_iter().map(|id| Ok(queue.entry(queue.heap.store().record(id)))))
    }

    pub(super) fn split(
        &self,
        entries: impl ExactSizeIterator<Item = Entry>,
    ) -> Result<Columns, OutOfMemory> {
        let (format, count) = (self.0.format, entries.len());
        let mut columns: Columns =
            (try_vec(count)?, try_vec(count)?, try_vec(format.second().map_or(0, |_| count))?);
        for (id, key) in entries {
            let [first, second] = format.to_raw(key);
            columns.0.push(id.into());
            columns.1.push(first);
            columns.2.extend(format.second().map(|_| second));
        }
        Ok(columns)
    }

    pub(super) fn arrays<'py>(
        &self,
        py: Python<'py>,
        (indices, first, second): Columns,
    ) -> PyResult<Arrays<'py>> {
        array_helpers(py)?;
        let array = |codec: Codec, raw| match codec.dtype {
            Dtype::Float64 => PyArray1::<f64>::from_vec(py, bytemuck::cast_vec(raw)).into_any(),
            Dtype::Int64 => PyArray1::<i64>::from_vec(py, bytemuck::cast_vec(raw)).into_any(),
        };
        let first = array(self.0.format.first, first);
        let priorities = match self.0.format.second() {
            Some(codec) => (first, array(codec, second)).into_bound_py_any(py)?,
            None => first,
        };
        Ok((PyArray1::from_vec(py, indices), priorities))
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
