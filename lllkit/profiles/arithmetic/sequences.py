"""Bounds on a formula in an index k, such as (Δ − 1)^(2k − 2), for all Δ of a range at once.

The formula is written as a sum of terms coefficient(Δ) · ratio(Δ)^(k − first) · shape(k). Each of
the three has one symbol only, so each can be bounded on its own.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from lllkit.profiles.arithmetic.evaluation import evaluate
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.quotients import as_quotient
from lllkit.profiles.arithmetic.ranges import Range
from lllkit.profiles.arithmetic.reals import INF, ONE, ZERO, Real, Unclear, power
from lllkit.profiles.arithmetic.spans import DIVERGENT, NOT_NEGATIVE, Span, total
from lllkit.profiles.formulas.algebra import multiply, raised
from lllkit.profiles.formulas.facts import ANY_SIGN, is_whole, least_sign
from lllkit.profiles.formulas.functions import substituted
from lllkit.profiles.formulas.polynomials import coefficients, content_apart
from lllkit.profiles.formulas.tree import (
    Formula,
    Leaf,
    Symbol,
    args_of,
    as_integer,
    base_and_exponent,
    factors_of,
    head_of,
    symbols_of,
)
from lllkit.profiles.formulas.writing import written

_MOST_TERMS = 64
_UNIT = Fraction(1)


class Term(NamedTuple):
    coefficient: Formula
    ratio: Formula
    shape: Formula


class Sequence:
    """The values of a formula at k = ``first``, ``first`` + 1, …, for each Δ of ``where``.

    A *boost* is a further factor c · b^k · a^(k²), given as a ``Growth``.
    """

    def __init__(self, formula: Formula, k: Symbol, first: int, where: Range) -> None:
        self._formula, self._k, self._first, self._where = formula, k, first, where

    def over(self, indices: Range) -> Span:
        """All its values at these indices."""
        if indices.is_point and self._where.is_point:
            return Span.of(evaluate(self._formula, self._where.point | indices.point))
        return total(self._term_over(term, indices) for term in self._terms)

    def never_negative(self, indices: Range) -> bool:
        if self.over(indices).low >= 0:
            return True
        # Terms of both signs may each be unbounded. See whether one outweighs the others.
        for main in self._terms:
            with suppress(Unclear):
                inverse = Term(*(raised(part, -_UNIT) for part in main))
                shares = _multiplied(self._terms, (inverse,))
                relative = total(self._term_over(share, indices) for share in shares)
                if self._is_positive(main, indices) and relative.low >= 0:
                    return True
        return False

    def sum_from(self, start: int, boost: Growth) -> Span:
        """The boosted sum over k ≥ ``start`` > ``first``, of a formula that is never negative."""
        sums = (self._term_sum(term, start, boost) for term in self._terms)
        return total(sums).meet(NOT_NEGATIVE)

    def closed_sum(self) -> Formula:
        """The sum over all k as a formula in Δ, if each term is a polynomial times a power."""
        k = self._k
        value: Formula = Fraction(0)
        for coefficient, r, shape in self._terms:
            quotient, ratios = as_quotient(shape, k), self._where.span(r)
            if not (quotient and quotient.is_polynomial and ratios.low >= 0 and ratios.high < 1):
                raise Unclear(f"the sum of {written(self._formula)} has no closed form")
            indices = range(self._first, self._first + int(quotient.degree.p) + 1)
            values = [substituted(shape, {k: n}) for n in indices]
            value += coefficient * _polynomial_series(values, r)
        return value

    def peak_from(self, start: int, boost: Growth) -> Span:
        """The supremum of the boosted values, likewise."""
        peaks = []
        for term in self._terms:
            coefficient, ratio = self._spans(term)
            if ratio.high is INF:
                return NOT_NEGATIVE
            if ratio.high > 0:
                shape = Range(self._k, start, None).growth(term.shape)
                rest = Growth(coefficient) * shape * boost
                if self._where.is_point and ratio.low > 0:
                    slowest = rest * self._geometric(ratio.low)
                    if slowest.trend() == 1 and slowest.factor.low > 0:
                        return DIVERGENT
                order = rest * self._geometric(ratio.high)
                peaks.append(Span.of(ZERO, order.span(start, None).high))
        return Span(ZERO, total(peaks).high)

    @cached_property
    def _terms(self) -> tuple[Term, ...]:
        """At a single Δ there is just one term, so no two can cancel."""
        formula, where = self._formula, self._where
        try:
            terms = separated(formula, self._k, self._first)
            if len(terms) == 1 or not where.is_point:
                return terms
        except Unclear:
            if not where.is_point:
                raise
        return separated(substituted(formula, where.point), self._k, self._first)

    def _spans(self, term: Term) -> tuple[Span, Span]:
        ratio = self._where.span(term.ratio)
        if not ratio.low >= 0:
            raise Unclear(f"the powers of {written(term.ratio)} may change sign")
        return self._where.span(term.coefficient), ratio

    def _is_positive(self, term: Term, indices: Range) -> bool:
        return all(span.low > 0 for span in (*self._spans(term), indices.span(term.shape)))

    def _geometric(self, ratio: Real) -> Growth:
        return Growth(Span.of(power(ratio, fmpq(-self._first))), base=ratio)

    def _term_over(self, term: Term, indices: Range) -> Span:
        coefficient, ratio = self._spans(term)
        nearest = ratio.power(fmpq(indices.low - self._first))
        if indices.high is None:
            farthest = Span(ONE if ratio.low >= 1 else ZERO, ONE if ratio.high <= 1 else INF)
            farthest = nearest * farthest
        else:
            farthest = ratio.power(fmpq(indices.high - self._first))
        powers = Span.of(nearest.low, nearest.high, farthest.low, farthest.high)
        values = powers * indices.span(term.shape)
        if not indices.is_point and indices.low > 0 and ratio.high > 0 and ratio.high is not INF:
            # As in k/2^k, the shape may grow while the power shrinks.
            order = indices.growth(term.shape) * self._geometric(ratio.high)
            extreme = order.span(indices.low, indices.high)
            values = values.meet(Span.of(ZERO, extreme.low, extreme.high))
        return coefficient * values

    def _term_sum(self, term: Term, start: int, boost: Growth) -> Span:
        coefficient, ratio = self._spans(term)
        tail, shape = Range(self._k, start, None), term.shape
        if not tail.span(shape).low >= 0:
            coefficient, shape = coefficient * Span.of(-ONE), -shape
        if not tail.span(shape).low >= 0:
            raise Unclear(f"the sign of {written(term.shape)} is unclear for large {self._k}")

        def sum_at(value: Real) -> Span:
            if value is INF:
                return NOT_NEGATIVE
            if value == 0:
                return Span.of(ZERO)
            return _sum(shape, tail, self._geometric(value) * boost)

        # The shape is not negative, so the sum grows with the ratio.
        least = sum_at(ratio.low)
        most = least if ratio.high == ratio.low else sum_at(ratio.high)
        return coefficient * Span(least.low, most.high)


def _sum(shape: Formula, tail: Range, weight: Growth) -> Span:
    """Σ shape(k) · weight(k) over the tail, where neither is negative."""
    k, start, r = tail.symbol, tail.low, weight.base
    quotient = as_quotient(shape, k)
    if not (quotient and quotient.is_polynomial and weight.square == 1 and r < 1):
        order = tail.growth(shape) * weight
        return replace(order, factor=order.factor.meet(NOT_NEGATIVE)).sum_from(start)
    values = [evaluate(shape, {k: start + j}) for j in range(int(quotient.degree.p) + 1)]
    value = power(r, fmpq(start)) * _polynomial_series(values, r)
    return weight.factor * Span.of(value).meet(NOT_NEGATIVE)


def _polynomial_series(values: list[Real], r: Real) -> Real:
    """Σ h(j)·r^j over j ≥ 0, for |r| < 1 and the polynomial h that starts with these values.

    It is the sum of h's m-th forward difference at 0, times r^m/(1 − r)^(m+1).
    """
    value, share = 0, 1 / (1 - r)
    while values:
        value, share = value + values[0] * share, share * r / (1 - r)
        values = [after - before for before, after in pairwise(values)]
    return value


@lru_cache(maxsize=1024)
def separated(formula: Formula, k: Symbol, first: int) -> tuple[Term, ...]:
    """The terms of a formula. Raises ``Unclear`` if k cannot be parted from Δ."""

    def product(*factors: Formula) -> tuple[Term, ...]:
        return reduce(_multiplied, (separated(factor, k, first) for factor in factors))

    if k not in symbols_of(formula):
        return (Term(formula, _UNIT, _UNIT),)
    if head_of(formula) == "Mul":
        return product(*args_of(formula))
    base, exponent = base_and_exponent(formula)
    if k not in symbols_of(base):
        with suppress(Unclear):
            return (_geometric_term(base, exponent, k, first),)
    fixed = multiply(*(factor for factor in factors_of(base) if k not in symbols_of(factor)))
    moving = multiply(*(factor for factor in factors_of(base) if k in symbols_of(factor)))
    if 1 not in (fixed, moving) and _may_split(fixed, moving, exponent, k, first):
        return product(raised(fixed, exponent), raised(moving, exponent))
    if symbols_of(formula) == {k}:
        return (Term(_UNIT, _UNIT, formula),)
    if head_of(formula) == "Add":
        return tuple(term for part in args_of(formula) for term in separated(part, k, first))
    if 1 < (n := as_integer(exponent) or 0) <= _MOST_TERMS:
        return product(*[base] * n)
    raise Unclear(f"in {written(formula)}, {k} cannot be separated from the other symbol")


def _geometric_term(base: Formula, exponent: Formula, k: Symbol, first: int) -> Term:
    """A power whose base lacks k. Raises ``Unclear`` unless the exponent is linear in k."""
    constant, slope = coefficients(exponent, k, 1)
    content, rest = content_apart(base)  # so that Δ − 1 cancels against 9Δ − 9
    at_first, ratio = (
        raised(content, n) * raised(rest, n) for n in (constant + first * slope, slope)
    )
    return Term(at_first, ratio, _UNIT)


def _may_split(a: Formula, b: Formula, exponent: Formula, k: Symbol, first: int) -> bool:
    """Whether (a·b)^exponent is a^exponent · b^exponent. It is not, for a root of (−1)·(−1)."""
    factors = (substituted(factor, {k: Leaf(k) + first}) for factor in (a, b))
    signs = (least_sign(factor, counting=True) for factor in factors)
    return is_whole(exponent, counting=True) or max(signs) != ANY_SIGN


def _multiplied(left: tuple[Term, ...], right: tuple[Term, ...]) -> tuple[Term, ...]:
    if len(left) * len(right) > _MOST_TERMS:
        raise Unclear("a series has too many parts once it is multiplied out")
    return tuple(Term(a[0] * b[0], a[1] * b[1], a[2] * b[2]) for a in left for b in right)
