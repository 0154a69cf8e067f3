"""Formulas that are a quotient of two polynomials in t = x^(1/root), with rational coefficients.

Such a formula is monotone between its poles and the zeros of its derivative. So on any range of
whole numbers, its extremes are at the ends or beside one of those points, and can be found exactly.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly

from lllkit.profiles.arithmetic.evaluation import Formula, Symbol, evaluate
from lllkit.profiles.arithmetic.reals import INF, MINUS_INF, ZERO, Real, fraction, precision
from lllkit.profiles.arithmetic.spans import Span

Polynomial: TypeAlias = Any

_HIGHEST_DEGREE = 200  # beyond it, finding the roots costs more than it gains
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
            # No root has more bits than the coefficients, so this places each x to within 1.
            with precision(64 + self.root * (polynomial.height_bits() + 2)):
                for t, _ in polynomial.complex_roots():
                    if t.imag.contains(0) and not t.real <= 0:
                        x = t.real**self.root
                        first, last = fraction(x.lower()), fraction(x.upper())
                        turns.update(range(math.floor(first), math.ceil(last) + 1))
        return sorted(turns)


class _OtherKind(Exception):
    """The formula is not such a quotient."""


@lru_cache(maxsize=4096)
def as_quotient(formula: Formula, x: Symbol) -> Quotient | None:
    powers = (part for part in formula.find(lambda part: part.is_Pow) if part.base == x)
    root = math.lcm(*(part.exp.q for part in powers if part.exp.is_Rational))
    divisors: list[Polynomial] = []

    def convert(part: Formula) -> tuple[Polynomial, Polynomial]:
        base, exponent = part.as_base_exp()
        if part.is_Rational:
            return fmpq_poly([fmpq(part.p, part.q)]), _ONE
        if base == x and exponent.is_Rational:
            return raised(fmpq_poly([0, 1]), _ONE, int(exponent * root))
        if part.is_Pow and part.exp.is_Integer:
            return raised(*convert(part.base), int(part.exp))
        if type(part).__name__ == "binomial" and part.args[1].is_Integer:
            (top, bottom), m = convert(part.args[0]), int(part.args[1])
            if 0 <= m * max(top.degree(), bottom.degree(), 1) <= _HIGHEST_DEGREE:
                factors = ((top - i * bottom) / (i + 1) for i in range(m))
                return math.prod(factors, start=_ONE), bottom**m
        if not (part.is_Add or part.is_Mul):
            raise _OtherKind
        top, bottom = convert(part.args[0])
        for other_top, other_bottom in map(convert, part.args[1:]):
            top = top * other_bottom + other_top * bottom if part.is_Add else top * other_top
            top, bottom = _reduced(top, bottom * other_bottom)
        return top, bottom

    def raised(top: Polynomial, bottom: Polynomial, n: int) -> tuple[Polynomial, Polynomial]:
        if abs(n) * max(top.degree(), bottom.degree(), 1) > _HIGHEST_DEGREE or not top:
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
    if max(top.degree(), bottom.degree()) > _HIGHEST_DEGREE:
        raise _OtherKind
    return top, bottom
