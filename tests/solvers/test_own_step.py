"""``resample=`` in the solvers, in replay and in trials."""

import itertools
import pickle
import random
from collections import Counter
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lllkit as lll
from lllkit.model.stream import Purpose, Stream, philox
from tests.spaces import WORKED, instances
from tests.steps import HARVEY_VONDRAK, paper, their_step, walksat

RULES = ["queue", "stack", "first", "last", "random"]
formula = lll.build.random_ksat(30, 90, seed=1)
clause = lll.build.cnf([[1]])
false = lll.Source(clause, seed=0, table={1: [False]})


def uniform(seed, k):
    """The first 128 digits of U(5, 0, k), as the manual defines it."""
    words = philox(0, k, 0, 5 << 24, seed, 0)
    return Fraction(int.from_bytes(b"".join(word.to_bytes(4) for word in words)), 2**128)


@settings(max_examples=40)
@given(instances(), st.sampled_from(RULES), st.integers(0, 99))
def test_drawing_every_variable_gives_the_papers_run(instance, select, seed):
    options = {"seed": seed, "select": select, "max_steps": 20, "compiled": False}
    ours, theirs = lll.solve(instance, resample=paper, **options), lll.solve(instance, **options)
    assert ours.log == theirs.log and ours.solved == theirs.solved
    assert all(ours.state(t) == theirs.state(t) for t in range(ours.steps + 1))


def test_and_in_parallel():
    ours = lll.solve_parallel(formula, seed=2, resample=paper)
    assert ours.rounds == lll.solve_parallel(formula, seed=2).rounds
    assert lll.replay(formula, ours.source, rounds=ours.rounds, resample=paper).solved
    with pytest.raises(lll.InputError, match="may set only the variables of its event"):
        lll.solve_parallel(HARVEY_VONDRAK, seed=2, resample=their_step)


def test_walksat_follows_the_manual():
    run = lll.solve(formula, seed=7, select="first", resample=walksat)
    state, log = dict(run.state(0)), []
    while violated := formula.violated(state):
        assert run.state(len(log)) == state
        v = formula.vbl(violated[0])[int(3 * uniform(7, len(log)))]
        state[v] = not state[v]
        log.append(violated[0])
    assert run.log == log and run.assignment == state and len(log) > 10
    assert {e: n for e, n in run.counts.items() if n} == Counter(log)
    assert run.witness_tree(-1) == lll.witness_tree(formula, log, -1)
    assert run.resample is walksat and "the step walksat" in repr(run)
    assert pickle.loads(pickle.dumps(run)).state(5) == run.state(5)


def test_weights_divide_the_unit_interval_and_cells_do_not_shift_choices():
    seen = []

    def step(instance, event, state, draw):
        for _ in range(200):
            draw.value(1)
            seen.append(draw.choice("abcd", [0.25, 0, Fraction(1, 2), np.float64(0.25)]))
        return {np.int64(1): np.True_}

    lll.solve(clause, source=lll.Source(clause, 3, {1: [False]}), resample=step)
    assert seen == ["accd"[int(4 * uniform(3, k))] for k in range(200)]


def test_a_choice_reads_more_digits_where_it_must():
    first = int(uniform(3, 0) * 2**128)
    second = int.from_bytes(b"".join(w.to_bytes(4) for w in philox(0, 0, 0, (5 << 24) + 1, 3, 0)))
    stream, digits = Stream(3, Purpose.STEP), first << 128 | second
    assert [stream.pick((cut, 2**256 - cut), 0, 0) for cut in (digits, digits + 1)] == [1, 0]


def test_choices_come_from_the_source_alone():
    source = lll.Source(formula, seed=4)
    for seed in (1, 2):
        run = lll.solve(formula, source=source, seed=seed, select="random", resample=walksat)
        again = lll.replay(formula, source, run.log, resample=walksat)
        assert again.solved and again.assignment == run.assignment


def test_given_choices():
    wide = lll.build.cnf([[1, 2, 3]])
    table = dict.fromkeys((1, 2, 3), (False,))
    source = lll.Source(wide, table=table, choices=[np.int64(2)])
    assert lll.solve(wide, source=source, resample=walksat).assignment[3] is True
    assert source.choices == (2,) and "1 given choice" in repr(source)
    with pytest.raises(lll.SourceExhausted, match="no choice number 0"):
        lll.solve(wide, source=lll.Source(wide, table=table), resample=walksat)
    with pytest.raises(lll.InputError, match=r"choices\[0\] of the source is 3.*3 options"):
        lll.solve(wide, source=lll.Source(wide, table=table, choices=[3]), resample=walksat)
    with pytest.raises(lll.InputError, match=r"choices\[1\] must be a whole number"):
        lll.Source(wide, choices=[0, -1])


def test_a_kept_state_stays_as_it_was():
    kept = []

    def keeping(instance, event, state, draw):
        kept.append(state)
        return walksat(instance, event, state, draw)

    def select(violated, assignment):
        kept.append(assignment)
        return violated[0]

    run = lll.solve(formula, seed=7, select=select, resample=keeping)
    assert kept == [run.state(t // 2) for t in range(2 * run.steps)]


def test_continuous_variables():
    x = lll.Variable.continuous("x", float)
    instance = lll.Instance([lll.Event("high", [x], lambda x: x > 0.01)])
    options = {"resample": lambda i, e, state, draw: {"x": state["x"] * draw.value("x")}}
    run = lll.solve(instance, seed=1, **options)
    assert run.state(1)["x"] == run.source.sample("x", 0) * run.source.sample("x", 1)
    assert lll.replay(instance, run.source, run.log, **options).assignment == run.assignment


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda i, e, s, draw: 1 / 0, "at step 0, .* on event 0 at .* raised ZeroDivisionError"),
        (lambda i, e, s, draw: None, "returned None; a step returns a dict"),
        (lambda i, e, s, draw: {2: True}, "there is no variable named 2"),
        (lambda i, e, s, draw: {1: "yes"}, "'yes' is not a value of variable 1"),
        (lambda i, e, s, draw: draw.value("q"), "there is no variable named 'q'"),
        (lambda i, e, s, draw: draw.choice([]), "no options"),
        (lambda i, e, s, draw: draw.choice("ab", [1]), "2 options but 1 weight"),
        (lambda i, e, s, draw: draw.choice("ab", [0, 0]), "not all 0"),
        (lambda i, e, s, draw: draw.choice("ab", [2, -1]), "0 or more"),
        (lambda i, e, s, draw: draw.choice({1, 2}, [2, 1]), "a set"),
        (lambda state: {}, "raised TypeError"),
        ("walksat", "resample must be a function"),
    ],
)
def test_a_faulty_step_is_named(step, message):
    with pytest.raises(lll.InputError, match=message):
        lll.solve(clause, source=false, resample=step)


def test_a_step_that_draws_without_end():
    def endless(instance, event, state, draw):
        while True:
            draw.value(1)

    with pytest.raises(lll.TooLarge, match=r"endless.*over 50 times.*max_draws"):
        lll.solve(clause, source=false, resample=endless, max_draws=50)


def test_the_kernels_refuse():
    with pytest.raises(lll.InputError, match="the step is a Python function"):
        lll.solve(formula, resample=walksat, compiled=True)


def outside_steps():
    generator, calls = np.random.default_rng(0), itertools.count()
    return [
        lambda i, e, s, draw: {1: generator.random() < 0.5},
        lambda i, e, s, draw: {1: next(calls) % 2 == 0},
        lambda i, e, s, draw: {1: draw.choice([True] * (1 + next(calls) % 2))},
        lambda i, e, s, draw: {1: random.random() < 2},
        lambda i, e, s, draw: {1: np.random.rand() < 2},
    ]


@pytest.mark.parametrize("step", outside_steps())
def test_chance_from_outside_is_caught(step):
    with pytest.raises(lll.InputError, match="all its chance from `draw`"):
        lll.replay(clause, false, [0], resample=step)
    with pytest.raises(lll.InputError, match="all its chance from `draw`"):
        lll.exact.expected_resamplings(clause, "first", resample=step)


def test_replay_names_the_wrong_step():
    with pytest.raises(lll.ReplayError, match="step 1 resamples event 0") as caught:
        lll.replay(clause, false, [0, 0], resample=walksat)
    assert caught.value.step == 1


def test_swap_keeps_the_step():
    two = lll.build.cnf([[1], [2]])
    run = lll.solve(two, source=lll.Source(two, 0, {1: [False], 2: [False]}), resample=walksat)
    assert lll.swap(run, 0).log == [1, 0] and lll.swap(run, 0).resample is walksat


def test_trials_agree_with_the_exact_law_and_claim_no_bound():
    worked = lll.build.cnf(WORKED)
    first = partial(lll.solve, select="first")
    result = lll.trials(worked, 1500, solver=first, resample=walksat, seed=0)
    assert result.mean_steps.low < 101 / 256 < result.mean_steps.high
    hidden = lll.trials(worked, 5, solver=lambda i, seed: first(i, seed=seed, resample=walksat))
    for each in (result, hidden):
        assert {row["bound"] for row in each.event_records()} == {None}
        assert None not in {row["bound"] for row in each.event_records(lll.certify(worked))}


def test_golden_choices():
    """What a seed means for a step. These never change."""
    picks = [Stream(1, Purpose.STEP).pick(odds, 0, k) for k, odds in enumerate([10**6, 3, (1, 9)])]
    assert picks == [129956, 2, 1]
    run = lll.solve(formula, seed=1, resample=walksat)
    assert (run.steps, run.log[:12]) == (14, [6, 22, 24, 28, 32, 55, 17, 6, 60, 17, 37, 60])


def test_a_checkpoint_of_ones_own_step_is_not_taken_for_the_papers(tmp_path):
    formula = lll.build.cnf([[1, 2], [-1, 3], [-2, -3]])
    for seed in range(12):
        sweep = partial(lll.sweep, lambda _: formula, [1], 50, seed=seed)
        sweep(checkpoint=tmp_path / str(seed), solver=partial(lll.solve, resample=walksat))
        with pytest.raises(lll.InputError, match="another solver"):
            sweep(checkpoint=tmp_path / str(seed))
