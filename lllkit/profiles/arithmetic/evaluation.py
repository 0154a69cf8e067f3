"""The value of a formula at one point, as a fraction or a ball."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from flint import arb, fmpq

from lllkit.profiles.arithmetic.reals import (
    ONE,
    ZERO,
    OutOfReach,
    Real,
    Unclear,
    Undefined,
    exp,
    is_whole,
    log,
    power,
    rational,
)
from lllkit.profiles.formulas.tree import E, Formula, Leaf, Node, Symbol
from lllkit.profiles.formulas.writing import written

_EXACT_FACTORS = 5_000  # in a factorial or a binomial coefficient
_EXACT_BINOMIAL_BITS = 100_000


def evaluate(formula: Formula, point: Mapping[Symbol, int] | None = None) -> Real:
    """Raises ``Undefined`` if there is no real value, and ``Unclear`` if none was found."""
    if isinstance(formula, Fraction):
        return rational(formula)
    if isinstance(formula, Leaf):
        assert point is not None
        return fmpq(point[formula.symbol])
    require_known(formula)
    values = [evaluate(argument, point) for argument in formula.args]
    is_exp = formula.head == "Pow" and formula.args[0] == E
    value = exp(values[1]) if is_exp else FUNCTIONS[formula.head](*values)
    if isinstance(value, arb) and not value.is_finite():
        raise Unclear(f"the value of {written(formula)} could not be bounded")
    return value


def require_known(node: Node) -> None:
    if not isinstance(node.head, str):
        raise OutOfReach(f"lllkit cannot bound {written(node)}, a function that it does not know")


def _gamma(z: Real) -> Real:
    if is_whole(z) and z <= 0:
        raise Undefined("it takes the factorial of a negative number")
    if is_whole(z) and z <= _EXACT_FACTORS:
        return fmpq(math.factorial(int(z.p) - 1))
    return arb(z).gamma()


def _binomial(n: Real, m: Real) -> Real:
    if is_whole(m) and m < 0:
        return ZERO
    if is_whole(n) and is_whole(m) and n >= 0:
        if m > n:
            return ZERO
        m = min(m, n - m)
        if m * n.height_bits() <= _EXACT_BINOMIAL_BITS:
            return fmpq(math.comb(int(n.p), int(m.p)))
    elif is_whole(m) and m <= _EXACT_FACTORS:
        if isinstance(n, fmpq) and m * n.height_bits() > _EXACT_BINOMIAL_BITS:
            n = arb(n)
        return math.prod(((n - i) / (i + 1) for i in range(int(m.p))), start=ONE)
    if is_whole(m):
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


# By the head of a node.
FUNCTIONS: dict[object, Callable[..., Real]] = {
    "Add": lambda *terms: sum(terms, ZERO),
    "Mul": lambda *factors: math.prod(factors, start=ONE),
    "Pow": power,
    "log": log,
    "gamma": _gamma,
    "factorial": lambda n: _gamma(n + 1),
    "binomial": _binomial,
    "floor": floor,
    "ceiling": lambda value: -floor(-value),
    "Abs": abs,
    "Max": _max,
    "Min": lambda *values: -_max(*(-value for value in values)),
    "E": lambda: exp(ONE),
    "pi": arb.pi,
    "EulerGamma": arb.const_euler,
}
