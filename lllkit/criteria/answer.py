"""The inside of a ``Certificate``."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lllkit.criteria.catalog import CRITERIA
from lllkit.criteria.criterion import Criterion
from lllkit.criteria.deciding import Question
from lllkit.criteria.numerics.vectors import Vector
from lllkit.criteria.numerics.verdict import Verdict
from lllkit.support.rationals import show


class Answer(NamedTuple):
    question: Question
    verdict: Verdict
    epsilon: Fraction  # the slack that was asked for

    @property
    def prover(self) -> Criterion:
        """The criterion whose proof a yes carries."""
        return CRITERIA[self.verdict.by] if self.verdict.by else self.question.criterion

    @property
    def quick_to_scale(self) -> bool:
        """Whether ``scale`` is cheap enough to show unasked."""
        question, verdict = self.question, self.verdict
        if verdict.holds is None or not len(question.names) or verdict.refuted:
            return False
        return bool(question.system.sums.cost < question.criterion.quick_scale)

    @property
    def scale_in_words(self) -> str:
        reach = self.question.reach
        factor = show(reach.low, 3, "down")
        return f"It holds with all probabilities times {factor}. {reach.caveat}".rstrip()


def heaviest(bounds: Vector, count: int) -> list[int]:
    # Rounded, so that equal weights keep their order on every machine.
    order: list[int] = np.argsort(-bounds.log.round(7), kind="stable")[:count].tolist()
    return order


def standing_out(bounds: Vector, count: int) -> list[int]:
    """The heaviest events, without any that tie with the lightest: none, if all are equal."""
    logs = bounds.log.round(7)
    return [e for e in heaviest(bounds, count) if logs[e] > logs.min()]
