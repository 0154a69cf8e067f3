"""The named selection rules, in their readable form. ``docs/solvers.md`` defines them in words."""

from collections import deque
from collections.abc import Iterable
from heapq import heappop, heappush

from lllkit.model.family import Family
from lllkit.model.stream import Stream

SEQUENTIAL = ("queue", "stack", "first", "last", "random")
PARALLEL = ("greedy", "luby", "luby-step")
RANDOM = ("random", "luby", "luby-step")


class WaitingList:
    """Holds each violated event once. One that stopped being violated stays until it is taken."""

    def __init__(self, rule: str, choices: Stream) -> None:
        self._rule, self._choices, self._taken = rule, choices, 0
        self._members: set[int] = set()
        self._queue: deque[int] = deque()
        self._list: list[int] = []

    def extend(self, events: Iterable[int]) -> None:
        for e in events:
            if e in self._members:
                continue
            self._members.add(e)
            if self._rule == "queue":
                self._queue.append(e)
            elif self._rule in ("first", "last"):
                heappush(self._list, e if self._rule == "first" else -e)
            else:
                self._list.append(e)

    def take(self) -> int:
        if self._rule == "queue":
            e = self._queue.popleft()
        elif self._rule in ("first", "last"):
            e = abs(heappop(self._list))
        else:
            if self._rule == "random":
                i = self._choices.word(0, self._taken) % len(self._list)
                self._list[i], self._list[-1] = self._list[-1], self._list[i]
            e = self._list.pop()
        self._taken += 1
        self._members.remove(e)
        return e


def greedy(family: Family, violated: Iterable[int]) -> list[int]:
    """The maximal independent set that prefers earlier events."""
    chosen, used = [], set[int]()
    for e in sorted(violated):
        if used.isdisjoint(family.vbl(e)):
            chosen.append(e)
            used.update(family.vbl(e))
    return chosen


class Luby:
    """Luby's algorithm: in a step, each event that outranks all its remaining neighbours joins."""

    def __init__(self, family: Family, choices: Stream, maximal: bool) -> None:
        self._family, self._choices, self._maximal, self._steps = family, choices, maximal, 0

    def __call__(self, violated: Iterable[int]) -> list[int]:
        vbl, remaining, chosen = self._family.vbl, list(violated), []
        while remaining:
            remaining.sort(key=lambda e: (self._choices.word(e, self._steps), e))
            self._steps += 1
            best = {v: e for e in reversed(remaining) for v in vbl(e)}
            winners = [e for e in remaining if all(best[v] == e for v in vbl(e))]
            chosen += winners
            used = {v for e in winners for v in vbl(e)}
            remaining = [e for e in remaining if self._maximal and used.isdisjoint(vbl(e))]
        return sorted(chosen)
