"""The letters of one typeset proof. No two things may share a letter, or the proof is false."""

import re

from lllkit.profiles.formulas.tree import Formula, Leaf, Symbol
from lllkit.profiles.formulas.writing import typeset
from lllkit.profiles.table import Table, all_symbols
from lllkit.support.latex.blocks import Math, paragraph
from lllkit.support.latex.formulas import symbol

# A command, or a letter. One with an index, such as p_i, is another thing than the letter alone.
_TOKEN = re.compile(r"(\\[A-Za-z]+|[A-Za-z])(_?)")
_LOOKS_LIKE = {r"\varepsilon": r"\epsilon"}


class Notation:
    """The user's symbols keep their letters, and ours get a hat where they would clash."""

    def __init__(self, table: Table) -> None:
        self._letters: dict[Symbol, str] = {}
        symbols = (all_symbols(table.types) | {table.where.symbol}) - {None}
        for each in sorted(symbols, key=lambda s: Leaf(s).order):
            letter = symbol(each)
            while letter in self._letters.values():  # two symbols of one name
                letter += "'"
            self._letters[each] = letter
        self._taken: set[str] = set()
        for letter in self._letters.values():
            stem, _, index = letter.partition("_")
            # A user's p_i takes the i from us, so that our p_i differs from it.
            self._taken |= set(index) & set("ij") if index else {stem.strip("{}")}

    def of(self, formula: Formula) -> str:
        """A formula in the user's symbols."""
        return typeset(formula, self._letters)

    def letter(self, user_symbol: Symbol) -> str:
        return self._letters[user_symbol]

    def ours(self, latex: str) -> Math:
        """A formula in the letters of the proof."""

        def apart(found: re.Match[str]) -> str:
            token, indexed = found.groups()
            clashes = _LOOKS_LIKE.get(token, token) in self._taken and not indexed
            return _with_hat(token) if clashes else found[0]

        return Math(_TOKEN.sub(apart, latex))

    def paragraph(self, text: str) -> list[str]:
        """Our own words, with our own formulas between dollars."""
        return [self.ours(part) if isinstance(part, Math) else part for part in paragraph(text)]


def _with_hat(letter: str) -> str:
    """An index gets braces too, since it may follow an underscore."""
    return rf"{{\hat{{\{letter}math}}}}" if letter in "ij" else rf"\hat{{{letter}}}"
