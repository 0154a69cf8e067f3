"""The extremal search beside random draws, on problems whose answer is known; and formulas."""

import statistics
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx

import lllkit as lll
from benchmarks.measure import Measured, timed
from lllkit import strategies

_SEEDS = range(5)


def _beside_random_draws(score: Callable[[Any], Any], strategy: Any, known: Any) -> Measured:
    """The time of one search. Both ways have 1,000 examples for each seed."""

    def drawn(seed: int) -> Any:
        scores = []
        lll.falsify(lambda example: scores.append(score(example)), strategy, seed=seed)
        return max(scores)

    def outcome(scores: list[Any]) -> str:
        return f"median {statistics.median_low(scores)}, {scores.count(known)} of {len(scores)}"

    seconds, found = timed(
        lambda: [lll.maximize(score, strategy, seed=seed).score for seed in _SEEDS], 1, warm=False
    )
    note = f"best {known}; search: {outcome(found)}; draws: {outcome(list(map(drawn, _SEEDS)))}"
    return Measured(seconds / len(_SEEDS), note)


def _edges_without_cycles(longest: int) -> Callable[[nx.Graph], int]:
    return lambda graph: graph.number_of_edges() if nx.girth(graph) > longest else 0


def _triangle_free(n: int) -> Measured:
    """Mantel's theorem gives the answer."""
    return _beside_random_draws(_edges_without_cycles(3), strategies.graphs(n), n * n // 4)


def triangle_free_6(stem: Path) -> Measured:
    """most edges with no triangle, 6 vertices"""
    return _triangle_free(6)


def triangle_free_12(stem: Path) -> Measured:
    """the same, 12 vertices"""
    return _triangle_free(12)


def triangle_free_20(stem: Path) -> Measured:
    """the same, 20 vertices"""
    return _triangle_free(20)


def petersen(stem: Path) -> Measured:
    """most edges with no 3- or 4-cycle, 10 vertices"""
    known = nx.petersen_graph().number_of_edges()
    return _beside_random_draws(_edges_without_cycles(4), strategies.graphs(10), known)


def hardest_formula(stem: Path) -> Measured:
    """least positive Pr[satisfied], 8 clauses on 8 variables"""

    def rarity(formula: lll.Instance) -> Fraction:
        chance = lll.exact.success_probability(formula)
        return 1 / chance if chance else Fraction(0)

    formulas = strategies.cnf_instances(max_variables=8, max_events=8)
    return _beside_random_draws(rarity, formulas, 2**8)


def _formula(formula: lll.Instance, symbol_of: Callable[[int], str]) -> Measured:
    import sympy

    chances = {v: sympy.Symbol(symbol_of(v)) for v in formula.variables}
    weights = {v: (1 - p, p) for v, p in chances.items()}
    seconds, _ = timed(lambda: lll.exact.expected_resamplings(formula, "first", weights=weights), 3)
    return Measured(seconds)


def one_symbol(stem: Path) -> Measured:
    """E[N_A] in one symbol, 3 clauses on 7 variables"""
    return _formula(lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]]), lambda v: "p")


def seven_symbols(stem: Path) -> Measured:
    """the same, with a symbol for each variable"""
    return _formula(lll.build.cnf([[1, 2, 3], [-3, 4, 5], [5, 6, 7]]), lambda v: f"p{v}")


def larger_formula(stem: Path) -> Measured:
    """E[N_A] in one symbol, 12 clauses on 10 variables"""
    return _formula(lll.build.random_ksat(10, 12, seed=1), lambda v: "p")


JOBS = [
    *(triangle_free_6, triangle_free_12, triangle_free_20, petersen, hardest_formula),
    *(one_symbol, seven_symbols, larger_formula),
]
