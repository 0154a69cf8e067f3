"""Reading the entries of a table. A string is a number or an error, and is never run as code."""

from collections.abc import Set
from fractions import Fraction
from typing import Any

import numpy as np

from lllkit.profiles.formulas.conversion import from_sympy, is_symbolic, to_sympy
from lllkit.profiles.formulas.tree import Formula, Node, Symbol
from lllkit.support.arguments import exact
from lllkit.support.errors import InputError
from lllkit.support.rationals import showable
from lllkit.support.terminal import warn
from lllkit.support.wording import brief


def read_entry(value: Any, what: str) -> Formula:
    """A number, a SymPy expression, or a formula that is already ours."""
    if isinstance(value, Node):
        return value
    return from_sympy(value, what) if is_symbolic(value) else exact(value, what)


def for_users(entry: Formula) -> Any:
    """A ``Fraction`` if the entry is one, and else a SymPy expression."""
    return showable(entry) if isinstance(entry, Fraction) else to_sympy(entry)


def warn_of_underflow(value: Any, what: str) -> None:
    if isinstance(value, float | np.floating) and np.abs(value) < np.finfo(type(value)).tiny:
        warn(
            f"{what} is the float {value}, which may have underflowed, as 2 ** -1100 does; "
            "write Fraction(1, 2**1100), or the whole number 0 if that is meant"
        )


def symbols_named(key: Any, known: Set[Symbol], what: str) -> set[Symbol]:
    """The symbol that a user gave, or those of ``known`` that have the name that they gave."""
    if isinstance(key, str):
        return {symbol for symbol in known if symbol.name == key}
    if is_symbolic(key) and key.is_Symbol:
        return {key}
    raise InputError(f"each key of {what} must be a SymPy symbol or its name; got {brief(key)}")
