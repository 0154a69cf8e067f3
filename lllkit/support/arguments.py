"""Reading a user's arguments. Each function takes ``what``, the place to name in an error."""

import decimal
import numbers
import re
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from fractions import Fraction
from operator import index
from typing import Any, TypeAlias, TypeVar

import numpy as np

from lllkit.support.errors import InputError
from lllkit.support.rationals import in_lowest_terms
from lllkit.support.wording import brief

T = TypeVar("T")

Number: TypeAlias = int | float | str | Fraction | decimal.Decimal

# Fraction("1e999999999") would compute the power.
_HUGE_EXPONENT = re.compile(r"[eE][-+]?0*[1-9][\d_]{6}")


def exact(value: Any, what: str) -> Fraction:
    """Read a number exactly. A float means its decimal spelling.

    >>> exact(0.1, "p"), exact("1/50", "p")
    (Fraction(1, 10), Fraction(1, 50))
    """
    if isinstance(value, np.bool_):
        return Fraction(int(value))
    with suppress(TypeError, AttributeError):  # flint's fractions are not registered as Rational
        return in_lowest_terms(index(value.numerator), index(value.denominator))
    if isinstance(value, str | numbers.Real | decimal.Decimal):
        spelling = _decimal_spelling(value)
        if _HUGE_EXPONENT.search(spelling):
            raise InputError(
                f"{what} has too long an exponent to be written out; got {brief(value)}"
            )
        with suppress(ValueError, ZeroDivisionError):
            return Fraction(spelling)
    raise InputError(f"{what} must be a finite number, such as 0.1 or '1/3'; got {brief(value)}")


def _decimal_spelling(value: Any) -> str:
    """SymPy and mpmath print 15 digits of a Python float, which may have been typed with 17."""
    wraps_a_float = hasattr(value, "_mpf_") and type(value)(float(value)) == value
    return repr(float(value)) if wraps_a_float else str(value)


def whole(value: Any, what: str, least: int = 0) -> int:
    """Read a count or a budget. A float such as ``1e6`` serves if it is whole."""
    if not isinstance(value, bool | np.bool_) and (
        isinstance(value, numbers.Real) or hasattr(value, "__index__")
    ):
        with suppress(TypeError, ValueError, OverflowError):
            if (number := int(value)) >= least and not value - number:
                return number
    raise InputError(f"{what} must be a whole number, {least} or more; got {brief(value)}")


def choice(value: Any, options: Iterable[str], what: str, otherwise: str = "") -> str:
    """Read an argument that names one of some options."""
    if isinstance(value, str) and value in options:
        return value
    listed = ", ".join(map(repr, options))
    raise InputError(f"{what} must be one of {listed}{otherwise}; got {brief(value)}")


def ordered(items: Iterable[T], what: str, if_mapping: str | None = None) -> tuple[T, ...]:
    """The items as a tuple. A set is sorted, since its own order changes between processes.

    A mapping gives its keys, which suits an argument that is a set of names. Where the items are
    data in order, pass ``if_mapping``: a mapping is then refused with that advice, unless it has
    only keys, as from ``dict.fromkeys``. A data frame would give the names of its columns, and is
    always refused.
    """
    if hasattr(type(items), "columns") and hasattr(items, "shape"):
        raise InputError(
            f"{what} cannot be a data frame; give one of its columns, its .columns or its .index, "
            "or frame.to_numpy() for its rows"
        )
    if if_mapping and isinstance(items, Mapping) and any(v is not None for v in items.values()):
        raise InputError(f"{what} is a mapping, but must be a sequence; {if_mapping}")
    if isinstance(items, set | frozenset):
        nested = any(isinstance(item, Set) for item in items)
        try:
            return tuple(sorted(items, key=_spelling if nested else None))
        except TypeError:
            return tuple(sorted(items, key=_spelling))
    try:
        iterator = iter(items)
    except TypeError:
        raise InputError(f"{what} must be a list or another iterable; got {brief(items)}") from None
    return tuple(iterator)


def _spelling(item: object) -> str:
    return repr(sorted(map(_spelling, item))) if isinstance(item, Set) else repr(item)


def require_hashable(name: object, what: str) -> None:
    try:
        hash(name)
    except TypeError:
        raise InputError(f"{what} must be hashable; got {brief(name)}") from None
