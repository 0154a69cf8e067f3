"""Bounds on a formula in one symbol, over a range of whole numbers that may have no end."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import arb, ctx

from lllkit.profiles.arithmetic.evaluation import (
    FUNCTIONS,
    Formula,
    Symbol,
    evaluate,
    floor,
    symbols_of,
)
from lllkit.profiles.arithmetic.growth import Growth
from lllkit.profiles.arithmetic.quotients import as_quotient
from lllkit.profiles.arithmetic.reals import INF, ONE, ZERO, Unclear, exp, log, power, upper
from lllkit.profiles.arithmetic.spans import Span, greatest, least, total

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
        if self.is_point or not symbols_of(formula):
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
def _span(formula: Formula, where: Range, bits: int) -> Span:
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


def _by_intervals(formula: Formula, where: Range) -> Span:
    name = type(formula).__name__
    if formula.is_Add:
        return total(map(where.span, _parts(formula, where.symbol)))
    if formula.is_Mul:
        return reduce(Span.__mul__, map(where.span, _parts(formula, where.symbol)))
    if formula.is_Pow and not symbols_of(formula.exp):
        return where.span(formula.base).power(evaluate(formula.exp))
    if formula.is_Pow and formula.base == -1 and _is_whole(formula.exp, where.symbol):
        return Span(-ONE, ONE)
    if name not in FUNCTIONS:
        raise Unclear(f"lllkit cannot bound {formula}")
    spans = [where.span(argument) for argument in formula.args]
    if formula.is_Pow:
        return (spans[0].log() * spans[1]).exp()
    if name in ("exp", "log"):
        return spans[0].exp() if name == "exp" else spans[0].log()
    if name in ("floor", "ceiling") or (name in ("factorial", "gamma") and spans[0].low >= 2):
        return spans[0].increasing(FUNCTIONS[name])
    if name == "Max":
        return Span(max(s.low for s in spans), greatest(s.high for s in spans))
    if name == "Min":
        return Span(least(s.low for s in spans), min(s.high for s in spans))
    if name == "Abs":
        return spans[0].power(2 * ONE).power(ONE / 2)
    raise Unclear(f"lllkit cannot bound {formula} on a range")


def _parts(formula: Formula, x: Symbol) -> list[Formula]:
    """The terms or factors, with those joined whose range can be found exactly."""
    exact = [part for part in formula.args if as_quotient(part, x)]
    if len(exact) in (0, len(formula.args)):
        return list(formula.args)
    return [formula.func(*exact), *(part for part in formula.args if part not in exact)]


@lru_cache(maxsize=4096)
def _growth(formula: Formula, where: Range, bits: int) -> Growth:
    x, low, high = where
    if not symbols_of(formula):
        return Growth(Span.of(evaluate(formula)))
    if quotient := as_quotient(formula, x):
        degree = quotient.degree
        if level := as_quotient(formula / _monomial(x, ONE, degree), x):
            return Growth(level.span(low, high), degree=degree)
    if formula.is_Add:
        return reduce(lambda a, b: a.plus(b, low, high), map(where.growth, _parts(formula, x)))
    if formula.is_Mul:
        return reduce(Growth.__mul__, map(where.growth, _parts(formula, x)))
    if formula == x:
        return Growth(degree=ONE)
    if rule := _GROWTH_RULES.get(type(formula).__name__):
        with suppress(Unclear):
            return rule(where, *formula.args)
    return Growth(_by_intervals(formula, where))


def _monomial(x: Symbol, coefficient: Formula, degree: Formula) -> Formula:
    import sympy

    factor, exponent = (sympy.Rational(int(n.p), int(n.q)) for n in (coefficient, degree))
    return factor * x**exponent


def coefficients(formula: Formula, x: Symbol, degree: int) -> list[Formula]:
    """Those of a polynomial in x of at most this degree, from the constant term up."""
    import sympy

    polynomial = sympy.expand_func(formula).as_poly(x)
    if polynomial is None or polynomial.degree() > degree:
        raise Unclear(f"{formula} is not a polynomial in {x} of degree {degree} or less")
    return [polynomial.nth(n) for n in range(degree + 1)]


def _power(where: Range, base: Formula, exponent: Formula) -> Growth:
    x = where.symbol
    if not symbols_of(exponent):
        return where.growth(base).power(evaluate(exponent))
    if not symbols_of(base) and (value := evaluate(base)) > 0:
        a, b, c = (power(value, evaluate(n)) for n in coefficients(exponent, x, 2))
        return Growth(Span.of(a), base=b, square=c)
    quotient = as_quotient(base, x)
    if quotient is None or not quotient.leading > 0:
        raise Unclear(f"lllkit cannot bound the powers of {base}")
    # base = leading · x^degree · (1 + u), and log(1 + u) lies between u/(1 + u) and u.
    leading, degree = quotient.leading, quotient.degree
    u = base / _monomial(x, leading, degree) - 1
    if not (near_one := where.span(1 + u)).low > 0:
        raise Unclear(f"{base} may not be positive")
    damping = near_one.inverse()
    rest = (where.span(exponent * u) * Span.of(ONE, damping.low, damping.high)).exp()
    a, b = map(evaluate, coefficients(exponent, x, 1))
    factor = rest * Span.of(power(leading, a))
    return Growth(factor, tower=degree * b, base=power(leading, b), degree=degree * a)


def _exp(where: Range, exponent: Formula) -> Growth:
    a, b, c = (exp(evaluate(n)) for n in coefficients(exponent, where.symbol, 2))
    return Growth(Span.of(a), base=b, square=c)


def _gamma(where: Range, z: Formula) -> Growth:
    """Stirling: Γ(z) = √(2π) · z^(z − 1/2) · e^(−z + θ/(12z)), with 0 < θ < 1, for z > 0."""
    if not (values := where.span(z)).low > 0:
        raise Unclear(f"{z} may not be positive")
    if not symbols_of(z):
        return Growth(Span.of(FUNCTIONS["gamma"](evaluate(z))))
    error = Span.of(ZERO, 1 / (12 * values.low)).exp()
    constant = Growth(error * Span.of((2 * arb.pi()).sqrt()))
    return constant * _power(where, z, (2 * z - 1) / 2) * _exp(where, -z)


def _binomial(where: Range, n: Formula, m: Formula) -> Growth:
    if n.is_Integer and n >= 0 and _is_whole(m, where.symbol):
        if n == 0 or where.span(m).low > int(n):
            return Growth(Span.of(ZERO, ONE if n == 0 else ZERO))
        most = _power(where, n, m) * _gamma(where, m + 1).power(-ONE)  # n^m/m!
        return Growth(Span(ZERO, ONE)) * most
    return _gamma(where, n + 1) * (_gamma(where, m + 1) * _gamma(where, n - m + 1)).power(-ONE)


def _is_whole(formula: Formula, x: Symbol) -> bool:
    return all(coefficient.is_Integer for coefficient in coefficients(formula, x, 2))


def _log(where: Range, inner: Formula) -> Growth:
    """0 ≤ log f ≤ (n/e) · f^(1/n) for f ≥ 1 and any n > 0, with equality where log f = n."""
    values = where.span(inner)
    if values.high is not INF or not values.low >= 1:
        return Growth(values.log())
    n = floor(upper(log(values.low))) + 1
    return Growth(Span.of(ZERO, n / exp(ONE))) * where.growth(inner).power(1 / n)


def _rounded(where: Range, inner: Formula, direction: int) -> Growth:
    return where.growth(inner).plus(Growth(Span.of(ZERO, direction * ONE)), where.low, where.high)


_GROWTH_RULES: dict[str, Callable[..., Growth]] = {
    "Pow": _power,
    "exp": _exp,
    "log": _log,
    "gamma": _gamma,
    "factorial": lambda where, n: _gamma(where, n + 1),
    "binomial": _binomial,
    "floor": lambda where, inner: _rounded(where, inner, -1),
    "ceiling": lambda where, inner: _rounded(where, inner, 1),
}
