"""The recipes of docs/code.md: one object and one row of a table are enough."""

from fractions import Fraction

import networkx as nx
import pytest

import lllkit as lll
from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.criterion import Criterion, Decider
from lllkit.criteria.numerics.vectors import Rationals
from lllkit.criteria.numerics.verdict import Verdict
from lllkit.solvers.rules import RULES, Rule


class UnionBound(Criterion):
    name, title, weights = "union", "the union bound", "mu"

    def decider(self, system, budget):
        return UnionDecider(system)

    def verify(self, system, p, proof, budget):
        return sum(p) < 1


class UnionDecider(Decider):
    def __init__(self, system):
        self.system = system

    def decide(self, factor):
        p = self.system.p.times(factor)
        if p.total() >= 1:
            return Verdict(False, "the probabilities add up to 1 or more")
        return Verdict(True, bounds=Rationals.of(p[e] / (1 - p.total()) for e in range(3)))


def test_a_new_criterion(monkeypatch, tmp_path):
    monkeypatch.setitem(CRITERIA, "union", UnionBound())
    certificate = lll.certify(nx.path_graph(3), "union", p="1/6")
    assert certificate.reason == "The union bound holds." and certificate.verify()
    assert certificate.scale.low <= 2 <= certificate.scale.high < 2.001
    assert lll.compare_criteria(nx.path_graph(3), p="1/3")["union", False].holds is False
    lll.save(certificate, tmp_path / "saved.lll")
    assert lll.load(tmp_path / "saved.lll").total == Fraction(1)


def test_a_new_rule(monkeypatch):
    def middle(execution, choices):
        return lambda: sorted(execution.violated)[len(execution.violated) // 2]

    monkeypatch.setitem(RULES, "middle", Rule("middle", middle))
    formula = lll.build.random_ksat(30, 60, seed=1)
    run = lll.solve(formula, seed=1, select="middle")
    assert run.select == "middle"
    assert run.log == lll.solve(formula, seed=1, select=lambda v, _: v[len(v) // 2]).log
    with pytest.raises(lll.InputError, match="compiled solver cannot"):
        lll.solve(formula, select="middle", compiled=True)
