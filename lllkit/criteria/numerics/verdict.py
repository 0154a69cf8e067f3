"""What a decision comes to."""

from collections.abc import Sequence
from typing import NamedTuple

from lllkit.criteria.numerics.vectors import Vector


class Verdict(NamedTuple):
    """``events`` are where it fails. If it holds, ``bounds`` are the bounds on E[N_A]."""

    holds: bool | None
    why: str = ""
    events: Sequence[int] = ()
    bounds: Vector | None = None
    refuted: Vector | None = None  # the given weights, if it is only they that fail
    by: str | None = None  # the weaker criterion that gave a yes, if this one could not

    @property
    def word(self) -> str:
        return {True: "holds", False: "fails", None: "undecided"}[self.holds]

    @property
    def mark(self) -> str:
        return {True: "✓", False: "✗", None: "?"}[self.holds]
