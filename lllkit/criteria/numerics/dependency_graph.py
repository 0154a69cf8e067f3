"""What a criterion looks at: probabilities on the vertices of a graph."""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

from lllkit.criteria.numerics.neighbor_sums import Sums, through_variables, with_repeats
from lllkit.criteria.numerics.vectors import Rationals, Vector
from lllkit.model.events.condition import MAX_STATES, Predicate
from lllkit.model.instance import Instance
from lllkit.support.arguments import exact
from lllkit.support.budget import Budget
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.views import Names
from lllkit.support.wording import brief

# Weights are positive, so an impossible event gets the weight that this probability would need.
NEGLIGIBLE = Fraction(1, 2**200)

MAX_WORK = 10**10
PYTHON = 200  # the work of one step in Python, where one array operation counts 1
_PAIR = 10 * PYTHON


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


class System:
    """Events by position, with lists of neighbours."""

    instance: Instance | None = None
    doubtful = False  # whether a probability or an edge may be more than the truth
    coarse = ""  # how the graph was overstated to stay within the budget, if it was
    cliques = False  # whether the events on a variable are all adjacent

    def __init__(self, names: Names, p: Rationals, lists: Sequence[Sequence[int]]) -> None:
        self.names, self.p = names, p
        self.neighbors: Callable[[int], Sequence[int]] = lists.__getitem__

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def sums(self) -> Sums:
        return Sums.listed(list(map(self.neighbors, range(len(self)))))

    def components(self, budget: Budget) -> Iterator[list[int]]:
        """Each in breadth-first order."""
        budget.spend((int(self.sums.degree.sum()) * 5 + len(self) * 20) * PYTHON)
        seen = [False] * len(self)
        for first in range(len(self)):
            component = [] if seen[first] else [first]
            seen[first] = True
            for e in component:
                for b in self.neighbors(e):
                    if not seen[b]:
                        seen[b] = True
                        component.append(b)
            if component:
                yield component

    def part(self, events: Sequence[int]) -> "System":
        """The system that these events induce."""
        place = {e: i for i, e in enumerate(events)}
        lists = [[place[b] for b in self.neighbors(e) if b in place] for e in events]
        names = Names([self.names[e] for e in events], "event")
        return System(names, Rationals.of(self.p[e] for e in events), lists)

    def firm(self, budget: Budget) -> "System":
        """Without what is in doubt. Where this fails, the truth fails."""
        return self

    def listing(self, events: Sequence[int], most: int = 5) -> str:
        names = ", ".join(brief(self.names[e]) for e in events[:most])
        more = f" and {len(events) - most:,} more" if len(events) > most else ""
        return f"event{'s' * (len(events) != 1)} {names}{more}"


class InstanceSystem(System):
    instance: Instance

    def __init__(self, instance: Instance, lopsided: bool, budget: Budget) -> None:
        family, dependencies = instance._family, instance._dependencies
        self.instance, self.names, self._lopsided = instance, instance.events, lopsided
        unknown = (c for c in family.conditions if isinstance(c, Predicate) and c.stated is None)
        budget.spend(int(min(sum(c.states for c in unknown), budget.limit)) * 2 * PYTHON)
        try:
            self.p = Rationals(*family.probabilities(max(MAX_STATES, budget.limit // 1000)))
        except TooLarge as error:
            cause = re.split(r", past max_states|; raise", str(error))[0]
            raise TooLarge(f"{cause}; raise max_work, or state an upper bound") from None
        self.doubtful = not all(condition.minimal for condition in family.conditions)
        self.cliques = not lopsided
        self.neighbors = partial(dependencies.neighbors, lopsided=lopsided)
        elementary = family.elementary
        try:
            with Budget("finding the neighbours", "max_work", budget.limit) as own:
                self.sums = through_variables(dependencies, lopsided and elementary, own)
        except TooLarge:
            self.sums = with_repeats(dependencies)
            self.coarse = "each neighbour was counted once for each shared variable"
        if lopsided and not elementary and not self.coarse:
            self._decide_pairs(budget)
        if self.coarse:
            self.neighbors, self.doubtful, self.cliques = dependencies.neighbors, True, True

    def _decide_pairs(self, budget: Budget) -> None:
        dependencies, lists = self.instance._dependencies, []
        if int(self.sums.degree.sum()) * _PAIR > budget.left // 2:
            self.coarse = "every edge of Γ was kept"
            return
        for a in range(len(self)):
            verdicts = {b: dependencies.lopsidependent(a, b) for b in dependencies.neighbors(a)}
            lists.append([b for b, verdict in verdicts.items() if verdict is not False])
            self.doubtful |= None in verdicts.values()
            budget.spend(len(verdicts) * _PAIR)
        self.neighbors, self.sums = lists.__getitem__, Sums.listed(lists)

    def firm(self, budget: Budget) -> System:
        family, dependencies = self.instance._family, self.instance._dependencies
        budget.spend(int(self.sums.degree.sum()) * _PAIR)

        def sure(a: int, b: int) -> bool:
            if self._lopsided:
                return bool(dependencies.lopsidependent(a, b))
            return family.condition(a).minimal and family.condition(b).minimal

        events = range(len(self))
        p = Rationals.of(Fraction(0) if family.stated(e) else self.p[e] for e in events)
        return System(self.names, p, [[b for b in self.neighbors(a) if sure(a, b)] for a in events])


def of_graph(graph: Any, p: Any) -> System:
    if not hasattr(graph, "is_directed"):
        raise InputError(f"expected an Instance or a NetworkX graph; got {brief(graph)}")
    if graph.is_directed():
        raise InputError("the dependency graph must be undirected; use graph.to_undirected()")
    if p is None:
        raise InputError("a bare graph needs p: a probability, or one for each vertex")
    names = Names(tuple(graph), "event")
    lists = [sorted(names.index(b) for b in graph[a] if b != a) for a in names]
    return System(names, for_each_event(names, p, "p", "[0, 1]", lambda v: 0 <= v <= 1), lists)


def for_each_event(
    names: Names, given: Any, what: str, allowed: str, valid: Callable[[Fraction], bool]
) -> Rationals:
    """Read one number for all events, or a mapping with a number for each."""

    def read(value: Any, place: Callable[[], str]) -> Fraction:
        try:
            if valid(number := exact(value, what)):
                return number
        except InputError:
            pass
        raise InputError(f"{place()} must be a number in {allowed}; got {brief(value)}")

    def entry(name: Hashable) -> Fraction:
        if name not in given:
            raise InputError(f"{what} has no entry for event {brief(name)}")
        return read(given[name], lambda: f"{what} of event {brief(name)}")

    if not isinstance(given, Mapping):
        return Rationals.constant(read(given, lambda: what), len(names))
    for name in given if len(given) > len(names) else ():
        names.index(name)
    return Rationals.of(map(entry, names))
