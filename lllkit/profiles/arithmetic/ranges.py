"""Bounds on a formula in one symbol, over a range of whole numbers that may have no end."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import arb, ctx

from lllkit.profiles.arithmetic.evaluation import FUNCTIONS, evaluate, floor, require_known
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.quotients import as_quotient
from lllkit.profiles.arithmetic.reals import (
    INF,
    ONE,
    ZERO,
    Real,
    Unclear,
    exp,
    fraction,
    log,
    power,
    upper,
)
from lllkit.profiles.arithmetic.spans import Span, greatest, least, total
from lllkit.profiles.formulas.algebra import raised
from lllkit.profiles.formulas.facts import is_whole
from lllkit.profiles.formulas.functions import applied
from lllkit.profiles.formulas.polynomials import coefficients
from lllkit.profiles.formulas.tree import E, Formula, Leaf, Node, Symbol, as_integer, symbols_of
from lllkit.profiles.formulas.writing import written

FARTHEST_BITS = 4096  # no range is split beyond a number of this length
_MOST_SPLITS = 600


class Range(NamedTuple):
    """The whole values of ``symbol`` from ``low`` to ``high``; ``None`` is infinity."""

    symbol: Symbol
    low: int
    high: int | None

    @property
    def is_point(self) -> bool:
        return self.low == self.high

    @property
    def point(self) -> dict[Symbol, int]:
        return {self.symbol: self.low}

    def at(self, value: int) -> "Range":
        return Range(self.symbol, value, value)

    def halves(self) -> tuple["Range", "Range"]:
        """Wide ranges are halved in the logarithm, so that 10¹⁰⁰ is a few steps away."""
        low, high = self.low, self.high
        if high is None:
            middle = max(2 * low, low * low)
        else:
            middle = math.isqrt(low * high) if high > 4 * low else (low + high) // 2
        return Range(self.symbol, low, middle), Range(self.symbol, middle + 1, high)

    def span(self, formula: Formula) -> Span:
        """All values of the formula. Raises ``Unclear`` unless each is proved to exist."""
        if self.is_point or isinstance(formula, Fraction) or not formula.symbols:
            return Span.of(evaluate(formula, self.point))
        if self.low < 1:
            raise Unclear("bounds on a range start at 1")
        return _span(formula, self, ctx.prec)

    def growth(self, formula: Formula) -> Growth:
        """The formula as an order of growth, on a range that starts at 1 or later."""
        return _growth(formula, self, ctx.prec)

    def first_doubt(self, is_clear: Callable[["Range"], bool]) -> int | None:
        """The least number that no split of the range can clear, or ``None`` if all are clear."""
        waiting, cause = [self], "the bounds on it are too weak"
        for _ in range(_MOST_SPLITS):
            part = waiting.pop()
            try:
                clear = is_clear(part)
            except Unclear as error:
                clear, cause = False, str(error)
            if not clear and part.is_point:
                return part.low
            if part.low.bit_length() > FARTHEST_BITS:
                break
            if not clear:
                waiting += reversed(part.halves())
            if not waiting:
                return None
        raise Unclear(cause)


NOWHERE = Range(None, 0, 0)  # for formulas without a symbol


@lru_cache(maxsize=4096)
def _span(formula: Node, where: Range, bits: int) -> Span:
    """The better of two methods. ``bits`` only keeps the precisions apart in the cache."""
    if quotient := as_quotient(formula, where.symbol):
        return quotient.span(where.low, where.high)
    try:
        by_growth = where.growth(formula).span(where.low, where.high)
    except Unclear:
        return _by_intervals(formula, where)
    with suppress(Unclear):
        return by_growth.meet(_by_intervals(formula, where))
    return by_growth


def _by_intervals(formula: Node, where: Range) -> Span:
    require_known(formula)
    head, args = formula.head, formula.args
    if head == "Add":
        return total(map(where.span, _parts(formula, where.symbol)))
    if head == "Mul":
        return reduce(Span.__mul__, map(where.span, _parts(formula, where.symbol)))
    if head == "Pow" and not symbols_of(args[1]):
        return where.span(args[0]).power(evaluate(args[1]))
    if head == "Pow" and args[0] == -1 and is_whole(args[1], counting=True):
        return Span(-ONE, ONE)
    spans = [where.span(argument) for argument in args]
    if head == "Pow":
        return (spans[1] if args[0] == E else spans[0].log() * spans[1]).exp()
    if head == "log":
        return spans[0].log()
    if head in ("floor", "ceiling") or (head in ("factorial", "gamma") and spans[0].low >= 2):
        return spans[0].increasing(FUNCTIONS[head])
    if head == "Max":
        return Span(max(s.low for s in spans), greatest(s.high for s in spans))
    if head == "Min":
        return Span(least(s.low for s in spans), min(s.high for s in spans))
    if head == "Abs":
        return spans[0].power(2 * ONE).power(ONE / 2)
    raise Unclear(f"lllkit cannot bound {written(formula)} on a range")


def _parts(formula: Node, x: Symbol) -> list[Formula]:
    """The terms or factors, with those joined whose range can be found exactly."""
    exact = [part for part in formula.args if as_quotient(part, x)]
    if len(exact) in (0, len(formula.args)):
        return list(formula.args)
    return [applied(formula.head, exact), *(part for part in formula.args if part not in exact)]


@lru_cache(maxsize=4096)
def _growth(formula: Formula, where: Range, bits: int) -> Growth:
    x, low, high = where
    if isinstance(formula, Fraction) or not formula.symbols:
        return Growth(Span.of(evaluate(formula)))
    if quotient := as_quotient(formula, x):
        degree = quotient.degree
        if level := as_quotient(formula / _monomial(x, ONE, degree), x):
            return Growth(level.span(low, high), degree=degree)
    if formula.head == "Add":
        return reduce(lambda a, b: a.plus(b, low, high), map(where.growth, _parts(formula, x)))
    if formula.head == "Mul":
        return reduce(Growth.__mul__, map(where.growth, _parts(formula, x)))
    if rule := _GROWTH_RULES.get(formula.head):
        with suppress(Unclear):
            return rule(where, *formula.args)
    return Growth(_by_intervals(formula, where))


def _monomial(x: Symbol, coefficient: Real, degree: Real) -> Formula:
    return fraction(coefficient) * raised(Leaf(x), fraction(degree))


def _power(where: Range, base: Formula, exponent: Formula) -> Growth:
    x = where.symbol
    if not symbols_of(exponent):
        return where.growth(base).power(evaluate(exponent))
    if not symbols_of(base) and evaluate(base) > 0:
        a, b, c = (evaluate(Node("Pow", (base, n))) for n in coefficients(exponent, x, 2))
        return Growth(Span.of(a), base=b, square=c)
    quotient = as_quotient(base, x)
    if quotient is None or not quotient.leading > 0:
        raise Unclear(f"lllkit cannot bound the powers of {written(base)}")
    # base = leading · x^degree · (1 + u), and log(1 + u) lies between u/(1 + u) and u.
    leading, degree = quotient.leading, quotient.degree
    u = base / _monomial(x, leading, degree) - 1
    if not (near_one := where.span(1 + u)).low > 0:
        raise Unclear(f"{written(base)} may not be positive")
    damping = near_one.inverse()
    rest = (where.span(exponent * u) * Span.of(ONE, damping.low, damping.high)).exp()
    a, b = map(evaluate, coefficients(exponent, x, 1))
    factor = rest * Span.of(power(leading, a))
    return Growth(factor, tower=degree * b, base=power(leading, b), degree=degree * a)


def _gamma(where: Range, z: Formula) -> Growth:
    """Stirling: Γ(z) = √(2π) · z^(z − 1/2) · e^(−z + θ/(12z)), with 0 < θ < 1, for z > 0."""
    if not (values := where.span(z)).low > 0:
        raise Unclear(f"{written(z)} may not be positive")
    if not symbols_of(z):
        return Growth(Span.of(FUNCTIONS["gamma"](evaluate(z))))
    error = Span.of(ZERO, 1 / (12 * values.low)).exp()
    constant = Growth(error * Span.of((2 * arb.pi()).sqrt()))
    return constant * _power(where, z, (2 * z - 1) / 2) * _power(where, E, -z)


def _binomial(where: Range, n: Formula, m: Formula) -> Growth:
    if (top := as_integer(n)) is not None and top >= 0 and is_whole(m, counting=True):
        if top == 0 or where.span(m).low > top:
            return Growth(Span.of(ZERO, ONE if n == 0 else ZERO))
        most = _power(where, n, m) * _gamma(where, m + 1).power(-ONE)  # n^m/m!
        return Growth(Span(ZERO, ONE)) * most
    return _gamma(where, n + 1) * (_gamma(where, m + 1) * _gamma(where, n - m + 1)).power(-ONE)


def _log(where: Range, inner: Formula) -> Growth:
    """0 ≤ log f ≤ (n/e) · f^(1/n) for f ≥ 1 and any n > 0, with equality where log f = n."""
    values = where.span(inner)
    if values.high is not INF or not values.low >= 1:
        return Growth(values.log())
    n = floor(upper(log(values.low))) + 1
    return Growth(Span.of(ZERO, n / exp(ONE))) * where.growth(inner).power(1 / n)


def _rounded(where: Range, inner: Formula, direction: int) -> Growth:
    return where.growth(inner).plus(Growth(Span.of(ZERO, direction * ONE)), where.low, where.high)


_GROWTH_RULES: dict[object, Callable[..., Growth]] = {
    "Pow": _power,
    "log": _log,
    "gamma": _gamma,
    "factorial": lambda where, n: _gamma(where, n + 1),
    "binomial": _binomial,
    "floor": lambda where, inner: _rounded(where, inner, -1),
    "ceiling": lambda where, inner: _rounded(where, inner, 1),
}
