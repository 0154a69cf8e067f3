"""Builders at the edges of their ranges spend little, and give what the plain method gives."""

import tracemalloc
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import lllkit as lll
from lllkit import build
from lllkit.model.core import Drawing
from lllkit.model.instance import core_of
from lllkit.model.stream import Purpose, Stream


def peak_bytes(call):
    call()  # so that imports and kernels are not counted
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def floyd(n, k, clause, seed):
    stream, literals = Stream(seed, Purpose.BUILDER), {}
    for i, top in enumerate(range(n - k, n)):
        pick = stream.word(clause, i) % (top + 1)
        literals[top if pick in literals else pick] = (
            -1 if stream.word(clause, 2**62 + i) & 1 else 1
        )
    return [(v + 1) * sign for v, sign in literals.items()]


@pytest.mark.parametrize(("n", "m", "k"), [(1, 2, 1), (6, 40, 5), (9, 0, 3), (40_000, 2, 35_000)])
def test_random_clauses_are_floyds_subsets(n, m, k):
    clauses = [floyd(n, k, clause, seed=3) for clause in range(m)]
    assert build.random_ksat(n, m, k, seed=3) == build.cnf(clauses, n)


@given(st.integers(0, 12))
def test_the_edges_of_a_complete_graph_by_position(n):
    edges = build.ramsey_coloring(n, 3).variables
    assert [edges[i] for i in range(len(edges))] == list(edges) == list(combinations(range(n), 2))


def test_the_edges_of_a_complete_graph_are_not_stored():
    assert peak_bytes(lambda: build.ramsey_coloring(2000, 10**9)) < 5 * 2000**2 // 2
    edges = build.ramsey_coloring(24_000, 10**9).variables
    assert (edges[23_999], edges[-1]) == ((1, 2), (23_998, 23_999))


def test_a_colour_costs_little_more_than_its_number():
    colors = 100_000

    def certify_and_solve():
        instance = build.graph_coloring(["ab"], colors)
        assert instance.probability(("a", "b")) == Fraction(1, colors)
        assert lll.certify(instance).holds and lll.solve(instance, seed=1).solved

    assert peak_bytes(certify_and_solve) < 100 * colors
    assert lll.Variable("x", range(5, 0, -2)) == lll.Variable("x", [5, 3, 1])


def test_too_many_tuples_are_not_counted():
    assert core_of(build.covering_array(1, 10**6, 10**6, 1000)).family.certain == 0


def test_the_rows_of_a_mixed_array_share_their_terms():
    levels = {column: [f"{column}{i}" for i in range(3)] for column in "abcdefgh"}

    def pack():
        for condition in core_of(build.covering_array(400, 8, 3, levels)).family.conditions:
            condition.packed()

    assert peak_bytes(pack) < 80 * 56 * 400 * 3  # bytes for each use of a variable


def test_a_formula_is_known_by_its_clauses(tmp_path):
    for clauses in ([], [[]], [[1, -1], [2]]):
        assert core_of(build.cnf(clauses)).look.drawing == Drawing.FORMULA
    never = lll.Instance([lll.Event("A", [], lambda: False)])
    lll.write_cnf(never, tmp_path / "f.cnf")  # with no variable, it cannot be written as x or not x
    assert (tmp_path / "f.cnf").read_text() == "p cnf 0 0\n"
