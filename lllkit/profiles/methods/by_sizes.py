"""The general criterion and cluster expansion for a table of sizes s_j and counts D_j.

Every event feels the same crowd through each of its variables, so there is one unknown,
y = log(1 + a), and the weight of type j is w_j = p_j · e^(s_j·y). What is asked is

    general:  Σ_j −D_j·log(1 − w_j) ≤ y          cluster:  Σ_j D_j·w_j ≤ a.

With a unit σ, the unknown is σ·y. Cluster expansion then asks for Σ_j D_j·w_j ≤ y, which is a
little more.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import ClassVar, NamedTuple

from flint import arb

from lllkit.criteria.numerics.verdict import NO_WEIGHTS, TOO_CLOSE
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.reals import INF, ONE, ZERO, Real, Unclear, exp, log1p, rational
from lllkit.profiles.arithmetic.spans import Span
from lllkit.profiles.formulas.tree import Formula
from lllkit.profiles.kind import Kind
from lllkit.profiles.methods.by_neighbors import token_weight
from lllkit.profiles.methods.newton import NoSolution, System, Tangent
from lllkit.profiles.methods.products import Product
from lllkit.profiles.methods.rounding import Rounding
from lllkit.profiles.proofs import (
    ClusterNumber,
    ClusterWeights,
    GeneralNumber,
    GeneralWeights,
    OneNumber,
    Proof,
    Weights,
)
from lllkit.profiles.table import Table
from lllkit.support.wording import brief

_TAIL_TERMS = 60  # bounding a tail costs as much as this many terms


class Row(NamedTuple):
    """One type, or one term of a series. With a unit, the load is times it and the size over it."""

    p: Real
    size: Real
    load: Real


class Tail:
    """The terms of a series that come after its head."""

    def __init__(self, table: Table, kind: Kind, unit: Formula) -> None:
        self.name, self._table, self._kind, self._unit = kind.name, table, kind, unit
        self._start, self._factor = table.tail_start(kind), Span.of(rational(table.factor))
        load = kind.per_variable * kind.p
        self._p, self._load = table.sequence(kind, kind.p), table.sequence(kind, load * unit)
        self._moment = table.sequence(kind, load * kind.size)

    def boost(self, grown: Callable[[Real], Real]) -> Growth:
        return self._table.boost(self._kind, grown, self._unit) * Growth(self._factor)

    def total(self, boost: Growth) -> Span:
        """Σ D_k·w_k"""
        return self._load.sum_from(self._start, boost)

    def slope(self, boost: Growth) -> Span:
        """Σ s_k·D_k·w_k"""
        return self._moment.sum_from(self._start, boost)

    def heaviest(self, boost: Growth) -> Span:
        """sup w_k"""
        return self._p.peak_from(self._start, boost)


class BySizes(System):
    unknowns = 1
    number: ClassVar[type[OneNumber]]
    weights: ClassVar[type[Weights]]

    def __init__(self, table: Table, unit: Formula | None = None) -> None:
        self.table, self.unit = table, unit
        self.explicit = table.where.is_point and not table.series  # weights can be listed
        if unit is not None and not table.where.span(unit).low > 0:
            raise Unclear("a size may be zero")
        scale = Fraction(1) if unit is None else unit
        self.rows = [row for kind in table.types for row in _rows(table, kind, scale)]
        self.tails = [Tail(table, kind, scale) for kind in table.series]
        self.terms = 2 * len(self.rows) + _TAIL_TERMS * len(self.tails)
        self.counts = [table.bound(k.per_variable) for k in table.types] if self.explicit else []

    @abstractmethod
    def demand(self, proof: OneNumber) -> Real:
        """An upper bound on the left side."""

    @abstractmethod
    def meets(self, weights: Sequence[Real]) -> list[bool | None]:
        """Each type's own inequality, in a table without a series."""

    def proof(self, y: list[Real], rounding: Rounding, short: bool) -> Proof | None:
        if self.explicit and not short and (weights := self.listed(y[0], rounding)):
            return weights
        proof = self.number(rounding(y[0].expm1() if self.unit is None else y[0]), self.unit)
        return proof if self.demand(proof) <= proof.allowance() else None

    def listed(self, y: Real, rounding: Rounding) -> Proof | None:
        values = tuple(
            rounding(row.p * exp(row.size * y))
            or token_weight([other.size * count for other in self.rows])
            for row, count in zip(self.rows, self.counts, strict=True)
        )
        return self.weights(values) if all(self.meets(list(map(rational, values)))) else None

    def tails_at(self, y: Real) -> tuple[Span, Real]:
        """The tails' part of Σ D_j·w_j, and a bound on its derivative.

        At a point the bound is from below, as a no needs. On a range only a yes is sought, so the
        upper bounds stand for the function itself.
        """
        value, slope = Span.of(ZERO), ZERO
        for tail in self.tails:
            boost = tail.boost(lambda size: exp(size * y))
            total, moment = tail.total(boost), tail.slope(boost)
            if not self.table.where.is_point:
                total, moment = Span(total.high, total.high), Span(moment.high, moment.high)
            if total.low is INF:
                why = "its series diverges at all weights that could serve"
                raise NoSolution(why, (tail.name,))
            # Leaving a tail out only lowers f, and keeps it convex.
            if total.high is not INF:
                value, slope = value + total, slope + (ZERO if moment.low is INF else moment.low)
            else:
                self.doubt = f"the tail of the series {brief(tail.name)} could not be bounded"
        return value, slope


class GeneralBySizes(BySizes):
    number, weights = GeneralNumber, GeneralWeights

    def tangent(self, y: list[Real]) -> Tangent:
        tails, slope = self.tails_at(y[0])
        value = tails.low
        for tail in self.tails:
            if tail.heaviest(tail.boost(lambda size: exp(size * y[0]))).low >= 1:
                raise NoSolution(NO_WEIGHTS, (tail.name,))
        for row in self.rows:
            if row.p > 0 and arb(row.p).log() + row.size * y[0] >= 0:
                raise NoSolution
            grown = exp(row.size * y[0])
            if not (x := row.p * grown) < 1:
                raise Unclear(TOO_CLOSE)
            value += row.load * grown * _surcharge(x)
            slope += row.size * row.load * grown / (1 - x)
        return Tangent([value], [[slope]])

    def demand(self, proof: OneNumber) -> Real:
        growths = [(row, proof.grown(row.size)) for row in self.rows]
        parts = [(row.load * grown, row.p * grown) for row, grown in growths]
        for tail in self.tails:
            boost = tail.boost(proof.grown)
            parts.append((tail.total(boost).high, tail.heaviest(boost).high))
        if not all(x < 1 and load < INF for load, x in parts):
            return INF
        return sum((load * _surcharge(x) for load, x in parts), ZERO)

    def meets(self, weights: Sequence[Real]) -> list[bool | None]:
        if not all(x < 1 for x in weights):
            return [False] * len(weights)
        crowd = Product((-x, -count) for x, count in zip(weights, self.counts, strict=True))
        return [crowd.at_most(x, r.p, r.size) for x, r in zip(weights, self.rows, strict=True)]

    def proof(self, y: list[Real], rounding: Rounding, short: bool) -> Proof | None:
        # Listed weights are easier to check by hand than a sum of logarithms. But among the pieces
        # of a longer proof, they would be the odd ones out.
        if self.explicit and self.table.where.symbol is None:
            return self.listed(y[0], rounding)
        return super().proof(y, rounding, short)


class ClusterBySizes(BySizes):
    number, weights = ClusterNumber, ClusterWeights

    def tangent(self, y: list[Real]) -> Tangent:
        # Then the left side is at least 1 + a. With sizes of exactly 1, no tangent would show it.
        if self.unit is None and sum((r.load for r in self.rows if r.size >= 1), ZERO) >= 1:
            raise NoSolution
        tails, slope = self.tails_at(y[0])
        head = ZERO
        for row in self.rows:
            term = row.load * exp(row.size * y[0])
            head, slope = head + term, slope + row.size * term
        if self.unit is None:
            return Tangent([log1p(head + tails.low)], [[slope / (1 + head + tails.high)]])
        return Tangent([head + tails.low], [[slope]])

    def demand(self, proof: OneNumber) -> Real:
        tails = [tail.total(tail.boost(proof.grown)).high for tail in self.tails]
        if any(total is INF for total in tails):
            return INF
        return sum((row.load * proof.grown(row.size) for row in self.rows), sum(tails, ZERO))

    def meets(self, weights: Sequence[Real]) -> list[bool | None]:
        a = sum((count * mu for mu, count in zip(weights, self.counts, strict=True)), ZERO)
        crowd = Product([(a, ONE)])
        return [crowd.at_most(mu, r.p, r.size) for mu, r in zip(weights, self.rows, strict=True)]


def _surcharge(x: Real) -> Real:
    """−log(1 − x)/x, which lies between 1 and 1/(1 − x), and grows with x."""
    return -log1p(-x) / x if x > 0 else arb(1).union(1 / (1 - x))


def _rows(table: Table, kind: Kind, unit: Formula) -> list[Row]:
    factor = rational(table.factor)
    formulas = kind.p, kind.size / unit, kind.per_variable * kind.p * unit
    if kind.each:
        columns = [table.head_bounds(kind, formula) for formula in formulas]
    else:
        columns = [[table.bound(formula)] for formula in formulas]
    return [Row(p * factor, size, load * factor) for p, size, load in zip(*columns, strict=True)]
