"""The dependency relation Γ of Section 1 and the lopsidependency relation Γ′ of Section 6."""

import math
from functools import cached_property

import numpy as np

from lllkit.model.events.condition import MAX_STATES, Condition
from lllkit.model.events.elementary import Elementary
from lllkit.model.family import Family
from lllkit.support.arrays import Array, owners, starts
from lllkit.support.compiling.jit import Kernel
from lllkit.support.errors import TooLarge

_REMEMBERED = 2_000_000  # neighbours, over all remembered events


class Dependencies:
    """Both relations, by position, worked out event by event as they are asked for."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self._neighbors: dict[tuple[int, bool], tuple[int, ...]] = {}
        self._remembered = 0
        self._slices: dict[tuple[Condition, tuple[int, ...]], bytes | None] = {}

    @cached_property
    def occurrences(self) -> tuple[Array, Array]:
        """``(start, event)``: variable ``v`` is in ``event[start[v]:start[v + 1]]``, ascending."""
        family = self.family
        start = starts(np.bincount(family.var, minlength=len(family.space)))
        event = np.empty(len(family.var), np.int32)
        _scatter.suited_to(len(event))(family.start, family.var, start[:-1].copy(), event)
        return start, event

    def events_of(self, v: int) -> list[int]:
        start, event = self.occurrences
        events: list[int] = event[start[v] : start[v + 1]].tolist()
        return events

    def neighbors(self, e: int, lopsided: bool = False) -> tuple[int, ...]:
        """Γ(e) or Γ′(e), ascending, without ``e``. An undecided pair counts as lopsidependent."""
        found = self._neighbors.get((e, lopsided))
        if found is None:
            if lopsided and self.family.elementary:
                found = self._differing(e)
            elif lopsided:
                found = tuple(
                    b for b in self.neighbors(e) if self.lopsidependent(e, b) is not False
                )
            else:
                sharing = {b for v in self.family.vbl(e) for b in self.events_of(v)}
                found = tuple(sorted(sharing - {e}))
            self._remembered += len(found) + 1
            if self._remembered > _REMEMBERED:
                self._neighbors, self._remembered = {}, len(found)
            self._neighbors[e, lopsided] = found
        return found

    @cached_property
    def _by_code(self) -> tuple[Array, Array]:
        """Every slot's variable · 2³² + code, ascending, and its event."""
        keys = self.family.var.astype(np.int64) << 32 | self.family.code
        order = np.argsort(keys)
        return keys[order], owners(self.family.start)[order]

    def _differing(self, e: int) -> tuple[int, ...]:
        """Γ′ among elementary events, without a look at those that agree."""
        (keys, events), slots = self._by_code, slice(*self.family.start[e : e + 2])
        base, code = self.family.var[slots].astype(np.int64) << 32, self.family.code[slots]
        ends = keys.searchsorted([base, base + code, base + code + 1, base + 2**32]).T.tolist()
        parts = (part.tolist() for a, b, c, d in ends for part in (events[a:b], events[c:d]))
        return tuple(sorted(set().union(*parts)))

    def inclusive(self, e: int, lopsided: bool = False) -> list[int]:
        """Γ⁺(e) or Γ′⁺(e), ascending."""
        return sorted((e, *self.neighbors(e, lopsided)))

    def adjacent(self, a: int, b: int, lopsided: bool = False) -> bool:
        """Whether ``b`` is in Γ(a), or in Γ′(a)."""
        if lopsided:
            return self.lopsidependent(a, b) is not False
        return a != b and not set(self.family.vbl(a)).isdisjoint(self.family.vbl(b))

    def lopsidependent(self, a: int, b: int) -> bool | None:
        """Section 6's relation, or ``None`` where the events are too large to decide it.

        Fix the variables that only A has, and A becomes a set of evaluations of the shared
        variables: a *slice*. The definition asks for a non-empty slice of A and one of B that
        differ. So two events are free of each other just when all those slices are one set.
        """
        family = self.family
        slot_in_b = {v: slot for slot, v in enumerate(family.vbl(b))}
        shared = [(slot, slot_in_b[v]) for slot, v in enumerate(family.vbl(a)) if v in slot_in_b]
        if a == b or not shared:
            return False
        in_a, in_b = zip(*shared, strict=True)
        first, second = family.condition(a), family.condition(b)
        if isinstance(first, Elementary) and isinstance(second, Elementary):
            return any(first.codes[i] != second.codes[j] for i, j in shared)
        if not (first.minimal and second.minimal):
            return None
        if isinstance(first, Elementary):
            return _leaves_point(second, {j: first.codes[i] for i, j in shared})
        if isinstance(second, Elementary):
            return _leaves_point(first, {i: second.codes[j] for i, j in shared})
        if first.has_two_slices(in_a) or second.has_two_slices(in_b):
            return True
        if len(first.domains) == len(second.domains) == len(shared) and first.is_same_event(second):
            return False
        if not (first.quick_to_tabulate and second.quick_to_tabulate):
            return None
        ours = self._only_slice(first, in_a)
        return ours is None or ours != self._only_slice(second, in_b)

    def _only_slice(self, condition: Condition, shared: tuple[int, ...]) -> bytes | None:
        """The one non-empty slice on these slots, or ``None`` if there are several."""
        if (condition, shared) not in self._slices:
            table = np.moveaxis(condition.tabulate(), shared, range(len(shared)))
            slices = table.reshape(math.prod(table.shape[: len(shared)]), -1).T
            slices = slices[slices.any(axis=1)]
            only = slices[0].tobytes() if (slices == slices[0]).all() else None
            self._slices[condition, shared] = only
        return self._slices[condition, shared]


def _leaves_point(condition: Condition, point: dict[int, int]) -> bool | None:
    """Whether the condition can happen with the slots of ``point`` at other codes."""
    try:
        at_point = condition.probability(point, MAX_STATES)
        for slot, code in point.items():
            at_point *= condition.domains[slot].weight(code)
        return at_point != condition.probability({}, MAX_STATES)
    except TooLarge:
        return None


@Kernel
def _scatter(start: Array, var: Array, cursor: Array, event: Array) -> None:
    for e in range(len(start) - 1):
        for slot in range(start[e], start[e + 1]):
            event[cursor[var[slot]]] = e
            cursor[var[slot]] += 1
