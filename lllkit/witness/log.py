"""The log C of Section 2: the events in the order in which they were resampled."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lllkit.model.instance import Instance, require_instance
from lllkit.support.arguments import ordered
from lllkit.support.arrays import Array, owners, take_rows
from lllkit.support.errors import InputError
from lllkit.support.views import View
from lllkit.support.wording import brief, count


class Log(View[Any]):
    """A sequence of event names, held as four bytes a step."""

    def __init__(self, instance: Instance, events: Array) -> None:
        self._instance = instance
        self._events = events

    def __len__(self) -> int:
        return len(self._events)

    def _item(self, position: int) -> Any:
        return self._instance.events._item(self._events.item(position))

    def __iter__(self) -> Iterator[Any]:
        return map(self._instance.events._item, self._events.tolist())

    def __reduce__(self) -> tuple[Any, ...]:
        return Log, (self._instance, self._events)

    def _step(self, t: Any, past_end: bool = False) -> int:
        """A user's step number, counted from the end if negative."""
        try:
            step = operator.index(t)
        except TypeError:
            raise InputError(f"a step must be a whole number; got {brief(t)}") from None
        if not -len(self) <= step < len(self) + past_end:
            raise InputError(
                f"there is no step {brief(step)}: the log has {count(len(self), 'step')}, "
                "counted from 0"
            )
        return step + len(self) if step < 0 else step

    def _columns(self, t: int) -> Array:
        """For each variable, the column of the table that it shows just before step ``t``."""
        family = self._instance._family
        counts = np.bincount(self._events[:t])
        events, times = np.flatnonzero(counts), counts[counts > 0]
        start, slots = take_rows(family.start, events)
        repeats = np.repeat(times, np.diff(start))
        return np.bincount(family.var[slots], repeats, len(family.space)).astype(np.int64)

    def _column(self, v: int, t: int) -> int:
        """``_columns(t)[v]``, from the index."""
        return self._by_variable.before(v, t)

    def _causes(self, t: int, lopsided: bool) -> list[int]:
        """Earlier steps in Γ⁺(C(t)): enough that each other one is a cause of a cause."""
        instance, e = self._instance, self._events.item(t)
        if lopsided:
            return self._by_event.last(instance._dependencies.inclusive(e, True), t)
        vbl = instance._family.vbl(e)
        return self._by_variable.last(vbl, t) if vbl else self._by_event.last([e], t)

    @cached_property
    def _by_event(self) -> "_Index":
        return _Index(self._events, np.arange(len(self)))

    @cached_property
    def _by_variable(self) -> "_Index":
        return _Index(*self._uses())

    def _uses(self) -> tuple[Array, Array]:
        """Each variable that a step resamples, and that step."""
        family = self._instance._family
        start, slots = take_rows(family.start, self._events)
        return family.var[slots], owners(start)


class _Index:
    """The steps that touch each key, as one sorted array of key · 2³² + step."""

    def __init__(self, keys: Array, steps: Array) -> None:
        self._entries = np.sort(np.append((keys.astype(np.int64) << 32) | steps, -1))

    def before(self, key: int, t: int) -> int:
        """How many steps before ``t`` touch the key."""
        first, end = self._entries.searchsorted([key << 32, key << 32 | t]).tolist()
        return int(end - first)

    def nth(self, key: int, n: int) -> int:
        """The step that touches the key after ``n`` others have."""
        return int(self._entries[self._entries.searchsorted(key << 32) + n]) & 0xFFFFFFFF

    def last(self, keys: Sequence[int], t: int) -> list[int]:
        """The last step before ``t`` of each key that has one."""
        found = self._entries[self._entries.searchsorted([(key << 32) | t for key in keys]) - 1]
        pairs = zip(found.tolist(), keys, strict=True)
        return [entry & 0xFFFFFFFF for entry, key in pairs if entry >> 32 == key]


def as_log(
    instance: Instance, names: Iterable[Hashable], error: type[Exception] = InputError
) -> Log:
    """A user's log, checked against the instance's names."""
    require_instance(instance)
    if isinstance(names, Log) and names._instance is instance:
        return names
    events = []
    for step, name in enumerate(ordered(names, "the log")):
        if name not in instance.events:
            message = f"step {step} of the log is {brief(name)}, which is no event"
            raise error(message) if error is InputError else error(message, step)
        events.append(instance.events.index(name))
    return Log(instance, np.array(events, np.int32))
