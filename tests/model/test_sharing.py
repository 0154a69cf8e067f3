"""A predicate is asked about the very values that it will meet, with the names that it meant."""

import math
import pickle
import warnings
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, partial

import numpy as np
import pytest

import lllkit as lll


@dataclass(frozen=True)
class Tagged:
    number: int
    tag: str = field(compare=False)


def negative(value):
    return math.copysign(1, value) < 0


@pytest.mark.parametrize(
    ("plain", "marked", "is_marked"),
    [
        (0.0, -0.0, negative),
        (np.float32(0.0), np.float32(-0.0), negative),
        ((1, 0.0), (1, -0.0), lambda pair: negative(pair[1])),
        (0j, complex(0, -0.0), lambda z: negative(z.imag)),
        (Decimal("2.0"), Decimal("2.00"), lambda d: str(d) == "2.00"),
        (frozenset([0]), frozenset([False]), lambda s: min(s) is False),
        (Tagged(1, "a"), Tagged(1, "b"), lambda t: t.tag == "b"),
    ],
)
def test_equal_values_that_a_predicate_tells_apart(plain, marked, is_marked):
    def bad(value):
        return value is not None and is_marked(value)

    x, y = lll.Variable("x", (plain, None)), lll.Variable("y", (marked, None))
    events = [lll.Event("A", [x], bad), lll.Event("B", [y], bad)]
    instance = lll.Instance([*events, lll.Event.elementary("C", {y: None})])
    assert (instance.probability("A"), instance.probability("B")) == (0, 0.5)
    assert is_marked(instance.variable("y").values[0])
    assert lll.certify(instance).holds is False
    assert pickle.loads(pickle.dumps(instance)) == instance


def test_equal_values_that_nothing_tells_apart_share_the_work():
    calls = []

    def bad(value):
        calls.append(value)
        return value == 0.5

    variables = [lll.Variable(i, (float("0.5"), (1, "a"), frozenset([2]))) for i in range(5)]
    lll.Instance([lll.Event(v.name, [v], bad) for v in variables])
    assert len(calls) == 3


def test_an_event_sees_the_values_of_the_instance():
    first, second = (lll.Variable("x", (Tagged(1, tag), Tagged(2, "z"))) for tag in "ab")
    instance = lll.Instance([lll.Event("A", [second], lambda t: t.tag == "a")], [first])
    assert instance.violated({"x": instance.variable("x").values[0]}) == ["A"]


X = [lll.Variable(i, range(9)) for i in range(9)]


def test_a_loop_variable_in_a_lambda_is_reported_once_at_the_callers_line():
    events = [lll.Event(i, [X[i]], lambda a: a == i) for i in range(9)]  # noqa: B023
    with pytest.warns(
        UserWarning, match=r"event 0 refers to `i`.*was 0.*is 8.*i=i.*7 others"
    ) as seen:
        lll.Instance(events)
    assert [warning.filename for warning in seen] == [__file__]


@pytest.mark.parametrize(
    "predicate",
    [
        "lambda a: a == limit",
        "lambda a: any(b == limit for b in [a])",
        "lambda a: helper(a)",
        "partial(helper)",
        "partial(lambda f, a: f(a), helper)",
        "lambda a, h=helper: h(a)",
        "cache(helper)",
        "np.vectorize(helper)",
        "Test()",
        "Test().__call__",
    ],
)
def test_a_rebound_global_is_found_wherever_it_is_read(predicate):
    cell = {"partial": partial, "cache": cache, "np": np, "limit": 1}
    exec("def helper(a): return a == limit", cell)
    exec("class Test:\n def __call__(self, a): return a == limit", cell)
    event = lll.Event("A", X[:1], eval(predicate, cell))
    cell["limit"] = 2
    with pytest.warns(UserWarning, match="`limit`"):
        lll.Instance([event])


def test_a_predicate_that_is_not_tabulated_is_watched_later_too():
    limit = 1
    instance = lll.Instance([lll.Event("A", X[:2], lambda a, b: a + b < limit)], max_table=1)
    limit = 3
    with pytest.warns(UserWarning, match="`limit`"):
        lll.solve(instance, seed=0)


def test_harmless_changes_are_not_reported():
    calls, size = 0, int("1000")

    def counting(a):
        nonlocal calls
        calls += 1
        return a == size or later(a)

    events = [lll.Event(i, [X[i]], lambda a, i=i: a == i) for i in range(9)]
    events.append(lll.Event("A", X[:1], counting))
    size = int("1000")

    def later(a):
        return a == 3

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lll.solve(lll.Instance(events, max_table=1), seed=1).solved


def test_a_quantile_is_watched_too():
    variables = [lll.Variable.continuous(i, lambda u: u + i) for i in range(2)]  # noqa: B023
    with pytest.warns(UserWarning, match="variable 0 refers to `i`"):
        lll.Instance([], variables)


def test_an_equal_array_or_function_is_no_change():
    events = []
    for i in range(2):
        bad = np.array([1, 2])

        def among(a, k=0):
            return a + k in bad  # noqa: B023

        events.append(lll.Event(i, [X[i]], lambda a: among(a)))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        lll.Instance(events)
