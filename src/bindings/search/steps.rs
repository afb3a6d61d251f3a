//! The loop of a search: settling the next node, and relaxing its arcs once one more is wanted.

use super::arcs::{self, Arc, Reader, Weight};
use super::cost::{Combine, Cost, Refusal, Sign};
use super::graph::{Graph, is_mapping};
use super::look_ahead::LookAhead;
use super::nodes::{HEAD, Id, Key};
use super::progress::Progress;
use crate::bindings::common::errors::NoPathError;
use crate::bindings::common::prelude::*;
use crate::bindings::runtime::threads::Thread;

pub struct Search {
    graph: Graph,
    weight: Weight,
    heuristic: Option<Py<PyAny>>,
    pub combine: Combine,
    /// A call that advances the search holds this throughout.
    turn: Lock<Turn>,
    /// This is released while the user's functions run, so that they can read what is settled.
    pub progress: Lock<Progress>,
}

struct Turn {
    /// The node that was settled last, until all its arcs have been relaxed. If that fails half-way it is simply
    /// done again, since relaxing an arc twice changes nothing.
    unexpanded: Option<Id>,
}

impl Counted for Turn {
    type Shortcuts = ();

    fn count(&self) -> usize {
        0
    }
}

/// What to do with the node that is next.
pub enum Step {
    Settle,
    SettleAndStop,
    Stop,
}

/// So many nodes are settled between two checks for Ctrl-C.
const NODES_PER_CHECK: usize = 32;

impl Search {
    pub fn new(
        graph: Graph,
        sources: &Object<'_>,
        weight: Weight,
        heuristic: Option<Py<PyAny>>,
        combine: Combine,
    ) -> PyResult<Self> {
        let progress = Lock::new(Progress::new(sources.py(), heuristic.is_some())?);
        let search =
            Self { graph, weight, heuristic, combine, turn: Lock::new(Turn { unexpanded: None }), progress };
        search.add_sources(sources)?;
        Ok(search)
    }

    /// Settles nodes for as long as `step` says so, and any wait.
    pub fn advance(
        &self,
        py: Python<'_>,
        mut step: impl FnMut(&Progress, Id) -> PyResult<Step>,
    ) -> PyResult<Guard<'_, Progress>> {
        let thread = threads::enter();
        let mut turn = self.take_turn(py)?;
        let (mut arcs, mut look_ahead) = (Vec::new(), LookAhead::default());
        let mut progress = self.progress.acquire_as(py, thread)?;
        loop {
            if let Some(tail) = turn.unexpanded {
                progress = self
                    .expand(py, thread, progress, tail, &mut arcs, &mut look_ahead)
                    .map_err(|error| not_an_end(py, error))?;
                turn.unexpanded = None;
            }
            let Some(id) = progress.front(py).map_err(|error| not_an_end(py, error))? else {
                return Ok(progress);
            };
            let step = step(&progress, id)?;
            if !matches!(step, Step::Stop) {
                progress.settle(id);
                turn.unexpanded = Some(id);
            }
            if !matches!(step, Step::Settle) {
                return Ok(progress);
            }
        }
    }

    fn take_turn(&self, py: Python<'_>) -> PyResult<Guard<'_, Turn>> {
        let turn = self.turn.acquire_unless_reentered(py)?;
        turn.ok_or_else(|| {
            error::<PyRuntimeError>(
                "re-entrant call: the search cannot be advanced from inside one of its own steps; its graph \
                 function and its heuristic may read `settled`",
            )
        })
    }

    /// Searches until the node is settled.
    pub fn reach(&self, node: Object<'_>) -> PyResult<(Guard<'_, Progress>, Id)> {
        let py = node.py();
        let goal = Key::of(node)?;
        let progress = self.progress.acquire(py)?;
        if let Some(id) = progress.find_settled(&goal)? {
            return Ok((progress, id));
        }
        drop(progress);
        // The goal is looked up at each step, since another thread may have settled it before our turn.
        let progress = self.advance(py, |progress, next| {
            Ok(match progress.rows().find(&goal)? {
                Some(id) if id == next => Step::SettleAndStop,
                Some(id) if progress.is_settled(id) => Step::Stop,
                _ => Step::Settle,
            })
        })?;
        if let Some(id) = progress.find_settled(&goal)? {
            return Ok((progress, id));
        }
        drop(progress);
        Err(error::<NoPathError>(format!("there is no path to {}", short_repr(&goal.node)?)))
    }

    /// Reads the arcs of a settled node, and relaxes them.
    fn expand<'a, 'py>(
        &'a self,
        py: Python<'py>,
        thread: Thread,
        mut progress: Guard<'a, Progress>,
        tail: Id,
        arcs: &mut Vec<Arc<'py>>,
        look_ahead: &mut LookAhead<'py>,
    ) -> PyResult<Guard<'a, Progress>> {
        let Search { graph, weight, combine, .. } = self;
        let node = progress.rows()[tail].node.bind(py).clone();
        let cost = progress.rows()[tail].cost.clone_ref(py);
        let upcoming = look_ahead.next_node(py, &mut progress);
        drop(progress);
        upcoming.inspect(|node| look_ahead.fetch_arcs(graph, node));
        if self.progress.count().is_multiple_of(NODES_PER_CHECK) {
            py.check_signals()?;
        }
        Reader { graph, weight, combine: *combine, tail: &node, arcs, count: 0 }.read()?;

        let mut progress = self.progress.acquire_as(py, thread)?;
        for Arc { head, weight, sign } in arcs.iter() {
            if *sign == Sign::Unknown && *combine == Combine::Sum && is_negative(py, &cost, weight)? {
                drop(progress);
                return arcs::refuse(&node, &head.node, &weight.to_object(py)?, Refusal::Negative);
            }
            match progress.rows().find(head)? {
                // Only a heuristic that is not consistent can settle a node too early.
                Some(id) if progress.is_settled(id) && self.heuristic.is_none() => {}
                Some(id) => combine.apply(
                    py,
                    &cost,
                    weight,
                    #[inline(always)]
                    |cost| progress.relax(py, id, cost, tail),
                )?,
                None => {
                    progress = combine.apply(
                        py,
                        &cost,
                        weight,
                        #[inline(always)]
                        |cost| self.discover(progress, head, cost, tail),
                    )?
                }
            }
        }
        arcs.clear();
        Ok(progress)
    }

    #[inline(always)]
    fn discover<'a>(
        &'a self,
        mut progress: Guard<'a, Progress>,
        key: &Key<'_>,
        cost: Cost,
        parent: Id,
    ) -> PyResult<Guard<'a, Progress>> {
        let py = key.node.py();
        self.graph.check_node(&key.node)?;
        let mut estimate = None;
        if let Some(heuristic) = &self.heuristic {
            drop(progress);
            let given = heuristic.bind(py).call1((&key.node,))?;
            estimate =
                Some(read_cost(&given, || Ok(format!("the estimate for {}", short_repr(&key.node)?)))?.0);
            progress = self.progress.acquire(py)?;
        }
        progress.discover(key, cost, parent, estimate)?;
        Ok(progress)
    }

    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.graph.object)?;
        visit.call(self.weight.object())?;
        visit.call(&self.heuristic)?;
        self.progress.try_acquire().map_or(Ok(()), |progress| progress.traverse(visit))
    }

    /// Drops the nodes, to break a cycle.
    pub fn clear(&self, py: Python<'_>) -> PyResult<()> {
        let empty = Progress::new(py, self.heuristic.is_some())?;
        if let (Some(mut turn), Some(mut progress)) = (self.turn.try_acquire(), self.progress.try_acquire()) {
            turn.unexpanded = None;
            let old = std::mem::replace(&mut *progress, empty);
            drop((turn, progress, old));
        }
        Ok(())
    }

    /// Whatever cannot be hashed cannot be a node, and so is a collection of them.
    fn add_sources(&self, sources: &Object<'_>) -> PyResult<()> {
        let py = sources.py();
        if !sources.get_type().getattr(name!(py, "__hash__")?)?.is_none() {
            return self.add_source(sources.clone(), Cost::Start);
        }
        if !is_mapping(sources)? {
            return sources.try_iter()?.try_for_each(|source| self.add_source(source?, Cost::Start));
        }
        sources.call_method0(Text("items"))?.try_iter()?.try_for_each(|pair| {
            let (source, cost) = unpack_pair(pair?)?;
            match read_cost(&cost, || Ok(format!("the cost of the source {}", short_repr(&source)?)))? {
                (_, Sign::PlusInfinity) => Ok(()),
                (cost, _) => self.add_source(source, cost),
            }
        })
    }

    fn add_source(&self, source: Object<'_>, cost: Cost) -> PyResult<()> {
        let py = source.py();
        self.graph.check_source(&source)?;
        let key = Key::of(source)?;
        let progress = self.progress.acquire(py)?;
        if progress.rows().find(&key)?.is_some() {
            Ok(())
        } else {
            self.discover(progress, &key, cost, HEAD).map(drop)
        }
    }
}

/// Whether adding a weight that is no number lowers a cost.
#[inline(never)]
fn is_negative(py: Python<'_>, cost: &Cost, weight: &Cost) -> PyResult<bool> {
    let before = if matches!(cost, Cost::Start) { weight } else { cost };
    before.plus(py, weight)?.is_less(py, before)
}

pub fn read_cost(given: &Object<'_>, name: impl FnOnce() -> PyResult<String>) -> PyResult<(Cost, Sign)> {
    Cost::read(given)?.or_else(|refusal| {
        let start = format!("{} is {}", name()?, short_repr(given)?);
        Err(match refusal {
            Refusal::NoAmount => error::<PyTypeError>(format!("{start}, which is no amount to add up")),
            _ => error::<PyValueError>(format!("{start}, which is NaN or missing")),
        })
    })
}

/// A `StopIteration` from the user's code would look like the end of the search. Generators have the same rule.
#[cold]
fn not_an_end(py: Python<'_>, cause: PyErr) -> PyErr {
    if !cause.is_instance_of::<PyStopIteration>(py) {
        return cause;
    }
    let replacement = error::<PyRuntimeError>("code that the search called raised StopIteration");
    replacement.set_cause(py, Some(cause));
    replacement
}
