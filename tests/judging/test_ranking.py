"""Ranking asks few questions, none twice, and keeps every answer."""

import copy
import math
import pickle
import random
import statistics
import sys

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from isolation import in_threads, isolated
from machine import picks
from padovan import Ranking


class Judge:
    """The lower number is ahead. It counts from outside, and fails the test if a pair comes again."""

    def __init__(self, fail_after=math.inf, error=TimeoutError):
        self.answered, self.rounds, self.left, self.error = set(), 0, fail_after, error

    def __call__(self, first, second):
        self.left -= 1
        if self.left == -1:
            raise self.error
        assert frozenset((first, second)) not in self.answered
        self.answered.add(frozenset((first, second)))
        return first < second

    def batch(self, pairs):
        self.rounds += 1
        return (self(*pair) for pair in pairs)


def shuffled(size, seed=0):
    return random.Random(seed).sample(range(size), size)


WAYS = {
    "top": lambda ranking, count, judge, **more: ranking.top(count, judge, **more),
    "batches": lambda ranking, count, judge, **more: ranking.top_in_batches(count, judge.batch, **more),
    "threes": lambda ranking, count, judge, **more: ranking.top_in_batches(
        count, judge.batch, limit=3, **more
    ),
}
every_way = pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)


@pytest.mark.parametrize(
    ("count", "size", "shuffles", "most"),
    [
        (10, 100, 40, (153, 168, 25)),
        (100, 10_000, 5, (11_300, 11_900, 140)),
        (1000, 1000, 5, (9050, 9400, 1100)),
    ],
)
def test_the_counts(count, size, shuffles, most):
    counts = []
    for seed in range(shuffles):
        items, single, batch = shuffled(size, seed), Judge(), Judge()
        assert Ranking(items).top(count, single) == [*range(count)]
        assert Ranking(items).top_in_batches(count, batch.batch) == [*range(count)]
        counts.append((len(single.answered), len(batch.answered), batch.rounds))
    for column, limit in zip(zip(*counts, strict=True), most, strict=True):
        assert statistics.mean(column) <= limit


@every_way
@pytest.mark.parametrize("items", [range(2000), range(2000)[::-1]], ids=["sorted", "reversed"])
def test_ordered_input_is_no_worse(way, items):
    assert way(Ranking(items), 10**30, judge := Judge()) == [*range(2000)]
    assert len(judge.answered) < 2000 * math.log2(2000)


@every_way
def test_asking_for_more_goes_on_from_what_is_known(way):
    ranking, judge = Ranking(shuffled(200)), Judge()
    assert (way(ranking, 0, judge), ranking.comparisons) == ([], 0)
    assert (way(ranking, 1, judge), ranking.comparisons) == ([0], 199)
    assert way(ranking, 20, judge) == ranking.ranked[:20] == [*range(20)]
    assert way(ranking, 5, Judge(fail_after=0)) == [*range(5)]
    assert ranking.comparisons == len(judge.answered) < 400


def test_items_are_never_compared_or_hashed():
    class Opaque:
        __hash__ = __eq__ = __lt__ = __bool__ = None

    item = Opaque()
    ranking = Ranking([item] * 5)
    assert len({*ranking.questions(1), *ranking.questions(1)}) == 2
    assert len(ranking.top(9, lambda first, second: np.True_)) == len(ranking) == 5


@pytest.mark.parametrize("seed", range(5))
def test_a_judge_that_answers_at_random(seed):
    rng, ranking = random.Random(seed), Ranking(range(300))
    order = ranking.top_in_batches(300, lambda pairs: [rng.random() < 0.5 for _ in pairs])
    assert sorted(order) == [*range(300)]
    assert ranking.comparisons < 2 * 300 * math.log2(300)


@every_way
@pytest.mark.parametrize("error", [TimeoutError, KeyboardInterrupt])
def test_a_failure_at_each_question_loses_no_answer(way, error):
    for answers in range(30):
        ranking, judge = Ranking(shuffled(30)), Judge(answers, error)
        with pytest.raises(error):
            way(ranking, 5, judge)
        assert ranking.comparisons == answers
        assert way(pickle.loads(pickle.dumps(ranking)), 5, judge) == [*range(5)]


@pytest.mark.parametrize(
    ("reply", "error", "cause", "kept"),
    [
        ([True] * 3, ValueError, "3 answers for 4 pairs", 0),
        (iter(bool, None), ValueError, "more than 4 answers", 0),
        (True, TypeError, "an answer for each pair", 0),
        ([True, 1, False, True], TypeError, "'int'", 3),
    ],
)
def test_a_batch_judge_with_a_bad_reply(reply, error, cause, kept):
    ranking = Ranking(range(8))
    with pytest.raises(error, match=cause):
        ranking.top_in_batches(1, lambda pairs: reply)
    assert ranking.comparisons == kept


def test_bad_answers_and_arguments():
    ranking = Ranking("ab")
    (question,) = ranking.questions(1)
    assert tuple(question) == (question.first, question.second)
    for answer in 1, None, "yes", np.int8(1), [True]:
        with pytest.raises(TypeError, match="True or False"):
            ranking.answer(question, answer)
    with pytest.raises(ValueError, match="another ranking"):
        Ranking("ab").answer(question, True)
    with pytest.raises(TypeError, match="Question"):
        ranking.answer(("a", "b"), True)
    with pytest.raises(ValueError, match="negative"):
        ranking.questions(-1)
    with pytest.raises(ValueError, match="limit"):
        ranking.questions(1, limit=0)
    ranking.answer(question, True)
    with pytest.raises(ValueError, match="answered before"):
        ranking.answer(question, True)
    assert ranking.ranked == list(question)


@isolated
def test_threads_answer_at_the_same_time():
    ranking = Ranking(shuffled(600))

    def work(thread):
        accepted = 0
        while questions := ranking.questions(30, limit=8):
            question = questions[thread % len(questions)]
            try:
                ranking.answer(question, question.first < question.second)
                accepted += 1
            except ValueError:
                pass
        return accepted

    assert sum(in_threads(work)) == ranking.comparisons
    assert ranking.ranked[:30] == [*range(30)]


@every_way
def test_progress(way, capsys, monkeypatch):
    pytest.importorskip("tqdm")
    ranking = Ranking(shuffled(50))
    way(ranking, 5, Judge(), progress=True)
    assert f"{ranking.comparisons}/{ranking.comparisons}" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match="pip install tqdm"):
        way(ranking, 6, Judge(), progress=True)


def test_the_display_shows_what_is_settled():
    ranking = Ranking(["<b>", "z", "y"])
    ranking.top(1, str.__lt__)
    assert f"{len(ranking.ranked)} of 3 items settled, by 2 answers" in ranking._repr_html_()
    assert "&lt;b&gt;" in ranking._repr_html_()


def test_a_damaged_state_is_refused():
    ranking = Ranking(range(4))
    ranking.answer(ranking.questions(1)[0], True)
    version, name, items, answers, still_open = state = ranking.__getstate__()
    for bad in (
        None,
        state[:-1],
        (2, *state[1:]),
        (version, name, items[:1], answers, still_open),
        (version, name, items, answers[:-1], still_open),
        (version, name, items, answers * 2, still_open),
        (version, name, items, answers, still_open * 2),
        (version, name, items, bytes(8), b""),
    ):
        with pytest.raises(ValueError, match="pickle"):
            ranking.__setstate__(bad)
    assert ranking.__getstate__() == state


class Interleaving(RuleBasedStateMachine):
    @initialize(size=st.integers(0, 40), seed=picks)
    def start(self, size, seed):
        self.ranking, self.judge, self.held = Ranking(shuffled(size, seed)), Judge(), []

    @rule(count=st.integers(0, 50), limit=st.none() | st.integers(1, 6))
    def ask(self, count, limit):
        questions = self.ranking.questions(count, limit=limit)
        assert bool(questions) == (len(self.ranking.ranked) < min(count, len(self.ranking)))
        assert len(set(questions)) == len(questions) <= (limit or math.inf)
        assert questions == self.ranking.questions(count, limit=limit)
        self.held += [question for question in questions if question not in self.held]

    @rule(chosen=st.lists(picks, max_size=5))
    def answer(self, chosen):
        for pick in chosen[: len(self.held)]:
            question = self.held.pop(pick % len(self.held))
            if frozenset(question) in self.judge.answered:
                with pytest.raises(ValueError, match="answered before"):
                    self.ranking.answer(question, True)
            else:
                self.ranking.answer(question, self.judge(*question))

    @rule(way=st.sampled_from(list(WAYS)), count=st.integers(0, 50), patience=st.integers(0, 8))
    def run_until_the_judge_fails(self, way, count, patience):
        self.judge.left = patience
        try:
            assert WAYS[way](self.ranking, count, self.judge) == [*range(min(count, len(self.ranking)))]
        except TimeoutError:
            assert self.judge.left < 0
        self.judge.left = math.inf

    @rule(how=st.sampled_from(["pickle", "copy", "deepcopy"]))
    def renew(self, how):
        if how == "pickle":
            self.ranking, self.held = pickle.loads(pickle.dumps((self.ranking, self.held)))
        else:
            old, self.ranking = self.ranking, getattr(copy, how)(self.ranking)
            old.top(len(old), int.__gt__)

    @invariant()
    def knows_what_it_was_told(self):
        assert self.ranking.comparisons == len(self.judge.answered)
        assert self.ranking.ranked == [*range(len(self.ranking.ranked))]

    def teardown(self):
        if hasattr(self, "ranking"):
            assert self.ranking.top(99, self.judge) == [*range(len(self.ranking))]


TestInterleaving = Interleaving.TestCase


def stopped(seed, answers):
    ranking, judge = Ranking(random.Random(seed).sample(range(100), 100)), Judge(fail_after=answers)
    with pytest.raises(TimeoutError):
        ranking.top(10, judge)
    return ranking, judge


def test_a_guess_after_120_answers_has_most_of_the_best_ten():
    guesses = [stopped(seed, 120)[0].best_guess(10) for seed in range(200)]
    assert {len(guess) for guess in guesses} == {10}
    assert statistics.mean(sum(item < 10 for item in guess) for guess in guesses) >= 7.5


@pytest.mark.parametrize("answers", [0, 40, 99, 125])
def test_a_guess_contradicts_no_answer_and_asks_nothing(answers):
    ranking, judge = stopped(0, answers)
    guess = ranking.best_guess(1000)
    assert (sorted(guess), guess[: len(ranking.ranked)]) == (list(range(100)), ranking.ranked)
    assert all(guess.index(min(pair)) < guess.index(max(pair)) for pair in judge.answered)
    assert (ranking.best_guess(7), ranking.comparisons) == (guess[:7], answers)
    assert ranking.top(10, judge) == ranking.best_guess(10)


def test_getsizeof_counts_the_items_and_the_tree():
    assert sys.getsizeof(Ranking(range(1000))) > sys.getsizeof(Ranking([])) + 1000 * 40


@pytest.mark.parametrize("count", [1, 10, 100])
def test_ties_keep_the_order_of_the_input(count):
    rng = random.Random(count)
    items = [(rng.randrange(4), position) for position in range(100)]
    expected = sorted(items)[:count]
    assert Ranking(items).top(count, lambda first, second: first[0] < second[0]) == expected
    assert Ranking(items).top_in_batches(count, lambda pairs: [a[0] < b[0] for a, b in pairs]) == expected
