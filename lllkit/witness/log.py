"""The log C of Section 2: the events in the order in which they were resampled."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from lllkit.model.arrays import Array
from lllkit.model.errors import InputError
from lllkit.model.instance import Instance
from lllkit.model.names import View, ordered
from lllkit.model.rationals import brief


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


def as_log(instance: Instance, names: Iterable[Hashable]) -> Log:
    """A user's log, checked against the instance's names."""
    if isinstance(names, Log) and names._instance is instance:
        return names
    events = []
    for step, name in enumerate(ordered(names, "the log")):
        if name not in instance.events:
            raise InputError(f"step {step} of the log is {brief(name)}, which is no event")
        events.append(instance.events.index(name))
    return Log(instance, np.array(events, np.int32))
