"""The selection rules, in their readable form. A seed's run depends on every detail of them."""

import itertools
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush
from typing import Any

from lllkit.model.core import Core
from lllkit.model.family import Family
from lllkit.model.stream import Stream
from lllkit.solvers.compiled import layout
from lllkit.solvers.execution import Execution
from lllkit.support.arguments import choice, ordered
from lllkit.support.errors import InputError
from lllkit.support.wording import brief
from lllkit.witness.forms import dependent_pair


@dataclass(frozen=True)
class Rule:
    """``start`` makes, for one run, the function that picks each event or each round's events."""

    name: str | None
    start: Callable[[Execution, Stream], Callable[[], Any]]
    kernel: int | None = None  # its twin in the kernels, if it has one
    parallel: bool = False
    random: bool = False  # whether it reads the stream of choices
    maximal: bool = False  # whether every round is a maximal independent set
    among: slice | None = None  # with no memory, it picks uniformly from this part of the violated
    end: int | None = None  # if its only memory is the waiting list, the end that it takes from


class _WaitingList(ABC):
    """Holds each violated event once. One that stopped being violated stays until it is taken."""

    def __init__(self, execution: Execution, choices: Stream) -> None:
        self._execution, self._choices = execution, choices
        self._taken = 0
        self._members: set[int] = set()
        self._list: list[int] = []

    def __call__(self) -> int:
        for e in self._execution.fresh:
            if e not in self._members:
                self._members.add(e)
                self._add(e)
        while True:
            e = self._take()
            self._taken += 1
            self._members.remove(e)
            if e in self._execution.violated:
                return e

    def _add(self, e: int) -> None:
        self._list.append(e)

    @abstractmethod
    def _take(self) -> int: ...


class _Queue(_WaitingList):
    def __init__(self, execution: Execution, choices: Stream) -> None:
        super().__init__(execution, choices)
        self._queue: deque[int] = deque()

    def _add(self, e: int) -> None:
        self._queue.append(e)

    def _take(self) -> int:
        return self._queue.popleft()


class _Stack(_WaitingList):
    def _take(self) -> int:
        return self._list.pop()


class _First(_WaitingList):
    def _add(self, e: int) -> None:
        heappush(self._list, e)

    def _take(self) -> int:
        return heappop(self._list)


class _Last(_WaitingList):
    def _add(self, e: int) -> None:
        heappush(self._list, -e)

    def _take(self) -> int:
        return -heappop(self._list)


class _Random(_WaitingList):
    def _take(self) -> int:
        i = self._choices.word(0, self._taken) % len(self._list)
        self._list[i], self._list[-1] = self._list[-1], self._list[i]
        return self._list.pop()


def greedy(family: Family, violated: Iterable[int]) -> list[int]:
    """The maximal independent set that prefers earlier events."""
    chosen, used = [], set[int]()
    for e in sorted(violated):
        if used.isdisjoint(family.vbl(e)):
            chosen.append(e)
            used.update(family.vbl(e))
    return chosen


def _greedy(execution: Execution, choices: Stream) -> Callable[[], list[int]]:
    return lambda: greedy(execution.core.family, execution.violated)


class _Luby:
    """Luby's algorithm: in a step, each event that outranks all its remaining neighbours joins."""

    def __init__(self, execution: Execution, choices: Stream, repeat: bool = True) -> None:
        self._execution, self._choices, self._repeat = execution, choices, repeat
        self._steps = 0

    def __call__(self) -> list[int]:
        vbl = self._execution.core.family.vbl
        remaining, chosen = list(self._execution.violated), []
        while remaining:
            remaining.sort(key=lambda e: (self._choices.word(e, self._steps), e))
            self._steps += 1
            best = {v: e for e in reversed(remaining) for v in vbl(e)}
            winners = [e for e in remaining if all(best[v] == e for v in vbl(e))]
            chosen += winners
            if not self._repeat:
                break
            used = {v for e in winners for v in vbl(e)}
            remaining = [e for e in remaining if used.isdisjoint(vbl(e))]
        return sorted(chosen)


RULES = {
    str(rule.name): rule
    for rule in (
        Rule("queue", _Queue, layout.QUEUE, end=0),
        Rule("stack", _Stack, layout.STACK, end=-1),
        Rule("first", _First, layout.FIRST, among=slice(1)),
        Rule("last", _Last, layout.LAST, among=slice(-1, None)),
        Rule("random", _Random, layout.RANDOM, random=True, among=slice(None)),
        Rule("greedy", _greedy, layout.GREEDY, parallel=True, maximal=True),
        Rule("luby", _Luby, layout.LUBY, parallel=True, random=True, maximal=True),
        Rule(
            "luby-step", partial(_Luby, repeat=False), layout.LUBY_STEP, parallel=True, random=True
        ),
    )
}


def rule_for(select: Any, parallel: bool) -> Rule:
    """The rule that a user's ``select`` stands for."""
    if callable(select):
        return Rule(None, partial(_users_set if parallel else _users_event, select), None, parallel)
    named = [name for name, rule in RULES.items() if rule.parallel == parallel]
    return RULES[choice(select, named, "select", ", or a function f(violated, assignment)")]


def _users_event(select: Any, execution: Execution, choices: Stream) -> Callable[[], int]:
    def pick() -> int:
        name, when = select(*execution.for_user()), f"at step {len(execution.log)}"
        return chosen_event(execution.core, name, execution.violated, when)

    return pick


def _users_set(select: Any, execution: Execution, choices: Stream) -> Callable[[], list[int]]:
    rounds = itertools.count()

    def pick() -> list[int]:
        names, when = select(*execution.for_user()), f"in round {next(rounds)}"
        return chosen_events(execution.core, names, execution.violated, when)

    return pick


def chosen_event(core: Core, name: Any, violated: Collection[int], when: str) -> int:
    """The event that a user's rule named."""
    if name not in core.names or (e := core.names.index(name)) not in violated:
        names = core.named(sorted(violated))
        raise InputError(
            f"{when}, select chose {brief(name)}, which is not among the violated {brief(names)}"
        )
    return e


def chosen_events(core: Core, names: Any, violated: Collection[int], when: str) -> list[int]:
    """The independent set that a user's rule named, ascending."""
    listed = ordered(names, f"{when}, what select returns")
    chosen = sorted(chosen_event(core, name, violated, when) for name in listed)
    if not chosen:
        raise InputError(f"{when}, select chose no event")
    if pair := dependent_pair(core, chosen):
        a, b = map(brief, core.named(pair))
        raise InputError(f"{when}, select chose {a} and {b}, which are not independent")
    return chosen
