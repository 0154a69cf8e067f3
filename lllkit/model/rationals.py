"""The one way from a user's number to a ``Fraction``, and the one way back to text."""

import decimal
import numbers
import re
import reprlib
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from lllkit.model.errors import InputError

Number: TypeAlias = int | float | str | Fraction | decimal.Decimal

UNBOUNDED: Any = float("inf")  # the high end of an Interval that has none

_PRINTABLE_BITS = 14_280  # Python refuses to write an int of over 4,300 digits

# Fraction("1e999999999") would compute the power.
_HUGE_EXPONENT = re.compile(r"[eE][-+]?0*[1-9][\d_]{6}")
_ROUNDING = {
    "nearest": decimal.ROUND_HALF_EVEN,
    "up": decimal.ROUND_CEILING,
    "down": decimal.ROUND_FLOOR,
}


def exact(value: Any, what: str) -> Fraction:
    """Read a number exactly. A float means its decimal spelling.

    >>> exact(0.1, "p"), exact("1/50", "p")
    (Fraction(1, 10), Fraction(1, 50))
    """
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, np.bool_):
        return Fraction(int(value))
    if isinstance(value, str | float | np.floating | decimal.Decimal):
        try:
            if not _HUGE_EXPONENT.search(str(value)):
                return Fraction(str(value))
        except (ValueError, ZeroDivisionError):
            pass
    raise InputError(f"{what} must be a finite number, such as 0.1 or '1/3'; got {brief(value)}")


def whole(value: Any, what: str, least: int = 0) -> int:
    """Read a count or a budget. A float such as ``1e6`` serves if it is whole."""
    integral = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    integral = integral or (isinstance(value, float | np.floating) and float(value).is_integer())
    if integral and int(value) >= least:
        return int(value)
    raise InputError(f"{what} must be a whole number, {least} or more; got {brief(value)}")


def show(
    value: Fraction | int, digits: int = 6, rounding: Literal["nearest", "up", "down"] = "nearest"
) -> str:
    """Write a rational of any size: exactly if that is short, else to ``digits`` digits.

    >>> show(Fraction(3, 8)), show(Fraction(15, 16) ** 4000), show(Fraction(10**9, 3), 3, "up")
    ('3/8', '7.67548e-113', '3.34e+8')
    """
    top, bottom = value.numerator, value.denominator
    if abs(top) < 10 ** (15 if bottom == 1 else digits) and bottom < 10**digits:
        return str(value)
    context = decimal.Context(digits, _ROUNDING[rounding], decimal.MIN_EMIN, decimal.MAX_EMAX)
    return f"{context.divide(decimal.Decimal(top), decimal.Decimal(bottom)):g}"


def choice(value: Any, options: Iterable[str], what: str, otherwise: str = "") -> str:
    """Read an argument that names one of some options."""
    if isinstance(value, str) and value in options:
        return value
    listed = ", ".join(map(repr, options))
    raise InputError(f"{what} must be one of {listed}{otherwise}; got {brief(value)}")


class Interval(NamedTuple):
    """Two rationals that are proved to enclose a quantity. They are equal if it is known."""

    low: Fraction
    high: Fraction

    def __repr__(self) -> str:
        high = "inf" if self.high == UNBOUNDED else show(self.high, 10, "up")
        return f"Interval({show(self.low, 10, 'down')}, {high})"


def rounded(value: Fraction, bits: int, up: bool = False) -> Fraction:
    """A binary fraction of about ``bits`` significant bits, just below ``value`` or just above."""
    unit = Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() - bits)
    return (-(-value // unit) if up else value // unit) * unit


class LongFraction(Fraction):
    """An exact number with more digits than Python will print. It prints rounded."""

    __slots__ = ()

    def __str__(self) -> str:
        return show(self, 17)

    __repr__ = __str__

    def __format__(self, spec: str) -> str:
        return format(decimal.Decimal(str(self)), spec or "g")


def showable(value: Fraction) -> Fraction:
    """The same number, in a form that ``str`` accepts however long it is."""
    long = max(value.numerator.bit_length(), value.denominator.bit_length()) > _PRINTABLE_BITS
    return LongFraction(value) if long else value


def shortened(bound: Fraction, up: bool) -> Fraction:
    """A bound as it is, or if it is too long to print, rounded to the safe side."""
    return bound if showable(bound) is bound else showable(rounded(bound, 128, up))


def count(number: int, noun: str) -> str:
    """``'1 event'``, ``'2,000 events'``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class _Brief(reprlib.Repr):
    def __init__(self) -> None:
        super().__init__()
        self.maxstring = self.maxother = 80
        self.maxtuple = self.maxlist = self.maxdict = 12

    def repr_int(self, x: int, level: int) -> str:
        return str(x) if x.bit_length() <= 128 else show(x)

    def repr_Fraction(self, x: Fraction, level: int) -> str:
        text = show(x)
        return repr(x) if re.fullmatch(r"[-\d/]+", text) else f"≈{text}"


def brief(value: object) -> str:
    """A ``repr`` for messages: short, and safe for numbers of any size."""
    return _Brief().repr(value)
