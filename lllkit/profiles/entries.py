"""Reading the entries of a table. A string is a number or an error, and is never run as code."""

import sys
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from lllkit.profiles.arithmetic.evaluation import Formula, Symbol, symbols_of
from lllkit.support.arguments import exact, whole
from lllkit.support.errors import InputError
from lllkit.support.rationals import show
from lllkit.support.wording import brief

_LONGEST_RUN = 2  # of whole numbers that are all even, odd or prime


def is_symbolic(value: object) -> bool:
    sympy = sys.modules.get("sympy")  # if it was never imported, nothing comes from it
    return sympy is not None and isinstance(value, sympy.Basic)


def read_entry(value: Any, what: str) -> Formula:
    """A ``Fraction`` if the value is rational, and else a SymPy expression without floats."""
    if not is_symbolic(value):
        return exact(value, what)
    import sympy

    scalar = isinstance(value, sympy.Expr) and value.is_commutative
    if not scalar or value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I):
        raise InputError(f"{what} must be a finite real number or a formula; got {brief(value)}")
    floats = value.atoms(sympy.Float)
    value = value.xreplace({f: expression(exact(_spelling(f), what)) for f in floats})
    value = value.replace(  # as from LaTeX, a logarithm may still have its base
        lambda part: isinstance(part, sympy.log) and len(part.args) == 2,
        lambda part: sympy.log(part.args[0]) / sympy.log(part.args[1]),
    )
    return Fraction(value.p, value.q) if value.is_Rational else value


def _spelling(number: Any) -> str:
    """SymPy prints 15 digits of a Python float, which may have been typed with 17."""
    return repr(float(number)) if type(number)(float(number)) == number else str(number)


def expression(entry: Formula) -> Formula:
    """The entry as a SymPy expression, even if it is a plain number."""
    import sympy

    if isinstance(entry, Fraction):
        return sympy.Rational(entry.numerator, entry.denominator)
    return entry


def symbols_named(key: Any, known: set[Symbol], what: str) -> set[Symbol]:
    """The symbol that a user gave, or those of ``known`` that have the name that they gave."""
    if isinstance(key, str):
        return {symbol for symbol in known if symbol.name == key}
    if is_symbolic(key) and key.is_Symbol:
        return {key}
    raise InputError(f"each key of {what} must be a SymPy symbol or its name; got {brief(key)}")


def require_assumed(symbol: Symbol, value: Formula, what: str) -> None:
    """SymPy has already used a symbol's assumptions: if n is an integer, floor(n) has become n."""
    value = expression(value)
    facts = symbol.assumptions0.items()
    broken = {fact: truth for fact, truth in facts if getattr(value, f"is_{fact}") is (not truth)}
    if broken:
        # SymPy lists all that follows from what the user declared. Name the plainest.
        fact = min(broken, key=lambda f: (not broken[f], f.startswith("non"), len(f), f))
        raise InputError(
            f"{what} takes {symbol} = {written(value)}, but the symbol has {fact}={broken[fact]}, "
            "which SymPy may have used to simplify the entries; declare it without that"
        )


def read_start(symbol: Symbol, value: Any, what: str) -> int:
    """The first of the whole numbers that a symbol runs through."""
    first = whole(value, f"the first value of {symbol} in {what}")
    for n in range(first, first + _LONGEST_RUN + 1):
        require_assumed(symbol, Fraction(n), what)
    return first


def substituted(entry: Formula, values: Mapping[Symbol, Formula]) -> Formula:
    """Formulas go in first, all at once, so that the numbers reach their symbols too."""
    if not symbols_of(entry):
        return entry
    formulas = {symbol: value for symbol, value in values.items() if symbols_of(value)}
    numbers = {s: expression(value) for s, value in values.items() if s not in formulas}
    return entry.subs(formulas, simultaneous=True).xreplace(numbers)


def length_in_bits(entry: Formula) -> int:
    """That of the longest number in the entry."""
    if isinstance(entry, Fraction):
        return max(entry.numerator.bit_length(), entry.denominator.bit_length())
    numbers = (atom for atom in entry.atoms() if atom.is_Rational)
    return max((length_in_bits(Fraction(n.p, n.q)) for n in numbers), default=1)


def written(entry: Formula) -> str:
    """The entry as plain text, however long its numbers are."""
    if isinstance(entry, Fraction):
        short = length_in_bits(entry) <= (400 if entry.denominator == 1 else 64)
        return str(entry) if short else show(entry)
    long = (atom for atom in entry.atoms() if atom.is_Rational and length_in_bits(atom) > 200)
    return str(entry.xreplace({number: number.evalf(6) for number in long}))
