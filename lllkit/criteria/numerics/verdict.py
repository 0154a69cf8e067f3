"""What a decision comes to."""

from collections.abc import Sequence
from typing import NamedTuple

from lllkit.criteria.numerics.vectors import Vector

# Reasons that instances and profiles share.
NO_WEIGHTS = "no weights exist, since the least ones grow without bound"
NOT_THESE_WEIGHTS = "the given weights do not meet it, though others may"
TOO_CLOSE = "the probabilities are too close to the limit to tell"
SLACK_CUT_SHORT = "max_work ran out, so a greater ε may hold"


def by_weaker(name: str) -> str:
    """For a table, beside a verdict or a figure that comes from a weaker criterion."""
    return f"by {name}, which is weaker"


class Verdict(NamedTuple):
    """``events`` are where it fails. If it holds, ``bounds`` are the bounds on E[N_A]."""

    holds: bool | None
    why: str = ""
    events: Sequence[int] = ()
    bounds: Vector | None = None
    refuted: Vector | None = None  # the given weights, if it is only they that fail
    by: str | None = None  # the weaker criterion that gave a yes, if this one could not
    weaker_fails: bool = False  # whether an undecided search has already ruled that one out
    loose: bool = False  # whether a yes took a short cut, so that the criterion may give more

    @property
    def word(self) -> str:
        return {True: "holds", False: "fails", None: "undecided"}[self.holds]

    def qualified(self, notes: Sequence[str]) -> str:
        return f"{self.word} ({'; '.join(notes)})" if notes else self.word

    @property
    def verb(self) -> str:
        return "is undecided" if self.holds is None else self.word

    @property
    def mark(self) -> str:
        return {True: "✓", False: "✗", None: "?"}[self.holds]
