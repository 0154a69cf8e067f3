"""Both forms of both solvers against the words of docs/methods/solvers.md."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lllkit as lll
from lllkit.model.stream import Purpose, Stream
from lllkit.solvers import rules
from lllkit.solvers.compiled import driver
from tests.spaces import described

seeds = st.integers(0, 2**64 - 1)

SEQUENTIAL = [name for name, rule in rules.RULES.items() if not rule.parallel]
PARALLEL = [name for name, rule in rules.RULES.items() if rule.parallel]


class ByTheBook:
    """Rescans every event at every step."""

    def __init__(self, space, seed):
        self.space, self.source = space, lll.Source(space.instance, seed)
        self.column = dict.fromkeys(space.laws, 0)
        self.word, self.draws = Stream(seed, Purpose.SELECTION).word, itertools.count()

    def values(self):
        return {name: self.source.sample(name, j) for name, j in self.column.items()}

    def violated(self):
        return self.space.violated(self.values())

    def resample(self, event):
        for name in self.space.instance.vbl(event):
            self.column[name] += 1

    def sequential(self, rule, steps):
        waiting, log = [], []
        while (violated := self.violated()) and len(log) < steps:
            waiting += [event for event in violated if event not in waiting]
            if rule == "random":
                i = self.word(0, next(self.draws)) % len(waiting)
                waiting[i], waiting[-1] = waiting[-1], waiting[i]
            ends = {"queue": waiting[0], "first": violated[0], "last": violated[-1]}
            event = ends.get(rule, waiting[-1])
            waiting.remove(event)
            if event in violated:
                self.resample(event)
                log.append(event)
        return log

    def parallel(self, rule, limit):
        instance, rounds = self.space.instance, []
        while (left := self.violated()) and len(rounds) < limit:
            chosen = []
            while left:
                draw = next(self.draws)
                rank = {e: self.word(instance.events.index(e), draw) for e in left}
                tops = [
                    e
                    for e in left
                    if all(rank[e] < rank.get(b, 2**62) for b in instance.neighbors(e))
                ]
                chosen += left[:1] if rule == "greedy" else tops
                left = [e for e in left if not {e, *instance.neighbors(e)} & set(chosen)]
                if rule == "luby-step":
                    break
            for event in chosen:
                self.resample(event)
            rounds.append(tuple(sorted(chosen)))
        return rounds


uncertain = described(max_variables=7, max_events=8).filter(
    lambda space: space.instance._family.certain is None
)


@pytest.mark.parametrize("rule", SEQUENTIAL)
@given(uncertain, seeds, st.integers(0, 25))
def test_sequential(rule, space, seed, steps):
    book = ByTheBook(space, seed)
    log = book.sequential(rule, steps)
    for compiled in (False, True):
        run = lll.solve(space.instance, seed=seed, select=rule, max_steps=steps, compiled=compiled)
        assert (run.log, run.assignment, run.rounds) == (log, book.values(), None)
        assert run.solved == (not book.violated())
        assert run.counts == {event: log.count(event) for event in space.tests}


@pytest.mark.parametrize("rule", PARALLEL)
@given(uncertain, seeds, st.integers(0, 12))
def test_parallel(rule, space, seed, limit):
    book = ByTheBook(space, seed)
    rounds = book.parallel(rule, limit)
    for compiled in (False, True):
        run = lll.solve_parallel(
            space.instance, seed=seed, select=rule, max_rounds=limit, compiled=compiled
        )
        assert (run.rounds, run.assignment) == (rounds, book.values())
        assert run.solved == (not book.violated())


@pytest.mark.parametrize("rule", SEQUENTIAL + PARALLEL)
def test_the_forms_agree_across_pauses_and_on_long_lists(rule, monkeypatch):
    monkeypatch.setattr(driver, "_EFFORT", 300)
    monkeypatch.setattr(driver, "_LOG_ROOM", 7)
    star = lll.build.cnf([[1, i] for i in range(2, 200)] + [[-1, i] for i in range(2, 200)])
    solver = lll.solve if rule in SEQUENTIAL else lll.solve_parallel
    budget = {"max_steps": 300} if solver is lll.solve else {"max_rounds": 20}
    for instance in (lll.build.random_ksat(300, 700, seed=1), star):
        a, b = (solver(instance, seed=3, select=rule, compiled=c, **budget) for c in (False, True))
        assert a.steps >= 20
        assert (a.log, a.rounds, a.assignment, a.solved) == (
            b.log,
            b.rounds,
            b.assignment,
            b.solved,
        )


def test_logs_do_not_depend_on_threads(monkeypatch):
    monkeypatch.setattr("lllkit.support.compiling.jit._PART", 50)
    logs = []
    for threads in "125":
        monkeypatch.setenv("LLLKIT_THREADS", threads)
        instance = lll.build.random_ksat(400, 700, seed=2)
        logs.append(lll.solve(instance, seed=1, compiled=True).log)
    assert logs == [lll.solve(instance, seed=1, compiled=False).log] * 3
