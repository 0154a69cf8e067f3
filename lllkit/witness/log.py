"""The log C of Section 2: the events in the order in which they were resampled."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lllkit.model.core import Core
from lllkit.model.steps.cursor import Trace
from lllkit.support.arguments import ordered
from lllkit.support.arrays import Array
from lllkit.support.errors import InputError
from lllkit.support.views import View
from lllkit.support.wording import brief, count

IN_ORDER_OF_STEPS = "give its .values() or its .keys(), in the order of the steps"


class History:
    """A log by position, at four bytes a step, with indexes to look back through it.

    Unless the steps were the paper's, the ``trace`` says what they changed.
    """

    def __init__(
        self, core: Core, events: Array | Sequence[int], trace: Trace | None = None
    ) -> None:
        self.core, self.events, self.trace = core, np.asarray(events, np.int32), trace

    def __len__(self) -> int:
        return len(self.events)

    def __reduce__(self) -> tuple[Any, ...]:
        return History, (self.core, self.events, self.trace)

    def step(self, t: Any, past_end: bool = False) -> int:
        """A user's step number, counted from the end if negative."""
        try:
            step = operator.index(t)
        except TypeError:
            raise InputError(f"a step must be a whole number; got {brief(t)}") from None
        last = len(self) if past_end else len(self) - 1
        if not -len(self) <= step <= last:
            raise InputError(
                f"there is no step {brief(step)}: the log has {count(len(self), 'step')}, "
                "counted from 0"
            )
        return step + len(self) if step < 0 else step

    def column(self, v: int, t: int) -> int:
        """How many steps before ``t`` set a variable: under the paper's step, its column."""
        return self.by_variable.before(v, t)

    def causes(self, t: int, lopsided: bool) -> list[int]:
        """Earlier steps in Γ⁺(C(t)): enough that each other one is a cause of a cause."""
        e = self.events.item(t)
        if lopsided:
            return self.by_event.last(self.core.dependencies.inclusive(e, True), t)
        places = self.core.dependencies.places_of(e)
        return self._by_place.last(places, t) if places else self.by_event.last([e], t)

    @cached_property
    def by_event(self) -> "StepIndex":
        return StepIndex(self.events, np.arange(len(self)))

    @cached_property
    def by_variable(self) -> "StepIndex":
        """The steps that set each variable."""
        return self._by_place if self.trace is None else StepIndex(*self.trace.uses())

    @cached_property
    def _by_place(self) -> "StepIndex":
        """The steps whose events lie on each variable, or value of a permutation."""
        return StepIndex(*self.core.dependencies.uses(self.events))


class StepIndex:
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


class Log(View[Any]):
    """A history as users see it: a sequence of event names."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._names, self._events = history.core.names, history.events

    def __len__(self) -> int:
        return len(self._events)

    def _item(self, position: int) -> Any:
        return self._names[self._events.item(position)]

    def __iter__(self) -> Iterator[Any]:
        return (self._names[e] for e in self._events.tolist())


def read_log(core: Core, names: Iterable[Hashable], error: type[Exception] = InputError) -> History:
    """A user's log, checked against the instance's names."""
    if isinstance(names, Log) and (history := names._history).core is core:  # noqa: SLF001
        return history
    events = []
    for step, name in enumerate(ordered(names, "the log", IN_ORDER_OF_STEPS)):
        if name not in core.names:
            message = f"step {step} of the log is {brief(name)}, which is no event"
            raise error(message) if error is InputError else error(message, step)
        events.append(core.names.index(name))
    return History(core, events)
