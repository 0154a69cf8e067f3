"""What an event says once its names are gone: a condition on the codes in its slots.

Slot ``i`` of an event holds the ``i``-th variable of vbl(A). Many events share one condition: a
graph colouring has a single one.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from lllkit.model.domain import Code, Domain
from lllkit.support.arrays import Array
from lllkit.support.bindings import Bindings
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.rationals import show
from lllkit.support.terminal import warn
from lllkit.support.wording import brief

MAX_TABLE = 2**16
MAX_STATES = 2**22


@dataclass(frozen=True)
class Condition(ABC):
    domains: tuple[Domain, ...]

    @property
    def minimal(self) -> bool:
        """Whether every slot is known to matter. If not, the slots are only the declared ones."""
        return True

    @property
    def states(self) -> float:
        """The number of evaluations of the slots."""
        finite = all(domain.finite for domain in self.domains)
        return math.prod(domain.size for domain in self.domains) if finite else math.inf

    @abstractmethod
    def happens(self, codes: Sequence[Code]) -> bool: ...

    @abstractmethod
    def probability(self, given: Mapping[int, Code], max_states: int) -> Fraction:
        """The probability, given the codes of some slots."""

    def possible(self, given: Mapping[int, Code]) -> bool:
        """False only if the codes of these slots rule the event out."""
        return self.probability(given, MAX_STATES) > 0

    def happens_in(self, rows: Array) -> Array:
        """``happens`` for each row of a matrix of codes."""
        return np.fromiter(map(self.happens, rows.tolist()), bool, len(rows))

    def violations(self) -> Iterator[tuple[int, ...]]:
        """The evaluations that violate the event, in lexicographic order."""
        return filter(self.happens, product(*(range(domain.size) for domain in self.domains)))

    def tabulate(self) -> Array:
        """The truth table, with one axis for each slot."""
        sizes = [domain.size for domain in self.domains]
        rows = np.indices(sizes).reshape(len(sizes), math.prod(sizes)).T
        return self.happens_in(rows).reshape(sizes)


@dataclass(frozen=True)
class Elementary(Condition):
    """Violated by ``codes`` alone. With no slots it is the certain event."""

    codes: tuple[int, ...]

    def happens(self, codes: Sequence[Code]) -> bool:
        return tuple(codes) == self.codes

    def probability(self, given: Mapping[int, Code], max_states: int) -> Fraction:
        if any(self.codes[slot] != code for slot, code in given.items()):
            return Fraction(0)
        return _point(self.domains, self.codes, given)

    def violations(self) -> Iterator[tuple[int, ...]]:
        yield self.codes


@dataclass(frozen=True)
class AllEqual(Condition):
    """Violated when all slots have the same value; at least two values can do that."""

    @cached_property
    def points(self) -> list[tuple[int, ...]]:
        """For each value that all slots can take, its codes."""
        first, *others = self.domains
        common = [v for v in first.values if all(v in domain.codes for domain in others)]
        return [tuple(domain.codes[value] for domain in self.domains) for value in common]

    def happens(self, codes: Sequence[Code]) -> bool:
        values = {domain.values[code] for domain, code in zip(self.domains, codes, strict=True)}
        return len(values) == 1

    def happens_in(self, rows: Array) -> Array:
        # The first slot leaves one point to compare with; -1 matches nothing.
        wanted = np.full((self.domains[0].size, len(self.domains)), -1, np.int32)
        wanted[[point[0] for point in self.points]] = self.points
        equal: Array = (wanted[rows[:, 0].astype(np.intp)] == rows).all(axis=1)
        return equal

    def probability(self, given: Mapping[int, Code], max_states: int) -> Fraction:
        possible = (p for p in self.points if all(p[slot] == code for slot, code in given.items()))
        return sum((_point(self.domains, point, given) for point in possible), Fraction(0))

    def violations(self) -> Iterator[tuple[int, ...]]:
        return iter(self.points)


@dataclass(frozen=True)
class Table(Condition):
    """Any finite event: one byte, 0 or 1, for each evaluation in lexicographic order."""

    truth: bytes

    def tabulate(self) -> Array:
        return np.frombuffer(self.truth, bool).reshape([domain.size for domain in self.domains])

    def happens(self, codes: Sequence[Code]) -> bool:
        position = 0
        for domain, code in zip(self.domains, codes, strict=True):
            position = position * domain.size + code
        return bool(self.truth[position])

    def happens_in(self, rows: Array) -> Array:
        return np.broadcast_to(self.tabulate()[tuple(rows.T.astype(np.intp))], len(rows))

    def probability(self, given: Mapping[int, Code], max_states: int) -> Fraction:
        slots = range(len(self.domains))
        free = [self.domains[slot] for slot in slots if slot not in given]
        table = np.asarray(self.tabulate()[tuple(given.get(slot, slice(None)) for slot in slots)])
        total = math.prod(domain.total for domain in free)
        if total == table.size:
            return Fraction(int(table.sum()), total)
        table = table.astype(object)
        for domain in reversed(free):
            table = np.dot(table, np.array(domain.shares, object))
        return Fraction(int(table), total)


NEVER = Table((), b"\0")
ALWAYS = Elementary((), ())


@dataclass(frozen=True)
class Predicate(Condition):
    """A Python function that is too large to tabulate, or that reads a continuous variable.

    ``event`` and ``variables`` are names for messages. ``stated`` is the user's upper bound.
    """

    function: Callable[..., Any]
    event: Any
    variables: tuple[Any, ...]
    stated: Fraction | None = None
    bindings: Bindings = field(default_factory=Bindings, compare=False)

    def __hash__(self) -> int:
        return hash(self.event)  # the user's function need not be hashable

    @property
    def minimal(self) -> bool:
        return False

    def happens(self, codes: Sequence[Code]) -> bool:
        self._watch()
        return self.holds_for(list(map(Domain.decode, self.domains, codes)))

    def _watch(self) -> None:
        """The function is called after the instance is made, so its names may still change."""
        if complaint := self.bindings.complaint(self.event):
            warn(complaint)

    def possible(self, given: Mapping[int, Code]) -> bool:
        return len(given) < len(self.domains) or self.happens([given[i] for i in sorted(given)])

    def holds_for(self, values: Sequence[Any]) -> bool:
        try:
            answer = self.function(*values)
            if answer is not None:
                return bool(answer)
        except Exception as error:
            raise self._failure(f"raised {type(error).__name__}: {error}", values) from error
        # Read as False, a forgotten `return` would certify anything.
        raise self._failure("returned None, not True or False,", values)

    def _failure(self, what: str, values: Sequence[Any]) -> InputError:
        pairs = zip(self.variables, values, strict=True)
        place = ", ".join(f"{brief(name)} = {brief(value)}" for name, value in pairs)
        return InputError(f"the predicate of event {brief(self.event)} {what} at {{{place}}}")

    def tabulate(self) -> Array:
        self._watch()
        evaluations = product(*(domain.values for domain in self.domains))
        truth = np.fromiter(map(self.holds_for, evaluations), bool)
        return truth.reshape([domain.size for domain in self.domains])

    def probability(self, given: Mapping[int, Code], max_states: int) -> Fraction:
        self._watch()
        if self.stated is not None and not given:
            return self.stated
        free = [domain for slot, domain in enumerate(self.domains) if slot not in given]
        advice = "" if given else "state an upper bound with Event(..., probability=...)"
        if not all(domain.finite for domain in free):
            raise InputError(
                f"event {brief(self.event)} depends on a continuous variable, so its probability "
                f"cannot be computed; {advice or 'give the values of those variables'}"
            )
        if (states := math.prod(domain.size for domain in free)) > max_states:
            raise TooLarge(
                f"the probability of event {brief(self.event)} is a sum over {show(states)} "
                f"evaluations, past max_states={max_states:,}; raise that, or raise the instance's "
                f"max_table{advice and ', or ' + advice}"
            )
        choices = [
            (domain.decode(given[slot]),) if slot in given else domain.values
            for slot, domain in enumerate(self.domains)
        ]
        truth = bytes(map(self.holds_for, product(*choices)))
        moving = tuple(domain for domain in free if domain.size > 1)
        return Table(moving, truth).probability({}, max_states)


def _point(domains: Sequence[Domain], codes: Sequence[int], given: Mapping[int, Code]) -> Fraction:
    """The probability that the slots outside ``given`` take these codes."""
    free = [slot for slot in range(len(domains)) if slot not in given]
    return Fraction(
        math.prod(domains[slot].shares[codes[slot]] for slot in free),
        math.prod(domains[slot].total for slot in free),
    )
