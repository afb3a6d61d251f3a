//! The part of `Ranking` that chooses questions. It knows items only by their positions, and
//! `padovan._ranking` does the rest.

use crate::bindings::common::pickle;
use crate::bindings::common::prelude::*;
use crate::ranking::{MAX_ITEMS, Match, Tournament};

type RankingCall<'a, 'py> = Call<'a, 'py, PyTournament>;

/// What a `Ranking` knows of the positions of its items.
#[pyclass(module = "padovan._core", name = "Tournament", frozen)]
pub struct PyTournament(Lock<Tournament>);

impl Counted for Tournament {
    type Shortcuts = ();

    fn count(&self) -> usize {
        self.settled().len()
    }
}

impl PyTournament {
    fn restored(py: Python<'_>, items: usize, answers: Vec<Match>, open: Vec<Match>) -> PyResult<Self> {
        let tournament = Tournament::restore(items, answers, open, |step| signals::poll(py, step))?;
        let misfit = || error::<PyValueError>("its answers and questions do not fit its items");
        Ok(Self(Lock::new(tournament.ok_or_else(misfit)?)))
    }
}

container!(PyTournament, Tournament, self.0);

#[pymethods]
impl PyTournament {
    #[new]
    #[classmethod]
    fn new(class: ClassCall<'_>, items: Count) -> PyResult<Self> {
        if items.0 > MAX_ITEMS {
            return Err(error::<PyValueError>(format!("a ranking takes at most {MAX_ITEMS} items")));
        }
        Self::restored(class.0, items.0, Vec::new(), Vec::new())
    }

    fn questions<'py>(
        this: RankingCall<'_, 'py>,
        count: Count,
        limit: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let limit = limit.map_or(Ok(usize::MAX), checked_limit)?;
        let questions = this.lock()?.questions(count.0, limit, |step| signals::poll(this.py(), step))?;
        objects::list(this.py(), questions.into_iter().map(|(first, second)| Pair(Int(first), Int(second))))
    }

    /// Records an answer, and returns whether its question was open.
    fn answer(this: RankingCall<'_, '_>, question: Match, first_is_ahead: &Object<'_>) -> PyResult<bool> {
        let Some(answer) = none_if::<(PyTypeError,), _>(this.py(), first_is_ahead.extract())? else {
            let found = short_repr(first_is_ahead)?;
            let class = type_name(&first_is_ahead.get_type());
            return Err(error::<PyTypeError>(format!(
                "an answer must be True or False, not {found} of type '{class}'"
            )));
        };
        Ok(this.lock()?.answer(question, answer)?)
    }

    /// The first `count` settled positions.
    fn leaders<'py>(this: RankingCall<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        objects::list(this.py(), this.lock()?.settled().iter().take(count.0).copied().map(Int))
    }

    fn best_guess<'py>(this: RankingCall<'_, 'py>, count: Count) -> PyResult<Bound<'py, PyList>> {
        let positions = this.lock()?.best_guess(count.0)?;
        objects::list(this.py(), positions.into_iter().map(Int))
    }

    fn __sizeof__(this: RankingCall<'_, '_>) -> PyResult<Int> {
        Ok(Int(size_of::<Self>() + this.lock()?.allocated_bytes()))
    }

    #[getter]
    fn settled(this: RankingCall<'_, '_>) -> Int {
        Int(this.0.count())
    }

    #[getter]
    fn comparisons(this: RankingCall<'_, '_>) -> PyResult<Int> {
        Ok(Int(this.lock()?.answers().len()))
    }

    /// The packed answers and open questions.
    fn save<'py>(this: RankingCall<'_, 'py>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let pack = |pairs: &[Match]| {
            pickle::pack(py, pairs.iter().map(|&(a, b)| (u64::from(a) | u64::from(b) << 32).to_le_bytes()))
        };
        let tournament = this.lock()?;
        tuple!(py, pack(tournament.answers())?, pack(&objects::collect(py, tournament.open().map(Ok))?)?)
    }

    /// Rebuilds a tournament from the pickled state of a ranking.
    #[staticmethod]
    fn load(state: &Object<'_>) -> PyResult<Self> {
        let py = state.py();
        let unpack = |bytes: Bound<'_, PyBytes>| {
            let words = pickle::unpack_words(&bytes, bytes.as_bytes().len() / size_of::<u64>())?;
            objects::collect(py, words.into_iter().map(|word| Ok((word as u32, (word >> 32) as u32))))
        };
        pickle::read(state, &[4], |fields| {
            let _name: Bound<'_, PyBytes> = fields.next()?;
            let items: Bound<'_, PyList> = fields.next()?;
            Self::restored(py, items.len(), unpack(fields.next()?)?, unpack(fields.next()?)?)
        })
    }
}

fn checked_limit(limit: &Object<'_>) -> PyResult<usize> {
    match usize::try_from(clamped(limit)?) {
        Ok(limit @ 1..) => Ok(limit),
        _ => Err(error::<PyValueError>(format!("limit must be at least 1, got {}", short_repr(limit)?))),
    }
}
