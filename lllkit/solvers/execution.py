"""The state of Algorithm 1.1 while it runs, in plain Python."""

from array import array
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from lllkit.model.domain import Code
from lllkit.model.instance import Instance
from lllkit.model.source import Source, source_for
from lllkit.support.arguments import ordered
from lllkit.support.arrays import Array
from lllkit.support.errors import InputError
from lllkit.support.views import View
from lllkit.support.wording import brief
from lllkit.witness.forms import dependent_pair
from lllkit.witness.log import Log


class Execution:
    """Starts at column 0 of the source, and keeps the set of violated events up to date."""

    def __init__(self, instance: Instance, source: Source) -> None:
        self.instance = instance
        self.source = source_for(instance, source)
        self.columns = [0] * len(instance.variables)
        first = self.source._state(np.zeros(len(self.columns), np.int64))
        self.state: list[Code] = first.tolist()
        self.violated: set[int] = set(instance._family.violated(first).tolist())
        self.log = array("i")

    def resample(self, e: int) -> list[int]:
        """Make one step. Return the events near the change that are now violated."""
        self.log.append(e)
        return self.redraw(self.instance._family.vbl(e), [e])

    def redraw(self, variables: Iterable[int], events: Iterable[int]) -> list[int]:
        """Give these variables their next cells, and look again at these events and at all that
        hold a variable that changed."""
        family, state, near = self.instance._family, self.state, set(events)
        for v in variables:
            self.columns[v] += 1
            before, state[v] = state[v], self.source._code(v, self.columns[v])
            if not family.space.finite or state[v] != before:
                near.update(self.instance._dependencies.events_of(v))
        now = sorted(b for b in near if family.happens(b, state))
        self.violated.difference_update(near)
        self.violated.update(now)
        return now

    def for_user(self) -> tuple[tuple[Any, ...], Mapping[Any, Any]]:
        """The arguments of a user's selection rule."""
        names = tuple(map(self.instance.events._item, sorted(self.violated)))
        return names, self.instance._space.assignment(_Snapshot(self))


def chosen_event(instance: Instance, name: Any, violated: Collection[int], when: str) -> int:
    """The event that a user's rule named."""
    e = instance.events._find(name)
    if e is None or e not in violated:
        names = tuple(map(instance.events._item, sorted(violated)))
        raise InputError(
            f"{when}, select chose {brief(name)}, which is not among the violated {brief(names)}"
        )
    return e


def chosen_events(
    instance: Instance, names: Any, violated: Collection[int], when: str
) -> list[int]:
    """The independent set that a user's rule named, ascending."""
    listed = ordered(names, f"{when}, what select returns")
    chosen = sorted(chosen_event(instance, name, violated, when) for name in listed)
    if not chosen:
        raise InputError(f"{when}, select chose no event")
    if pair := dependent_pair(instance, chosen):
        a, b = (brief(instance.events[e]) for e in pair)
        raise InputError(f"{when}, select chose {a} and {b}, which are not independent")
    return chosen


class _Snapshot(View[Code]):
    """The state at one step, at no cost. If it is kept past that step, it reads the source."""

    def __init__(self, execution: Execution) -> None:
        self._execution, self._t = execution, len(execution.log)
        self._past: Array | None = None

    def __len__(self) -> int:
        return len(self._execution.state)

    def _item(self, position: int) -> Code:
        execution = self._execution
        if len(execution.log) == self._t:
            return execution.state[position]
        if self._past is None:
            log = Log(execution.instance, np.array(execution.log[: self._t], np.int32))
            self._past = execution.source._state(log._columns(self._t))
        return self._past.item(position)
