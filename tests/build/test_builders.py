"""Each builder against a verifier that knows nothing of events."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lllkit as lll
from lllkit import build

KITE = nx.Graph(["ab", "bc", "ca", "cd", "de"])
SETS = [{1, 2, 3}, {3, 4}, {1, 4, 5, 6}, {2, 5, 6}]


def proper(graph, color):
    return all(color[u] != color[v] for u, v in graph.edges)


def frugal(graph, color, beta):
    crowds = (n for v in graph for n in Counter(color[w] for w in graph[v]).values())
    return proper(graph, color) and max(crowds) <= beta


def sink_free(graph, arcs):
    return {tail for tail, _ in arcs.values()} == set(graph)


def no_triangle(color):
    return all(len({color[e] for e in combinations(t, 2)}) > 1 for t in combinations("vwxyz", 3))


def no_progression(color):
    starts = ((a, d) for a in color for d in color if a + 2 * d in color)
    return not any(color[a] == color[a + d] == color[a + 2 * d] for a, d in starts)


MULTI = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 2), (2, 3)])
LISTS = {"a": "rg", "b": "gb", "c": "rgb", "d": "r", "e": "ry"}
CASES = {
    "graph": (build.graph_coloring(KITE, 3), lambda c: proper(KITE, c)),
    "list": (build.list_coloring(KITE, LISTS), lambda c: proper(KITE, c)),
    "frugal 1": (build.frugal_coloring(KITE, 4, 1), lambda c: frugal(KITE, c, 1)),
    "frugal 2": (
        build.frugal_coloring(nx.star_graph(4), 3, 2),
        lambda c: frugal(nx.star_graph(4), c, 2),
    ),
    "sinks": (build.sink_free_orientation(KITE), lambda arcs: sink_free(KITE, arcs)),
    "multigraph": (build.sink_free_orientation(MULTI), lambda arcs: sink_free(MULTI, arcs)),
    "transversal": (
        build.independent_transversal(KITE, {"left": "ab", "right": "cde"}),
        lambda pick: not KITE.has_edge(pick["left"], pick["right"]),
    ),
    "hypergraph": (
        build.hypergraph_coloring(SETS, ["red", "blue"]),
        lambda c: all(len({c[v] for v in edge}) > 1 for edge in SETS),
    ),
    "discrepancy": (
        build.hypergraph_discrepancy(SETS, lambda size: size // 2 + (size == 2)),
        lambda s: all(abs(sum(s[v] for v in e)) <= len(e) // 2 + (len(e) == 2) for e in SETS),
    ),
    "ramsey": (build.ramsey_coloring("vwxyz", 3), no_triangle),
    "van der waerden": (build.van_der_waerden_coloring(8, 3), no_progression),
}


@pytest.mark.parametrize("case", CASES)
def test_the_good_assignments_are_exactly_the_objects(case):
    instance, verify = CASES[case]
    verdicts = set()
    for values in product(*(instance.variable(name).values for name in instance.variables)):
        assignment = dict(zip(instance.variables, values, strict=True))
        verdicts.add(verify(assignment))
        assert verify(assignment) == (not instance.violated(assignment))
    assert verdicts == {True, False}
    assert verify(lll.solve(instance, seed=1, compiled=True).assignment)


literals = st.integers(-4, 4).filter(bool)


@given(st.lists(st.lists(literals, max_size=5), max_size=6), st.tuples(*[st.booleans()] * 4))
def test_cnf(clauses, values):
    formula, assignment = build.cnf(clauses, 4), dict(enumerate(values, 1))
    false = [i for i, c in enumerate(clauses) if not any(assignment[abs(x)] == (x > 0) for x in c)]
    assert formula.violated(assignment) == false
    for i, clause in enumerate(clauses):
        tautology = any(-x in clause for x in clause)
        assert formula.probability(i) == (0 if tautology else Fraction(1, 2 ** len(set(clause))))
        assert formula.vbl(i) == (() if tautology else tuple(dict.fromkeys(map(abs, clause))))


def test_every_form_of_input():
    clauses = [[1, -2], [2, 3]]
    assert build.cnf(np.array(clauses)) == build.cnf(map(iter, clauses)) == build.cnf(clauses)
    assert build.cnf(np.array([[1, 2], [-127, -128]], np.int8)).vbl(1) == (127, 128)
    assert len(build.cnf(SimpleNamespace(clauses=clauses, nv=5)).variables) == 5
    edges = [[7, 3, 3], [3, 5, 9]]
    assert build.hypergraph_coloring(np.array(edges)) == build.hypergraph_coloring(edges)
    assert build.hypergraph_coloring({"e": "ab"}).events == ["e"]
    assert build.hypergraph_coloring(KITE.edges).vbl(0) == ("a", "b")
    assert build.hypergraph_coloring(build.Hypergraph(edges, [1])).variables == [1, 7, 3, 5, 9]
    assert build.hypergraph_coloring(MULTI.edges).variables == list(MULTI)
    assert build.graph_coloring({"NY": ["LA"], "LA": ["NY"], "SF": []}, 2).events == [("NY", "LA")]
    assert build.hypergraph_coloring([[1]]).probability(0) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: build.cnf([[1], [2, 0]]), "clause 1 has literal 0"),
        (lambda: build.cnf([[1], [3]], 2), "clause 1 has literal 3, but there are only 2"),
        (lambda: build.cnf([[1.5]]), "clause 0 has 1.5"),
        (lambda: build.cnf([[10**30]]), "clause 0 has"),
        (lambda: build.cnf([1, 2]), "clause 0 must be a list"),
        (lambda: build.graph_coloring(["abc"], 2), "edge 0 must be a pair"),
        (lambda: build.graph_coloring(KITE, 0), "colors"),
        (lambda: build.hypergraph_coloring(KITE), "G.edges"),
        (lambda: build.list_coloring(KITE, {}), "vertex 'a' has no list"),
        (lambda: build.independent_transversal(KITE, ["ab", "bc"]), "'b' is in two parts"),
        (lambda: build.independent_transversal(KITE, ["az"]), "'z', which is not in the graph"),
        (lambda: build.hypergraph_coloring("edges.txt"), "read_hypergraph"),
        (
            lambda: build.hypergraph_coloring(type("V", (list,), {"__module__": "xgi.views"})()),
            "members",
        ),
        (lambda: build.bounded_ksat(10, 10, 3, 2), "only 20"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(lll.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: build.ramsey_coloring(200, 12),
        lambda: build.van_der_waerden_coloring(10**7, 5),
        lambda: build.frugal_coloring(nx.star_graph(500), 9, 6),
        lambda: build.random_ksat(10, 10**12),
        lambda: build.cnf([[10**12]]),
    ],
)
def test_too_large_comes_before_allocation(call):
    with pytest.raises(lll.TooLarge, match="max_size"):
        call()


def test_random_clauses_are_uniform():
    formula = build.random_ksat(5, 8000, seed=1)
    family = formula._family
    seen = Counter(map(frozenset, (2 * family.var + family.code).reshape(-1, 3).tolist()))
    assert len(seen) == 80
    assert stats.chisquare(list(seen.values())).pvalue > 1e-3
    fresh = build.random_ksat(50, 20)
    assert build.random_ksat(50, 20, seed=fresh.seed) == fresh


@given(st.integers(1, 6), st.integers(0, 7), st.integers(1, 5), st.integers(0, 99))
def test_bounded_formulas_keep_their_cap_when_full(k, spare, cap, seed):
    n = k + spare
    formula = build.bounded_ksat(n, n * cap // k, k, cap, seed=seed)
    assert {len(formula.vbl(clause)) for clause in formula.events} == {k}
    assert max(Counter(v for c in formula.events for v in formula.vbl(c)).values()) <= cap
