"""Holding a symbol's values to its assumptions.

SymPy uses them before lllkit sees an entry: if n is an integer, floor(n) has already become n. So a
value that breaks them may be put into a formula that the user never meant.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from lllkit.profiles.formulas.conversion import assumptions_of
from lllkit.profiles.formulas.facts import ANY_SIGN, POSITIVE, is_whole, least_sign, sign_of
from lllkit.profiles.formulas.functions import applied, substituted
from lllkit.profiles.formulas.tree import Formula, Symbol, symbols_of
from lllkit.profiles.formulas.writing import written
from lllkit.support.arguments import whole
from lllkit.support.errors import InputError

_LONGEST_RUN = 2  # of whole numbers that are all even, odd or prime


class Assignment(NamedTuple):
    """A value that a symbol was given."""

    symbol: Symbol
    value: Formula

    def after(self, values: Mapping[Symbol, Formula]) -> "Assignment":
        return Assignment(self.symbol, substituted(self.value, values))

    def doubt(self) -> str:
        """In words, an assumption that the value is not proved to meet; empty if there is none."""
        fact = _first_unmet(self.symbol, _facts(self.value))
        if not fact:
            return ""
        return (
            f"{self.symbol} = {written(self.value)} is not proved to meet the assumption {fact} "
            f"of {self.symbol}, which SymPy may have used to simplify the entries"
        )

    def require_possible(self, what: str) -> None:
        """Refuse a value that is proved to break an assumption."""
        if fact := _first_unmet(self.symbol, _facts(self.value), if_unknown=True):
            raise _broken(what, f"{self.symbol} = {written(self.value)}", fact)


def read_start(symbol: Symbol, value: Any, what: str) -> int:
    """The first of the whole numbers that a symbol runs through."""
    first = whole(value, f"the first value of {symbol} in {what}")
    for n in range(first, first + _LONGEST_RUN + 1):
        Assignment(symbol, Fraction(n)).require_possible(what)
    all_of_them = assumptions_of({"integer": True, "positive" if first else "nonnegative": True})
    if fact := _first_unmet(symbol, all_of_them):
        raise _broken(what, f"every whole {symbol} from {written(Fraction(first))} on", fact)
    return first


def _facts(value: Formula) -> Callable[[str], bool | None]:
    if isinstance(value, Fraction):
        return assumptions_of(value)
    facts = {"integer": True} if is_whole(value) else {}
    if not symbols_of(value) and not facts and sign_of(value - applied("floor", [value])) == 1:
        facts["integer"] = False
    for side, strict, weak in (
        (value, "positive", "nonnegative"),
        (-value, "negative", "nonpositive"),
    ):
        if (sign := least_sign(side)) != ANY_SIGN:
            facts[strict if sign == POSITIVE else weak] = True
    return assumptions_of(facts)


def _first_unmet(
    symbol: Symbol, truth_of: Callable[[str], bool | None], if_unknown: bool = False
) -> str:
    """An assumption such as "integer=True". One that is unknown counts as met ``if_unknown``."""
    assumed: dict[str, bool] = symbol.assumptions0
    truths = {fact: truth_of(fact) for fact in assumed}
    unmet = [f for f, t in truths.items() if t != assumed[f] and not (t is None and if_unknown)]
    # SymPy lists all that follows from what the user declared. Name the plainest.
    plainest = sorted(unmet, key=lambda f: (not assumed[f], f.startswith("non"), len(f), f))
    return f"{plainest[0]}={assumed[plainest[0]]}" if unmet else ""


def _broken(what: str, value: str, fact: str) -> InputError:
    return InputError(
        f"{what} takes {value}, but the symbol has {fact}, which SymPy may have used to simplify "
        "the entries; declare it without that"
    )
