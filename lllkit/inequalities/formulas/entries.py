"""Reading the entries of a table. A string is a number or an error, and is never run as code."""

from collections.abc import Set
from fractions import Fraction
from typing import Any

import numpy as np

from lllkit.inequalities.checker.trees import Formula, Node, Symbol, as_integer
from lllkit.inequalities.formulas.algebra import simplified
from lllkit.inequalities.formulas.conversion import from_sympy, is_symbolic, to_sympy
from lllkit.inequalities.formulas.parts import length_in_bits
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


def value_for_users(value: Formula) -> Any:
    """A value of a symbol: an ``int`` if it is whole, unless it is far too long."""
    plain = simplified(value)
    if length_in_bits(plain) > 13_300 >= length_in_bits(value):
        plain = value
    return for_users(plain) if (n := as_integer(plain)) is None else n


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
