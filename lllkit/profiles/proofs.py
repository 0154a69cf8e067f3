"""What a decision comes to, and the kinds of weights that a yes can carry.

Each is plain data. ``conditions.py`` has the inequalities of its form, and ``typesetting.py``
writes it out.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from lllkit.inequalities.checker.trees import Formula, exp, power
from lllkit.inequalities.formulas.functions import applied
from lllkit.inequalities.search.settling import Derivation
from lllkit.profiles.conditions import FORMS
from lllkit.profiles.table import Effort, Table


class Proof(ABC):
    form: ClassVar[str]  # a key of ``FORMS``
    __dataclass_fields__: ClassVar[dict[str, Any]]  # every subclass is a dataclass

    @property
    def criterion(self) -> str:
        return FORMS[self.form][0]

    def parameters(self) -> tuple[Any, ...]:
        """Those of its form."""
        return tuple(getattr(self, field.name) for field in fields(self))

    @abstractmethod
    def formula(self, table: Table, j: int) -> Formula:
        """The weight of type number j. It may depend on the free symbol and on an index."""

    def bound(self, weight: Formula) -> Formula:
        """The bound on E[N_A] for an event with this weight."""
        return weight if self.criterion == "cluster" else weight / (1 - weight)


@dataclass(frozen=True)
class Weights(Proof):
    """A number for each type."""

    values: tuple[Formula, ...]

    def formula(self, table: Table, j: int) -> Formula:
        return self.values[j]


class GeneralWeights(Weights):
    form = "general weights"


class ClusterWeights(Weights):
    form = "cluster weights"


@dataclass(frozen=True)
class Multiples(Proof):
    """x_j = c_j · p_j, so that the weights shrink with the probabilities."""

    form = "multiples"
    values: tuple[Formula, ...]

    def formula(self, table: Table, j: int) -> Formula:
        return self.values[j] * table.factor * table.types[j].p


@dataclass(frozen=True)
class OneNumber(Proof):
    """The weight of type j is p_j · (1 + a)^(s_j); or with a unit σ, p_j · exp(a · s_j/σ).

    The unit serves where the sizes grow with the free symbol, and a would have to shrink.
    """

    a: Formula
    unit: Formula | None = None

    def formula(self, table: Table, j: int) -> Formula:
        p, size = table.factor * table.types[j].p, table.types[j].size
        return p * (
            power(1 + self.a, size) if self.unit is None else exp(self.a * size / self.unit)
        )


class GeneralNumber(OneNumber):
    form = "general number"


class ClusterNumber(OneNumber):
    form = "cluster number"


@dataclass(frozen=True)
class SameWeight(Proof):
    """Each event has weight x, at most d neighbours, and in a series at most ``size`` variables."""

    form = "same weight"
    x: Formula
    d: Formula
    size: Formula = Fraction(0)

    def formula(self, table: Table, j: int) -> Formula:
        return self.x


@dataclass(frozen=True)
class Textbook(Proof):
    """Every event has the weight 1/(d + 1), where d depends on the free symbol.

    ``with_e`` says that e·p·(d + 1) ≤ 1, which is a little more than is needed.
    """

    form = "textbook"
    with_e: bool

    def formula(self, table: Table, j: int) -> Formula:
        return 1 / (applied("Max", list(map(table.degree, table.types))) + 1)


@dataclass(frozen=True)
class Tree(Proof):
    """Shearer's criterion for the whole degree d, by a number r < 1/d with p ≤ r·(1 − r)^(d−1)."""

    form = "tree"
    r: Formula
    degree: Fraction

    def formula(self, table: Table, j: int) -> Formula:
        return self.r

    def bound(self, weight: Formula) -> Formula:
        return weight / (1 - (2 if self.degree else 1) * weight)


@dataclass(frozen=True)
class BelowTreeLimit(Proof):
    """Shearer's criterion where d ≥ 2 depends on the free symbol; r = 1/d is at its limit."""

    form = "tree limit"
    with_e: bool

    def formula(self, table: Table, j: int) -> Formula:
        return 1 / table.degree(table.types[j])


class Part(NamedTuple):
    """Weights for one range of the free symbol, with a derivation for each of their conditions."""

    low: Formula
    high: Formula | None
    proof: Proof
    effort: Effort
    derivations: tuple[Derivation, ...] = ()


class Finding(NamedTuple):
    """A method's yes is only a proposal. It is a yes once the checker has given it ``parts``."""

    holds: bool | None
    why: str = ""
    failing: tuple[Hashable, ...] = ()
    proof: Proof | None = None  # at a point, with the least weights
    short: Proof | None = None  # with weights that are easier to write down
    effort: Effort = Effort()
    parts: tuple[Part, ...] = ()
    fails_at: Formula | None = None
