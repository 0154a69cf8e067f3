"""Covering arrays in which each column has its own values."""

import math
import pickle
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lllkit as lll
from lllkit import build

LEVELS = {"os": ["linux", "mac", "windows"], "db": ["mysql", "sqlite"], "tls": [1.2, 1.3]}


def misses_a_tuple(rows, lists):
    return set(rows) != set(product(*lists))


@given(st.lists(st.integers(1, 3), max_size=3), st.integers(0, 4), st.integers(1, 2))
def test_each_event_against_brute_force(sizes, rows, strength):
    levels = {f"c{i}": [(i % 2, k) for k in range(size)] for i, size in enumerate(sizes)}
    instance = build.covering_array(rows, len(levels), strength, levels)
    assert instance.variables == list(product(range(rows), levels))
    assert instance.events == list(combinations(levels, strength))
    for event in instance.events:
        lists = [levels[column] for column in event]
        bad = [misses_a_tuple(filled, lists) for filled in product(product(*lists), repeat=rows)]
        assert instance.probability(event) == Fraction(sum(bad), len(bad))
        varying = [column for column in event if len(levels[column]) > 1]
        matters = 0 < sum(bad) < len(bad)
        assert instance.vbl(event) == (tuple(product(range(rows), varying)) if matters else ())


@pytest.mark.parametrize("compiled", [False, True])
def test_a_plan_is_certified_solved_and_saved(compiled, tmp_path):
    levels = LEVELS | {"cpu": ["arm"]}
    instance = build.covering_array(24, 4, 2, levels)
    missing = sum((-1) ** (j + 1) * math.comb(6, j) * Fraction(6 - j, 6) ** 24 for j in range(1, 7))
    assert instance.probability(("os", "db")) == missing
    assert lll.certify(instance).holds and lll.certify(instance).verify()

    tight = build.covering_array(7, 4, 2, levels)
    run = lll.solve(tight, seed=1, compiled=compiled)
    assert run.solved and run.steps
    for pair in combinations(levels, 2):
        rows = [tuple(run.assignment[row, column] for column in pair) for row in range(7)]
        assert not misses_a_tuple(rows, [levels[column] for column in pair])
    lll.save(run, tmp_path / "plan.lll")
    loaded = lll.load(tmp_path / "plan.lll")
    assert loaded.instance == tight == pickle.loads(pickle.dumps(tight))
    assert loaded.assignment == run.assignment


def test_equal_levels_are_the_plain_array():
    assert build.covering_array(5, 3, 2, dict.fromkeys(range(3), 2)) == build.covering_array(
        5, 3, 2, 2
    )


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (LEVELS, "names 3 columns, but columns is 2"),
        ({"os": [], "db": 2}, "in column 'os'.*no values"),
        ({"os": 2, "db": ["a", "a"]}, "in column 'db'.*twice"),
        ({"os": 0.5, "db": 2}, "in column 'os'.*whole number"),
    ],
)
def test_faults_name_the_column(values, message):
    with pytest.raises(lll.InputError, match=message):
        build.covering_array(9, 2, 2, values)
