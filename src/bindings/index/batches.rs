//! The batch calls of `IndexHeap`, which let other threads run while they work on large inputs.

use std::time::{Duration, Instant};

use super::errors::{ApiError, CallError, Given, repeated};
use super::prelude::*;
use super::reading::{self, Column};
use super::results::{entry_arrays, new_array, one_or_pair, priority_arrays};
use crate::store::NodeId;

/// Other threads may run during a batch of this size. Getting the GIL back can take 5 ms, which is too much
/// for a small one.
const DETACH_FROM: usize = 10_000;
const SIGNALS_EVERY: Duration = Duration::from_millis(20);

type Poll<'a> = &'a mut dyn FnMut() -> Result<(), CallError>;

/// Runs work of about this many steps, and gives it a function that checks for Ctrl-C. Long work runs without
/// the GIL.
fn run<R: Send>(py: Python<'_>, steps: usize, work: impl Send + FnOnce(Poll<'_>) -> R) -> R {
    if steps < DETACH_FROM {
        return work(&mut || Ok(signals::check(py)?));
    }
    py.detach(|| {
        threads::busy_since();
        let mut last = Instant::now();
        work(&mut || {
            if last.elapsed() < SIGNALS_EVERY {
                return Ok(());
            }
            last = Instant::now();
            Ok(Python::try_attach(signals::check).unwrap_or(Ok(()))?)
        })
    })
}

/// Encodes the priority at a position of one column, or of two for pairs. A removal has none, and gets zero.
#[inline(always)]
fn bits_at(columns: &[Elements<'_>], format: Format, position: usize) -> Result<Bits, Fault> {
    let Some(first) = columns.first() else { return Ok(Bits::default()) };
    let first = format.first().encode(first.number(position)?)?;
    let Some(codec) = format.second() else { return Ok(Bits { first, second: 0 }) };
    Ok(Bits { first, second: codec.encode(columns[1].number(position)?)? })
}

/// The priority at a position as a Python number or pair, for an error message.
fn shown_at<'py>(columns: &[Column<'py>], position: usize) -> PyResult<Option<Object<'py>>> {
    let mut numbers = columns.iter().map(|column| column.show(position));
    numbers.next().map(|first| one_or_pair(first?, numbers.next().transpose()?)).transpose()
}

/// The user's one column of priorities, or the two of pairs.
fn columns_of<'py>(priorities: &Object<'py>, are_pairs: bool) -> PyResult<Vec<Object<'py>>> {
    if !are_pairs {
        return Ok(vec![priorities.clone()]);
    }
    reading::helper(priorities.py(), "pair_of_columns")?.call1((priorities,))?.extract()
}

/// Applies the operation to each index in turn, or to none. For `Operation::Relax`, it returns a boolean
/// array of the elements that changed the heap.
pub fn apply_all<'py>(
    heap: &Shared,
    operation: Operation,
    indices: &Object<'py>,
    priorities: Option<&Object<'py>>,
) -> PyResult<Option<Object<'py>>> {
    let py = indices.py();
    let format = heap.format;
    let index_column = Column::of_indices(indices)?;
    let indices = index_column.elements()?;
    let count = indices.len();
    let given = priorities.map_or(Ok(Vec::new()), |given| columns_of(given, format.second().is_some()))?;
    let read = |given| {
        let (column, is_scalar) = Column::of_priorities(given)?;
        let length = column.elements()?.len();
        if !is_scalar && length != count {
            let message = format!("indices and priorities differ in length: {count} and {length}");
            return Err(error::<PyValueError>(message));
        }
        Ok(column)
    };
    let columns = given.iter().map(read).collect::<PyResult<Vec<_>>>()?;
    let elements = columns.iter().map(Column::elements).collect::<PyResult<Vec<_>>>()?;
    let element = |position| {
        Ok(IndexEntry { bits: bits_at(&elements, format, position)?, index: indices.index(position)? })
    };
    let mut changed = if operation == Operation::Relax { Some(new_array::<bool>(py, count)?) } else { None };
    let flags = changed.as_mut().map_or(Ok(&mut [][..]), |array| array.as_slice_mut())?;
    let given = |position| {
        Ok(Given { index: Some(index_column.show(position)?), priority: shown_at(&columns, position)? })
    };
    let apply = |log: &mut UndoLog, queue: &mut IndexQueue| {
        flags.fill(false);
        let mark = |position: usize| {
            if let Some(flag) = flags.get_mut(position) {
                *flag = true;
            }
        };
        with_either!(queue, |queue| run(py, count, |poll| queue
            .apply_all(operation, count, element, log, mark, poll)))
    };
    let undo = |log: &mut _, queue: &mut IndexQueue| with_either!(queue, |queue| queue.undo_all(log));
    interrupt::undone_if_interrupted(py, &heap.queue, apply, undo, |_, _| {}).map_err(|error| {
        let is_repeated =
            |position| (0..position).any(|earlier| indices.index(earlier) == indices.index(position));
        match error {
            CallError::Heap(Some(position), fault @ (Fault::Absent | Fault::Present))
                if is_repeated(position) =>
            {
                repeated(py, fault, indices.index(position).unwrap_or_default(), position)
            }
            error => error.explain(py, heap, given),
        }
    })?;
    Ok(changed.map(|array| array.as_any().clone()))
}

/// A new heap in which index `i` has the `i`th priority. If no dtypes are given, they are int64 for integers
/// and float64 for other numbers.
pub fn filled(
    priorities: &Object<'_>,
    dtypes: Option<Dtypes>,
    reverse: bool,
    ties: Ties,
) -> PyResult<Arc<Shared>> {
    let py = priorities.py();
    let given = columns_of(priorities, matches!(dtypes, Some((_, Some(_)))))?;
    let (columns, are_integers): (Vec<_>, Vec<_>) =
        given.iter().map(Column::of_any_shape).collect::<PyResult<_>>()?;
    let elements = columns.iter().map(Column::elements).collect::<PyResult<Vec<_>>>()?;
    let (first, count) = (elements[0], elements[0].len());
    if let Some(other) = elements.iter().map(|other| other.len()).find(|&length| length != count) {
        return Err(error::<PyValueError>(format!("the two arrays differ in size: {count} and {other}")));
    }
    let dtypes = dtypes.unwrap_or((if are_integers[0] { Dtype::Int64 } else { Dtype::Float64 }, None));
    let format = Format { dtypes, reverse, ties };
    let mut queue = Indexed::with_capacity(count.try_into().unwrap_or(i64::MAX), format)
        .map_err(|fault| ApiError::from(fault).error(py))?;
    queue.heap.store_mut().become_dense();
    // Single numbers get a loop of their own, which is a fifth faster.
    let outcome = run(py, count, |poll| match format.second() {
        Some(_) => queue.fill(count, |position| bits_at(&elements, format, position), poll),
        None => queue.fill(count, move |position| bits_at(&[first], format.as_plain(), position), poll),
    });
    let heap = Shared::new(IndexQueue::WithCapacity(queue), Lock::new);
    let given = |position| Ok(Given { index: None, priority: shown_at(&columns, position)? });
    outcome.map_err(|error| error.explain(py, &heap, given))?;
    Ok(heap)
}

/// The first entries as arrays.
pub fn peek_many<'py>(py: Python<'py>, heap: &Shared, count: usize) -> PyResult<Object<'py>> {
    reading::helpers(py)?;
    with_either!(&mut *heap.queue.acquire(py)?, |queue| {
        let count = count.min(queue.heap.len());
        let records = run(py, count, |poll| queue.heap.peek_many(&mut ByBits(poll), count))
            .map_err(|error| error.explain(py, heap, |_| Ok(Given::default())))?;
        entry_arrays(py, heap.format, records.iter().map(|&record| queue.entry(record)))
    })
}

/// Pops up to `count` entries as arrays, and none that is behind the cutoff.
pub fn pop_front<'py>(
    py: Python<'py>,
    heap: &Shared,
    count: usize,
    cutoff: Option<Cutoff>,
) -> PyResult<Option<Object<'py>>> {
    reading::helpers(py)?;
    let take = |log: &mut _, queue: &mut IndexQueue| {
        with_either!(queue, |queue| take_front(py, queue, count, cutoff, log))
    };
    let undo = |log: &mut Taken<'py>, queue: &mut IndexQueue| {
        with_either!(queue, |queue| queue.put_back(&log.records, log.released));
    };
    let taken = interrupt::undone_if_interrupted(py, &heap.queue, take, undo, |_, _| {});
    Ok(taken.map_err(|error| error.explain(py, heap, |_| Ok(Given::default())))?.arrays)
}

/// The log of a call that takes entries from the front.
#[derive(Default)]
struct Taken<'py> {
    records: Vec<Record<NodeId>>,
    /// How many of their nodes have been freed.
    released: usize,
    arrays: Option<Object<'py>>,
}

fn take_front<'py, S: IndexStore>(
    py: Python<'py>,
    queue: &mut Indexed<S>,
    count: usize,
    cutoff: Option<Cutoff>,
    Taken { records: taken, released, arrays }: &mut Taken<'py>,
) -> Result<(), CallError> {
    let format = queue.format;
    let count = count.min(queue.heap.len());
    let wanted = |store: &S, record| Ok(cutoff.is_none_or(|cutoff| cutoff.includes(format, store, record)));
    // We cannot know how many entries lie within a cutoff. So the GIL is released only once many have been
    // taken.
    let attached = if cutoff.is_some() { count.min(DETACH_FROM - 1) } else { 0 };
    for steps in [attached, count - attached] {
        let before = taken.len();
        run(py, steps, |poll| queue.heap.take_front(taken, &mut ByBits(poll), steps, wanted))?;
        if taken.len() < before + steps {
            break;
        }
    }
    *arrays = Some(entry_arrays(py, format, taken.iter().map(|&record| queue.entry(record)))?);
    Ok(queue.release_all(taken, released, || signals::check(py))?)
}

/// The priorities of the indices. An absent index gives `default`, if there is one.
pub fn get_many<'py>(
    heap: &Shared,
    indices: &Object<'py>,
    default: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = indices.py();
    let format = heap.format;
    let column = Column::of_indices(indices)?;
    let indices = column.elements()?;
    let given = |position| Ok(Given { index: column.show(position).ok(), priority: default.cloned() });
    let default = match default {
        Some(default) => Some(
            reading::words(format.dtypes, default)?
                .map_err(|fault| CallError::from(fault).explain(py, heap, given))?,
        ),
        None => None,
    };
    let mut priorities = try_vec(indices.len())?;
    let outcome: Result<(), CallError> = with_either!(&*heap.queue.acquire(py)?, |queue| {
        (0..indices.len()).try_for_each(|position| {
            signals::poll(py, position)?;
            priorities.push(match (indices.index(position).and_then(|index| queue.get(index)), default) {
                (Ok(entry), _) => format.to_words(entry.bits),
                (Err(Fault::Absent), Some(default)) => default,
                (Err(fault), _) => return Err((position, fault).into()),
            });
            Ok(())
        })
    });
    outcome.map_err(|error| error.explain(py, heap, given))?;
    priority_arrays(py, format.dtypes, priorities.iter().copied())
}
