"""Numbers and SymPy expressions, as LaTeX for math mode."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from lllkit.support.latex.text import escape, greek
from lllkit.support.rationals import show

_EXACT_BITS = 200  # a longer number is rounded, unless it has few significant digits


def symbol(variable: Any) -> str:
    """A name such as p, Delta, x1 or p_A is typeset. Any other could be markup, and is text."""
    found = re.fullmatch(r"([^\W\d_]+)(?:_([A-Za-z0-9]+)|([0-9]+))?", variable.name)
    if not found or not (found[1].isascii() or greek(found[1])):
        return rf"\text{{{escape(variable.name)}}}"
    stem, index = found[1], found[2] or found[3]
    letters = greek(stem) or (stem if len(stem) == 1 else rf"\mathrm{{{stem}}}")
    if index:
        return f"{{{letters}}}_{{{index}}}"
    return f"{{{letters}}}" if greek(stem) else letters


def formula(entry: Any) -> str:
    """A ``Fraction`` or a SymPy expression."""
    if isinstance(entry, Fraction):
        return number(entry)
    from sympy.printing.latex import LatexPrinter
    from sympy.printing.precedence import PRECEDENCE

    class Printer(LatexPrinter):  # type: ignore[misc]
        def _print_Symbol(self, variable: Any, style: str = "plain") -> str:
            return symbol(variable)

        def _print_Rational(self, value: Any) -> str:
            return number(Fraction(value.p, value.q))

        def parenthesize(self, item: Any, level: int, *options: Any, **keywords: Any) -> str:
            text = str(super().parenthesize(item, level, *options, **keywords))
            # SymPy does not expect that a whole number is written as a power or a product.
            if level >= PRECEDENCE["Pow"] and getattr(item, "is_Integer", False) and "^" in text:
                return rf"\left({text}\right)"
            return text

        def _print_Function(self, call: Any, exp: str | None = None) -> str:
            if type(call).__name__.isalnum():
                return str(super()._print_Function(call, exp))
            return "?"

        _print_Dummy = _print_Symbol

    return str(Printer().doprint(entry))


def number(value: Fraction) -> str:
    """Exactly if that can be read, and else marked as rounded."""
    top, bottom = value.numerator, value.denominator
    if top < 0:
        return f"- {number(-value)}"
    bits = max(top.bit_length(), bottom.bit_length())
    if bits > 32 and top.bit_count() == bottom.bit_count() == 1:
        return f"2^{{{round(math.log2(top) - math.log2(bottom))}}}"
    if bottom >= 10_000 or top >= 10**20:
        for digits in (6, 20, 40):
            if (text := show(value, digits, "up")) == show(
                value, digits, "down"
            ) and "/" not in text:
                return _scientific(text)
    if bits > _EXACT_BITS:
        return rf"{{\approx}} {_scientific(show(value, 12))}"
    return str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}"


def decimal(value: Fraction, digits: int, rounding: Literal["up", "down"]) -> str:
    text = show(value, digits, rounding)
    return number(value) if "/" in text else _scientific(text)


def scientific(whole: int, exponent: int) -> str:
    """``whole`` · 10^``exponent``, where the exponent may have any size."""
    while whole and whole % 10 == 0:
        whole, exponent = whole // 10, exponent + 1
    size = len(str(abs(whole))) - 1
    if -5 < exponent + size < 7:
        return f"{Decimal(f'{whole}e{exponent}'):f}"
    mantissa = Decimal(f"{whole}e{-size}")
    return rf"{mantissa} \cdot 10^{{{number(Fraction(exponent + size))}}}"


def _scientific(text: str) -> str:
    digits, _, exponent = text.partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
