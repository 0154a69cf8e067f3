import math
from fractions import Fraction
from statistics import NormalDist

import numpy as np
import pytest

import lllkit as lll
from lllkit.support.arguments import exact
from lllkit.support.rationals import show

x, y = lll.Variable("x", (0, 1, 2), (1, 1, 2)), lll.Variable("y")
u = lll.Variable.continuous("u", NormalDist().inv_cdf)
A = lll.Event.elementary("A", {x: 0})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lll.Variable("v", (0, 1), (1, -1)), "value 1 of variable 'v' is negative"),
        (lambda: lll.Variable("v", (0, 1), (math.nan, 1)), "value 0 of variable 'v'.*nan"),
        (lambda: lll.Variable("v", (0, 1), (0, 0)), "all weights of variable 'v'"),
        (lambda: lll.Variable("v", (0, 1), (1,)), "2 values but 1 weights"),
        (lambda: lll.Variable("v", (0, 1), {0: 1, 1: 2}), "must be a list"),
        (lambda: lll.Variable("v", (0, 1), ("1e999999999", 1)), "value 0 .* too long an exponent"),
        (lambda: lll.Variable("v", (3, 3)), "value 3 twice"),
        (lambda: lll.Variable("v", ()), "no values"),
        (lambda: lll.Variable([], (0, 1)), "hashable"),
        (lambda: lll.Instance([A, A]), "two events are named 'A', at positions 0 and 1"),
        (lambda: lll.Instance([A], [lll.Variable("x")]), "two different variables are named 'x'"),
        (lambda: lll.Instance([], [y, y]), "two variables are named 'y'"),
        (lambda: lll.Instance([x]), r"events\[0\]"),
        (lambda: lll.Event("B", ["x"], bool), "event 'B' takes Variable objects"),
        (lambda: lll.Event("B", [x], bool, probability=2), r"'B' must lie in \[0, 1\]"),
        (lambda: lll.Event.elementary("B", {x: 7}), "event 'B', 7 is not a value of variable 'x'"),
        (lambda: lll.Event.all_equal("B", [x, u]), "'u' is continuous"),
        (lambda: lll.Event.linear("B", {x: 1}, (2, 1)), "low end is above"),
        (
            lambda: lll.Instance([lll.Event("B", [x, y], lambda x, y: x / (1 - y))]),
            "event 'B' raised ZeroDivisionError.*'x' = 0, 'y' = 1",
        ),
        (lambda: lll.Instance([lll.Event("B", [x], lambda x: None)]), "'B' returned None"),
        (
            lambda: lll.Instance([lll.Event("B", [x], bool, probability=0.1)]),
            "probability 3/4, above its stated bound 1/10",
        ),
        (lambda: lll.Instance([A]).vbl("Z"), "no event named 'Z'"),
        (lambda: lll.Instance([A]).violated({}), "no value to variable 'x'"),
        (lambda: lll.Instance([A]).probability("A", {"x": 9}), "9 is not a value"),
    ],
)
def test_bad_input_names_cause_and_place(call, message):
    with pytest.raises(lll.InputError, match=message):
        call()


def test_floats_mean_their_spelling():
    assert exact(0.1, "p") == exact(np.float32(0.1), "p") == Fraction(1, 10)
    assert lll.Variable("v", "ab", (0.1, 0.2)).weights == (Fraction(1, 3), Fraction(2, 3))


def test_huge_fractions_print():
    assert show(Fraction(1, 10**9000)) == "1e-9000"


def test_a_value_of_weight_zero_does_not_exist():
    z = lll.Variable("z", (0, 1, 2), (1, 0, 1))
    events = [lll.Event.elementary("A", {z: 1}), lll.Event("B", [z, y], lambda z, y: z == 1 or y)]
    instance = lll.Instance(events)
    assert (instance.probability("A"), instance.vbl("A"), instance.vbl("B")) == (0, (), ("y",))


def test_order_of_variables_and_types_of_values():
    flag = lll.Variable("flag", (False, True))
    instance = lll.Instance([lll.Event.all_equal("A", [y, flag])], [x])
    assert instance.variables == ["x", "y", "flag"]
    values = lll.solve(instance, seed=0).assignment
    assert (type(values["y"]), type(values["flag"])) == (int, bool)


def test_a_predicate_past_the_table_keeps_its_declared_variables_and_edges():
    events = [lll.Event("B", [x, y], lambda x, y: x == 0), A]
    exactly, declared = lll.Instance(events), lll.Instance(events, max_table=1)
    assert (exactly.vbl("B"), exactly.neighbors("B", lopsided=True)) == (("x",), ())
    assert (declared.vbl("B"), declared.neighbors("B", lopsided=True)) == (("x", "y"), ("A",))
    assert declared.probability("B") == declared.probability("B", {"y": 1}) == Fraction(1, 4)
    with pytest.raises(lll.TooLarge, match="max_states"):
        declared.probability("B", {"y": 1}, max_states=2)


def test_continuous_events():
    stated = lll.Event("B", [u, y], lambda u, y: u > 2 and y, probability="1/50")
    instance = lll.Instance([stated, lll.Event("C", [u], lambda u: u < 0)])
    assert instance.probability("B") == Fraction(1, 50)
    assert instance.probability("B", {"u": 3.0}) == Fraction(1, 2)
    assert instance.violated({"u": -1.0, "y": 1}) == ["C"]
    with pytest.raises(lll.InputError, match="state an upper bound"):
        instance.probability("C")


def test_wide_built_in_events_have_closed_forms():
    coins = [lll.Variable(i, (-1, 1)) for i in range(300)]
    linear = lll.Event.linear("L", dict.fromkeys(coins, 1), (None, 40))
    instance = lll.Instance([linear, lll.Event.all_equal("E", coins)])
    assert instance.probability("L") * 2**300 == sum(math.comb(300, k) for k in range(171, 301))
    assert instance.probability("E") == Fraction(1, 2**299)
    with pytest.raises(lll.TooLarge, match="max_events"):
        instance.elementary()


def test_the_graph_has_a_budget():
    with pytest.raises(lll.TooLarge, match="max_edges"):
        lll.build.cnf([[1, i] for i in range(2, 5000)]).graph()
