"""Permutations against brute force: probabilities, both graphs, the swap, and the source."""

import math
import pickle
from collections import Counter
from fractions import Fraction as F
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lllkit as lll
from lllkit.exact.chain import Chain
from lllkit.exact.weights import fraction
from lllkit.model.stream import philox
from lllkit.proofs.scripts import script
from tests.permutations import derangements, mixed

pi = lll.Permutation("pi", 4)


@settings(max_examples=60)
@given(mixed(), st.data())
def test_probabilities_and_graphs(case, data):
    instance, points = case.instance, list(case.points())
    some, _ = data.draw(st.sampled_from(points))
    known = {name: some[name] for name in data.draw(st.permutations(list(some)))[:2]}
    fitting = [(at, p) for at, p in points if known.items() <= at.items()]
    for e in instance.events:
        assert [v for v in instance.vbl(e) if v != "x"] == [v for v in case.scopes[e] if v != "x"]
        assert instance.probability(e) == sum(p for at, p in points if case.happens(e, at))
        joint = sum(p for at, p in fitting if case.happens(e, at))
        assert instance.probability(e, known) == joint / sum(p for _, p in fitting)
    assert instance.violated(some) == [e for e in instance.events if case.happens(e, some)]
    good = sum(p for at, p in points if not any(case.happens(e, at) for e in instance.events))
    pieces = instance.elementary()
    assert lll.exact.success_probability(instance) == lll.exact.success_probability(pieces) == good
    assert all(map(pieces.probability, pieces.events))
    for lopsided in (False, True):
        edges = [ab for ab in combinations(instance.events, 2) if case.adjacent(*ab, lopsided)]
        assert sorted(instance.graph(lopsided).edges) == edges


@settings(max_examples=30)
@given(mixed(max_events=2))
def test_the_step_has_the_law_of_harris_and_srinivasans_swaps(case):
    chain = Chain(case.instance, 2048)
    for state in chain.bad[::5]:
        for e in chain.violated[state]:
            law = chain.resample(state, [e]).items()
            ours = {tuple(chain.assignment(s).values()): fraction(p) for s, p in law}
            assert ours == case.step_law(case.instance.events[e], chain.assignment(state))


@settings(max_examples=30)
@given(mixed())
def test_files_scripts_and_pickles(tmp_path_factory, case):
    run = lll.solve(case.instance, seed=1, max_steps=5)
    path = tmp_path_factory.mktemp("saved") / "run.lll"
    lll.save(run, path)
    namespace = {}
    exec(script(run), namespace)
    for again in (lll.load(path), namespace["example"], pickle.loads(pickle.dumps(run))):
        assert again.log == run.log and again.assignment == run.assignment
        for e in case.instance.events:
            assert again.instance.probability(e) == case.instance.probability(e)
            assert again.instance.describe(e)


def test_permanents():
    sigma = lll.Permutation("sigma", 9)
    fixed = lll.Event.count("fixed", {sigma[i]: i for i in range(9)}, allowed=(None, 0))
    assert 1 - lll.Instance([fixed]).probability("fixed") == F(133496, math.factorial(9))
    with pytest.raises(lll.TooLarge, match="a permanent needs more than max_states=1,000"):
        lll.Instance([fixed]).probability("fixed", max_states=1000)


def test_values_that_an_event_treats_alike_cost_nothing():
    sigma = lll.Permutation("sigma", 60)
    low = lll.Event.count("low", {sigma[i]: range(30) for i in range(30)}, allowed=(None, 19))
    hypergeometric = F(sum(math.comb(30, k) ** 2 for k in range(20, 31)), math.comb(60, 30))
    assert lll.Instance([low]).probability("low") == hypergeometric


@pytest.mark.parametrize("max_table", [0, 100])
def test_a_predicate_sees_only_distinct_values(max_table):
    event = lll.Event("A", [pi[0], pi[1]], lambda a, b: 1 / (a - b) == 1)
    assert lll.Instance([event], max_table=max_table).probability("A") == F(3, 12)


def test_a_stated_bound_is_held_against_the_permanent():
    event = lll.Event("A", [pi[0], pi[1]], lambda a, b: (a, b) == (0, 1), probability="1/16")
    with pytest.raises(lll.InputError, match="probability 1/12, above its stated bound"):
        lll.Instance([event])


def test_an_event_with_unknown_pieces_has_every_cell_and_refutes_nothing():
    u = lll.Variable.continuous("u", float)
    vague = lll.Event("A", [pi[0], u], lambda a, u: a == 0 and u < 0.5, probability="1/8")
    instance = lll.Instance([vague, lll.Event.count("B", {pi[1]: [1, 2, 3]}, (0, 0))])
    assert instance.neighbors("A") == instance.neighbors("A", lopsided=True) == ("B",)
    assert lll.certify(instance).holds is None
    assert not instance.violated(lll.solve(instance, seed=3).assignment)
    with pytest.raises(lll.InputError, match="continuous"):
        instance.probability("A", {("pi", 1): 0})


def test_a_position_and_a_continuous_variable_given_its_value():
    u, x = lll.Variable.continuous("u", float), lll.Variable("x", weights=(1, 2))
    event = lll.Event(
        "A", [pi[0], u, pi[1], x], lambda a, u, b, x: x and a + u > b, probability="2/3"
    )
    instance = lll.Instance([event])
    assert instance.probability("A") == F(2, 3)
    for known in ({}, {0: 1}, {2: 3}, {0: 0, 1: 1}, {1: 3, 3: 0}):
        fitting = [p for p in permutations(range(4)) if all(p[i] == known[i] for i in known)]
        share = F(sum(p[0] + 1.5 > p[1] for p in fitting), len(fitting))
        values = {("pi", i): value for i, value in known.items()}
        assert instance.probability("A", values | {"u": 1.5}) == share * F(2, 3)
    for values in ({("pi", 0): 1}, {("pi", 2): 1}, {"x": 1}):
        with pytest.raises(lll.InputError, match="give the values of its continuous variables"):
            instance.probability("A", values)
    with pytest.raises(lll.TooLarge, match="max_states"):
        instance.probability("A", {"u": 1.5}, max_states=5)
    with pytest.raises(lll.InputError, match="state an upper bound"):
        lll.Instance([lll.Event("A", [pi[0], u], max)]).probability("A")


def test_declaring():
    seats = lll.Permutation("seat", "ab", np.int64(3))
    assert (seats.name, seats.positions, seats.values) == ("seat", ("a", "b"), (0, 1, 2))
    assert repr(seats) == "Permutation('seat', ('a', 'b'), values=(0, 1, 2))"
    assert [v.name for v in seats] == [("seat", "a"), ("seat", "b")] and len(seats) == 2
    assert (
        pi[np.int64(1)] == lll.Permutation("pi", range(4))[1] != lll.Variable(("pi", 1), range(4))
    )
    x = lll.Variable("x")
    event = lll.Event.elementary("A", {x: 0, seats["b"]: 2})
    assert lll.Instance([event]).variables == ["x", ("seat", "a"), ("seat", "b")]
    assert lll.Instance([event], [seats]).variables == [("seat", "a"), ("seat", "b"), "x"]
    assert "always happens" in lll.solve(derangements(1)).reason


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lll.Permutation("p", 3, 2), "3 positions but only 2 values"),
        (lambda: lll.Permutation("p", 0), "positions of permutation 'p' must be a whole number"),
        (lambda: lll.Permutation("p", []), "no positions"),
        (lambda: lll.Permutation("p", 2.5), "unless they are an int"),
        (lambda: lll.Permutation("p", "aba"), "two positions are named 'a'"),
        (lambda: lll.Permutation([], 2), "hashable"),
        (lambda: pi[4], "permutation 'pi' has no position 4"),
        (lambda: lll.Instance([], [pi[0], lll.Permutation("pi", 3, 4)[1]]), "one permutation"),
        (lambda: lll.Instance([], [lll.Variable(("pi", 3)), pi[0]]), "two different variables"),
        (lambda: derangements(2).violated({("pi", 0): 1, ("pi", 1): 1}), "both have value 1"),
        (lambda: derangements(3).probability(0, {("pi", 1): 2, ("pi", 2): 2}), "both have"),
        (lambda: lll.Source(derangements(2), table={("pi", 0): [1], ("pi", 1): [1]}), "both have"),
        (lambda: lll.Source(derangements(2), table={("pi", 0): [1, 0]}), "only its first value"),
        (lambda: lll.Source(derangements(2), 0).sample(("pi", 0), 1), "only column 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(lll.InputError, match=message):
        call()


def dealt(values, purpose, row, column, seed):
    """One deal, as the manual defines it."""
    words = philox(row, column, 0, purpose << 24, seed, 0)
    i = int.from_bytes(b"".join(word.to_bytes(4) for word in words)) * len(values) >> 128
    values[i], values[-1] = values[-1], values[i]
    return values.pop()


def test_a_run_follows_the_manual():
    sigma = lll.Permutation("s", 50, 52)
    events = [lll.Event(i, [sigma[i], sigma[i + 1]], lambda a, b: 0 < a - b < 6) for i in range(49)]
    run = lll.solve(lll.Instance(events), seed=5)
    values, k = list(range(52)), 0
    state = [dealt(values, 0, row, 0, 5) for row in range(50)]
    for t, e in enumerate(run.log):
        assert list(run.state(t).values()) == state
        values = list(range(52))
        for position in (e, e + 1):
            new, k = dealt(values, 5, 0, k, 5), k + 1
            if new in state:
                state[state.index(new)] = state[position]
            state[position] = new
    assert list(run.assignment.values()) == state and run.solved and run.steps > 3


def test_golden_swaps():
    """What a seed means for a permutation. These never change."""
    run = lll.solve(derangements(8), seed=97)
    assert (list(run.state(0).values()), run.log, list(run.assignment.values())) == (
        [0, 5, 2, 4, 3, 1, 6, 7],
        [0, 2, 6, 7],
        [2, 5, 3, 4, 0, 7, 1, 6],
    )


def test_the_first_permutation_is_uniform_among_those_that_fit_the_table():
    instance = derangements(4)
    sources = (lll.Source(instance, seed, {("pi", 1): [3]}) for seed in range(1200))
    seen = Counter(tuple(s.sample(("pi", i), 0) for i in range(4)) for s in sources)
    assert set(seen) == {row for row in permutations(range(4)) if row[1] == 3}
    assert sum((n - 200) ** 2 / 200 for n in seen.values()) < 20.5  # χ², 5 degrees, 99.9%


def test_a_source_serves_the_variables_in_any_order():
    x = lll.Variable("x", range(9))
    one, other = lll.Instance([], [x, pi]), lll.Instance([], [pi, x])
    source = lll.Source(one, seed=2)
    assert lll.solve(one, source=source).assignment == lll.solve(other, source=source).assignment


@settings(max_examples=40)
@given(mixed())
def test_the_split_has_just_the_pieces(case):
    instance = case.instance
    assert list(instance.elementary().events) == sorted(
        {
            (e, tuple(at[v] for v in instance.vbl(e)))
            for at, _ in case.points()
            for e in instance.events
            if case.happens(e, at)
        }
    )


def test_repeated_values_do_not_count_against_the_budget_of_a_split():
    six, twelve = lll.Permutation("pi", 6), lll.Permutation("pi", 12)
    fixed = lll.Instance([lll.Event.count("A", {six[i]: i for i in range(6)}, (None, 0))])
    assert len(fixed.elementary(max_events=720 - 265).events) == 720 - 265
    with pytest.raises(lll.TooLarge, match="at least 455 events"):
        fixed.elementary(max_events=454)
    assert not lll.Instance([lll.Event.distinct("A", twelve, (12, None))]).elementary().events


def test_a_predicate_costs_only_the_evaluations_that_can_happen():
    seven = lll.Permutation("pi", 7)
    instance = lll.Instance([lll.Event("A", seven, lambda *row: list(row) == sorted(row))])
    assert instance.probability("A", max_states=100_000) == F(1, 5040)  # 7⁷ is 823,543
    eleven = lll.Instance([lll.Event("A", lll.Permutation("pi", 11), lambda *row: True)])
    assert "needs 39916800 calls" in lll.certify(eleven).reason
