"""Formulas that are a quotient of two polynomials in t = x^(1/root), with rational coefficients.

Such a formula is monotone between its poles and the zeros of its derivative. So on any range of
whole numbers, its extremes are at the ends or beside one of those points, and can be found exactly.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly

from lllkit.profiles.arithmetic.evaluation import evaluate
from lllkit.profiles.arithmetic.reals import (
    INF,
    MINUS_INF,
    ZERO,
    Real,
    Unclear,
    fraction,
    precision,
    rational,
)
from lllkit.profiles.arithmetic.spans import Span
from lllkit.profiles.formulas.tree import (
    Formula,
    Leaf,
    Symbol,
    args_of,
    as_integer,
    base_and_exponent,
    head_of,
    parts_of,
)

Polynomial: TypeAlias = Any

# Beyond these, finding the roots costs more than it gains, and flint cannot be interrupted.
_HIGHEST_DEGREE, _MOST_WORK, _HIGHEST_ROOT = 200, 2 * 10**7, 2000
_FINEST_BITS = 2**14
_ONE = fmpq_poly([1])


@dataclass(frozen=True, eq=False)
class Quotient:
    formula: Formula
    x: Symbol
    root: int
    top: Polynomial
    bottom: Polynomial
    divisors: tuple[Polynomial, ...]  # all that the formula divides by, even if it cancels

    @property
    def degree(self) -> Real:
        """For large x, the formula is about ``leading`` · x^``degree``."""
        return fmpq(self.top.degree() - self.bottom.degree(), self.root) if self.top else ZERO

    @property
    def leading(self) -> Real:
        return self.top[self.top.degree()] / self.bottom[self.bottom.degree()] if self.top else ZERO

    @property
    def is_polynomial(self) -> bool:
        return self.root == 1 and self.bottom.degree() == 0

    def span(self, low: int, high: int | None) -> Span:
        """Its values at the whole numbers from ``low`` ≥ 1 to ``high``, or without end."""
        inside = [n for n in self._turns if low < n and (high is None or n < high)]
        ends = [low] if high is None else [low, high]
        values = [evaluate(self.formula, {self.x: n}) for n in ends + inside]  # raises at a pole
        if self.top.degree() <= 0 and self.bottom.degree() == 0:
            return Span.of(self.leading)  # exact, even if the values went through square roots
        return Span.of(*values, self._limit) if high is None else Span.of(*values)

    @property
    def _limit(self) -> Real:
        if self.degree > 0:
            return INF if self.leading > 0 else MINUS_INF
        return self.leading if self.degree == 0 else ZERO

    @cached_property
    def _turns(self) -> list[int]:
        """The whole numbers on either side of each pole, and of each zero of the derivative."""
        slope = self.top.derivative() * self.bottom - self.top * self.bottom.derivative()
        turns: set[int] = set()
        for polynomial in (p.numer() for p in (slope, *self.divisors) if p.degree() > 0):
            turns |= _beside_roots(polynomial, self.root)
        return sorted(turns)


def _beside_roots(polynomial: Polynomial, root: int) -> set[int]:
    """The whole numbers on either side of t^root, for each positive root t of the polynomial."""
    bits = 64
    while bits <= _FINEST_BITS:
        with precision(bits):
            real = [t.real for t, _ in polynomial.complex_roots() if t.imag.contains(0)]
            places = [t**root for t in real if not t <= 0]
            if all(x.rad() < 1 for x in places):
                ends = [(fraction(x.lower()), fraction(x.upper())) for x in places]
                return {n for a, b in ends for n in range(math.floor(a), math.ceil(b) + 1)}
        bits *= 4
    raise Unclear("a formula turns at a number with thousands of digits")


class _OtherKind(Exception):
    """The formula is not such a quotient."""


@lru_cache(maxsize=4096)
def as_quotient(formula: Formula, x: Symbol) -> Quotient | None:
    leaf = Leaf(x)
    powers = (n for base, n in map(base_and_exponent, parts_of(formula)) if base == leaf)
    root = math.lcm(*(n.denominator for n in powers if isinstance(n, Fraction)))
    if root > _HIGHEST_ROOT:
        return None
    divisors: list[Polynomial] = []

    def convert(part: Formula) -> tuple[Polynomial, Polynomial]:
        head, args, (base, exponent) = head_of(part), args_of(part), base_and_exponent(part)
        if isinstance(part, Fraction):
            return fmpq_poly([rational(part)]), _ONE
        if base == leaf and isinstance(exponent, Fraction):
            return raised(fmpq_poly([0, 1]), _ONE, int(exponent * root))
        if head == "Pow" and (n := as_integer(exponent)) is not None:
            return raised(*convert(base), n)
        if head == "binomial" and (m := as_integer(args[1])) is not None:
            top, bottom = convert(args[0])
            if m >= 0 and _is_small(top, bottom, m):
                factors = ((top - i * bottom) / (i + 1) for i in range(m))
                return math.prod(factors, start=_ONE), bottom**m
        if head not in ("Add", "Mul"):
            raise _OtherKind
        top, bottom = convert(args[0])
        for other_top, other_bottom in map(convert, args[1:]):
            top = top * other_bottom + other_top * bottom if head == "Add" else top * other_top
            top, bottom = _reduced(top, bottom * other_bottom)
        return top, bottom

    def raised(top: Polynomial, bottom: Polynomial, n: int) -> tuple[Polynomial, Polynomial]:
        if not (top and _is_small(top, bottom, abs(n))):
            raise _OtherKind
        if n >= 0:
            return top**n, bottom**n
        divisors.append(top)
        return bottom**-n, top**-n

    try:
        top, bottom = _reduced(*convert(formula))
    except _OtherKind:
        return None
    return Quotient(formula, x, root, top, bottom, tuple(divisors))


def _reduced(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    if not _is_small(top, bottom):
        raise _OtherKind
    return top, bottom


def _is_small(top: Polynomial, bottom: Polynomial, power: int = 1) -> bool:
    """Whether the turns of this power of their quotient can be found in a second or two."""
    degree = power * (max(top.degree(), 0) + bottom.degree())
    height = power * (top.numer().height_bits() + bottom.numer().height_bits())
    highest = power * max(top.degree(), bottom.degree(), 1)
    return bool(highest <= _HIGHEST_DEGREE and degree * (degree + 50) * height <= _MOST_WORK)
