"""One criterion on one subject: the rules that hold for all four criteria alike."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from lllkit.criteria.scaling import TOLERANCE, Decider, critical_factor, decider, greatest_factor
from lllkit.criteria.system import InstanceSystem, System, Verdict
from lllkit.criteria.vectors import Rationals, Vector
from lllkit.criteria.weighted import Weighted
from lllkit.model.budget import Budget
from lllkit.model.condition import Predicate
from lllkit.model.errors import TooLarge
from lllkit.model.instance import Instance
from lllkit.model.names import Names
from lllkit.model.rationals import UNBOUNDED, Interval, brief, rounded

_TITLES = {
    "symmetric": "The symmetric criterion",
    "general": "The general criterion",
    "cluster": "The cluster-expansion criterion",
    "shearer": "Shearer's criterion",
}


class Question:
    def __init__(
        self,
        subject: Instance | System,
        criterion: str,
        lopsided: bool,
        inclusive: bool,
        max_work: int,
    ) -> None:
        self.subject, self.criterion = subject, criterion
        self.lopsided, self.inclusive, self.max_work = lopsided, inclusive, max_work

    def __reduce__(self) -> tuple[object, ...]:
        return Question, (
            self.subject,
            self.criterion,
            self.lopsided,
            self.inclusive,
            self.max_work,
        )

    @property
    def names(self) -> Names:
        return self.subject.events if isinstance(self.subject, Instance) else self.subject.names

    @property
    def title(self) -> str:
        return _TITLES[self.criterion] + " with Γ⁺" * self.inclusive + " on Γ′" * self.lopsided

    @cached_property
    def stated(self) -> Sequence[int]:
        return self.subject._family.stated_events() if isinstance(self.subject, Instance) else ()

    @cached_property
    def system(self) -> System:
        if not isinstance(self.subject, Instance):
            return self.subject
        with self._budget() as budget:
            return InstanceSystem(self.subject, self.lopsided, budget)

    def _budget(self) -> Budget:
        return Budget("certifying", "max_work", self.max_work)

    def _decider(self, system: System, budget: Budget) -> Decider:
        return decider(system, self.criterion, self.inclusive, budget)

    def decide(self, epsilon: Fraction) -> Verdict:
        return self._ask(lambda criterion: criterion.decide(1 / (1 - epsilon)))

    def check(self, mu: Vector, epsilon: Fraction) -> Verdict:
        """The verdict on given weights."""

        def ask(criterion: Decider) -> Verdict:
            assert isinstance(criterion, Weighted)
            if not (events := criterion.failures(1 / (1 - epsilon), mu)):
                return Verdict(True, bounds=mu)
            if criterion.rough(events):
                return Verdict(
                    None, "some neighbourhoods are too large to sum over; raise max_work"
                )
            return Verdict(
                False, "the given weights do not meet it, though others may", events, refuted=mu
            )

        return self._ask(ask)

    def greatest_slack(self, mu: Vector | None) -> tuple[Verdict, Fraction]:
        """The verdict at nearly the greatest ε, for any weights or for the given ones."""
        none = Fraction(0)
        verdict = self.decide(none) if mu is None else self.check(mu, none)
        if not verdict.holds:
            return verdict, none
        with self._budget() as budget:
            criterion = self._decider(self.system, budget)
            if mu is not None and isinstance(criterion, Weighted):
                factor = doubt = criterion.room(mu)
            else:
                factor, doubt = greatest_factor(criterion)
        note = "max_work ran out, so a greater ε may hold" * (doubt - factor > TOLERANCE * doubt)
        verdict = verdict._replace(why=note or verdict.why)
        if factor <= 1:
            return verdict, none
        epsilon = 1 - 1 / factor
        if epsilon.denominator > 2**64:
            epsilon = min(rounded(epsilon, 44), 1 - TOLERANCE / 4)
        better = self.decide(epsilon) if mu is None else self.check(mu, epsilon)
        return (
            (better._replace(why=note or better.why), epsilon) if better.holds else (verdict, none)
        )

    def critical_factor(self) -> Interval:
        with self._budget() as budget:
            interval = critical_factor(self._decider(self.system, budget), budget)
            if not self.system.doubtful:
                return interval
            try:
                firm = self._decider(self.system.firm(budget), budget)
            except TooLarge:
                return Interval(interval.low, UNBOUNDED)
            return Interval(interval.low, critical_factor(firm, budget).high)

    def _ask(self, ask: Callable[[Decider], Verdict]) -> Verdict:
        if not len(self.names):
            return Verdict(True, "there are no events", bounds=Rationals([], np.zeros(0, int)))
        if unknown := self._unknown_probability():
            return Verdict(None, unknown)
        try:
            with self._budget() as budget:
                verdict = ask(self._decider(self.system, budget))
                if verdict.holds is not False or not self.system.doubtful:
                    return verdict
                firm = ask(self._decider(self.system.firm(budget), budget))
        except TooLarge as error:
            advice = '; or try criterion="cluster"' * (self.criterion == "shearer")
            return Verdict(None, f"{error}{advice}")
        if firm.holds is False:
            return firm
        why = (
            "it fails, but only with a stated upper bound on a probability, or with a dependency "
            "that could be neither confirmed nor ruled out"
        )
        if self.system.coarse:
            why = f"it fails, but to stay within max_work {self.system.coarse}; raise max_work"
        return Verdict(None, why, verdict.events)

    def _unknown_probability(self) -> str | None:
        for c in self.subject._family.conditions if isinstance(self.subject, Instance) else ():
            if isinstance(c, Predicate) and c.stated is None and c.states == np.inf:
                return (
                    f"event {brief(c.event)} depends on a continuous variable; state an upper "
                    "bound with Event(..., probability=...)"
                )
        return None
