"""An instance and a source as the tuples of arrays that the kernels read."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from lllkit.model.core import Core
from lllkit.model.events.media import Form, Packed
from lllkit.model.random_table import RandomTable
from lllkit.model.space import Space
from lllkit.support.arrays import Array, starts

ALL_EQUAL, LINEAR = int(Form.ALL_EQUAL), int(Form.LINEAR)


class Events(NamedTuple):
    """``start``, ``var``, ``code`` and ``kind`` are as in the ``Family``."""

    start: Array
    var: Array
    code: Array
    kind: Array
    width: int  # of every event, or 0 if widths differ
    # Of length 1 for 3-CNF, else 0. That is part of its type, so numba compiles the case apart.
    triples: tuple[int, ...]
    forms: Array  # a row for each condition: its form, its first row of terms, low and high
    term_start: Array
    terms: Array
    truth: Array  # all tables, one after another; ``low`` is where a table begins
    user_start: Array  # for each variable, its events; empty if all events are elementary
    users: Array


class Cells(NamedTuple):
    law: Array
    cut_start: Array
    cuts: Array
    rows: Array  # empty if each variable's row is its position
    given_start: Array  # empty if the source has no table
    given: Array
    seeded: bool
    fair: bool  # whether every cell is a fair coin, straight from the stream


def code_type(space: Space) -> type:
    """Bytes where they suffice, so that a large state stays in the processor's cache."""
    return np.int8 if all(domain.size <= 127 for domain in space.domains) else np.int32


def pack_events(core: Core) -> Events:
    if "events" not in core.derived:
        core.derived["events"] = _pack_events(core)
    events: Events = core.derived["events"]
    return events


def packed_conditions(core: Core) -> list[Packed] | str:
    """All conditions, or the reason why the kernels cannot have one of them."""
    if "conditions" not in core.derived:
        packed = [condition.packed() for condition in core.family.conditions]
        core.derived["conditions"] = next((p for p in packed if isinstance(p, str)), packed)
    conditions: list[Packed] | str = core.derived["conditions"]
    return conditions


def _pack_events(core: Core) -> Events:
    family, conditions = core.family, packed_conditions(core)
    assert not isinstance(conditions, str), conditions
    forms, truth = [], bytearray()
    rows: list[Sequence[int]] = []
    for packed in conditions:
        low = len(truth) if packed.data else packed.low
        forms.append((packed.form, len(rows), low, packed.high))
        rows += packed.terms
        truth += packed.data
    user_start, users = np.zeros(0, np.int64), np.zeros(0, np.int32)
    if not family.elementary:
        user_start, users = core.dependencies.occurrences
    return Events(
        start=family.start,
        var=family.var,
        code=family.code.astype(code_type(family.space), copy=False),
        kind=family.kind,
        width=family.width,
        triples=(0,) if family.width == 3 and not family.conditions else (),
        forms=np.array(forms, np.int64).reshape(-1, 4),
        term_start=starts(list(map(len, rows))),
        terms=np.fromiter(chain.from_iterable(rows), np.int64),
        truth=np.array(truth, np.uint8),
        user_start=user_start,
        users=users,
    )


def pack_cells(table: RandomTable) -> Cells:
    space, given = table.space, table.given
    coins = all(domain.shares == (1, 1) for domain in space.domains)
    given_start = np.zeros(0, np.int64)
    if given:
        lengths = np.zeros(len(space), np.int64)
        lengths[list(given)] = list(map(len, given.values()))
        given_start = starts(lengths)
    return Cells(
        law=space.law,
        cut_start=starts([domain.size - 1 for domain in space.domains]),
        cuts=np.fromiter(chain.from_iterable(domain.cuts for domain in space.domains), np.int64),
        rows=np.zeros(0, np.int32) if table.rows is None else table.rows,
        given_start=given_start,
        given=np.fromiter(chain.from_iterable(given[v] for v in sorted(given)), np.int32),
        seeded=table.seed is not None,
        fair=table.seed is not None and not given and table.rows is None and coins,
    )
