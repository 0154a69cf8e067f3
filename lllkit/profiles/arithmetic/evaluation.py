"""The value of a formula at one point. It walks SymPy's tree, and uses none of SymPy's numerics."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, fmpq

from lllkit.profiles.arithmetic.reals import (
    ONE,
    ZERO,
    Real,
    Unclear,
    Undefined,
    exp,
    is_whole,
    log,
    power,
    rational,
)

Formula: TypeAlias = Any  # a Fraction, or a SymPy expression without floats
Symbol: TypeAlias = Any

_EXACT_FACTORS = 5_000  # in a factorial or a binomial coefficient


def symbols_of(formula: Formula) -> set[Symbol]:
    return set() if isinstance(formula, Fraction) else formula.free_symbols


def evaluate(formula: Formula, point: Mapping[Symbol, int] | None = None) -> Real:
    """Raises ``Undefined`` if there is no real value, and ``Unclear`` if none was found."""
    if isinstance(formula, Fraction):
        return rational(formula)
    if formula.is_Rational:
        return fmpq(formula.p, formula.q)
    if formula.is_Symbol and point:
        return fmpq(point[formula])
    function = FUNCTIONS.get(type(formula).__name__)
    if function is None:
        raise Unclear(f"lllkit cannot bound {formula}")
    value = function(*(evaluate(argument, point) for argument in formula.args))
    if isinstance(value, arb) and not value.is_finite():
        raise Unclear(f"the value of {formula} could not be bounded")
    return value


def _gamma(z: Real) -> Real:
    if is_whole(z) and z <= 0:
        raise Undefined("it takes the factorial of a negative number")
    if is_whole(z) and z <= _EXACT_FACTORS:
        return fmpq(math.factorial(int(z.p) - 1))
    return arb(z).gamma()


def _binomial(n: Real, m: Real) -> Real:
    if is_whole(n) and is_whole(m) and n >= 0:
        if m < 0 or m > n:
            return ZERO
        m = min(m, n - m)
        if m * n.height_bits() <= 20 * _EXACT_FACTORS:
            return fmpq(math.comb(int(n.p), int(m.p)))
    elif is_whole(m) and 0 <= m <= _EXACT_FACTORS:
        return math.prod(((n - i) / (i + 1) for i in range(int(m.p))), start=ONE)
    if is_whole(m) and m >= 0:
        return arb(n - m + 1).rising(m.p) / _gamma(m + 1)
    if not (m > -1 and n - m > -1 and n > -1):
        raise Unclear("a binomial coefficient has a negative argument")
    return _gamma(n + 1) / (_gamma(m + 1) * _gamma(n - m + 1))


def floor(value: Real) -> Real:
    if isinstance(value, fmpq):
        return fmpq(value.floor())
    ball = value.floor()
    # A ball is also exact if it is a power of two with more digits than memory holds.
    return fmpq(ball.unique_fmpz()) if ball.is_exact() and abs(ball) < 2**4096 else ball


def _max(*values: Real) -> Real:
    best = values[0]
    for value in values[1:]:
        if not best >= value:
            best = value if value >= best else arb(best).union(value)
    return best


def _no_value() -> Real:
    raise Undefined("it divides by zero")


# By the name of SymPy's class.
FUNCTIONS: dict[str, Callable[..., Real]] = {
    "Add": lambda *terms: sum(terms, ZERO),
    "Mul": lambda *factors: math.prod(factors, start=ONE),
    "Pow": power,
    "exp": exp,
    "log": log,
    "gamma": _gamma,
    "factorial": lambda n: _gamma(n + 1),
    "binomial": _binomial,
    "floor": floor,
    "ceiling": lambda value: -floor(-value),
    "Abs": abs,
    "Max": _max,
    "Min": lambda *values: -_max(*(-value for value in values)),
    "Exp1": lambda: exp(ONE),
    "Pi": arb.pi,
    "GoldenRatio": lambda: (1 + arb(5).sqrt()) / 2,
    "EulerGamma": arb.const_euler,
    "ComplexInfinity": _no_value,
    "NaN": _no_value,
}
