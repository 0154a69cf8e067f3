"""``weights=`` is held to the instance that is built with those weights, by putting in
fractions."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from sympy.abc import p, q

import lllkit as lll
from lllkit import Event, exact

WORKED = lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]])
SYMBOLIC = {"x": (1 - p, p), "y": (p * q, 1 - q, (1 - p) * q)}
POINTS = [{p: Fraction(1, 3), q: Fraction(2, 7)}, {p: Fraction(9, 10), q: Fraction(1, 2)}]


def at(result, point):
    if isinstance(result, dict):
        return {key: at(value, point) for key, value in result.items()}
    if isinstance(result, list | tuple):
        return [at(value, point) for value in result]
    value = sympy.S.One * result
    value = value.subs(point)
    return Fraction(value.p, value.q)


def plain(x=None, y=None):
    x, y, z = lll.Variable("x", (0, 1), x), lll.Variable("y", range(3), y), lll.Variable("z")
    return lll.Instance(
        [
            Event.elementary("A", {x: 1, y: 0}),
            Event("B", [y, z], lambda y, z: y + z == 1),
            Event.elementary("C", {x: 1, z: 1}),
        ]
    )


def permuted(x=None, y=None):
    x, y, pi = (
        lll.Variable("x", (0, 1), x),
        lll.Variable("y", range(3), y),
        lll.Permutation("pi", 3),
    )
    return lll.Instance(
        [Event.elementary("A", {pi[0]: 0, x: 1}), Event.elementary("B", {pi[1]: 0, y: 0})]
    )


def one_of_them(instance, event, state, draw):
    v = draw.choice(instance.vbl(event))
    return {v: draw.value(v)}


def best_of_two(instance, event, state, draw):
    return {v: max(draw.value(v), draw.value(v)) for v in instance.vbl(event)}


def by_z(violated, assignment):
    return violated[-assignment["z"]]


def answers(instance, select, resample, **weights):
    options = {"resample": resample, **weights}
    return [
        exact.success_probability(instance, **weights),
        exact.expected_resamplings(instance, select, **options),
        exact.output_distribution(instance, select, **options),
        exact.step_distribution(instance, select, 3, **options),
        exact.tree_probability(instance, lll.WitnessTree.parse("A[B]"), select, **options),
    ]


@pytest.mark.parametrize(
    ("build", "select", "resample"),
    [
        *((plain, rule, None) for rule in ("first", "last", "random", "queue", "stack", by_z)),
        (plain, "first", one_of_them),
        (plain, "queue", best_of_two),
        (permuted, "first", None),
        (permuted, "stack", None),
    ],
)
def test_formulas_and_numbers_agree_with_the_rebuilt_instance(build, select, resample):
    formulas = answers(build(), select, resample, weights=SYMBOLIC)
    for point in POINTS:
        numbers = at(SYMBOLIC, point)
        expected = answers(build(**numbers), select, resample)
        assert at(formulas, point) == expected
        assert answers(build(), select, resample, weights=numbers) == expected


def test_rounds_and_extremes():
    numbers = at(SYMBOLIC, POINTS[0])
    rebuilt = plain(**numbers)
    rounds = exact.round_distribution(plain(), "greedy", 3, weights=SYMBOLIC)
    assert at(rounds, POINTS[0]) == exact.round_distribution(rebuilt, "greedy", 3)
    least, greatest = exact.extreme_resamplings(plain(), weights=numbers)
    assert (least, greatest) == exact.extreme_resamplings(rebuilt)
    worst = exact.extreme_rule(plain(), weights=numbers)
    assert sum(exact.expected_resamplings(rebuilt, worst).values()) == greatest
    for question in exact.extreme_resamplings, exact.extreme_rule:
        with pytest.raises(lll.InputError, match="not one formula"):
            question(plain(), weights=SYMBOLIC)


def test_the_worked_example_comes_factored():
    weights = dict.fromkeys(WORKED.variables, (1 - p, p))
    counts = exact.expected_resamplings(WORKED, "first", weights=weights)
    sixth = Fraction(1, 6)
    assert at(counts, {p: Fraction(1, 2)}) == {0: sixth, 1: sixth, 2: Fraction(5, 42)}
    assert all(formula == sympy.factor(formula) for formula in counts.values())


def test_weights_may_be_quotients_floats_and_numpy_numbers():
    one = lll.build.cnf([[1]])
    odds = {1: (q / (1 + q), 1 / (1 + q))}
    assert exact.expected_resamplings(one, "first", weights=odds) == {0: q}
    assert exact.success_probability(one, weights={1: (1 - 0.1 * p, 0.1 * p)}) == p / 10
    assert exact.success_probability(one, weights={1: np.array([0.9, 0.1])}) == Fraction(1, 10)


def test_a_weight_of_zero():
    expected = answers(plain(y=(1, 0, 1)), "random", None)
    assert answers(plain(), "random", None, weights={"y": ("1/2", 0, "1/2")}) == expected
    stuck = {"weights": {1: (1, 0)}}
    with pytest.raises(lll.InputError, match="never stops"):
        exact.expected_resamplings(lll.build.cnf([[1]]), "first", **stuck)
    flip = {"resample": lambda instance, event, state, draw: {1: True}}
    assert exact.output_distribution(lll.build.cnf([[1]]), "first", **stuck, **flip) == {(True,): 1}
    assert exact.extreme_resamplings(lll.build.cnf([[1]]), weights={1: (0, 1)}) == (0, 0)


@pytest.mark.parametrize(
    "read", [lambda i: i.variable("x").weights, lambda i: i.probability("A"), lll.certify]
)
def test_a_step_that_reads_the_old_weights_is_refused(read):
    def step(instance, event, state, draw):
        assert instance.variable("x").values == (0, 1) and instance.variable("z").weights
        read(instance)
        return one_of_them(instance, event, state, draw)

    with pytest.raises(lll.InputError, match="weights="):
        exact.expected_resamplings(plain(), "first", resample=step, weights=SYMBOLIC)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"x": (p, p)}, r"must sum to 1.* 2\*p"),
        ({"x": (p, q)}, "whatever the symbols are"),
        ({"x": (1, 2)}, "sum is 3"),
        ({"x": (2, -1)}, "value 1 of variable 'x' is negative"),
        ({"x": (1 + p**2, -(p**2))}, "negative"),
        ({"x": (1 - sympy.sqrt(p), sympy.sqrt(p))}, "quotients of polynomials"),
        ({"x": ("1 - p", "p")}, "finite number"),
        ({"x": (1,)}, r"values \(0, 1\), but its list in weights= has length 1"),
        ({"x": {0: 1, 1: 0}}, "in the order"),
        ({"w": (1, 0)}, "no variable named 'w'"),
        ({("pi", 0): (1, 0, 0)}, "permutation"),
        ((1 - p, p), "must map names"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(lll.InputError, match=message):
        exact.expected_resamplings(permuted(), "first", weights=weights)


def test_formulas_have_a_budget():
    with pytest.raises(lll.TooLarge, match="max_work"):
        exact.expected_resamplings(plain(), "first", weights=SYMBOLIC, max_work=10**5)
    with pytest.raises(lll.TooLarge, match="max_work"):
        exact.step_distribution(plain(), "first", 10**9, weights=SYMBOLIC, max_work=10**7)


def test_weights_with_labels_are_not_taken_by_position():
    law = pd.Series({True: 0.9, False: 0.1})
    with pytest.raises(lll.InputError, match="in the order of its values"):
        lll.exact.success_probability(lll.build.cnf([[1]]), weights={1: law})


def test_a_weight_is_refused_if_it_is_negative_once_symbols_cancel():
    one = (p + 1) ** 2 - p**2 - 2 * p
    with pytest.raises(lll.InputError, match="is negative: -1"):
        lll.exact.success_probability(lll.build.cnf([[1]]), weights={1: (1 + one, -one)})
    assert lll.exact.success_probability(lll.build.cnf([[1]]), weights={1: (0, one)}) == 1
