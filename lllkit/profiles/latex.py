"""A few kinds of block that a proof is written in, and their LaTeX.

A plain ``str`` is text, and is always escaped. So a user's name can never become markup.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from lllkit.profiles.arithmetic.evaluation import Formula, Symbol
from lllkit.profiles.entries import length_in_bits
from lllkit.support.rationals import show
from lllkit.support.terminal import printable


class Math(str):
    """LaTeX for a formula within a line."""


class Display(NamedTuple):
    """LaTeX for a formula on a line of its own."""

    formula: str


class Grid(NamedTuple):
    """A table whose first row is the header."""

    rows: Sequence[Sequence[str]]


Block: TypeAlias = list[str] | Display | Grid  # a list is a paragraph

_EXACT_BITS = 200  # a longer number is rounded, unless it has few significant digits
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS = {"≤": r"\le", "≥": r"\ge", "≈": r"\approx", "·": r"\cdot", "−": "-"}
_SPECIAL = {
    **{c: f"\\{c}" for c in "#$%&_{}"},
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"{{{c}}}" for c in "[*"},  # or else the \\ of the row before would read them
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "$": r"$\$$",
}


def as_latex(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_block, blocks)).replace("\n\n\\[", "\n\\[") + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Display):
        return f"\\[ {block.formula} \\]"
    if not isinstance(block, Grid):
        return "".join(map(_inline, block))
    header, *body = (" & ".join(map(_inline, row)) + r" \\" for row in block.rows)
    begin = r"\begin{tabular}{" + "l" * len(block.rows[0]) + "}"
    opening = [r"\begin{center}\renewcommand{\arraystretch}{1.4}", begin]
    return "\n".join([*opening, header + r" \hline", *body, r"\end{tabular}", r"\end{center}"])


def _inline(item: str) -> str:
    return f"${item}$" if isinstance(item, Math) else "".join(map(_character, item))


def _character(c: str) -> str:
    if command := _SIGNS.get(c) or _greek(c):
        return f"${command}$"
    if c.isascii():
        return _SPECIAL.get(c, c if c.isprintable() else " ")
    if "À" <= c <= "ÿ" and unicodedata.decomposition(c):  # a Latin letter with an accent
        return c  # which every LaTeX reads
    return "".join(map(_character, printable(c, "ascii")))


def _greek(name: str) -> str | None:
    """The command for a Greek letter, or for its name in English."""
    if len(name) == 1:
        found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(name, ""))
        if not found:
            return None
        name = found[2].lower().replace("lamda", "lambda")
        name = name if found[1] == "SMALL" else name.capitalize()
    return f"\\{name}" if name in _GREEK.split() else None


def symbol(variable: Symbol) -> str:
    """Its name, of which only letters and digits get through: the rest could be markup."""
    stem, digits = re.fullmatch(r"(.*?)_?([0-9]*)", variable.name, re.DOTALL).groups()  # type: ignore[union-attr]
    letters = _greek(stem) or re.sub("[^A-Za-z0-9]", "?", stem)
    if len(letters) > 1 and not _greek(stem):
        letters = rf"\mathrm{{{letters}}}"
    return (
        f"{{{letters}}}_{{{digits}}}" if digits else f"{{{letters}}}" if _greek(stem) else letters
    )


def formula(entry: Formula) -> str:
    if isinstance(entry, Fraction):
        return number(entry)
    from sympy.printing.latex import LatexPrinter

    class Printer(LatexPrinter):  # type: ignore[misc]
        def _print_Symbol(self, variable: Symbol, style: str = "plain") -> str:
            return symbol(variable)

        def _print_Rational(self, value: Formula) -> str:
            return number(Fraction(value.p, value.q))

        def _print_Function(self, call: Formula, exp: str | None = None) -> str:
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
    if length_in_bits(value) > 32 and (top * bottom).bit_count() == 1:
        return f"2^{{{round(math.log2(top) - math.log2(bottom))}}}"
    if bottom >= 10_000 or top >= 10**20:
        for digits in (6, 20):
            if Fraction(text := show(value, digits)) == value and "/" not in text:
                return _scientific(text)
    if length_in_bits(value) > _EXACT_BITS:
        return rf"{{\approx}} {_scientific(show(value, 12))}"
    return str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}"


def decimal(value: Fraction, digits: int, rounding: Literal["up", "down"]) -> str:
    text = show(value, digits, rounding)
    return number(value) if "/" in text else _scientific(text)


def _scientific(text: str) -> str:
    digits, _, exponent = text.partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
