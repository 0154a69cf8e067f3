"""Turning the search's numbers into fractions that a reader can use."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq

from lllkit.profiles.arithmetic.reals import Real, fraction, lower, rational, upper

Rounding: TypeAlias = Callable[[Real], Fraction]

_READABLE = 10_000  # a greater denominator reads better as a power of ten


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in [low, high], for 0 ≤ low ≤ high.

    >>> simplest(Fraction("0.33"), Fraction("0.34"))
    Fraction(1, 3)
    """
    # Follow the two continued fractions for as long as they agree.
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    top, bottom, last_top, last_bottom = 1, 0, 0, 1
    while (whole := -(-a // b)) * d > c:
        whole -= 1
        top, last_top = whole * top + last_top, top
        bottom, last_bottom = whole * bottom + last_bottom, bottom
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction(whole * top + last_top, whole * bottom + last_bottom)


def fewest_digits(low: Fraction, high: Fraction) -> Fraction:
    """The shortest decimal in [low, high], for 0 < low < high.

    >>> fewest_digits(Fraction("0.01234"), Fraction("0.0131"))
    Fraction(13, 1000)
    """
    # In flint's numbers, since Python's divide slowly once they have many thousand digits.
    width = rational(high) - rational(low)
    places = math.ceil((width.q.bit_length() - width.p.bit_length() + 1) * math.log10(2))
    scale = fmpq(10) ** places
    first, last = (rational(low) * scale).ceil(), (rational(high) * scale).floor()
    while (first + 9) // 10 <= last // 10:
        first, last, places = (first + 9) // 10, last // 10, places - 1
    return fraction(first / fmpq(10) ** places)


def near(share: Fraction) -> Rounding:
    """To the simplest fraction within this share of the number, on either side."""
    return lambda x: simplest(
        max(fraction(lower(x)), Fraction(0)) * (1 - share), fraction(upper(x)) * (1 + share)
    )


def above(share: Fraction) -> Rounding:
    """Up, by at most this share, to a simple fraction or a short decimal."""

    def rounding(x: Real) -> Fraction:
        low = fraction(upper(x))
        simple = simplest(low, low * (1 + share))
        return simple if simple.denominator < _READABLE else fewest_digits(low, low * (1 + share))

    return rounding
