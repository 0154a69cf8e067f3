"""What a decision comes to, and the kinds of proof that a yes can carry.

A proof is plain data. ``verification.py`` checks each kind, and ``typesetting.py`` writes it out.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from lllkit.criteria.cluster import ClusterExpansion
from lllkit.criteria.general import General
from lllkit.criteria.shearer import Shearer
from lllkit.criteria.symmetric import Symmetric
from lllkit.profiles.arithmetic.evaluation import evaluate
from lllkit.profiles.arithmetic.reals import (
    Real,
    Unclear,
    exp,
    fraction,
    log1p,
    power,
    precision,
    rational,
    upper,
)
from lllkit.profiles.entries import read_entry
from lllkit.profiles.formulas.algebra import raised
from lllkit.profiles.formulas.functions import applied
from lllkit.profiles.formulas.tree import E, Formula, Symbol, length_in_bits
from lllkit.profiles.kind import Kind
from lllkit.profiles.table import Effort, Table

_EXPANDED = 1000  # the greatest size whose power is multiplied out


class Proof(ABC):
    criterion: ClassVar[str]

    @abstractmethod
    def formula(self, table: Table, j: int) -> Formula:
        """The weight of type number j. It may depend on the free symbol and on an index."""

    def weight(self, table: Table, j: int, index: Mapping[Symbol, int]) -> Fraction:
        """Its value at a point: exact, or rounded up if it is irrational."""
        with precision(table.effort.bits):
            return fraction(upper(evaluate(self.formula(table, j), {**table.where.point, **index})))

    def bound(self, weight: Fraction) -> Fraction:
        """The bound on E[N_A] for an event with this weight."""
        return weight / (1 - weight)


@dataclass(frozen=True)
class Weights(Proof):
    """A number for each type."""

    values: tuple[Fraction, ...]

    def formula(self, table: Table, j: int) -> Formula:
        return self.values[j]


class GeneralWeights(Weights):
    criterion = General.name


class ClusterWeights(Weights):
    criterion = ClusterExpansion.name

    def bound(self, weight: Fraction) -> Fraction:
        return weight


@dataclass(frozen=True)
class Multiples(Proof):
    """x_j = c_j · p_j, so that the weights shrink with the probabilities."""

    criterion = General.name
    values: tuple[Fraction, ...]

    def formula(self, table: Table, j: int) -> Formula:
        return self.values[j] * table.factor * table.types[j].p


@dataclass(frozen=True)
class OneNumber(Proof):
    """The weight of type j is p_j · (1 + a)^(s_j); or with a unit σ, p_j · exp(a · s_j/σ).

    The unit serves where the sizes grow with the free symbol, and a would have to shrink.
    """

    a: Fraction
    unit: Formula | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        unit = state["unit"]  # version 1.0 stored a SymPy expression
        vars(self).update(state, unit=None if unit is None else read_entry(unit, "a unit"))

    def grown(self, size: Real) -> Real:
        """The weight over the probability. With a unit, the size is given in units."""
        a = rational(self.a)
        return power(1 + a, size) if self.unit is None else exp(a * size)

    def formula(self, table: Table, j: int) -> Formula:
        p, size = table.factor * table.types[j].p, table.types[j].size
        if self.unit is None:
            return p * raised(1 + self.a, size)
        return p * raised(E, self.a * size / self.unit)

    def weight(self, table: Table, j: int, index: Mapping[Symbol, int]) -> Fraction:
        kind, point = table.types[j], {**table.where.point, **index}
        with precision(table.effort.bits):
            size = evaluate(kind.size / (self.unit or 1), point)
            return fraction(upper(evaluate(table.factor * kind.p, point) * self.grown(size)))

    def allowance(self) -> Real:
        """The right side of the one inequality."""
        return rational(self.a)


class GeneralNumber(OneNumber):
    criterion = General.name

    def allowance(self) -> Real:
        return log1p(rational(self.a)) if self.unit is None else rational(self.a)


class ClusterNumber(OneNumber):
    criterion = ClusterExpansion.name

    def as_one_formula(self, table: Table) -> tuple[Formula, tuple[Kind, ...]]:
        """Σ_j D_j·μ_j as far as it has a closed form, and the series that are left over."""
        total: Formula = Fraction(0)
        left_over = []
        for kind in table.types:
            if length_in_bits(kind.size) > _EXPANDED.bit_length():
                raise Unclear("a size is too large to multiply out")
            term = kind.per_variable * kind.p * raised(1 + self.a, kind.size)
            try:
                total += table.sequence(kind, term).closed_sum() if kind.each else term
            except Unclear:
                left_over.append(kind)
        return table.factor * total, tuple(left_over)

    def bound(self, weight: Fraction) -> Fraction:
        return weight


@dataclass(frozen=True)
class SameWeight(Proof):
    """Every event has the weight x."""

    criterion = Symmetric.name
    x: Fraction

    def formula(self, table: Table, j: int) -> Formula:
        return self.x


@dataclass(frozen=True)
class Textbook(Proof):
    """Every event has the weight 1/(d + 1), where d depends on the free symbol."""

    criterion = Symmetric.name

    def formula(self, table: Table, j: int) -> Formula:
        return 1 / (applied("Max", list(map(table.degree, table.types))) + 1)


@dataclass(frozen=True)
class Tree(Proof):
    """Shearer's criterion for the whole degree d, by a number r < 1/d with p ≤ r·(1 − r)^(d−1)."""

    criterion = Shearer.name
    r: Fraction
    degree: int

    def formula(self, table: Table, j: int) -> Formula:
        return self.r

    def bound(self, weight: Fraction) -> Fraction:
        ratio = weight / (1 - weight)
        return ratio / (1 - ratio) if self.degree else ratio


@dataclass(frozen=True)
class BelowTreeLimit(Proof):
    """Shearer's criterion where d ≥ 2 depends on the free symbol; r = 1/d is at its limit."""

    criterion = Shearer.name

    def formula(self, table: Table, j: int) -> Formula:
        return 1 / table.degree(table.types[j])


class Part(NamedTuple):
    """The proof for one range of the free symbol."""

    low: int
    high: int | None
    proof: Proof
    effort: Effort


class Finding(NamedTuple):
    holds: bool | None
    why: str = ""
    failing: tuple[Hashable, ...] = ()
    proof: Proof | None = None  # with the least weights
    short: Proof | None = None  # with weights that are easier to write down
    effort: Effort = Effort()
    parts: tuple[Part, ...] = ()  # under for_all, in place of the two proofs
    fails_at: int | None = None
