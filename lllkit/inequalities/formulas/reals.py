"""Real numbers: exact fractions (flint's ``fmpq``) for as long as possible, then balls (``arb``).

The two mix freely. A comparison with a ball is true only if it holds for every number in the ball,
so ``not a < b`` does not mean ``a >= b``. Always ask for the thing that is to be proved.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from lllkit.support.rationals import in_lowest_terms

Real: TypeAlias = Any  # an fmpq or an arb

ZERO, ONE = fmpq(0), fmpq(1)
INF, MINUS_INF = arb("inf"), arb("-inf")  # always these two objects, so that ``is`` finds them

EXACT_BITS = 2**14  # a longer power becomes a ball
_LONGEST_BITS = 2**22  # of any fraction that is formed at all
_HIGHEST_ROOT = 64


class Unclear(Exception):
    """The arithmetic cannot settle something. The message can be the reason for "undecided"."""


class Undefined(Unclear):
    """A formula is proved to have no real value, as at a pole."""


class OutOfReach(Unclear):
    """A higher precision would not help."""


# flint has one precision for the whole process, so threads must take turns at setting it.
_turn = threading.RLock()


def _forget_other_threads() -> None:
    global _turn
    _turn = threading.RLock()


if hasattr(os, "register_at_fork"):  # a child would wait for ever for a thread that it lacks
    os.register_at_fork(after_in_child=_forget_other_threads)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Balls are right at any precision; more bits only make them narrower."""
    with _turn:
        before = ctx.prec
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = before


def rational(value: Fraction | int) -> Real:
    return fmpq(value.numerator, value.denominator)


def fraction(value: Real) -> Fraction:
    """A fraction, or an end of a ball, as a ``Fraction``."""
    if isinstance(value, fmpq):
        return in_lowest_terms(int(value.p), int(value.q))
    if not value.is_finite():
        raise Unclear("a number is too large to bound")
    mantissa, exponent = map(int, value.man_exp())
    if abs(exponent) > _LONGEST_BITS:
        raise OutOfReach("a weight would have over a million digits")
    return mantissa * Fraction(2) ** exponent


def is_whole(value: Real) -> bool:
    return isinstance(value, fmpq) and value.q == 1


def lower(value: Real) -> Real:
    if isinstance(value, fmpq) or value is INF:
        return value
    return value.lower() if value.is_finite() else MINUS_INF


def upper(value: Real) -> Real:
    if isinstance(value, fmpq) or value is MINUS_INF:
        return value
    return value.upper() if value.is_finite() else INF


def exp(value: Real) -> Real:
    return ONE if value == 0 else arb(value).exp()


def log(value: Real) -> Real:
    if value <= 0:
        raise Undefined("it takes the logarithm of a number that is not positive")
    return ZERO if value == 1 else arb(value).log()


def log1p(value: Real) -> Real:
    return ZERO if value == 0 else arb(value).log1p()


def power(base: Real, exponent: Real, max_bits: int = EXACT_BITS) -> Real:
    """It is exact if it is rational and has about ``max_bits`` bits at most. 0⁰ is 1."""
    if exponent == 0 or base == 1:
        return ONE
    if base == 0 and exponent > 0:
        return ZERO
    if base == 0 and exponent < 0:
        raise Undefined("it divides by zero")
    if base < 0 and isinstance(exponent, fmpq) and not is_whole(exponent):
        raise Undefined("it takes a root of a negative number")
    if isinstance(base, fmpq) and isinstance(exponent, fmpq):
        root = _exact_root(base, int(exponent.q))
        if root is not None and (abs(exponent.p) - 1) * root.height_bits() <= max_bits:
            return root ** int(exponent.p)
    if isinstance(base, fmpq) and 2 * abs(base - 1) < 1:
        return exp(exponent * log1p(base - 1))  # as a ball, 1 + 10⁻¹⁰⁰ would be 1
    if isinstance(base, arb) and base.contains(0) and is_whole(exponent) and exponent > 0:
        most = upper(abs(base)) ** exponent.p  # flint may give no bound at all here
        return most.union(-most if exponent.p % 2 else 0)
    return arb(base) ** (exponent.p if is_whole(exponent) else exponent)


def _exact_root(value: Real, n: int) -> Real | None:
    if n == 1:
        return value
    if n > _HIGHEST_ROOT:
        return None
    root = fmpq(value.p.root(n), value.q.root(n))
    return root if root**n == value else None
