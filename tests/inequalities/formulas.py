"""Random formulas, and their values by mpmath, which shares no code with the checker."""

import math
from fractions import Fraction

import mpmath
import sympy

from lllkit.inequalities.checker.trees import PI, E, Leaf, Node, build, exp, log, power

mp = mpmath.mp.clone()
mp.dps = 150
CLOSE = mp.mpf(10) ** -60  # Nearer than this, two rounded numbers count as a tie.
X, Y = Leaf("x"), Leaf("y")
NUMBERS = [*map(Fraction, ["-2", "-1", "-1/2", "1/10", "1/3", "1/2", "1", "2", "3", "7"]), E, PI]
EXPONENTS = [*map(Fraction, ["-2", "-1", "-1/2", "0", "1/3", "1/2", "3/2", "2", "3"])]
SMOOTH = ["Add", "Add", "Mul", "Mul", "Pow", "root", "root", "exp", "log"]
ALL = [*SMOOTH, *SMOOTH, "floor", "ceiling", "Abs", "Max", "Min", "gamma", "factorial", "binomial"]


class NoValue(Exception):
    """The formula has no real value."""


class Unsure(Exception):
    """Rounding could mislead, or a number is too large."""


def random_formula(rng, depth, heads=ALL, symbols=(X,)):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(symbols if rng.random() < 0.65 else NUMBERS)
    head = rng.choice(heads)
    a, b = (random_formula(rng, depth - 1, heads, symbols) for _ in range(2))
    if head == "root":
        return power(a, rng.choice(EXPONENTS))
    if head in ("exp", "log"):
        return exp(a) if head == "exp" else log(a)
    is_binary = head in ("Add", "Mul", "Pow", "Max", "Min", "binomial")
    return build(head, a, b) if is_binary else build(head, a)


def as_sympy(formula):
    """Unevaluated, so that SymPy cancels no pole."""
    if isinstance(formula, Fraction):
        return sympy.Rational(formula)
    if isinstance(formula, Leaf):
        return sympy.Symbol(formula.symbol)
    head = getattr(sympy, formula.head)
    args = list(map(as_sympy, formula.args))
    if formula.head in ("Max", "Min"):  # which compare their arguments even if unevaluated
        return sympy.Expr.__new__(head, *args)
    return head(*args, evaluate=False) if args else head


def real(number):
    return mp.mpf(number.numerator) / number.denominator if type(number) is Fraction else number


def value(formula, at):
    """A fraction as long as that is exact, and otherwise a number of 150 digits."""
    if not isinstance(formula, Node):
        return formula
    if isinstance(formula, Leaf):
        return at[formula.symbol]
    return _FUNCTIONS[formula.head](*(value(argument, at) for argument in formula.args))


def is_true(left, right, strict, at):
    """A side that has no real value makes the inequality false."""
    try:
        margin = _add(value(right, at), -value(left, at))
    except NoValue:
        return False
    return margin > 0 if strict else margin >= 0


def _are_exact(*numbers):
    return all(type(number) is Fraction for number in numbers)


def _is_whole(x):
    if _are_exact(x):
        return x.denominator == 1
    if abs(x - mp.nint(x)) <= CLOSE * max(1, abs(x)):
        raise Unsure
    return False


def _add(*terms):
    if _are_exact(*terms):
        return sum(terms)
    total = mp.fsum(map(real, terms))
    if abs(total) <= CLOSE * max(abs(real(term)) for term in terms):
        raise Unsure
    return total


def _multiply(*factors):
    if 0 in factors:
        return Fraction(0)
    return math.prod(factors) if _are_exact(*factors) else mp.fprod(map(real, factors))


def _power(base, exponent):
    if exponent == 0:
        return Fraction(1)
    if (base == 0 and exponent < 0) or (base < 0 and not _is_whole(exponent)):
        raise NoValue
    if base == 0 or (_are_exact(base) and base == 1):
        return base
    if _are_exact(base, exponent) and exponent.denominator == 1 and abs(exponent) <= 50:
        return base**exponent
    if abs(exponent) > 10**30:
        raise Unsure
    size = abs(real(base)) ** real(exponent)
    return -size if base < 0 and exponent % 2 else size


def _log(x):
    if x <= 0:
        raise NoValue
    less = _add(x, Fraction(-1))
    if less == 0:
        return less
    return mp.log1p(real(less)) if abs(less) < 0.5 else mp.log(real(x))


def _floor(x):
    _is_whole(x)
    return Fraction(math.floor(x) if _are_exact(x) else int(mp.floor(x)))


def _gamma(x):
    if abs(x) > 10**30:
        raise Unsure
    if _is_whole(x) and x <= 0:
        raise NoValue
    return Fraction(math.factorial(int(x) - 1)) if _is_whole(x) and x < 200 else mp.gamma(real(x))


def _binomial(n, m):
    if _is_whole(m) and m < 200:
        factors = (_multiply(_add(n, Fraction(-i)), Fraction(1, i + 1)) for i in range(int(m)))
        return _multiply(Fraction(m >= 0), *factors)
    top, *below = (_add(x, Fraction(1)) for x in (n, m, _add(n, -m)))
    if any(x <= 0 for x in (top, *below)):  # where the conventions differ
        raise Unsure
    return _multiply(_gamma(top), *(1 / _gamma(x) for x in below))


_FUNCTIONS = {
    "E": lambda: +mp.e,
    "pi": lambda: +mp.pi,
    "Add": _add,
    "Mul": _multiply,
    "Pow": _power,
    "log": _log,
    "floor": _floor,
    "ceiling": lambda x: -_floor(-x),
    "Abs": abs,
    "Max": lambda a, b: a if _add(a, -b) >= 0 else b,
    "Min": lambda a, b: b if _add(a, -b) >= 0 else a,
    "gamma": _gamma,
    "factorial": lambda x: _gamma(_add(x, Fraction(1))),
    "binomial": _binomial,
}
