"""How far the probabilities are from a criterion's limit."""

from contextlib import suppress
from fractions import Fraction
from typing import TypeAlias

from lllkit.criteria.conditions import Cluster, General
from lllkit.criteria.shearer import Shearer
from lllkit.criteria.symmetric import Symmetric
from lllkit.criteria.system import System
from lllkit.criteria.weighted import NEGLIGIBLE, Weighted
from lllkit.model.budget import Budget
from lllkit.model.errors import TooLarge
from lllkit.model.rationals import Interval, rounded

CRITERIA = ("symmetric", "general", "cluster", "shearer")
TOLERANCE = Fraction(1, 10**9)

# How far past the last yes to look for a no.
_GAPS = (TOLERANCE / 8, TOLERANCE * 3 / 4, *(Fraction(1, 10**k) for k in range(8, -1, -1)))

Decider: TypeAlias = Symmetric | Weighted | Shearer


def decider(system: System, criterion: str, inclusive: bool, budget: Budget) -> Decider:
    if criterion == "symmetric":
        return Symmetric(system)
    if criterion == "shearer":
        return Shearer(system, budget)
    general = criterion == "general"
    return Weighted(General(system, inclusive) if general else Cluster(system, budget), budget)


def critical_factor(criterion: Decider, budget: Budget, prove_high: bool = True) -> Interval:
    """The criterion holds with the probabilities times ``low``, and fails with them times ``high``.

    Bisection narrows this to ``TOLERANCE · high``, or as far as it gets on the budget.
    """
    system = criterion.system
    top = 1 / (max(system.p.distinct, default=NEGLIGIBLE) or NEGLIGIBLE)  # makes an event certain
    low, doubt, high = Fraction(0), Fraction(1), Fraction(1)
    with suppress(TooLarge):
        # Below 1/(e·(d+2)) every criterion holds, so the first guess does.
        guess = rounded(Fraction(1, 3 * (int(system.sums.degree.max(initial=0)) + 2)), 3)
        while len(system) and doubt - low > TOLERANCE / 8 * doubt:
            verdict = criterion.holds(guess * top)
            if verdict.holds:
                low = guess
            elif not low:
                break
            else:
                doubt, high = guess, high if verdict.holds is None else guess
            guess = min(2 * low, (low + doubt) / 2)
    budget.left = budget.limit
    with suppress(TooLarge):
        for gap in _GAPS if prove_high and len(system) else ():
            guess = rounded(doubt * (1 + gap), 40)
            if guess >= high or criterion.fails(guess * top).holds is False:
                high = min(guess, high)
                break
    return Interval((low if len(system) else high) * top, top if system.coarse else high * top)
