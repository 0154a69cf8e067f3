"""The assignments of a small instance, and the moves of Algorithm 1.1 between them.

Numbers are flint's ``fmpq`` throughout this folder; ``fraction`` is the one way out.
"""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from flint import fmpq

from lllkit.exact.questioning import steady_answers
from lllkit.model.instance import Instance, core_of
from lllkit.solvers.rules import RULES, chosen_event
from lllkit.support.arguments import choice, whole
from lllkit.support.arrays import Array
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.rationals import show, showable
from lllkit.support.wording import brief

MAX_STATES = 2048

Law: TypeAlias = dict[Any, fmpq]
Select: TypeAlias = str | Callable[[tuple[Any, ...], Mapping[Any, Any]], Any]


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """``Fraction`` copies a ``Rational`` without seeking a gcd, which is slow for long numbers."""

    numerator: int
    denominator: int


def fraction(value: fmpq | int) -> Fraction:
    reduced: Any = _LowestTerms(int(value.numerator), int(value.denominator))
    return showable(Fraction(reduced))


class States:
    """The assignments of the variables that matter, numbered in lexicographic order."""

    def __init__(self, instance: Instance, max_states: int, every_variable: bool = False) -> None:
        self.instance, self.core = instance, core_of(instance)
        space = self.core.space
        used = np.arange(len(space)) if every_variable else np.unique(self.core.family.var)
        laws, counts = np.unique(space.law[used], return_counts=True)
        for law in laws.tolist():
            if not space.domains[law].finite:
                name = space.names[used[space.law[used] == law][0]]
                raise InputError(f"exact analysis needs finite variables; {brief(name)} is not")
        sizes = [space.domains[law].size for law in laws]
        powers = list(zip(sizes, counts.tolist(), strict=True))
        digits = sum(n * math.log10(size) for size, n in powers)
        self.count = math.prod(size**n for size, n in powers) if digits < 15 else None
        if self.count is None or self.count > whole(max_states, "max_states"):
            total = f"about 10^{digits:.0f}" if self.count is None else show(self.count)
            raise TooLarge(
                f"the instance has {total} states, past max_states={max_states:,}; raise max_states"
            )
        self.variables: list[int] = [v for v in used.tolist() if space.domain(v).size > 1]
        self.domains = [space.domain(v) for v in self.variables]
        self.shape = tuple(domain.size for domain in self.domains)

    def where(self, e: int) -> Array:
        """Whether each state violates the event, with an axis for each variable."""
        family = self.core.family
        vbl = [v for v in family.vbl(e) if v in self.variables]
        table = family.condition(e).tabulate().reshape([family.space.domain(v).size for v in vbl])
        spread = [family.space.domain(v).size if v in vbl else 1 for v in self.variables]
        return np.broadcast_to(table.transpose(np.argsort(vbl)).reshape(spread), self.shape)


class Chain(States):
    def __init__(self, instance: Instance, max_states: int, every_variable: bool = False) -> None:
        super().__init__(instance, max_states, every_variable)
        self.codes = list(product(*map(range, self.shape)))
        self.violated: list[list[int]] = [[] for _ in self.codes]
        for e in range(len(instance.events)):
            for state in np.flatnonzero(self.where(e)).tolist():
                self.violated[state].append(e)
        self.bad = [state for state, events in enumerate(self.violated) if events]
        self._axis = {v: i for i, v in enumerate(self.variables)}
        self._strides = [math.prod(self.shape[i + 1 :]) for i in range(len(self.shape))]
        self._draws: dict[tuple[int, ...], Law] = {}
        self.start = self._draw(tuple(range(len(self.shape))))

    def require_an_end(self) -> None:
        """If one assignment is good, every resampling has a chance to move closer to it."""
        if len(self.bad) == len(self.codes):
            raise InputError("the algorithm never stops: every assignment violates some event")

    def resample(self, state: int, events: Iterable[int]) -> Law:
        """The law of the next state."""
        vbl = (v for e in events for v in self.core.family.vbl(e))
        axes = tuple(sorted(self._axis[v] for v in vbl if v in self._axis))
        rest = state - sum(self.codes[state][i] * self._strides[i] for i in axes)
        return {rest + offset: p for offset, p in self._draw(axes).items()}

    def _draw(self, axes: tuple[int, ...]) -> Law:
        if axes not in self._draws:
            law = {0: fmpq(1)}
            for i in axes:
                weights = [fmpq(share, self.domains[i].total) for share in self.domains[i].shares]
                stride = self._strides[i]
                law = {s + c * stride: p * w for s, p in law.items() for c, w in enumerate(weights)}
            self._draws[axes] = law
        return self._draws[axes]

    def for_user(self, state: int) -> tuple[tuple[Any, ...], Mapping[Any, Any]]:
        """The arguments of a user's selection rule."""
        codes = [0] * len(self.instance.variables)
        for v, code in zip(self.variables, self.codes[state], strict=True):
            codes[v] = code
        return self.core.named(self.violated[state]), self.core.space.assignment(codes)

    def answers(
        self, rule: Callable[..., Any], read: Callable[[Any, list[int], str], list[int]]
    ) -> dict[int, list[int]]:
        """For each bad state, the events that a user's rule picks; ``read`` checks an answer."""
        questions = {state: self.for_user(state) for state in self.bad}

        def ask(state: int) -> list[int]:
            return read(rule(*questions[state]), self.violated[state], "in the exact chain")

        return steady_answers(questions, ask, self.instance.events)

    def policy(self, select: Select) -> dict[int, Law]:
        """For each bad state, the law of the event that the rule picks."""
        if callable(select):
            picked = self.answers(select, lambda *answer: [chosen_event(self.core, *answer)])
        else:
            known = [name for name, rule in RULES.items() if rule.among]
            rule = RULES[choice(select, known, "select", ", or a function with no memory")]
            assert rule.among is not None
            picked = {state: self.violated[state][rule.among] for state in self.bad}
        return {s: dict.fromkeys(events, fmpq(1, len(events))) for s, events in picked.items()}

    def moves(self, policy: Mapping[int, Law]) -> dict[int, Law]:
        """For each bad state, the law of the next state."""
        return {
            state: mixture((self.resample(state, [e]), p) for e, p in picks.items())
            for state, picks in policy.items()
        }


def mixture(parts: Iterable[tuple[Law, fmpq]]) -> Law:
    total: Law = {}
    for law, weight in parts:
        for key, p in law.items():
            total[key] = total.get(key, 0) + weight * p
    return total
