//! The batch calls of `IndexHeap`, which let other threads run while they work on large inputs.

use std::time::{Duration, Instant};

use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::class::IndexHeap;
use super::columns::{Column, array_helpers, tidy};
use super::options::{self, Dtypes, IndexTies};
use super::scalars;
use crate::bindings::runtime::call::Container;
use crate::bindings::runtime::objects::{Object, collect, error};
use crate::bindings::runtime::{signals, threads};
use crate::forest::ByBits;
use crate::indexed::{
    BatchError, Bound as Limit, Codec, Columns, Dtype, Entry, Fault, IndexQueue, Key, Number, Operation,
};
use crate::room::sort_by_bits;
use crate::store::{Array, OutOfMemory};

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
            return Err(error::<PyValueError>(format!(
                "indices and priorities differ in length: {count} and {length}"
            )));
        }
        Ok(Self { column, stride: usize::from(!is_scalar) })
    }

    fn reader(&self) -> PyResult<impl Fn(usize) -> Result<Number, Fault> + Sync> {
        let elements = self.column.elements()?;
        let stride = self.stride;
        Ok(move |position| elements.number(position * stride))
    }

    fn show(&self, position: usize) -> Option<Object<'py>> {
        self.column.show(position * self.stride)
    }
}

#[derive(Clone, Copy)]
pub enum Extent {
    Peek(usize),
    Pop(usize),
    PopUntil(Limit),
}

/// One column of priorities, or the two of pairs.
fn columns_of<'py>(priorities: &Object<'py>, are_pairs: bool) -> PyResult<Vec<Object<'py>>> {
    if are_pairs { tidy("pair_of_columns", priorities)?.extract() } else { Ok(vec![priorities.clone()]) }
}

/// A number or a pair, for a message.
fn as_one_priority<'py>(
    py: Python<'py>,
    mut numbers: impl Iterator<Item = Option<Object<'py>>>,
) -> Option<Object<'py>> {
    let first = numbers.next()??;
    numbers.next().map_or(Some(first.clone()), |second| (first, second).into_bound_py_any(py).ok())
}

impl IndexHeap {
    /// Returns which elements made a difference, for `Operation::Relax` only.
    pub(super) fn apply_all(
        &self,
        operation: Operation,
        indices: &Object<'_>,
        priorities: Option<&Object<'_>>,
    ) -> PyResult<Vec<bool>> {
        let py = indices.py();
        let format = self.0.format;
        let index_column = Column::of_indices(indices)?;
        let indices = index_column.elements()?;
        let given =
            priorities.map_or(Ok(Vec::new()), |given| columns_of(given, format.second().is_some()))?;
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
        let mut changed: Vec<bool> = bytemuck::try_zeroed_vec(flags).map_err(|()| OutOfMemory::Workspace)?;
        let mark = |position| changed.get_mut(position).into_iter().for_each(|flag| *flag = true);

        let mut guard = self.contents().acquire(py)?;
        let queue = &mut *guard;
        let outcome = run(py, count, |poll| queue.apply_all(operation, count, element, mark, poll));
        drop(guard);
        let show = |at| as_one_priority(py, columns.iter().map(|column| column.show(at)));
        outcome
            .map(|()| changed)
            .map_err(|error| self.batch_refusal(error, |at| (index_column.show(at), show(at))))
    }

    /// With no dtypes given, they are int64 for integers and float64 for other numbers.
    pub(super) fn filled(
        priorities: &Object<'_>,
        dtypes: Option<Dtypes>,
        reverse: bool,
        ties: IndexTies,
    ) -> PyResult<Self> {
        let py = priorities.py();
        let given = columns_of(priorities, matches!(dtypes, Some((_, Some(_)))))?;
        let (columns, are_integers): (Vec<_>, Vec<_>) =
            given.iter().map(Column::of_any_shape).collect::<PyResult<_>>()?;
        let elements = columns.iter().map(Column::elements).collect::<PyResult<Vec<_>>>()?;
        let first = elements[0];
        let count = first.len();
        if let Some(other) = elements.iter().find(|other| other.len() != count) {
            return Err(error::<PyValueError>(format!(
                "the two arrays differ in size: {count} and {}",
                other.len()
            )));
        }
        let format = options::format(dtypes.unwrap_or((Dtype::new(are_integers[0]), None)), reverse, ties)?;
        let heap = Self::empty(count.try_into().unwrap_or(i64::MAX), format)?;
        let pair = |position| format.encode(first.number(position)?, || elements[1].number(position));
        let single =
            move |position| Ok(Key { bits: format.first.encode(first.number(position)?)?, second: 0 });
        let mut guard = heap.contents().acquire(py)?;
        let queue = &mut *guard;
        // A loop of their own makes single numbers a fifth faster.
        let outcome = run(py, count, |poll| match format.second() {
            Some(_) => queue.fill(count, pair, poll),
            None => queue.fill(count, single, poll),
        });
        drop(guard);
        let show = |at| as_one_priority(py, columns.iter().map(|column| column.show(at)));
        outcome.map_err(|error| heap.batch_refusal(error, |at| (None, show(at))))?;
        Ok(heap)
    }

    pub(super) fn bound(&self, given: &Object<'_>) -> PyResult<Limit> {
        let bound = if self.0.format.second().is_some() && given.len().is_ok() {
            scalars::pair(given)?.and_then(|(first, second)| Limit::new(first, Some(second)))
        } else {
            scalars::number(given)?.and_then(|first| Limit::new(first, None))
        };
        bound.map_err(|fault| self.refusal(fault, None, Some(given), ""))
    }

    /// The first entries, as far as the extent goes.
    pub(super) fn front<'py>(&self, py: Python<'py>, extent: Extent) -> PyResult<Arrays<'py>> {
        let format = self.0.format;
        let (count, bound) = match extent {
            Extent::Peek(count) | Extent::Pop(count) => (count, None),
            Extent::PopUntil(bound) => (usize::MAX, Some(bound)),
        };
        let wanted =
            |store: &Array, record| Ok(bound.is_none_or(|bound| bound.includes(&format, store, record)));
        array_helpers(py)?;
        let mut guard = self.contents().acquire(py)?;
        let queue = &mut *guard;
        // How many lie within a bound shows only on the way, so the first few are taken attached.
        let attached = if bound.is_some() { DETACH_FROM } else { 0 };
        let mut taken = queue.heap.take_front(&mut ByBits(|| signals::check(py)), attached, wanted)?;
        let rest = if taken.len() == attached { count.min(queue.heap.len()) } else { 0 };
        let columns = run(py, rest, |poll| {
            queue.heap.take_more(&mut taken, &mut ByBits(poll), rest, wanted)?;
            PyResult::Ok(Columns::of(&format, taken.iter().map(|&record| queue.entry(record)))?)
        });
        if columns.is_err() || matches!(extent, Extent::Peek(_)) {
            queue.heap.put_back(&taken);
        }
        drop(guard);
        self.arrays(py, columns?)
    }

    /// Every entry, by ascending index.
    pub(super) fn entries(&self, py: Python<'_>) -> PyResult<Vec<Entry>> {
        let queue: &mut IndexQueue = &mut *self.contents().acquire(py)?;
        let mut ids = collect(py, queue.heap.ids().map(Ok))?;
        sort_by_bits(&mut ids, |&id| id.into());
        collect(py, ids.into_iter().map(|id| Ok(queue.entry_of(id))))
    }

    pub(super) fn arrays<'py>(
        &self,
        py: Python<'py>,
        Columns { indices, first, second }: Columns,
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
