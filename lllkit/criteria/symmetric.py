"""The symmetric criterion: only the greatest probability p and the greatest degree d count."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from lllkit.criteria.criterion import Criterion, Decider
from lllkit.criteria.numerics.dependency_graph import NEGLIGIBLE, System
from lllkit.criteria.numerics.vectors import ROUNDOFF, Rationals, Vector, log
from lllkit.criteria.numerics.verdict import Verdict
from lllkit.criteria.verification import definitions
from lllkit.support.budget import Budget
from lllkit.support.rationals import show

_EXACT_DEGREE = 2_000


class Symmetric(Criterion):
    name = "symmetric"
    title = "the symmetric criterion"
    weights = "x"
    quick_scale = 10**6

    def decider(self, system: System, budget: Budget) -> Decider:
        return _Decider(system)

    def verify(self, system: System, p: Sequence[Fraction], proof: Vector, budget: Budget) -> bool:
        x = [proof[e] / (1 + proof[e]) for e in range(len(p))]
        return definitions.general(p, system.neighbors, x, budget)


class _Decider(Decider):
    def __init__(self, system: System) -> None:
        self.system = system

    def decide(self, factor: Fraction) -> Verdict:
        system, degree = self.system, self.system.sums.degree
        p, d = max(system.p.distinct) * factor, int(degree.max())
        facts = f"p = {show(p)} and d = {d:,}"
        if d == 0:
            holds, limit = p < 1, "be below 1"
        else:
            log_limit = -d * math.log1p(1 / d) - math.log(d + 1)
            unclear = abs(log(p) - log_limit) < 64 * ROUNDOFF * (1 - log_limit)
            if d <= _EXACT_DEGREE or unclear:
                holds = p.numerator * (d + 1) ** (d + 1) <= p.denominator * d**d
            else:
                holds = log(p) < log_limit
            limit = f"be at most d^d/(d+1)^(d+1) ≈ {math.exp(log_limit):.6g}"
        textbook = show(Fraction(math.e) * p * (d + 1), 4)
        why = f"{facts}, where p must {limit} (the textbook's e·p·(d+1) is about {textbook})"
        if holds:
            mu = Fraction(1, d) if d else p / (1 - p) or NEGLIGIBLE
            return Verdict(True, why, bounds=Rationals.constant(mu, len(system)))
        likeliest = system.p.which == system.p.distinct.index(max(system.p.distinct))
        busiest = (degree == d) & (d > 0)
        both = likeliest & busiest
        return Verdict(
            False, why, np.flatnonzero(both if both.any() else likeliest | busiest).tolist()
        )
