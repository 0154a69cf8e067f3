"""Every kind of event has all that the rest of lllkit asks of it."""

import math
import pickle
from itertools import product

import pytest

import lllkit as lll
from lllkit.experiments.checkpoint import fingerprint
from lllkit.model.events import KINDS
from lllkit.model.events.condition import Condition
from lllkit.model.instance import core_of
from lllkit.proofs.scripts import script

x, y, z = lll.Variable("x", (0, 1, 2), (1, 2, 3)), lll.Variable("y", (2, 1, 0)), lll.Variable("z")
VARIABLES = [x, y, z]


def odd(x, y, z):
    return x * y + z == 1


# For each kind: an event, the same as a plain function, and options for the instance.
EXAMPLES = {
    "elementary": (lll.Event.elementary("A", {x: 1, z: 0}), lambda x, y, z: (x, z) == (1, 0), {}),
    "all_equal": (lll.Event.all_equal("A", [y, x]), lambda x, y, z: x == y, {}),
    "linear": (
        lll.Event.linear("A", {x: 1, y: -2, z: 1}, (-2, 2)),
        lambda x, y, z: abs(x - 2 * y + z) > 2,
        {},
    ),
    "table": (lll.Event("A", VARIABLES, odd), odd, {}),
    "declared": (lll.Event("A", VARIABLES, odd), odd, {"max_table": 0}),
    "distinct": (lll.Event.distinct("A", VARIABLES, (2, 2)), lambda *row: len(set(row)) != 2, {}),
    "fold": (
        lll.Event.fold("A", [z, y, x], 0, lambda s, i, value: (2 * s + value) % 3, bool),
        lambda x, y, z: (4 * z + 2 * y + x) % 3 != 0,
        {},
    ),
    "combination": (
        lll.Event.any_of(
            "A", [lll.Event.all_equal(0, [x, y]), lll.Event.elementary(1, {z: 0, x: 2})]
        ),
        lambda x, y, z: x == y or (x, z) == (2, 0),
        {},
    ),
}
OTHER = lll.Event.elementary("B", {y: 0, z: 1})


def instance_for(form):
    event, _, options = EXAMPLES[form]
    return lll.Instance([event, OTHER], VARIABLES, **options)


def weighted_points():
    for values in product(*(zip(v.values, v.weights, strict=True) for v in VARIABLES)):
        yield tuple(value for value, _ in values), math.prod(weight for _, weight in values)


def test_no_kind_is_left_out():
    assert set(KINDS.values()) == set(Condition.__subclasses__())
    assert set(KINDS) == {*EXAMPLES, "padded"}  # which only ``test_permutations.py`` can make
    for form in EXAMPLES:
        assert type(core_of(instance_for(form)).family.condition(0)) is KINDS[form]


@pytest.mark.parametrize("form", EXAMPLES)
def test_probabilities_by_brute_force(form):
    instance, bad = instance_for(form), EXAMPLES[form][1]
    assert instance.probability("A") == sum(p for row, p in weighted_points() if bad(*row))
    given = sum(p for row, p in weighted_points() if bad(*row) and row[0] == 1) * 3
    assert instance.probability("A", {"x": 1}) == given
    good = sum(p for row, p in weighted_points() if not bad(*row) and row[1:] != (0, 1))
    assert lll.exact.success_probability(instance) == good


@pytest.mark.parametrize("form", EXAMPLES)
def test_the_solvers_agree_or_the_kernel_says_why_not(form):
    instance = instance_for(form)
    plain = lll.Instance([lll.Event("A", VARIABLES, EXAMPLES[form][1]), OTHER], VARIABLES)
    logs = [lll.solve(plain, seed=seed, compiled=False).log for seed in range(40)]
    assert sum(log.count("A") for log in logs) > 3
    assert [lll.solve(instance, seed=seed, compiled=False).log for seed in range(40)] == logs
    if form == "declared":
        with pytest.raises(lll.InputError, match="too large to tabulate"):
            lll.solve(instance, compiled=True)
    else:
        assert [lll.solve(instance, seed=seed, compiled=True).log for seed in range(40)] == logs


@pytest.mark.parametrize("form", EXAMPLES)
def test_files_scripts_and_pieces(form, tmp_path):
    instance = instance_for(form)
    lll.save(instance, tmp_path / "saved.lll")
    for copy in lll.load(tmp_path / "saved.lll"), pickle.loads(pickle.dumps(instance)):
        assert fingerprint(copy) == fingerprint(instance)
        assert copy == instance or form == "declared"  # which comes back with another function
    if form == "declared":
        with pytest.raises(lll.InputError, match="not tabulated"):
            script(instance)
        return
    exec(script(instance), scope := {})
    assert scope["example"] == instance
    assert "x" in instance.describe("A") and "\n" not in instance.describe("A")
    pieces = instance.elementary()
    assert lll.exact.success_probability(pieces) == lll.exact.success_probability(instance)


def test_fingerprints_tell_the_kinds_apart():
    assert len({fingerprint(instance_for(form)) for form in EXAMPLES}) == len(EXAMPLES)
