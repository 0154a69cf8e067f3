"""Interval arithmetic. Unlike a ball, a span may be very wide, or reach to infinity."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce

from flint import arb

from lllkit.profiles.arithmetic.reals import (
    INF,
    MINUS_INF,
    ONE,
    ZERO,
    Real,
    Unclear,
    exp,
    is_whole,
    log,
    lower,
    power,
    upper,
)


@dataclass(frozen=True)
class Span:
    """All numbers from ``low`` to ``high``. Each end is exact, or infinite."""

    low: Real
    high: Real

    @classmethod
    def of(cls, *values: Real) -> "Span":
        """The least span that holds some numbers."""
        return cls(least(map(lower, values)), greatest(map(upper, values)))

    def __add__(self, other: "Span") -> "Span":
        return Span(
            lower(_sum(self.low, other.low, MINUS_INF)), upper(_sum(self.high, other.high, INF))
        )

    def __mul__(self, other: "Span") -> "Span":
        if self.low >= 0 and other.low >= 0:
            low, high = _product(self.low, other.low), _product(self.high, other.high)
            return Span(greatest([ZERO, lower(low)]), upper(high))
        ours, theirs = (self.low, self.high), (other.low, other.high)
        return Span.of(*(_product(a, b) for a in ours for b in theirs))

    def meet(self, other: "Span") -> "Span":
        """What is known of a number that lies in both."""
        low = other.low if other.low > self.low else self.low
        return Span(low, other.high if other.high < self.high else self.high)

    def inverse(self) -> "Span":
        if not (self.low > 0 or self.high < 0):
            raise Unclear("a denominator may be zero")
        return Span.of(*(ZERO if _infinite(end) else 1 / end for end in (self.low, self.high)))

    def power(self, exponent: Real) -> "Span":
        if exponent == 0:
            return Span.of(ONE)
        if exponent < 0:
            return self.inverse().power(-exponent)
        if self.low >= 0 and exponent > 0:
            return self.increasing(lambda end: power(end, exponent)).meet(NOT_NEGATIVE)
        if not is_whole(exponent):
            raise Unclear("a root may be that of a negative number")
        if exponent.p % 2:
            return self.increasing(lambda end: power(end, exponent))
        mirrored = self * Span.of(-ONE)
        sizes = Span(greatest([ZERO, mirrored.low]), greatest([self.high, mirrored.high]))
        return sizes.power(exponent)

    def exp(self) -> "Span":
        return self.increasing(exp).meet(NOT_NEGATIVE)

    def log(self) -> "Span":
        if not self.low > 0:
            raise Unclear("the argument of a logarithm may not be positive")
        return self.increasing(log)

    def increasing(self, function: Callable[[Real], Real]) -> "Span":
        """The image under a function that never decreases."""
        low = MINUS_INF if _infinite(self.low) else lower(function(self.low))
        return Span(low, INF if _infinite(self.high) else upper(function(self.high)))


NOT_NEGATIVE = Span(ZERO, INF)
DIVERGENT = Span(INF, INF)


def total(spans: Iterable[Span]) -> Span:
    return reduce(Span.__add__, spans, Span(ZERO, ZERO))


def maximum(spans: Iterable[Span]) -> Span:
    """The greatest of some numbers that are not negative, one from each span."""
    listed = [Span(ZERO, ZERO), *spans]
    low = reduce(lambda a, b: b if b > a else a, (span.low for span in listed))
    return Span(low, greatest(span.high for span in listed))


def least(ends: Iterable[Real]) -> Real:
    """A number that is at most each of the ends: the least, unless two are too close to tell."""
    return reduce(lambda a, b: a if a <= b else b if b <= a else lower(arb(a).union(b)), ends)


def greatest(ends: Iterable[Real]) -> Real:
    return reduce(lambda a, b: a if a >= b else b if b >= a else upper(arb(a).union(b)), ends)


def _infinite(end: Real) -> bool:
    return end is INF or end is MINUS_INF


def _sum(a: Real, b: Real, safe: Real) -> Real:
    """∞ − ∞ could be anything, so it gives the ``safe`` infinity."""
    if a is safe or b is safe:
        return safe
    return a if _infinite(a) else b if _infinite(b) else a + b


def _product(a: Real, b: Real) -> Real:
    if a == 0 or b == 0:
        return ZERO  # an infinite end stands for large numbers, and 0 times any of them is 0
    if _infinite(a) or _infinite(b):
        return INF if (a > 0) == (b > 0) else MINUS_INF
    return a * b
