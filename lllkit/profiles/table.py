"""A profile in numbers: its values at one point, or upper bounds on them over a range.

The *load* of a type is per_variable · p. It is bounded as one formula, since it usually stays small
while its factors tend to infinity and to zero.
"""

import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from lllkit.profiles.arithmetic.evaluation import evaluate
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.ranges import NOWHERE, Range
from lllkit.profiles.arithmetic.reals import INF, Real, Unclear, rational
from lllkit.profiles.arithmetic.sequences import Sequence
from lllkit.profiles.arithmetic.spans import Span, maximum
from lllkit.profiles.event_type import EventType, kind_of
from lllkit.profiles.formulas.algebra import add
from lllkit.profiles.formulas.functions import substituted
from lllkit.profiles.formulas.polynomials import coefficients
from lllkit.profiles.formulas.tree import Formula, Symbol, symbols_of
from lllkit.profiles.kind import Kind, entries_of, index_of, place, value_of


class Unbounded(Unclear):
    """A formula has no finite bound on a range, though it may have on each part of it."""


class Effort(NamedTuple):
    bits: int = 192  # the precision of the balls
    head: int = 24  # the terms of a series that are taken one by one, before its tail


@dataclass(frozen=True)
class Table:
    """The types on the range ``where``, with each probability times ``factor``."""

    types: tuple[Kind, ...]
    factor: Fraction = Fraction(1)
    where: Range = NOWHERE
    effort: Effort = Effort()  # noqa: RUF009 (it is a tuple)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Version 1.0 stored event types, and beside them a sum that it had cached.
        kinds = tuple(kind_of(t) if isinstance(t, EventType) else t for t in state["types"])
        vars(self).update(vars(Table(kinds, state["factor"], state["where"], state["effort"])))

    def on(self, where: Range) -> "Table":
        return replace(self, where=where)

    @property
    def by_sizes(self) -> bool:
        return all(kind.neighbors is None for kind in self.types)

    @property
    def finite(self) -> list[Kind]:
        return [kind for kind in self.types if not kind.each]

    @property
    def series(self) -> list[Kind]:
        return [kind for kind in self.types if kind.each]

    def bound(self, formula: Formula) -> Real:
        """The value at a point; on a range, an upper bound that is finite."""
        if self.where.is_point:
            return evaluate(formula, self.where.point)
        return _finite(self.where.span(formula).high)

    def probability(self, kind: Kind) -> Real:
        return self.bound(kind.p) * rational(self.factor)

    def count(self, kind: Kind, other: Kind) -> Formula:
        """d_ij: how many neighbours of the other type an event may have."""
        if kind.neighbors is None:
            return kind.size * other.per_variable
        return kind.neighbors.get(other.name, Fraction(0))

    def degree(self, kind: Kind) -> Formula:
        """Σ_j d_ij, in a table without a series."""
        if kind.neighbors is None:
            return kind.size * self._per_variable
        return add(*kind.neighbors.values())

    @cached_property
    def _per_variable(self) -> Formula:
        return add(*(kind.per_variable for kind in self.types))

    def sequence(self, kind: Kind, formula: Formula) -> Sequence:
        return Sequence(formula, *index_of(kind), self.where)

    def head(self, kind: Kind) -> Iterator[Range]:
        """The indices of a series that are taken one by one."""
        k, first = index_of(kind)
        return (Range(k, n, n) for n in range(first, self.tail_start(kind)))

    def head_bounds(self, kind: Kind, formula: Formula) -> list[Real]:
        """As ``bound``, for each index of the head."""
        if self.where.is_point:
            return [evaluate(formula, self.where.point | k.point) for k in self.head(kind)]
        sequence = self.sequence(kind, formula)
        return [_finite(sequence.over(k).high) for k in self.head(kind)]

    def tail_start(self, kind: Kind) -> int:
        return index_of(kind)[1] + self.effort.head

    def peak(self, kind: Kind, entry: Formula) -> Span:
        """The greatest value of an entry, or for a series its supremum."""
        if not kind.each:
            return self.where.span(entry)
        sequence, tail = self.sequence(kind, entry), self.tail_start(kind)
        return maximum([*map(sequence.over, self.head(kind)), sequence.peak_from(tail, Growth())])

    def unit_of_size(self) -> Formula | None:
        """A formula that grows as fast as the sizes, if they depend on the free symbol."""
        if not self.by_sizes:
            return None
        varying = [kind for kind in self.types if self.where.symbol in symbols_of(kind.size)]
        # Of a series take the second size, since the first may lack the part that grows with k.
        sizes = (
            substituted(kind.size, {k: n + 1 for k, n in (kind.each or {}).items()})
            for kind in varying
        )
        return add(*set(sizes)) if varying else None

    def boost(self, kind: Kind, grown: Callable[[Real], Real], unit: Formula) -> Growth:
        """b^(size/unit) as a function of the index, where ``grown(s)`` is b^s and b ≥ 1."""
        parts = _size_coefficients(kind.size, index_of(kind)[0])
        constant, linear, square = (grown(self.bound(part / unit)) for part in parts)
        return Growth(Span.of(constant), base=linear, square=square)

    def require_valid(self) -> None:
        """Prove that every entry exists and is not negative, or raise ``Unclear``.

        At a point, an entry that is proved to be wrong raises ``InputError``.
        """
        for kind in self.types:
            for label, entry in entries_of(kind):
                try:
                    self._require_valid(kind, entry, place(kind.name, label))
                except Unclear as error:
                    raise type(error)(f"for {place(kind.name, label)}, {error}") from None

    def _require_valid(self, kind: Kind, entry: Formula, what: str) -> None:
        point = self.where.point
        if kind.each:
            k, first = index_of(kind)
            doubt = Range(k, first, None).first_doubt(self.sequence(kind, entry).never_negative)
            if doubt is None:
                return
            point[k] = doubt
        if self.where.is_point:
            if value_of(entry, what, point) >= 0 and not kind.each:
                return
        elif not kind.each and self.where.span(entry).low >= 0:
            return
        raise Unclear("it could not be shown that no value is negative")

    def certain_types(self) -> tuple[Hashable, ...]:
        """The types whose probability is 1 or more; of a series, only the first such."""
        return tuple(key for kind in self.types for key in self._certain(kind))

    def _certain(self, kind: Kind) -> list[Hashable]:
        factor = Span.of(rational(self.factor))
        if kind.each:
            (k, first), p = index_of(kind), self.sequence(kind, kind.p)
            n = Range(k, first, None).first_doubt(lambda ks: (p.over(ks) * factor).high < 1)
            if n is None:
                return []
            key: Hashable = kind.name, n
            values = p.over(Range(k, n, n)) * factor
        else:
            key, values = kind.name, self.where.span(kind.p) * factor
        if values.high < 1:
            return []
        if values.low >= 1:
            return [key]
        raise Unclear(f"it could not be shown that {place(kind.name, 'p')} is below 1")


def find_type(types: tuple[Kind, ...], key: object) -> tuple[int, dict[Symbol, int]] | None:
    """The position of the type with this key, and for ``(name, k)`` the value of its index."""
    for position, kind in enumerate(types):
        if not kind.each:
            if kind.name == key:
                return position, {}
        elif isinstance(key, tuple) and len(key) == 2 and key[0] == kind.name:
            k, first = index_of(kind)
            if isinstance(key[1], numbers.Integral) and int(key[1]) >= first:
                return position, {k: int(key[1])}
    return None


def all_symbols(types: Iterable[Kind]) -> set[Symbol]:
    """Those of the entries, and the indices."""
    return {symbol for kind in types for symbol in (*free_symbols(kind), *(kind.each or ()))}


def free_symbols(kind: Kind) -> set[Symbol]:
    """The symbols of a type, other than its index."""
    return {s for _, entry in entries_of(kind) for s in symbols_of(entry)} - set(kind.each or ())


def _size_coefficients(size: Formula, k: Symbol) -> tuple[Formula, ...]:
    try:
        return coefficients(size, k, 2)
    except Unclear as error:
        raise Unclear(f"the size {error}") from None


def _finite(bound: Real) -> Real:
    if bound is INF:
        raise Unbounded("an entry grows without bound")
    return bound
