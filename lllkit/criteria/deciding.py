"""One criterion on one subject: the rules that hold for all four criteria alike."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from lllkit.criteria.critical_scale import (
    CRITERIA,
    TOLERANCE,
    Decider,
    critical_factor,
    decider,
    greatest_factor,
)
from lllkit.criteria.least_weights import Weighted
from lllkit.criteria.numerics.dependency_graph import InstanceSystem, System, Verdict
from lllkit.criteria.numerics.vectors import Rationals, Vector
from lllkit.model.events.condition import Predicate
from lllkit.model.instance import Instance
from lllkit.support.budget import Budget
from lllkit.support.errors import TooLarge
from lllkit.support.rationals import UNBOUNDED, Interval, rounded
from lllkit.support.views import Names
from lllkit.support.wording import brief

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

    @cached_property
    def _weaker(self) -> "Question | None":
        """The same question for the next weaker criterion, whose yes is a yes for this one."""
        rank = CRITERIA.index(self.criterion)
        if not rank or self.inclusive:
            return None
        weaker = Question(self.subject, CRITERIA[rank - 1], self.lopsided, False, self.max_work)
        weaker.system = self.system
        return weaker

    def decide(self, epsilon: Fraction) -> Verdict:
        verdict = self._ask(lambda criterion: criterion.decide(1 / (1 - epsilon)))
        # With events, it fails as it stands, and so does every weaker one.
        if verdict.holds is not None or len(verdict.events) or "system" not in vars(self):
            return verdict
        if self._weaker is None or not (other := self._weaker.decide(epsilon)).holds:
            return verdict
        by = other.by or self._weaker.criterion
        why = (
            f"the proof and the bounds are those of {_TITLES[by].replace('The', 'the')}, which is "
            f"weaker. Its own were not found: {verdict.why}"
        )
        return Verdict(True, why, bounds=other.bounds, by=by)

    def check(self, mu: Vector, epsilon: Fraction) -> Verdict:
        """The verdict on given weights."""

        def ask(criterion: Decider) -> Verdict:
            assert isinstance(criterion, Weighted)
            if not (unproved := criterion.failures(1 / (1 - epsilon), mu)):
                return Verdict(True, bounds=mu)
            if not (events := criterion.refuted(1 / (1 - epsilon), mu, unproved)):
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
        if mu is None:
            factor, doubt = self._greatest_factor()
        else:
            with self._budget() as budget:
                criterion = self._decider(self.system, budget)
                assert isinstance(criterion, Weighted)
                factor = doubt = criterion.room(mu)
        note = "max_work ran out, so a greater ε may hold" * (doubt - factor > TOLERANCE * doubt)

        def noted(found: Verdict) -> Verdict:
            why = f"{found.why}; {note}" if found.by and note else note or found.why
            return found._replace(why=why)

        if factor <= 1:
            return noted(verdict), none
        epsilon = 1 - 1 / factor
        if epsilon.denominator > 2**64:
            epsilon = min(rounded(epsilon, 44), 1 - TOLERANCE / 4)
        better = self.decide(epsilon) if mu is None else self.check(mu, epsilon)
        return (noted(better), epsilon) if better.holds else (noted(verdict), none)

    def _greatest_factor(self) -> tuple[Fraction, Fraction]:
        with self._budget() as budget:
            low, doubt = greatest_factor(self._decider(self.system, budget))
        if doubt - low > TOLERANCE * doubt and self._weaker is not None:
            low = max(low, self._weaker._greatest_factor()[0])
        return low, max(low, doubt)

    def critical_factor(self) -> Interval:
        interval = self._own_critical_factor()
        if interval.low < interval.high * (1 - TOLERANCE) and self._weaker is not None:
            return Interval(max(interval.low, self._weaker._greatest_factor()[0]), interval.high)
        return interval

    def _own_critical_factor(self) -> Interval:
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
            return Verdict(None, str(error))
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
