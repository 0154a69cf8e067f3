"""Values, counts and tables as they appear in messages."""

import re
import reprlib
from collections.abc import Sequence
from fractions import Fraction

from lllkit.support.rationals import show
from lllkit.support.terminal import printable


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


def as_table(rows: Sequence[Sequence[str]]) -> str:
    """Rows of text in aligned columns."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
