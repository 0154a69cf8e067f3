"""Section 6: break each finite event into the elementary events whose union it is."""

import math
from itertools import islice
from typing import Any

import numpy as np

from lllkit.model.events import permanents
from lllkit.model.events.condition import MAX_STATES, Condition
from lllkit.model.family import ELEMENTARY, Family
from lllkit.model.pool import arrangements, pooled
from lllkit.model.size import check_size
from lllkit.support.arrays import Array, groups, starts, take_rows
from lllkit.support.errors import InputError, TooLarge
from lllkit.support.rationals import show
from lllkit.support.views import Names, View
from lllkit.support.wording import brief


class PieceNames(View[tuple[Any, tuple[Any, ...]]]):
    """Piece ``e`` comes from event ``parent[e]``, and is named (that name, its values)."""

    def __init__(self, names: Names, parent: Array, pieces: Family) -> None:
        self.names, self.parent, self.pieces = names, parent, pieces

    def __len__(self) -> int:
        return len(self.parent)

    def _item(self, position: int) -> tuple[Any, tuple[Any, ...]]:
        condition = self.pieces.condition(position)
        pairs = zip(condition.domains, next(condition.violations()), strict=True)
        return self.names[self.parent[position]], tuple(d.values[code] for d, code in pairs)


def split(family: Family, names: Names, max_events: int) -> PieceNames:
    """The pieces of every event, event by event and then in lexicographic order."""
    count = np.ones(len(family), np.int64)
    room = max_events - int((family.kind == ELEMENTARY).sum())
    found = []
    for kind, events in groups(family.kind):
        if kind != ELEMENTARY:
            points = _points(family.conditions[kind], names[events[0]], room // len(events))
            count[events] = len(points)
            room -= len(points) * len(events)
            found.append((events, points))
    if room < 0:
        raise TooLarge(f"the split has over max_events={max_events:,} events; raise max_events")
    widths = np.diff(family.start)
    check_size(len(family.space), int(count.sum()), int(count @ widths))

    parent = np.repeat(np.arange(len(family)), count)
    start, slots = take_rows(family.start, parent)
    code = family.code[slots]
    block = starts(count * widths)
    for events, points in found:
        code[block[events, None] + np.arange(points.size)] = points.ravel()
    kind_of = np.full(len(parent), ELEMENTARY, np.int32)
    pieces = Family(family.space, start, family.var[slots], code, kind_of)
    return PieceNames(names, parent, pieces)


def _points(condition: Condition, name: Any, room: int) -> Array:
    """The violating evaluations, one a row."""
    if condition.states == math.inf:
        raise InputError(f"event {brief(name)} has a continuous variable, so it cannot be split")
    pieces = condition.pieces(name)
    if pooled(condition.domains):  # most evaluations may repeat a value, and are no pieces
        p, pieces = permanents.pieces(condition, MAX_STATES)
    else:
        p = condition.probability({}, MAX_STATES)
    # No piece is likelier than the likeliest evaluation, which bounds their number from below.
    least = p * arrangements(condition.domains)
    for domain in condition.domains:
        least = least * domain.total / (domain.size * max(domain.shares))
    points = [] if least > room else list(islice(pieces, max(room, 0) + 1))
    if least > room or len(points) > room:
        raise TooLarge(
            f"event {brief(name)} and the events of its shape split into at least "
            f"{show(max(math.ceil(least), len(points)))} events each, past max_events; "
            "raise max_events"
        )
    return np.array(sorted(points), np.int32)
