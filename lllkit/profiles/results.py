"""The parts of a profile's certificate that users hold: weights by type, and pieces."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from lllkit.criteria.catalog import CRITERIA
from lllkit.profiles.entries import for_users, read_entry
from lllkit.profiles.formulas.conversion import to_sympy
from lllkit.profiles.formulas.writing import written
from lllkit.profiles.kind import index_of
from lllkit.profiles.proofs import OneNumber, Part, Proof, Textbook
from lllkit.profiles.table import Table, find_type
from lllkit.support.rationals import UNBOUNDED, showable
from lllkit.support.terminal import printable_repr
from lllkit.support.views import ByName, Names, ReadOnlyDict
from lllkit.support.wording import brief

_LISTED = 10  # terms of a series


class ByType(ReadOnlyDict[Any, Fraction]):
    """Weights, or bounds, by type. Any ``(name, k)`` of a series is a key; ten are listed."""

    def __init__(self, table: Table, proof: Proof, as_bounds: bool) -> None:
        self._table, self._proof, self._as_bounds = table, proof, as_bounds

    def __getitem__(self, key: Hashable) -> Fraction:
        if (found := find_type(self._table.types, key)) is None:
            raise KeyError(key)
        weight = self._proof.weight(self._table, *found)
        return showable(self._proof.bound(weight) if self._as_bounds else weight)

    def __iter__(self) -> Iterator[Any]:
        for kind in self._table.types:
            if kind.each:
                first = index_of(kind)[1]
                yield from ((kind.name, k) for k in range(first, first + _LISTED))
            else:
                yield kind.name

    def __len__(self) -> int:
        return len(self._table.finite) + _LISTED * len(self._table.series)

    @printable_repr
    def __repr__(self) -> str:
        pairs = [f"{brief(key)}: {brief(value)}" for key, value in self.items()]
        return f"{{{', '.join([*pairs, '…'] if self._table.series else pairs)}}}"


@dataclass(frozen=True, repr=False)
class Piece:
    """The whole numbers from ``low`` to ``high``, with weights that serve for all of them.

    The last piece has ``high = inf``. ``weights`` are the x or μ of the criterion ``proved_by``,
    by the name of the type, as numbers or as formulas in the free symbol and a series' index. If
    one number makes them all, it is ``a``.
    """

    low: int
    high: int | float
    weights: Mapping[Any, Any]
    proved_by: str
    a: Fraction | None

    @classmethod
    def of(cls, table: Table, part: Part) -> "Piece":
        proof, names = part.proof, Names([kind.name for kind in table.types], "type")
        # These two kinds of weight are always SymPy's, so that a user can substitute into them.
        shown = to_sympy if isinstance(proof, OneNumber | Textbook) else for_users
        formulas = tuple(shown(proof.formula(table, j)) for j in range(len(names)))
        weights = ByName(names, formulas.__getitem__) if CRITERIA[proof.criterion].weights else {}
        high = UNBOUNDED if part.high is None else part.high
        a = proof.a if isinstance(proof, OneNumber) else None
        return cls(part.low, high, weights, proof.criterion, a)

    def __contains__(self, value: int) -> bool:
        return self.low <= value <= self.high

    @printable_repr
    def __repr__(self) -> str:
        read = {name: read_entry(weight, "a weight") for name, weight in self.weights.items()}
        weights = ", ".join(f"{brief(name)}: {written(w)}" for name, w in read.items())
        how = f"{{{weights}}}" if weights else f"by {CRITERIA[self.proved_by].title}"
        if self.a is not None:
            how = f"a = {written(self.a)}"
        return f"<Piece from {brief(self.low)} to {brief(self.high)}: {how}>"
